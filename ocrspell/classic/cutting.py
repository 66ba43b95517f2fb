"""Cut a line into glyphs, by climbing paths or by its projection profile."""

import numpy as np
from scipy import ndimage

from ocrspell.common.arrays import runs

LINE_HEIGHT = 76  # every line is scaled to this, at which the constants hold
SIDESTEP = 4
BLUR = 0.6


def ink_of(line: np.ndarray) -> np.ndarray:
    return ndimage.gaussian_filter(line, BLUR) < 128


def cut_by_projection(ink: np.ndarray) -> np.ndarray:
    """The (start, end) columns of each glyph."""
    return runs(np.asarray(ink.any(0)))


def cut_by_paths(ink: np.ndarray) -> np.ndarray:
    """A path climbs from each bottom pixel and steps aside to pass ink, which parts overhangs."""
    padded = np.pad(ink, ((0, 1), (SIDESTEP, SIDESTEP)))
    starts = places = np.arange(ink.shape[1]) + SIDESTEP
    for row in range(len(ink) - 1, -1, -1):
        blocked, alive = padded[row, places], np.ones(len(places), bool)
        if blocked.any():
            at, moved = places[blocked], np.full(blocked.sum(), -1)
            free = np.ones((2, len(at)), bool)
            for step in range(1, SIDESTEP + 1):
                for side, target in enumerate((at - step, at + step)):
                    free[side] &= ~padded[row + 1, target]
                    moved = np.where((moved < 0) & free[side] & ~padded[row, target], target, moved)
            places = places.copy()
            places[blocked], alive[blocked] = (
                moved.clip(SIDESTEP, SIDESTEP + ink.shape[1] - 1),
                moved >= 0,
            )
        starts, places = starts[alive], places[alive]
    boundaries = np.zeros(ink.shape[1], bool)
    boundaries[(starts + places) // 2 - SIDESTEP] = True
    cuts = [0, *(_lightest(ink, start, end) for start, end in runs(boundaries)), ink.shape[1]]
    inked = np.asarray(ink.any(0))
    pieces = (
        start + np.flatnonzero(inked[start:end]) for start, end in zip(cuts, cuts[1:], strict=False)
    )
    return np.array([(columns[0], columns[-1] + 1) for columns in pieces if len(columns)]).reshape(
        -1, 2
    )


def _lightest(ink: np.ndarray, start: int, end: int) -> int:
    """Adjacent boundaries merge into their mean, or into the nearest column with less ink."""
    columns = np.arange(start, end)
    return int(columns[np.lexsort((np.abs(columns - columns.mean()), ink[:, start:end].sum(0)))[0]])


CUTTERS = {"paths": cut_by_paths, "projections": cut_by_projection}
