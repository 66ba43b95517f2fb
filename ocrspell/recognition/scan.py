"""An image's pixels, in the forms that the built-in engine reads them in."""

import math
from dataclasses import dataclass
from functools import cached_property

from PIL import Image

from ocrspell.imaging.cleaning import despeckled
from ocrspell.imaging.grey import opaque, to_grey
from ocrspell.imaging.view import View

MOST_PIXELS = 16_000_000  # larger scans are read at a half or a third of their resolution


@dataclass(frozen=True)
class Scan:
    image: Image.Image
    view: View  # grey, despeckled and perhaps reduced

    @cached_property
    def grey(self) -> Image.Image:
        return Image.fromarray(self.view.grey)

    @cached_property
    def colour(self) -> Image.Image | None:
        image = None if self.image.mode in ("1", "L") else opaque(self.image)
        return image if image and image.mode == "RGB" else None


def grey_view(image: Image.Image) -> View:
    view = View(despeckled(to_grey(image)), image.size)
    return view.reduced(math.ceil(math.sqrt(view.grey.size / MOST_PIXELS)))


def scan_of(image: Image.Image) -> Scan:
    return Scan(image, grey_view(image))
