"""Lay words unseen on a page of a PDF, each over its print, in reading order."""

import math
from collections.abc import Container, Iterator
from copy import copy

import pikepdf
from pikepdf import Dictionary, Matrix, Name, Rectangle

from ocrspell.document import Box, Line, Page
from ocrspell.formats.geometry import LineGeometry, line_geometry
from ocrspell.searchable.font import ADVANCE, ASCENT, UnseenFont, packed
from ocrspell.searchable.oldtext import INVISIBLE

# Poppler, which is behind pdftotext and most search indexes, breaks a slanting word into pieces.
# So up to this many degrees of skew each word lies level, and the line climbs in steps.
MOST_LEVELLED = 12
# In font sizes. Poppler parts a line whose words lie on levels more than a half apart, so the
# steps are made shallower where that moves no word far from its print.
ONE_LEVEL, ONE_LINE, MOST_MOVED = 0.25, 0.45, 0.25


def add_text(
    pdf: pikepdf.Pdf, sheet: pikepdf.Page, page: Page, font: UnseenFont, skipped: Container[Box]
) -> None:
    """All the page's words, but for those whose boxes are `skipped`."""
    steps = [step for line in page.lines for step in _line(line, page, font, skipped)]
    if not steps:
        return
    # Other pages may share these, and the name may be taken.
    resources = sheet.obj.Resources = copy(sheet.obj.get(Name.Resources, Dictionary()))
    fonts = resources.Font = copy(resources.get(Name.Font, Dictionary()))
    name = next(f"/Unseen{i}" for i in range(len(fonts) + 1) if f"/Unseen{i}" not in fonts)
    fonts[name] = font.object
    placing = " ".join(f"{value:.7f}" for value in _pixels_to_sheet(sheet, page).shorthand)
    content = f"q {placing} cm BT {INVISIBLE} Tr {name} 1 Tf\n" + "\n".join(steps) + "\nET Q\n"
    # It goes first, where no state that the page's own content leaves behind can move it.
    sheet.contents_add(packed(pdf, content.encode()), prepend=True)


def _pixels_to_sheet(sheet: pikepdf.Page, page: Page) -> Matrix:
    """From the pixels of the page as it is shown, counted from its bottom left corner."""
    media, crop = _ordered(sheet.mediabox), _ordered(sheet.cropbox)
    box = media & crop
    box = box if box.width > 0 and box.height > 0 else media
    unit_square = {
        0: (box.width, 0, 0, box.height, box.llx, box.lly),
        1: (0, box.height, -box.width, 0, box.urx, box.lly),
        2: (-box.width, 0, 0, -box.height, box.urx, box.ury),
        3: (0, -box.height, box.width, 0, box.llx, box.ury),
    }[int(int(sheet.obj.get(Name.Rotate, 0)) / 90) % 4]
    return Matrix(1 / page.width, 0, 0, 1 / page.height, 0, 0) @ Matrix(*unit_square)


def _ordered(corners: pikepdf.Array) -> Rectangle:
    x0, y0, x1, y1 = map(float, corners)
    return Rectangle(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _line(line: Line, page: Page, font: UnseenFont, skipped: Container[Box]) -> Iterator[str]:
    if all(word.box in skipped or not word.text for word in line.words):
        return
    geometry = line_geometry(line, page.angle)
    size = geometry.ascent * 1000 / ASCENT
    square = 90 * round(geometry.angle / 90)
    angle = square if abs(geometry.angle - square) < MOST_LEVELLED else geometry.angle
    cos, sin = _unit(angle)
    yield " ".join(f"{size * part:.4f}" for part in (cos, sin, -sin, cos)) + " 0 0 Tm"
    before = 0.0, 0.0
    for word, (start, level, length) in zip(
        line.words, _places(geometry, angle, page.height, size), strict=True
    ):
        if word.box in skipped or not word.text:
            continue
        start, level = round(start, 2), round(level, 2)
        stretch = max(1, round(100 * length / (len(word.text) * ADVANCE / 1000)))
        text = font.encode(word.text + " " * (word is not line.words[-1]))
        yield f"{start - before[0]:.2f} {level - before[1]:.2f} Td {stretch} Tz {text}Tj"
        before = start, level


def _unit(angle: float) -> tuple[float, float]:
    return math.cos(math.radians(angle)), math.sin(math.radians(angle))


def _places(
    geometry: LineGeometry, angle: float, height: int, size: float
) -> Iterator[tuple[float, float, float]]:
    """Each word's start, level and length, in font sizes, on axes that are turned by `angle`."""
    (own_cos, own_sin), (cos, sin) = _unit(geometry.angle), _unit(angle)
    middles = [
        (x + own_cos * length / 2, height - y + own_sin * length / 2)
        for x, y, length in geometry.words
    ]
    levels = [(y * cos - x * sin) / size for x, y in middles]
    middle, spread = (min(levels) + max(levels)) / 2, max(levels) - min(levels)
    kept = 0 if spread < ONE_LEVEL else min(1, max(ONE_LINE, spread - 2 * MOST_MOVED) / spread)
    for (x, y), level, word in zip(middles, levels, geometry.words, strict=True):
        start = (x * cos + y * sin - word.length / 2) / size
        yield start, middle + kept * (level - middle), word.length / size
