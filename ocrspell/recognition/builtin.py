"""Our own engine. It tells a word or a line from a page by trying what the image may be."""

import math
from dataclasses import replace

from PIL import Image

from ocrspell.document import Box, union
from ocrspell.imaging.cleaning import despeckled, is_blank
from ocrspell.imaging.grey import to_grey
from ocrspell.imaging.view import View
from ocrspell.layout.outline import angle_of
from ocrspell.recognition.crops import dark_on_light, read_crop, rows_of_text, trimmed
from ocrspell.recognition.engines import Reading
from ocrspell.recognition.framing import find_band
from ocrspell.recognition.lines import LineReading, words_of
from ocrspell.recognition.readers import Readers

MOST_PIXELS = 16_000_000  # larger scans are read at a half or a third of their resolution
LARGEST_CROP = 1_500_000
LEAST_CERTAINTY, CLEAR_WORD = 0.4, 0.95
TALLEST_LONE_LETTER = 120  # pixels; a taller one is checked against a reading as a page


def grey_view(image: Image.Image) -> View:
    view = View(despeckled(to_grey(image)), image.size)
    return view.reduced(math.ceil(math.sqrt(view.grey.size / MOST_PIXELS)))


class BuiltinEngine:
    def __init__(self, readers: Readers) -> None:
        self.readers = readers

    def read(self, image: Image.Image, layout: str) -> Reading:
        view = grey_view(image)
        reading = self._read(image, view, layout)
        if reading.words or reading.unread or is_blank(view.grey):
            return reading
        return replace(reading, unread=(Box(0, 0, *image.size),))

    def _read(self, image: Image.Image, view: View, layout: str) -> Reading:
        line, unknown = None, tuple[str, ...]()
        if layout in ("word", "line") or (layout == "auto" and view.grey.size < LARGEST_CROP):
            crop = trimmed(dark_on_light(view))
            if crop is None and layout != "auto":
                return Reading([])
            if crop and (layout != "auto" or find_band(crop.grey).height > 0.22 * len(crop.grey)):
                line, scripts = read_crop(crop, self.readers)
                unknown = tuple(name for name in scripts if not self.readers.of(name))
                if unknown and layout != "auto":
                    return Reading([], unread=(Box(0, 0, *image.size),), unread_scripts=unknown)
                clear = line.characters.certainty > 0.9 and len(scripts) < 2 and not unknown
                if layout != "auto" or (clear and _alone(line, crop)):
                    return _one_line(line, crop)
        from ocrspell.recognition.pages import read_page  # a word is read without these modules

        page, weight = read_page(image, view, self.readers)
        if unknown and (page.unread_scripts or not page.words):
            return replace(page, unread_scripts=page.unread_scripts or unknown)
        if line and crop and not page.unread_scripts and weight < 1.25 * max(line.weight, 0) + 2:
            alone = _one_line(line, crop)
            return alone if alone.words and not _has_more(page, alone) else page
        return page


def _one_line(line: LineReading, crop: View) -> Reading:
    words = words_of(line, crop) if line.characters.certainty > LEAST_CERTAINTY else []
    return Reading([[words]] if words else [], angle_of(line.outline.direction))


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
