"""Turn one line of a grey image into the strip that the network reads.

Training and reading share this code, so the network meets the strips it was taught on.
"""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from ocrspell.imaging.grey import grey_quantiles

HEIGHT = 32
STRIDE = 4  # strip columns for each frame of the network's output
TEXT_SHARE = 0.82  # of the strip's height, from ascenders to descenders
SIDE_PADDING = 8
INK = 100  # in a strip, where paper is 0
MIN_CONTRAST = 24.0  # grey levels; fainter marks are paper texture and are not stretched


@dataclass(frozen=True)
class Band:
    """A parallelogram around a line: `top` and `bottom` hold at its left end."""

    left: float
    top: float
    right: float
    bottom: float
    slope: float = 0.0

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def width(self) -> float:
        return self.right - self.left

    def grown(self, above: float, below: float) -> "Band":
        return Band(self.left, self.top - above, self.right, self.bottom + below, self.slope)

    def with_margin(self) -> "Band":
        margin = self.height * (1 / TEXT_SHARE - 1) / 2
        return self.grown(margin, margin)


def to_strip(grey: np.ndarray) -> np.ndarray:
    """Stretch a line of HEIGHT rows so that paper is 0 and ink is 255, and pad its ends."""
    dark, paper = grey_quantiles(grey[:, :: 1 + grey.shape[1] // 300], (0.004, 0.9))
    levels = (paper - np.arange(256)) * (255 / max(paper - dark, MIN_CONTRAST))
    strip = np.zeros((HEIGHT, grey.shape[1] + 2 * SIDE_PADDING), np.uint8)
    strip[:, SIDE_PADDING:-SIDE_PADDING] = levels.clip(0, 255).astype(np.uint8).take(grey)
    return strip


def cut_band(
    grey: np.ndarray, band: Band, stretch: float = 1.0, height: int = HEIGHT
) -> np.ndarray:
    """The band's pixels, levelled and scaled to `height` rows. What lies outside is paper."""
    left, right = max(0, int(band.left)), min(grey.shape[1], int(np.ceil(band.right)))
    rows = max(1, round(band.height))
    tops = np.rint(band.top + band.slope * np.arange(right - left)).astype(int)
    first, last = tops.min(), tops.max() + rows
    window = grey[max(first, 0) : max(last, 1), left:right]
    if first < 0 or last > grey.shape[0]:
        paper = grey_quantiles(window, (0.8,))[0] if window.size else 255
        padded = np.full((max(last - first, len(window)), right - left), paper, np.uint8)
        start = min(max(-first, 0), len(padded) - len(window))
        padded[start : start + len(window)] = window
        window = padded
    steps = np.flatnonzero(np.diff(tops)) + 1
    level = np.hstack(
        [
            window[tops[a] - first : tops[a] - first + rows, a:b]
            for a, b in zip((0, *steps), (*steps, right - left), strict=True)
        ]
    )
    width = max(STRIDE, round((right - left) * stretch * height / rows))
    return np.asarray(Image.fromarray(level).resize((width, height), Image.Resampling.BICUBIC))


def find_band(grey: np.ndarray) -> Band:
    """The band of the main line in a crop that may show parts of its neighbours."""
    height, width = grey.shape
    dark, paper = grey_quantiles(grey, (0.005, 0.8))
    ink = grey < (dark + paper) / 2
    # Stroke edges rather than ink, so that rules and underlines weigh nothing.
    ys, xs = np.nonzero(ink[:, 1:] != ink[:, :-1])
    if not len(ys):
        return Band(0, 0, width, height)
    rise = _rise(ys, xs, grey.shape) if width > 6 * height else 0
    shift = max(rise, 0)
    level = np.rint(ys - rise * xs / width).astype(int) + shift
    top, bottom = _main_rows(np.bincount(level, minlength=height + abs(rise)))
    return Band(0, top - shift, width, bottom - shift, rise / width)


def _rise(ys: np.ndarray, xs: np.ndarray, shape: tuple[int, ...]) -> int:
    """By how many rows the text drops from the left end of the crop to the right."""
    height, width = shape
    along = xs / width

    def sharpness(rise: int) -> float:
        profile = np.bincount(np.rint(ys - rise * along).astype(int) + height)
        return float(profile @ profile) * (1.02 if rise == 0 else 1)

    step = max(1, height // 40)
    reach = int(0.7 * height) // step
    return max((step * n for n in range(-reach, reach + 1)), key=sharpness)


def _main_rows(profile: np.ndarray) -> tuple[int, int]:
    """The heaviest run of busy rows, widened over its ascenders and descenders."""
    busy = np.r_[False, profile > 0.25 * profile.max(), False]
    runs = np.flatnonzero(busy[1:] != busy[:-1]).reshape(-1, 2)
    middle = len(profile) / 2

    def weight(run: np.ndarray) -> float:
        return float(profile[run[0] : run[1]].sum() * (1.5 - abs(run.mean() - middle) / middle))

    top, bottom = (int(row) for row in max(runs, key=weight))
    core = bottom - top
    above = _reach(profile[:top][::-1], core, 0.9 * core, profile.max())
    below = _reach(profile[bottom:], core, 0.7 * core, profile.max())
    return top - above, bottom + below


def _reach(outward: np.ndarray, core: int, limit: float, peak: float) -> int:
    """How many rows beyond the core still belong to the line."""
    rows = outward[: int(limit) + 1]
    if not len(rows):
        return 0
    empty = np.flatnonzero(rows <= 0.004 * peak)
    if len(empty):
        return int(empty[0])
    valley = int(rows.argmin())
    neighbour_follows = rows[valley:].max() > 2 * rows[valley] + 0.1 * peak
    return max(valley, min(core // 4, len(rows))) if neighbour_follows else len(rows)
