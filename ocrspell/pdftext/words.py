"""The words of a PDF page, with their boxes, from PDFium's list of characters."""

import ctypes
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ocrspell.document import Box

UNMAPPED = "\ufffd"  # stands for a glyph that the PDF maps to no character
WORD_GAP = 0.2  # in ems; PDFium adds most missing spaces, but not all
HIGHEST_RAISE = 0.7  # in ems, of a superscript
_LINE_END_HYPHENS = (0x02, 0xAD, 0xFFFE)
_LIGATURE = re.compile("[\ufb00-\ufb06]")
# TeX draws these over a letter, as glyphs of their own. Each maps to its combining form.
_ACCENTS = {accent: unicodedata.normalize("NFKD", accent)[-1] for accent in "´˜¯˘˙¨˚˝¸˛"}
_ACCENTS |= {"`": "\u0300", "ˆ": "\u0302", "ˇ": "\u030c"}
_UNPAINTED = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)


class Glyph(NamedTuple):
    """Its ink, in ems along its line and down from its baseline, from its word's origin."""

    character: str
    left: float
    top: float
    right: float
    bottom: float
    is_in_line: bool  # unlike a superscript, or a character from another font


class _Character(NamedTuple):
    place: int  # in PDFium's list
    text: str
    ink: tuple[complex, complex]  # opposite corners
    cell: tuple[complex, complex]  # likewise, of the room that it takes up in its line


@dataclass(frozen=True)
class PdfWord:
    """Points and directions are complex numbers, x + iy, in the pixels of the rendered page."""

    characters: Sequence[_Character]
    box: Box
    origin: complex  # of its first character, on the baseline
    direction: complex
    em: float
    font: int  # the same number for the same font

    @cached_property
    def text(self) -> str:
        text = "".join(character.text for character in self.characters)
        return text if text.isascii() and "`" not in text else _spelt(self.glyphs)

    @cached_property
    def ends(self) -> tuple[complex, complex]:
        """Where its ink starts and stops, on the baseline."""
        corners = self.characters[0].ink + self.characters[-1].ink
        places = [((corner - self.origin) / self.direction).real for corner in corners]
        return self.origin + min(places) * self.direction, self.origin + max(
            places
        ) * self.direction

    @property
    def glyphs(self) -> list[Glyph]:
        first, unit = self.characters[0], self.direction * self.em
        return [_glyph(each, first, self.origin, unit) for each in self.characters]


def painted_words(page: pdfium.PdfPage, size: tuple[int, int]) -> list[PdfWord]:
    """In the order of the file, without invisible text. `size` is the page's, in pixels."""
    text = _TextPage(page, size)
    try:
        return [word for run in text.runs() for word in text.words(run)]
    finally:
        text.close()


class _TextPage:
    def __init__(self, page: pdfium.PdfPage, size: tuple[int, int]) -> None:
        self._size, self._text = size, page.get_textpage()
        self.close = self._text.close
        zero, across, up = (pixel(page, size, *point) for point in ((0, 0), (1000, 0), (0, 1000)))
        self._zero, self._across, self._up = zero, (across - zero) / 1000, (up - zero) / 1000

    def _point(self, x: float, y: float) -> complex:
        return self._zero + x * self._across + y * self._up

    def runs(self) -> Iterator[list[_Character]]:
        """The characters between spaces. PDFium's line ends may lie before a superscript."""
        handle, cell = self._text.raw, raw.FS_RECTF()
        left, right, bottom, top = ink = [ctypes.c_double() for _ in range(4)]
        run: list[_Character] = []
        for i in range(self._text.count_chars()):
            text = _character(handle, i)
            if not text.isspace():
                raw.FPDFText_GetCharBox(handle, i, *ink)
                raw.FPDFText_GetLooseCharBox(handle, i, cell)
                inked = self._point(left.value, top.value), self._point(right.value, bottom.value)
                room = self._point(cell.left, cell.top), self._point(cell.right, cell.bottom)
                run.append(_Character(i, text, inked, room))
            elif run and text not in "\r\n":
                yield run
                run = []
        if run:
            yield run

    def words(self, run: list[_Character]) -> Iterator[PdfWord]:
        """Parts a run where its characters lie apart."""
        while run:
            origin, direction, em = self._setting(run[0])
            breaks = (i for i, (a, b) in enumerate(pairwise(run), 1) if _apart(a, b, direction, em))
            count = next(breaks, len(run))
            own, run = run[:count], run[count:]
            source = raw.FPDFText_GetTextObject(self._text.raw, own[0].place)
            if source and is_painted(source) and (box := _box(own, self._size)):
                font = ctypes.cast(raw.FPDFTextObj_GetFont(source), ctypes.c_void_p).value or 0
                yield PdfWord(own, box, origin, direction, em, font)

    def _setting(self, character: _Character) -> tuple[complex, complex, float]:
        """Its origin, the direction of its line, and its em."""
        handle, matrix, x, y = self._text.raw, raw.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()
        raw.FPDFText_GetMatrix(handle, character.place, matrix)
        raw.FPDFText_GetCharOrigin(handle, character.place, x, y)
        size = raw.FPDFText_GetFontSize(handle, character.place)
        along = size * (matrix.a * self._across + matrix.b * self._up) or 1
        em = abs(size * (matrix.c * self._across + matrix.d * self._up))
        diagonal = abs(character.ink[1] - character.ink[0])
        if not diagonal / 4 < em < 20 * diagonal:  # a Type 3 font has units of its own
            em = max(1.3 * diagonal, 1)
        return self._point(x.value, y.value), along / abs(along), em


