"""Find the angle of the text from how sharply its ink falls into rows."""

import numpy as np

COARSE_POINTS, FINE_POINTS = 5_000, 40_000


def find_skew(
    xs: np.ndarray, ys: np.ndarray, size: float, around: float = 0.0
) -> tuple[float, float]:
    """Degrees anticlockwise, within 46 of `around`, and how clearly the rows show at that angle.

    The points are ink, and `size` is the height of a letter.
    """
    rng = np.random.default_rng(0)
    chosen = rng.integers(len(xs), size=min(FINE_POINTS, 4 * len(xs)))
    # Pixels lie on a grid, which would show rows of its own at 0 and 45 degrees.
    x, y = ((v[chosen] - v.mean() + rng.random(len(chosen))).astype(np.float32) for v in (xs, ys))
    reach = float(np.hypot(x, y).max()) + 1
    step = float(np.clip(np.degrees(0.35 * size / reach), 0.25, 2))
    angles = around + step * np.arange(-int(46 / step), int(46 / step) + 1)
    scores = [_sharpness(x[:COARSE_POINTS], y[:COARSE_POINTS], a, size / 2, reach) for a in angles]
    best, clearness = angles[np.argmax(scores)], max(scores)
    for span in (1.5 * step, step / 4):
        angles = best + np.linspace(-span, span, 9)
        best = angles[np.argmax([_sharpness(x, y, a, max(size / 8, 0.5), reach) for a in angles])]
    return round(float(best), 2), clearness


def _sharpness(x: np.ndarray, y: np.ndarray, angle: float, row: float, reach: float) -> float:
    sin, cos = (np.float32(f(np.radians(angle)) / row) for f in (np.sin, np.cos))
    counts = np.bincount((x * sin + y * cos + np.float32(reach / row + 2)).astype(np.intp))
    steps = counts[2:] - counts[:-2]
    return float(steps @ steps + counts[-2:] @ counts[-2:])
