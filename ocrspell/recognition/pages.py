"""Read a whole page: find its lines and which way is up, read them, and put them in order."""

from collections.abc import Iterable, Sequence

import numpy as np
from PIL import Image

from ocrspell.imaging.grey import hidden_channel
from ocrspell.imaging.view import View
from ocrspell.layout.finding import find_outlines
from ocrspell.layout.mending import without_doubles
from ocrspell.layout.order import arrange
from ocrspell.layout.outline import Outline, angle_of, main_direction
from ocrspell.recognition.attempts import Scan, read_once, read_well
from ocrspell.recognition.engines import Reading
from ocrspell.recognition.lines import LineReading
from ocrspell.recognition.network import Network
from ocrspell.recognition.rows import row_words

SAMPLED_LINES = 4
UPRIGHT = 0.93  # text the wrong way up is never read with this certainty
STEEPEST_UNTURNED = 8  # degrees; the detector does best on text that is about level
SURELY_TEXT = ((0.9, 0.85), (2, 0.8), (8, 0.68))  # lengths in heights, and the detector's strength
# By the number of letters: pictures and dirt read as a few doubtful characters.
LEAST_CERTAINTY = ((8, 0.68), (3, 0.76), (0, 0.82))
DETECTOR_SAY, USUAL_STRENGTH = 0.7, 0.8
GUESS = 0.82
CUT_OFF, CLEAR = 0.38, 0.98  # a line that the image's edge runs through must read clearly


def read_page(image: Image.Image, view: View, network: Network) -> tuple[Reading, float]:
    """The page, and about how many letters of it were read with confidence."""
    scan = Scan(image, view)
    outlines, direction, sample = _upright(scan, network)
    rest = [outline for outline in outlines if outline not in sample]
    firsts = sample | dict(zip(rest, read_once(scan, rest, network), strict=True))
    best = read_well(scan, firsts, direction, network)
    best |= _read_in_colour(scan, best.values(), direction, network)
    outlines, readings = list(best), list(best.values())
    legible = [_is_text(reading, scan.grey.height) for reading in readings]
    # Of doubles, one that was read is always worth more than one that was not.
    worths = [ok * _worth(reading) for reading, ok in zip(readings, legible, strict=True)]
    kept = [
        (outlines[i], readings[i]) for i in without_doubles(outlines, worths, 0.8) if legible[i]
    ]
    failed = [outline for outline, ok in zip(outlines, legible, strict=True) if not ok]
    failed += [outline for outline, reading in kept if _is_guess(reading)]
    corners = _unread(failed, [reading.outline for _, reading in kept if not _is_guess(reading)])
    paragraphs = arrange(
        [reading.inked(outline.height) for outline, reading in kept],
        [reading.characters.text.strip() for _, reading in kept],
        direction,
    )
    words = [
        [row_words([kept[i][1] for i in row], scan, network) for row in rows] for rows in paragraphs
    ]
    unread = tuple(view.original_boxes(corners.real, corners.imag))
    return Reading(words, angle_of(direction), unread), sum(line.weight for _, line in kept)


def _upright(
    scan: Scan, network: Network
) -> tuple[list[Outline], complex, dict[Outline, LineReading]]:
    """The lines, the way that the page's text runs, and the lines that were read to learn that."""
    outlines = find_outlines(scan.grey)
    direction = main_direction(outlines)
    outlines = _towards(outlines, direction)
    along = [outline for outline in outlines if abs(outline.direction - direction) < 0.5]
    longest = sorted(along, key=lambda each: -each.strength * each.length / each.height)[
        :SAMPLED_LINES
    ]
    sample = read_once(scan, longest, network)
    weight = sum(reading.weight for reading in sample)
    if sample and (
        np.mean([each.characters.certainty for each in sample]) < UPRIGHT or weight < 12
    ):
        opposite = read_once(scan, [outline.reversed() for outline in longest], network)
        other = sum(reading.weight for reading in opposite)
        # A level page is turned only on clear evidence: "6", "no" and "HOH" read well both ways.
        if other > weight and (direction.real < 0.5 or 0.8 * other - 2 > max(weight, 0)):
            direction, weight = -direction, other
    if abs(angle_of(direction)) < STEEPEST_UNTURNED:
        return outlines, direction, dict(zip(longest, sample, strict=True))
    if weight < 3 or 2 * sum(o.length for o in along) < sum(o.length for o in outlines):
        return _towards(outlines, 1), 1, {}  # a few slanted labels do not turn a page
    outlines = _towards(find_outlines(scan.grey, direction), direction)
    direction *= main_direction([outline.moved(1 / direction) for outline in outlines])
    return outlines, direction, {}


