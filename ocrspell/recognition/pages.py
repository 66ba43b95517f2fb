"""Recognize the lines that were found on a page, and put them in order."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ocrspell.imaging.grey import hidden_channel
from ocrspell.layout.finding import find_lines
from ocrspell.layout.mending import without_doubles
from ocrspell.layout.order import arrange
from ocrspell.layout.outline import Outline, angle_of
from ocrspell.recognition.attempts import read_in_own_scripts, read_once, read_well
from ocrspell.recognition.engines import Reading
from ocrspell.recognition.legibility import (
    is_guess,
    is_surely_text,
    is_text,
    unread_outlines,
    without_dots,
    worth,
)
from ocrspell.recognition.lines import LineReading
from ocrspell.recognition.orientation import (
    STEEPEST_UNTURNED,
    UPRIGHT,
    UprightLines,
    towards,
)
from ocrspell.recognition.readers import Readers
from ocrspell.recognition.rows import row_words
from ocrspell.recognition.scan import Scan
from ocrspell.recognition.scripts import Span

# In line heights. Less of a script, beside other text, may be a signature or a part of a picture.
LEAST_FOREIGN = 8


@dataclass(frozen=True)
class RecognizedLines:
    read: dict[Outline, LineReading]
    unread: list[Outline]
    unread_scripts: tuple[str, ...]  # the commonest first

    @property
    def weight(self) -> float:
        """About how many letters were read with confidence."""
        return sum(line.weight for line in self.read.values())


def recognize_lines(scan: Scan, found: UprightLines, readers: Readers) -> RecognizedLines:
    rest = [outline for outline in found.outlines if outline not in found.sample]
    firsts, foreign = read_in_own_scripts(
        scan, found.sample | read_once(scan, rest, readers.first), readers
    )
    firsts = dict(zip(firsts, readers.adapted(list(firsts.values())), strict=True))
    best = read_well(scan, firsts, found.direction, readers)
    best |= _read_in_colour(scan, best.values(), found.direction, readers)
    legible = {outline: is_text(line, scan.grey.height) for outline, line in best.items()}
    # Of doubles, one that was read, or whose script is known, is worth more than one that was not.
    worths = [legible[outline] * worth(line) for outline, line in best.items()]
    foreign = [span for span in foreign if is_surely_text(span.outline, scan.grey.height)]
    worths += [span.outline.length / span.outline.height / 2 for span in foreign]
    outlines = [*best, *(span.outline for span in foreign)]
    kept = [outlines[i] for i in without_doubles(outlines, worths, 0.8)]
    read = without_dots({outline: best[outline] for outline in kept if legible.get(outline)})
    foreign = [span for span in foreign if span.outline in kept]
    failed = [outline for outline, ok in legible.items() if not ok]
    failed += [outline for outline, line in read.items() if is_guess(line)]
    covered = [line.outline for line in read.values() if not is_guess(line)]
    lost = [span.outline for span in foreign]
    return RecognizedLines(
        read, lost + unread_outlines(failed, covered + lost), _scripts(foreign, read)
    )


def order_lines(scan: Scan, found: UprightLines, lines: RecognizedLines) -> Reading:
    """Put the lines in reading order, and their words in the image's own pixels."""
    readings = list(lines.read.values())
    paragraphs = arrange(
        [line.inked(outline.height) for outline, line in lines.read.items()],
        [line.characters.text.strip() for line in readings],
        found.direction,
        found.graphics.rules,
    )
    corners = np.array([outline.corners() for outline in lines.unread], complex).reshape(-1, 4)
    return Reading(
        [[row_words([readings[i] for i in row], scan) for row in rows] for rows in paragraphs],
        angle_of(found.direction),
        tuple(scan.view.original_boxes(corners.real, corners.imag)),
        found.graphics.mapped(scan.view.original_point),
        lines.unread_scripts,
    )


def _scripts(spans: Iterable[Span], read: Iterable[Outline]) -> tuple[str, ...]:
    """Those that have a fair share. A line or two of one are often taken for another."""
    lengths: Counter[str] = Counter()
    for span in spans:
        lengths[span.script] += round(span.outline.length / span.outline.height)
    if lengths.total() < min(LEAST_FOREIGN, sum(each.length / each.height for each in read)):
        return ()
    return tuple(name for name, length in lengths.most_common() if length > lengths.total() / 10)


def _read_in_colour(
    scan: Scan, read: Iterable[LineReading], direction: complex, readers: Readers
) -> dict[Outline, LineReading]:
    """The lines that are as bright as their ground, and so vanish in grey."""
    channel = scan.colour and hidden_channel(scan.colour, scan.grey)
    if channel is None:
        return {}
    steep = abs(angle_of(direction)) > STEEPEST_UNTURNED
    found = towards(find_lines(channel, direction if steep else 1).outlines, direction)
    places = np.array([each.points(np.linspace(0.1, 0.9, 5), np.array(0.5)) for each in found])
    known = np.zeros(places.shape, bool)
    for reading in read:
        if reading.characters.certainty > UPRIGHT:
            known |= reading.outline.holds(places)
    new = [outline for outline, own in zip(found, known, strict=True) if not own.all()]
    plane = Scan(channel, scan.view.with_pixels(np.asarray(channel)))
    firsts, _ = read_in_own_scripts(plane, read_once(plane, new, readers.first), readers)
    firsts = dict(zip(firsts, readers.adapted(list(firsts.values())), strict=True))
    return read_well(plane, firsts, direction, readers)