def is_painted(text: Any) -> bool:
    """Whether a text object is drawn at all, unlike a hidden OCR layer."""
    mode, colour = raw.FPDFTextObj_GetTextRenderMode(text), [ctypes.c_uint() for _ in "RGBA"]
    if mode == raw.FPDF_TEXTRENDERMODE_FILL and raw.FPDFPageObj_GetFillColor(text, *colour):
        return colour[-1].value > 0
    return mode not in _UNPAINTED


def pixel(page: pdfium.PdfPage, size: tuple[int, int], x: float, y: float) -> complex:
    """Where a point of the page lies when the page is rendered at that size."""
    across, down, finer = ctypes.c_int(), ctypes.c_int(), 16  # it answers in whole numbers
    raw.FPDF_PageToDevice(page, 0, 0, size[0] * finer, size[1] * finer, 0, x, y, across, down)
    return complex(across.value, down.value) / finer


def _character(handle: Any, index: int) -> str:
    code = raw.FPDFText_GetUnicode(handle, index)
    if code != 32 and raw.FPDFText_HasUnicodeMapError(handle, index) == 1:
        return UNMAPPED
    if code in _LINE_END_HYPHENS:
        return "-"
    if code > 0x10FFFF or ((code < 32 or 0x7F <= code < 0xA0) and chr(code) not in "\t\n\r"):
        return UNMAPPED
    return chr(code)


def _glyph(character: _Character, first: _Character, origin: complex, unit: complex) -> Glyph:
    """`unit` is one em along the line, and `first` is the first character of the word."""
    a, b = (character.ink[0] - origin) / unit, (character.ink[1] - origin) / unit
    left, right = (a.real, b.real) if a.real < b.real else (b.real, a.real)
    top, bottom = (a.imag, b.imag) if a.imag < b.imag else (b.imag, a.imag)
    is_in_line = abs(((character.cell[0] - first.cell[0]) / unit).imag) < 0.05
    return Glyph(character.text, left, top, right, bottom, is_in_line)


def _apart(first: _Character, second: _Character, direction: complex, em: float) -> bool:
    (a, b), (c, d) = first.cell, second.cell
    if abs(c - complex(b.real, a.imag)) < WORD_GAP * em:  # as nearly always, in level text
        return False
    offset = (c + d - a - b) / 2 / direction
    across, down = abs(direction.real), abs(direction.imag)  # the boxes are upright
    widths = sum(abs(size.real) * across + abs(size.imag) * down for size in (b - a, d - c))
    return abs(offset.real) - widths / 2 > WORD_GAP * em or abs(offset.imag) > HIGHEST_RAISE * em


def _box(characters: Sequence[_Character], size: tuple[int, int]) -> Box | None:
    """None if they lie outside the page."""
    xs = [corner.real for character in characters for corner in character.ink]
    ys = [corner.imag for character in characters for corner in character.ink]
    left, top = max(min(xs), 0), max(min(ys), 0)
    right, bottom = min(max(xs) + 1, size[0]), min(max(ys) + 1, size[1])
    inside = left + 1 <= right and top + 1 <= bottom
    return Box(int(left), int(top), int(right), int(bottom)) if inside else None


def _spelt(glyphs: Sequence[Glyph]) -> str:
    """With accents on their letters, ligatures as letters, and surrogates paired."""
    letters = [glyph.character for glyph in glyphs]
    for i, accent in enumerate(glyphs):
        if accent.character in _ACCENTS:
            middle = (accent.left + accent.right) / 2
            for j, base in enumerate(glyphs):
                if base.left < middle < base.right and j != i and letters[j][:1].isalpha():
                    letters[j] = letters[j].replace("ı", "i") + _ACCENTS[accent.character]
                    letters[i] = ""
                    break
    text = "".join(letters).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    text = _LIGATURE.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    return unicodedata.normalize("NFC", text)
