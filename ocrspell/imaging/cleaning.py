"""Take out what is not ink: speckle, shadows and the paper's own shade."""

import numpy as np
from PIL import Image

from ocrspell.imaging.grey import grey_quantiles

NOISY_SHARE = 0.002  # of lone pixels, in the typical part of the image
FAINTEST_INK = 18  # grey levels below the paper
BLANK_SHARE = 0.0005  # of its area; a short line of print has more edges
BACKGROUND_CELLS = 300  # across the longer side
BACKGROUND_WINDOW = 13  # cells; wider than the strokes of any letter


def despeckled(grey: np.ndarray) -> np.ndarray:
    """Without salt-and-pepper noise. Unlike a median filter, this keeps strokes one pixel wide."""
    if min(grey.shape) < 8 or not _is_speckled(grey):
        return grey
    around = _neighbours(grey)
    unlike = sum((np.abs(other - grey) > 70).view(np.uint8) for other in around)
    rows, columns = np.nonzero((unlike >= 7) | ((unlike >= 6) & _clear_around(grey)))
    cleaned = grey.copy()
    cleaned[rows, columns] = np.median([other[rows, columns] for other in around], axis=0)
    return cleaned


def _neighbours(grey: np.ndarray, reach: int = 1) -> list[np.ndarray]:
    padded, (height, width) = np.pad(grey, reach, "reflect").astype(np.int16), grey.shape
    steps = (0, reach, 2 * reach)
    return [
        padded[y : y + height, x : x + width]
        for y in steps
        for x in steps
        if (y, x) != (reach, reach)
    ]


def _clear_around(grey: np.ndarray) -> np.ndarray:
    """Where a pixel is unlike all of those two steps away, so that it is not part of a stroke."""
    return np.logical_and.reduce([np.abs(other - grey) > 70 for other in _neighbours(grey, 2)])


def _is_speckled(grey: np.ndarray) -> bool:
    # Noise is everywhere, and a halftone picture is not.
    step = max(1, len(grey) // 200)
    middle = grey[1:-1:step, 1:-1].astype(np.int16)
    sides = (grey[:-2:step, 1:-1], grey[2::step, 1:-1], grey[1:-1:step, :-2], grey[1:-1:step, 2:])
    corners = (grey[:-2:step, :-2], grey[2::step, 2:], grey[:-2:step, 2:], grey[2::step, :-2])
    lone = np.logical_and.reduce([np.abs(middle - side) > 90 for side in (*sides, *corners)])
    parts = [part for band in np.array_split(lone, 3) for part in np.array_split(band, 3, axis=1)]
    return bool(sorted(part.mean() for part in parts)[len(parts) // 2] > NOISY_SHARE)


def _closed(values: np.ndarray, window: int) -> np.ndarray:
    """With every dark spot narrower than the window filled in, and wider shapes kept."""
    for extreme in (np.maximum, np.minimum):
        for _ in range(2):
            padded = np.pad(values, ((window // 2, window // 2), (0, 0)), "edge")
            values = extreme.reduce([padded[i : i + len(values)] for i in range(window)]).T
    return values


def flattened(grey: np.ndarray, widest_stroke: float | None = None) -> np.ndarray:
    """With the paper white everywhere, whatever the light."""
    image = Image.fromarray(grey)
    cell = (
        widest_stroke / BACKGROUND_WINDOW
        if widest_stroke
        else max(3, max(grey.shape) / BACKGROUND_CELLS)
    )
    cells = image.reduce(max(1, int(cell)))
    paper = _closed(np.asarray(cells), BACKGROUND_WINDOW)
    darkest, brightest = (max(level, 1) for level in grey_quantiles(paper, (0.01, 0.95)))
    if darkest > 0.9 * brightest:
        return (
            grey
            if brightest > 250
            else np.asarray(image.point(lambda v: min(255, round(v * 255 / brightest))))
        )
    # Anything far darker than the paper is a picture or a border, not a shadow.
    paper = np.maximum(paper, round(0.25 * brightest) + 1)
    paper = np.asarray(Image.fromarray(paper).resize(image.size, Image.Resampling.BILINEAR))
    result = np.divide(grey, paper, dtype=np.float32)
    result *= 255
    return np.minimum(result, 255, out=result).astype(np.uint8)


def ink_level(grey: np.ndarray) -> int:
    """The grey level below which a pixel is ink; 0 if the image is blank."""
    counts = np.array(Image.fromarray(grey).histogram(), float)
    darker, mass = np.cumsum(counts), np.cumsum(counts * np.arange(256))
    lighter = darker[-1] - darker
    ink, paper = mass / darker.clip(min=1), (mass[-1] - mass) / lighter.clip(min=1)
    between = darker * lighter * (paper - ink) ** 2  # Otsu's criterion
    level = int(np.flatnonzero(between == between.max()).mean())
    if not between.max() or paper[level] - ink[level] < FAINTEST_INK:
        # Otsu splits the paper's own noise when there is very little ink.
        median = int(np.searchsorted(darker, darker[-1] / 2))
        return median - 70 if median > 70 and darker[median - 70] else 0
    # Lean towards the paper, so that grey text beside black text still counts.
    return round(max(level + 1, 0.68 * paper[level] + 0.32 * ink[level]))


def is_blank(grey: np.ndarray) -> bool:
    """Whether there is nothing on it but its paper's shade, a few specks, and a scanner's edges."""
    height, width = grey.shape
    inner = grey[height // 16 : height - height // 16, width // 16 : width - width // 16]
    step = max(1, max(inner.shape) // 800)
    cells = np.asarray(Image.fromarray(inner).reduce(step), np.int16)
    marks = np.abs(cells[:, 2:] - cells[:, :-2]) > 2 * FAINTEST_INK
    return bool(marks.sum() <= BLANK_SHARE * marks.size)
