"""Mend what the detector gets wrong: a line found twice, in pieces, or across a narrow gutter."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from ocrspell.common.arrays import runs
from ocrspell.layout.outline import Outline

LOWEST_PIECE = 0.3  # of a line's height; anything lower inside it is other text
WHOLE_BONUS = 1.03  # pieces may share a letter, and so seem to be worth more
# In line heights:
GUTTER_WIDTHS = (0.4, 3.0)
SHORTEST_COLUMN = 6
GUTTER_REACH = 8  # how far above and below a seen gap the same gutter is looked for
WITNESSES = 2  # lines that the detector did part there


def without_doubles(outlines: Sequence[Outline], worths: Sequence[float]) -> list[int]:
    """Which to keep: of a line and the pieces that lie in it, whichever are worth more."""
    middles = np.array([each.middle for each in outlines], complex)
    heights, worth = np.array([each.height for each in outlines]), np.array(worths)
    kept = np.zeros(len(outlines), bool)
    for i in np.argsort([each.length * each.height for each in outlines]).tolist():
        inside = outlines[i].grown(0, 0, 0.3).holds(middles)
        held = kept & inside & (heights > LOWEST_PIECE * heights[i])
        if not held.any() or worth[i] * WHOLE_BONUS > worth[held].sum():
            kept[held], kept[i] = False, True
    return np.flatnonzero(kept).tolist()


def joined_up(outlines: list[Outline]) -> list[Outline]:
    """A bullet or a first letter is read far better as a part of the line that it opens."""
    starts = np.array([each.spine[0] for each in outlines], complex)
    heights = np.array([each.height for each in outlines])
    opens_words = np.array([each.length > 2 * each.height for each in outlines], bool)
    result: dict[int, Outline] = dict(enumerate(outlines))
    for i in np.flatnonzero(~opens_words).tolist():
        mark = outlines[i]
        gaps = (starts - mark.middle - mark.length / 2) / heights
        beside = (np.abs(gaps.imag) < 0.25) & (np.abs(gaps.real - 0.2) < 0.6)
        for line in np.flatnonzero(
            beside & opens_words & (np.abs(mark.height / heights - 1) < 0.3)
        )[:1].tolist():
            reach = (result[line].spine[0] - mark.middle).real + mark.length / 2
            result[line] = result[line].started_earlier(max(reach, 0))
            del result[i]
    return list(result.values())


def parted_at_gutters(
    outlines: list[Outline], page: Image.Image, direction: complex
) -> list[Outline]:
    """Cut a line where it is blank, if a column starts there in the lines around it."""
    level = [each for each in outlines if abs(each.direction - direction) < 0.15]
    long = [each for each in level if each.length > SHORTEST_COLUMN * each.height]
    starts, ends = (np.array([each.spine[end] for each in long], complex) for end in (0, -1))
    gaps = (starts[:, None] - ends) / np.array([each.height * direction for each in long])
    beside = (np.abs(gaps.imag) < 0.8) & (gaps.real > 0) & (gaps.real < GUTTER_WIDTHS[1])
    column_starts = starts[beside.any(1)]
    if len(column_starts) < WITNESSES:
        return outlines
    grey = np.asarray(page)
    return [part for outline in outlines for part in _parted(outline, column_starts, grey)]


def _parted(outline: Outline, column_starts: np.ndarray, grey: np.ndarray) -> list[Outline]:
    height, length = outline.height, outline.length
    own = (column_starts - outline.spine[0]) / outline.direction
    near = (np.abs(own.imag) < GUTTER_REACH * height) & (
        np.abs(own.real - length / 2) < length / 2 - height
    )
    places = own.real[near]
    agreeing = np.abs(places[:, None] - places) < 0.3 * height
    for place in {float(np.median(places[row])) for row in agreeing if row.sum() >= WITNESSES}:
        rises = own.imag[near][np.abs(places - place) < 0.3 * height]
        # The last line above two columns may have a space there by chance, so it needs a wide one.
        least = GUTTER_WIDTHS[0] * (1 if rises.min() < 0 < rises.max() else 1.4) * height
        for start, end in _blanks(outline, grey).tolist():
            if (
                end - start >= least
                and abs(end - place) < 0.5 * height
                and 0 < start < end < length
            ):
                halves = outline.part(0, start / length), outline.part(end / length, 1)
                return [part for half in halves for part in _parted(half, column_starts, grey)]
    return [outline]


def _blanks(outline: Outline, grey: np.ndarray) -> np.ndarray:
    """The start and end of each stretch without ink, in pixels along the line."""
    along = np.arange(0.5, outline.length) / outline.length
    points = outline.points(along, np.linspace(0.15, 0.8, 7)[:, None])
    rows, columns = points.imag.clip(0, len(grey) - 1), points.real.clip(0, grey.shape[1] - 1)
    shades = grey[rows.astype(int), columns.astype(int)]
    shades = 255 - shades if outline.lightness > 0.5 else shades
    ink, paper = np.percentile(shades, (2, 90))
    return runs(shades.min(0) > 0.4 * ink + 0.6 * paper)
