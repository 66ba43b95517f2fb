"""Tell a word or a line from a page, by reading a small image as one line first."""

from dataclasses import dataclass, replace

from ocrspell.document import union
from ocrspell.imaging.view import View
from ocrspell.layout.outline import angle_of
from ocrspell.recognition.crops import dark_on_light, edges_by_row, read_crop, rows_of_text, trimmed
from ocrspell.recognition.engines import Reading
from ocrspell.recognition.framing import find_band
from ocrspell.recognition.lines import LineReading, words_of
from ocrspell.recognition.readers import Readers

LARGEST_CROP = 1_500_000  # pixels
LEAST_CERTAINTY, CLEAR_WORD = 0.4, 0.95
MOST_EDGES = 9  # in the average row of two letters
TALLEST_LONE_LETTER = 120  # pixels; a taller one is checked against a reading as a page


@dataclass(frozen=True)
class OneLine:
    """What an image says if it is one line."""

    reading: Reading = Reading([])
    weight: float = 0.0  # about how many letters were read with confidence
    is_settled: bool = False  # the image need not be read as a page


def read_as_line(view: View, layout: str, readers: Readers) -> OneLine:
    is_known = layout in ("word", "line")
    if not (is_known or (layout == "auto" and view.grey.size < LARGEST_CROP)):
        return OneLine()
    crop = trimmed(dark_on_light(view))
    if crop is None or not (is_known or find_band(crop.grey).height > 0.22 * len(crop.grey)):
        return OneLine(is_settled=is_known)
    line, scripts = read_crop(crop, readers)
    unknown = tuple(name for name in scripts if not readers.of(name))
    if unknown and is_known:
        return OneLine(Reading([], unread_scripts=unknown), is_settled=True)
    # A whole photograph, shrunk to the height of a strip, is a little like a letter or two.
    is_picture = not is_known and len(line.characters.text.strip()) < 3 and _is_busy(crop)
    needed = CLEAR_WORD if is_picture else LEAST_CERTAINTY
    words = words_of(line, crop) if line.characters.certainty > needed else []
    angle = angle_of(line.outline.direction)
    reading = Reading([[words]] if words else [], angle, unread_scripts=unknown)
    is_clear = line.characters.certainty > 0.9 and len(scripts) < 2 and not unknown
    return OneLine(reading, max(line.weight, 0), is_known or (is_clear and _alone(line, crop)))


def page_or_line(page: Reading, page_weight: float, line: OneLine) -> Reading:
    """Choose between the two readings of one image."""
    if page.unread_scripts:
        return page
    if line.reading.unread_scripts and not page.words:
        return replace(page, unread_scripts=line.reading.unread_scripts)
    as_good = line.reading.words and page_weight < 1.25 * line.weight + 2
    if as_good and not _has_more(page, line.reading):
        return replace(line.reading, unread_scripts=())
    return page


def _is_busy(crop: View) -> bool:
    """Whether it is large, and its rows cross more strokes than two letters have."""
    return len(crop.grey) > TALLEST_LONE_LETTER and bool(edges_by_row(crop).mean() > MOST_EDGES)


def _alone(line: LineReading, crop: View) -> bool:
    """Whether the line leaves no room in its crop for another."""
    return (
        rows_of_text(crop) == 1
        # A frame around a whole page reads as a bracket or a letter.
        and (line.weight > 2.5 or len(crop.grey) < TALLEST_LONE_LETTER)
        and line.outline.height > 0.6 * len(crop.grey)
        and line.outline.length > 0.3 * line.outline.height
    )


def _has_more(page: Reading, line: Reading) -> bool:
    """Whether the page has a clear word off that line."""
    own = union(word.box for word in line.words)
    return any(
        word.confidence > CLEAR_WORD
        and len(word.text) > 1
        and not own.top < (word.box.top + word.box.bottom) / 2 < own.bottom
        for word in page.words
    )