def _read_in_colour(
    scan: Scan, read: Iterable[LineReading], direction: complex, network: Network
) -> dict[Outline, LineReading]:
    """The lines that are as bright as their ground, and so vanish in grey."""
    channel = scan.colour and hidden_channel(scan.colour, scan.grey)
    if channel is None:
        return {}
    steep = abs(angle_of(direction)) > STEEPEST_UNTURNED
    found = _towards(find_outlines(channel, direction if steep else 1), direction)
    places = np.array([each.points(np.linspace(0.1, 0.9, 5), np.array(0.5)) for each in found])
    known = np.zeros(places.shape, bool)
    for reading in read:
        if reading.characters.certainty > UPRIGHT:
            known |= reading.outline.holds(places)
    new = [outline for outline, own in zip(found, known, strict=True) if not own.all()]
    plane = Scan(channel, scan.view.with_pixels(np.asarray(channel)))
    firsts = dict(zip(new, read_once(plane, new, network), strict=True))
    return read_well(plane, firsts, direction, network)


def _towards(outlines: Sequence[Outline], direction: complex) -> list[Outline]:
    """A line across the page is taken to run upwards, as the titles of charts' axes do."""
    leaning = direction * complex(1, -0.3)
    turned = [o if (o.direction / leaning).real > 0 else o.reversed() for o in outlines]
    return [o.turned(direction) if _lacks_direction(o, direction) else o for o in turned]


def _lacks_direction(outline: Outline, direction: complex) -> bool:
    """A lone letter has none of its own, and that of a short word is rough."""
    length, off = outline.length / outline.height, abs(outline.direction - direction)
    return length < 1.1 or (length < 3 and off < 0.3 / length)


def _is_text(reading: LineReading, page_height: int) -> bool:
    """The detector and the reader vouch for it between them: the surer one, the less the other."""
    text, certainty = reading.characters.text.strip(), reading.characters.certainty
    y, outline = reading.outline.middle.imag, reading.outline
    if min(y, page_height - y) < CUT_OFF * outline.height and abs(outline.direction.imag) < 0.1:
        return certainty > CLEAR
    letters = sum(map(str.isalnum, text))
    needed = next(needed for fewest, needed in LEAST_CERTAINTY if letters >= fewest)
    return certainty + DETECTOR_SAY * (outline.strength - USUAL_STRENGTH) > needed


def _worth(reading: LineReading) -> float:
    pairs = zip(reading.characters.text, reading.characters.probabilities.tolist(), strict=True)
    marks = sum(2.5 * (p - 0.6) for c, p in pairs if not (c.isalnum() or c == " "))
    return float(max(reading.weight + marks / 2, 0.3) * reading.outline.strength**0.5)


def _is_guess(reading: LineReading) -> bool:
    """Such a line is kept for what it is worth, and reported too."""
    return len(reading.characters.text) > 12 and reading.characters.certainty < GUESS


def _unread(failed: Sequence[Outline], read: Sequence[Outline]) -> np.ndarray:
    """The corners of what looks like text and was read at no scale."""
    lost: list[Outline] = []
    for outline in sorted(failed, key=lambda each: -each.length):
        length = outline.length / outline.height
        if length > SURELY_TEXT[0][0] and outline.strength > SURELY_TEXT[-1][1]:
            spine = outline.points(np.linspace(0, 1, 20), np.array(0.5))
            covers = np.array([each.holds(spine) for each in (*read, *lost)]).reshape(
                -1, len(spine)
            )
            length *= 1 - covers.any(0).mean()
            # The longer it is, the less likely a picture made it.
            if any(length > least and outline.strength > sure for least, sure in SURELY_TEXT):
                lost.append(outline)
    return np.array([outline.corners() for outline in lost], complex).reshape(-1, 4)
