"""Lay words unseen on a page of a PDF, each over its print, in reading order."""

import math
from collections.abc import Container, Iterator
from itertools import count

import pikepdf
from pikepdf import Matrix, Name, Rectangle

from ocrspell.document import Box, Line, Page
from ocrspell.formats.geometry import LineGeometry, line_geometry
from ocrspell.searchable.bidi import is_right_to_left, visual_order
from ocrspell.searchable.font import ADVANCE, ASCENT, UnseenFont, packed
from ocrspell.searchable.objects import dictionary
from ocrspell.searchable.oldtext import INVISIBLE
from ocrspell.searchable.tags import Tagger

# Poppler, which is behind pdftotext and most search indexes, breaks a slanting word into pieces.
# So up to this many degrees of skew each word lies level, and the line climbs in steps.
MOST_LEVELLED = 12
# In font sizes. Poppler parts a line whose words lie on levels more than a half apart, so the
# steps are made shallower where that moves no word far from its print.
ONE_LEVEL, ONE_LINE, MOST_MOVED = 0.25, 0.45, 0.25


class TextLayer:
    """The new text of one PDF. Call `finish` before the PDF is saved."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf, self._font, self._tagger = pdf, UnseenFont(pdf), Tagger.of(pdf)

    def add(self, sheet: pikepdf.Page, page: Page, skipped: Container[Box] = ()) -> None:
        """Add all the page's words, but for those whose boxes are `skipped`."""
        blocks = []
        for block in page.blocks:
            if steps := [s for line in block.lines for s in _line(line, page, self._font, skipped)]:
                blocks.append("\n".join(steps))
        if not blocks:
            return
        if self._tagger:
            marks = self._tagger.add_paragraphs(sheet, len(blocks))
            blocks = [
                f"/P <</MCID {n}>> BDC {own} EMC" for n, own in zip(marks, blocks, strict=True)
            ]
        placing = " ".join(f"{value:.7f}" for value in _pixels_to_sheet(sheet, page).shorthand)
        opening = f"q {placing} cm BT {INVISIBLE} Tr {self._font_name(sheet)} 1 Tf"
        content = "\n".join((opening, *blocks, "ET Q\n"))
        # It goes first, where no state that the page's own content leaves behind can move it.
        sheet.contents_add(packed(self._pdf, content.encode()), prepend=True)

    def _font_name(self, sheet: pikepdf.Page) -> str:
        """Enter the font in the page's resources. Pages that share those share the entry."""
        resources = sheet.obj.Resources = dictionary(sheet.obj, Name.Resources)
        fonts = resources.Font = dictionary(resources, Name.Font)
        names = (f"/Unseen{i}" for i in count())
        own = self._font.object
        name = next(n for n in names if n not in fonts or fonts[n].objgen == own.objgen)
        fonts[name] = own
        return name

    def finish(self) -> None:
        self._font.finish()
        if self._tagger:
            self._tagger.finish()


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
    placed = list(zip(line.words, _places(geometry, angle, page.height, size), strict=True))
    if is_right_to_left(line.text):
        placed.sort(key=lambda pair: pair[1][0])
    for word, (start, level, length) in placed:
        if word.box in skipped or not word.text:
            continue
        start, level = round(start, 2), round(level, 2)
        stretch = max(1, round(100 * length / (len(word.text) * ADVANCE / 1000)))
        text = font.encode(visual_order(word.text) + " " * (word is not placed[-1][0]))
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
