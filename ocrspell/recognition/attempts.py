"""Read the lines that the detector found, and try again in other ways where there is doubt."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from PIL import Image

from ocrspell.imaging.grey import most_contrast
from ocrspell.layout.outline import END_MARGIN, Outline
from ocrspell.recognition.cutting import cut_outline
from ocrspell.recognition.decoding import Characters
from ocrspell.recognition.lines import Cut, LineReading, read_cuts
from ocrspell.recognition.network import Network
from ocrspell.recognition.readers import Readers
from ocrspell.recognition.scan import Scan
from ocrspell.recognition.scripts import Span, identify_scripts
from ocrspell.recognition.voting import best_of


class Framing(NamedTuple):
    above: float  # margins, in line heights
    below: float
    stretch: float


FIRST = Framing(0.185, 0.13, 1.1)  # with room for the accents of capitals, and for underscores
# Tight, as capitals leave the lower part empty; then for narrow, plain, wide and tall letters.
OTHERS = (
    Framing(0.06, -0.03, 1),
    Framing(0.12, 0.2, 1.25),
    Framing(0.08, 0.08, 1),
    Framing(0.1, 0.04, 0.85),
    Framing(0.2, 0.06, 1.25),
)
LONE_LETTER, LONG_LINE = 1.3, 20  # in line heights
SURE = 0.85  # the probability of each of a line's characters
CLEAR, NEARLY_CLEAR, DOUBTFUL = 0.985, 0.975, 0.88  # their mean probability
NEARLY_SEEN = 0.25  # the probability of a character that was left out
COLOURFUL = 6  # levels between a pixel's channels, on average, beyond the ground's own tint
MOST_RETRIED = 4000  # line heights of text on a page; beyond that the page is poor throughout


def read_once(
    scan: Scan, outlines: Sequence[Outline], network: Network
) -> dict[Outline, LineReading]:
    readings = read_cuts(network, [_cut(scan, outline, FIRST) for outline in outlines])
    return dict(zip(outlines, readings, strict=True))


def read_in_own_scripts(
    scan: Scan, firsts: Mapping[Outline, LineReading], readers: Readers
) -> tuple[dict[Outline, LineReading], list[Span]]:
    """Read again what is in another script, with its reader. Gives also what has no reader."""
    spans = dict(zip(firsts, identify_scripts(list(firsts.items()), readers), strict=True))
    readings = {outline: line for outline, line in firsts.items() if not spans[outline]}
    others, unread = list(chain.from_iterable(spans.values())), []
    for script in dict.fromkeys(span.script for span in others):
        own = [span for span in others if span.script == script]
        if network := readers.of(script):
            readings |= read_once(scan, [span.outline for span in own], network)
        else:
            unread += own
    return readings, unread


def read_well(
    scan: Scan, firsts: Mapping[Outline, LineReading], direction: complex, readers: Readers
) -> dict[Outline, LineReading]:
    """The best reading of each line, given the first."""
    readings, budget = dict(firsts), float(MOST_RETRIED)
    for outline in sorted(firsts, key=lambda each: -each.strength):
        first = firsts[outline]
        if budget > 0 and _is_doubtful(outline, first):
            budget -= outline.length / outline.height
            cuts = list(_other_cuts(scan, outline, first.characters, direction))
            others = read_cuts(first.network, cuts)
            if outline.length < LONG_LINE * outline.height:
                nearly_clear = first.characters.certainty > NEARLY_CLEAR
                others += readers.second_readings(first, [] if nearly_clear else cuts)
            readings[outline] = best_of([first, *others])
    return readings


def _is_doubtful(outline: Outline, reading: LineReading) -> bool:
    read, underscore = reading.characters, reading.network.classes.get("_")
    if not read.text or read.omitted > NEARLY_SEEN:
        return True
    # An underscore lies at the strip's very edge, and the corrector cannot put one back.
    if underscore and np.any(np.abs(np.exp(reading.scores[:, underscore]) - 0.5) < 0.45):
        return True
    if outline.length > LONG_LINE * outline.height:  # one doubt in it is left to the corrector
        return read.certainty < CLEAR
    return bool(read.probabilities.min() < SURE)


def _framed(outline: Outline, framing: Framing) -> Outline:
    # A wide margin round a dropped capital would take in the lines beside it.
    lone = outline.length < LONE_LETTER * outline.height
    return outline.grown(framing.above, framing.below, END_MARGIN * (0.4 if lone else 1))


def _cut(scan: Scan, outline: Outline, framing: Framing) -> Cut:
    framed = _framed(outline, framing)
    grey = cut_outline(scan.grey, framed, framing.stretch)
    return framed, 255 - grey if outline.lightness > 0.5 else grey


def _other_cuts(
    scan: Scan, outline: Outline, first: Characters, direction: complex
) -> Iterator[Cut]:
    certainty, framings = first.certainty, list(OTHERS)
    pairs = zip(first.text, first.probabilities.tolist(), strict=True)
    if any(c.isupper() and unicodedata.decomposition(c) and p > SURE for c, p in pairs):
        # A tight framing would cut off that accent, and be sure of the rest.
        framings = [each._replace(above=max(each.above, FIRST.above)) for each in OTHERS]
    few = outline.length > LONG_LINE * outline.height or certainty > NEARLY_CLEAR
    yield from (_cut(scan, outline, framing) for framing in framings[: 2 if few else None])
    if scan.colour:
        yield from _colour_cuts(scan.colour, _framed(outline, FIRST), scan.view.to_original[0, 0])
    if certainty < DOUBTFUL and 0.03 < outline.lightness < 0.97:
        framed, grey = _cut(scan, outline, FIRST)
        yield framed, 255 - grey
    if abs(outline.direction - direction) > 1:  # it may run up the page or down
        yield from (_cut(scan, outline.reversed(), framing) for framing in (FIRST, *OTHERS))
    elif certainty < DOUBTFUL and outline.length > 6 * outline.height:
        yield _cut(scan, outline.reversed(), FIRST)


def _colour_cuts(page: Image.Image, outline: Outline, scale: float) -> Iterator[Cut]:
    """Letters may differ from their ground in hue alone, or lie under a coloured stamp."""
    colours = cut_outline(page, outline.moved(scale))
    if np.ptp(colours - np.median(colours, (0, 1)), axis=2).mean() > COLOURFUL:
        weights, offset = most_contrast(colours.reshape(-1, 3))
        mixed = (colours @ weights + offset).clip(0, 255).astype(np.uint8)
        light = outline.lightness > 0.5
        yield outline, 255 - mixed if light else mixed
        yield outline, 255 - colours.min(2) if light else colours.max(2)
