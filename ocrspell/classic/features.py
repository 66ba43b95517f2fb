"""Zones, projections and recursive subdivisions of framed glyphs (glyph, row, column)."""

import numpy as np

SMALLEST_REGION = 3
CHUNK = 500


def zones(frames: np.ndarray, size: int) -> np.ndarray:
    """The ink in each cell of size x size pixels. Whole counts keep ties exact."""
    starts = np.arange(0, frames.shape[1], size)
    cells = np.add.reduceat(np.add.reduceat(frames, starts, 1, np.int16), starts, 2)
    return cells.reshape(len(frames), -1)


def projections(frames: np.ndarray, count: int) -> np.ndarray:
    """The ink in the first 1/count, 2/count... of the rows, and of the columns."""
    ends = np.arange(1, count + 1) * frames.shape[1] // count - 1
    return np.hstack([frames.sum(axis).cumsum(1)[:, ends] for axis in (2, 1)])


def subdivisions(frames: np.ndarray, level: int) -> np.ndarray:
    """The points that balance the ink in each of the 4 ** level regions."""
    return np.vstack(
        [_subdivide(frames[i : i + CHUNK], level) for i in range(0, len(frames), CHUNK)]
    )


def _subdivide(frames: np.ndarray, level: int) -> np.ndarray:
    count, side = frames.shape[:2]
    ink_before = np.pad(
        frames.cumsum(1, dtype=np.int16).cumsum(2, dtype=np.int16), ((0, 0), (1, 0), (1, 0))
    )
    regions = np.zeros((count, 6), np.int64)  # glyph, slot, top, bottom, left, right
    regions[:, 0], regions[:, 3], regions[:, 5] = np.arange(count), side, side
    for depth in range(level + 1):
        regions = regions[(regions[:, [3, 5]] - regions[:, [2, 4]] >= SMALLEST_REGION).all(1)]
        glyph, slot, top, bottom, left, right = regions.T
        y, y_second = _balance(ink_before, glyph, (top, bottom), (left, right))
        x, x_second = _balance(ink_before.transpose(0, 2, 1), glyph, (left, right), (top, bottom))
        if depth < level:
            rows, columns = (
                ((top, top + y), (top + y_second, bottom)),
                ((left, left + x), (left + x_second, right)),
            )
            parts = [
                (glyph, 4 * slot + 2 * i + j, *rows[i], *columns[j]) for i in (0, 1) for j in (0, 1)
            ]
            regions = np.hstack(parts).T
    points = np.zeros((count, 4**level, 2), np.int16)
    points[glyph, slot] = np.stack((x, y), 1)
    return points.reshape(count, -1)


def _balance(
    ink_before: np.ndarray,
    glyph: np.ndarray,
    along: tuple[np.ndarray, np.ndarray],
    across: tuple[np.ndarray, np.ndarray],
) -> tuple[np.ndarray, np.ndarray]:
    """Where the first part ends and the second starts. A row that holds the balance is in both."""
    start, end = along
    places = np.minimum(start[:, None] + np.arange(ink_before.shape[1]), end[:, None])
    sums = (
        ink_before[glyph[:, None], places, across[1][:, None]]
        - ink_before[glyph[:, None], places, across[0][:, None]]
    )
    sums -= sums[:, :1]
    # With a zero before each row's ink, index i has sums[(i + 1) // 2] up to it and on it.
    i = np.arange(1, 2 * places.shape[1] - 3)
    imbalance = np.abs(sums[:, (i + 1) // 2] + sums[:, i // 2] - sums[:, -1:])
    imbalance[i > 2 * (end - start)[:, None] - 2] = np.iinfo(np.int16).max
    q = imbalance.argmin(1) + 2
    return q // 2, q // 2 - (q % 2 == 0)
