"""Our own engine. It tells a word or a line from a page by trying what the image may be."""

import math

from PIL import Image

from ocrspell.imaging.cleaning import despeckled
from ocrspell.imaging.grey import to_grey
from ocrspell.imaging.view import View
from ocrspell.recognition.crops import dark_on_light, read_crop, rows_of_text, trimmed
from ocrspell.recognition.engines import Reading
from ocrspell.recognition.framing import find_band
from ocrspell.recognition.lines import BandReading, words_of
from ocrspell.recognition.network import Network

MOST_PIXELS = 16_000_000  # larger scans are read at a half or a third of their resolution
LARGEST_CROP = 1_500_000
LEAST_CERTAINTY = 0.4
TALLEST_LONE_LETTER = 120  # pixels; a taller one is checked against a reading as a page


def grey_view(image: Image.Image) -> View:
    view = View(despeckled(to_grey(image)), image.size)
    return view.reduced(math.ceil(math.sqrt(view.grey.size / MOST_PIXELS)))


class BuiltinEngine:
    def __init__(self, network: Network) -> None:
        self.network = network

    def read(self, image: Image.Image, layout: str) -> Reading:
        view = grey_view(image)
        line = None
        if layout in ("word", "line") or (layout == "auto" and view.grey.size < LARGEST_CROP):
            crop = trimmed(dark_on_light(view))
            if crop is None:
                return Reading([])
            if layout != "auto" or find_band(crop.grey).height > 0.22 * len(crop.grey):
                line = read_crop(crop, self.network)
                if layout != "auto" or (
                    line.characters.certainty > 0.9 and _alone(line, rows_of_text(crop))
                ):
                    return self._one_line(line)
        from ocrspell.recognition.pages import read_page  # scipy is slow to import

        page = read_page(view, self.network)
        if line is not None and page.weight < 1.25 * max(line.weight, 0) + 2:
            return self._one_line(line)
        paragraphs = [
            [[word for band in row for word in words_of(band, self.network)] for row in paragraph]
            for paragraph in page.paragraphs
        ]
        return Reading(paragraphs, page.angle)

    def _one_line(self, line: BandReading) -> Reading:
        words = words_of(line, self.network) if line.characters.certainty > LEAST_CERTAINTY else []
        return Reading(
            [[words]] if words else [], round(-math.degrees(math.atan(line.band.slope)), 2) + 0.0
        )


def _alone(line: BandReading, rows: int) -> bool:
    """Whether the line leaves no room in its crop for another."""
    return (
        rows == 1
        # A frame around a whole page reads as a bracket or a letter.
        and (line.weight > 2.5 or len(line.view.grey) < TALLEST_LONE_LETTER)
        and line.band.height > 0.6 * len(line.view.grey)
        and line.band.width > 0.3 * line.band.height
    )
