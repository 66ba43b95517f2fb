"""Keep lines clear of vertical rules, so that none runs across one or has one in its margin."""

from collections.abc import Sequence

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.imaging.grey import grey_quantiles
from ocrspell.layout.graphics import Rule
from ocrspell.layout.outline import END_MARGIN, Outline, even_steps

# In line heights:
SHORTEST_RULE, BEYOND_ENDS = 3.0, 1.5  # the detector is least sure of a rule's ends
SHORTEST_LINE, OVERHANG, SEARCHED = 1.8, 0.45, 0.45
ROWS = 11
CONTRAST = 50  # grey levels


def clear_of_rules(
    outlines: list[Outline], rules: Sequence[Rule], grey: np.ndarray, direction: complex
) -> list[Outline]:
    """Cut or shorten each line where the pixels confirm a rule."""
    ends = np.array(rules, complex).reshape(-1, 2)
    ends = ends[np.abs(np.sin(np.angle(np.diff(ends).ravel() / direction))) > 0.95]
    return (
        [part for each in outlines for part in _parts(each, ends, grey)] if len(ends) else outlines
    )


def _parts(line: Outline, rules: np.ndarray, grey: np.ndarray) -> list[Outline]:
    height, length = line.height, line.length
    first, last = ((rules - line.spine[0]) / line.direction).T
    top, bottom = np.sort((first.imag, last.imag), 0)
    near = (bottom - top > SHORTEST_RULE * height) & (length > SHORTEST_LINE * height)
    near &= (top < BEYOND_ENDS * height) & (bottom > -BEYOND_ENDS * height)
    first, last = first[near], last[near]
    crossings = np.sort(first.real - first.imag * (last - first).real / (last - first).imag)
    crossings = crossings[np.abs(crossings - length / 2) < length / 2 + SEARCHED * height]
    sides = [side for x in crossings.tolist() for side in _rule_sides(line, x, grey)]
    if not sides:
        return [line]
    parts, margin = [], END_MARGIN * height + 1
    for before, after in np.reshape([-np.inf, *sides, np.inf], (-1, 2)).tolist():
        if min(after, length) - max(before, 0) > OVERHANG * height:
            start, end = max(before + margin, 0), min(after - margin, length)
            spare = max(0, 0.2 * height - (end - start)) / 2
            parts.append(line.part((start - spare) / length, (end + spare) / length))
    return parts


def _rule_sides(line: Outline, x: float, grey: np.ndarray) -> list[float]:
    """Where the rule near that place starts and ends along the line. No letter is as tall."""
    middle = complex(line.points(np.array(x / line.length), np.array(0.5)))
    middle += line.direction * (x - min(max(x, 0), line.length))
    along = np.arange(-round(SEARCHED * line.height), round(SEARCHED * line.height) + 1)
    down = 1.1j * line.height * (even_steps(ROWS)[:, None] - 0.5)
    points = middle + (along + down) * line.direction
    shades = line.shades_at(points, grey)
    ink = shades < grey_quantiles(shades, (0.85,))[0] - CONTRAST
    ink[:, 1:] |= ink[:, :-1].copy()  # it may lean
    strokes = runs(ink.sum(0) >= ROWS - 1) + along[0]
    if not len(strokes):
        return []
    sides: list[float] = (x + strokes[np.abs(strokes.mean(1)).argmin()] - 0.5).tolist()
    return sides
