"""Find lone dashes and minus signs in the pixels. Losing one changes a value.

At the detector's scale a dash is two or three pixels, and much like dirt. So the places where one
can stand are searched at full resolution: the empty cells of a row, and the space before a number.
"""

from collections.abc import Iterator

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.imaging.grey import grey_quantiles
from ocrspell.layout.outline import Outline, even_steps

SURE = 0.75  # the strength of a line that may have a dash beside it
ROWS = 40  # samples down a line
CONTRAST = 60  # grey levels from the paper
# In line heights:
LONGEST_CELL, COLUMN_REACH, SIGN_REACH = 14, 12, 1.3
SHORTEST, LONGEST, THICKEST = 0.17, 1.3, 0.17
HIGHEST, LOWEST = 0.3, 0.68  # from the line's top
CLEARANCE = 0.4  # from other ink, unlike the strokes of a leader or of a broken rule


def with_dashes(outlines: list[Outline], grey: np.ndarray, direction: complex) -> list[Outline]:
    """With an outline of its row's height for each dash, in place of the detector's guess at it."""
    lines = [
        each
        for each in outlines
        if each.strength > SURE
        and abs(each.direction - direction) < 0.1
        and each.length > 0.4 * each.height
    ]
    dashes = [
        dash
        for line, start, end in _places(lines, direction)
        for dash in _dashes(line, start, end, grey, direction)
    ]
    middles = np.array([each.middle for each in outlines], complex)
    small = np.array([each.length < LONGEST * each.height for each in outlines], bool)
    replaced = np.zeros(len(outlines), bool)
    distinct: list[Outline] = []
    for dash in dashes:
        if not any(other.holds(np.array(dash.middle)) for other in distinct[-4:]):
            distinct.append(dash)
            replaced |= small & dash.holds(middles)
    return [each for each, gone in zip(outlines, replaced, strict=True) if not gone] + distinct


def _places(lines: list[Outline], direction: complex) -> Iterator[tuple[Outline, float, float]]:
    """A line, and a stretch of its row to search, measured from the line's middle."""
    middles = np.array([each.middle for each in lines], complex) / direction
    lengths, heights = np.array([(each.length, each.height) for each in lines]).reshape(-1, 2).T
    lefts, rights = middles.real - lengths / 2, middles.real + lengths / 2
    cells = lengths < LONGEST_CELL * heights
    for i in np.argsort(middles.imag).tolist() if cells.any() else ():
        height, x = heights[i], middles[i].real
        distances = np.abs(middles.imag - middles[i].imag) / height
        row = distances < 0.6
        before = rights[row & (rights < rights[i])].max(initial=-np.inf)
        after = lefts[row & (lefts > lefts[i])].min(initial=np.inf)
        if cells[i] and lefts[i] - before > SIGN_REACH * height:
            yield lines[i], lefts[i] - SIGN_REACH * height - x, lefts[i] - x
        columns = cells & (distances < COLUMN_REACH) & (np.abs(heights / height - 1) < 0.4)
        columns &= (lefts > rights[i]) & (rights < after)
        if columns.any():
            start, end = lefts[columns].min() - height, rights[columns].max() + height
            yield lines[i], max(start, rights[i] + height / 2) - x, min(end, after) - x


def _dashes(
    line: Outline, start: float, end: float, grey: np.ndarray, direction: complex
) -> Iterator[Outline]:
    height = line.height
    step = max(height / ROWS, 1)
    along = np.arange(start, end, step)
    points = line.middle + (along + 1j * height * (even_steps(ROWS)[:, None] - 0.5)) * direction
    shades = line.shades_at(points, grey)
    if not shades.size:
        return
    ink = shades < grey_quantiles(shades, (0.5,))[0] - CONTRAST
    ink[ink.mean(1) > 0.9] = False  # a horizontal rule
    marks = runs(ink.any(0) & (ink.mean(0) < 0.9))
    gaps = np.r_[np.inf, marks[1:, 0] - marks[:-1, 1], np.inf] * step / height
    for i, (first, last) in enumerate(marks.tolist()):
        own, length = (
            np.flatnonzero(ink[:, first:last].any(1)) / ROWS,
            (last - first) * step / height,
        )
        thickness = own[-1] - own[0] + 1 / ROWS
        at_its_line = abs(along[last - 1] + line.length / 2) < CLEARANCE * height
        if (
            first > 0
            and max(SHORTEST, 1.8 * thickness) < length < LONGEST
            and thickness < THICKEST
            and HIGHEST < own[0] < own[-1] + 1 / ROWS < LOWEST
            and gaps[i] > CLEARANCE
            and (at_its_line or gaps[i + 1] > CLEARANCE and last < len(along))
        ):
            spine = line.middle + (start + step * np.array((first, last))) * direction
            yield line.reshaped(spine, np.full(2, height))
