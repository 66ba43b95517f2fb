"""Find a page's lines and which way is up, by reading a few of them both ways."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ocrspell.layout.finding import find_lines
from ocrspell.layout.graphics import Graphics
from ocrspell.layout.outline import Outline, angle_of, main_direction
from ocrspell.recognition.attempts import read_in_own_scripts, read_once
from ocrspell.recognition.lines import LineReading
from ocrspell.recognition.readers import Readers
from ocrspell.recognition.scan import Scan

SAMPLED_LINES = 4
UPRIGHT = 0.93  # text the wrong way up is never read with this certainty
STEEPEST_UNTURNED = 8  # degrees; the detector does best on text that is about level


@dataclass(frozen=True)
class UprightLines:
    outlines: list[Outline]  # each from its first letter to its last
    direction: complex  # the way that the page's text runs
    graphics: Graphics
    sample: dict[Outline, LineReading] = field(default_factory=dict)  # first readings, to reuse


def find_upright_lines(scan: Scan, readers: Readers) -> UprightLines:
    found, graphics = find_lines(scan.grey)
    direction = main_direction(found)
    outlines = towards(found, direction)
    along = [outline for outline in outlines if abs(outline.direction - direction) < 0.5]
    longest = sorted(along, key=lambda each: -each.strength * each.length / each.height)
    sample = read_once(scan, longest[:SAMPLED_LINES], readers.first)
    weight, certainty = _legibility(scan, sample, readers)
    if sample and (certainty < UPRIGHT or weight < 12):
        opposite = read_once(scan, [outline.reversed() for outline in sample], readers.first)
        other, _ = _legibility(scan, opposite, readers)
        # A level page is turned only on clear evidence: "6", "no" and "HOH" read well both ways.
        if other > weight and (direction.real < 0.5 or 0.8 * other - 2 > max(weight, 0)):
            direction, weight = -direction, other
    if abs(angle_of(direction)) < STEEPEST_UNTURNED:
        return UprightLines(outlines, direction, graphics, sample)
    if weight < 3 or 2 * sum(o.length for o in along) < sum(o.length for o in outlines):
        return UprightLines(towards(outlines, 1), 1, graphics)  # a few labels do not turn a page
    found, graphics = find_lines(scan.grey, direction)
    outlines = towards(found, direction)
    direction *= main_direction([outline.moved(1 / direction) for outline in outlines])
    return UprightLines(outlines, direction, graphics)


def _legibility(
    scan: Scan, firsts: dict[Outline, LineReading], readers: Readers
) -> tuple[float, float]:
    """About how many letters are read with confidence, and the lines' mean certainty."""
    lines = read_in_own_scripts(scan, firsts, readers)[0].values()
    certainty = float(np.mean([line.characters.certainty for line in lines])) if lines else 1.0
    return sum(line.weight for line in lines), certainty


def towards(outlines: Sequence[Outline], direction: complex) -> list[Outline]:
    """Point them that way. One across the page is taken to run upwards, as an axis title does."""
    leaning = direction * complex(1, -0.3)
    turned = [o if (o.direction / leaning).real > 0 else o.reversed() for o in outlines]
    return [o.turned(direction) if _lacks_direction(o, direction) else o for o in turned]


def _lacks_direction(outline: Outline, direction: complex) -> bool:
    """A lone letter has none of its own, and that of a short word is rough."""
    length, off = outline.length / outline.height, abs(outline.direction - direction)
    return length < 1.1 or (length < 3 and off < 0.3 / length)
