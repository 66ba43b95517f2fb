"""Pictures of a page and of its lines."""

import io
import math

from PIL import Image

from ocrspell.document import Line
from ocrspell.formats.geometry import line_geometry, straight_baseline
from ocrspell.imaging.grey import opaque

LONGEST_SIDE = 5000  # pixels; an A3 page at 300 dpi goes to the browser whole
LINE_MARGIN = 0.3  # in letter heights


def for_browser(image: Image.Image, side: int = LONGEST_SIDE) -> bytes:
    """As a JPEG, since browsers cannot show TIFF or PDF."""
    shown, data = opaque(image), io.BytesIO()
    if max(shown.size) > side:
        shown = shown.copy()
        shown.thumbnail((side, side))
    shown.save(data, "JPEG", quality=88)
    return data.getvalue()


def line_picture(grey: Image.Image, line: Line, page_angle: float, stretch: float) -> bytes:
    """As a PNG, cut out level and upright."""
    geometry = line_geometry(line, page_angle)
    cos, sin = math.cos(math.radians(geometry.angle)), math.sin(math.radians(geometry.angle))
    x0, y0 = straight_baseline(geometry)
    starts = [(x - x0) * cos - (y - y0) * sin for x, y, _ in geometry.words]
    ends = [start + word.length for start, word in zip(starts, geometry.words, strict=True)]
    drops = [(x - x0) * sin + (y - y0) * cos for x, y, _ in geometry.words]
    margin = LINE_MARGIN * geometry.ascent
    left, top = min(starts) - margin, min(drops) - geometry.ascent - margin
    width, height = max(ends) + margin - left, max(drops) + geometry.descent + margin / 2 - top
    to_page = (
        *(cos, sin / stretch, x0 + left * cos + top * sin),
        *(-sin, cos / stretch, y0 - left * sin + top * cos),
    )
    size, data = (math.ceil(width), math.ceil(height * stretch)), io.BytesIO()
    cut = grey.transform(size, Image.Transform.AFFINE, to_page, Image.Resampling.BICUBIC, 1, 255)
    cut.save(data, "PNG")
    return data.getvalue()
