"""Find the text that a PDF shows already, by drawing its page with and without that text."""

import ctypes
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ocrspell.document import Box, Page
from ocrspell.errors import InputError
from ocrspell.imaging.pdf import PDFIUM_LOCK
from ocrspell.pdftext.rendering import page_objects
from ocrspell.pdftext.words import is_painted

DRAWN_SIDE = 1600  # pixels; enough to tell the smallest words apart
# A word is real text if this share of the edges in its box goes away with the PDF's text. A
# watermark across a scanned word makes far fewer.
REAL_SHARE = 0.4
LEAST_SCAN = 0.5  # of the page's area; a smaller picture is no scan that text was hidden under
PAGES_AN_OPENING = 20  # PDFium keeps the data of every picture until the file is closed
_EMPTY_STRING = 2  # bytes, as PDFium counts them
_CLIP = raw.FPDF_TEXTRENDERMODE_CLIP


@dataclass(frozen=True)
class Shown:
    """`real` are the boxes of the words that are text already."""

    real: frozenset[Box] = frozenset()
    has_unseen: bool = False
    under_picture: bool = False  # the text before the first picture is covered by it
    text: str = ""  # all the page's text, if some of it is unseen
    is_tagged: bool = False  # some of the unseen text belongs to the structure tree
    clipping: frozenset[Box] = frozenset()  # the words that lie on text in the clipping mode


class _Areas(NamedTuple):
    """Boxes on a page of so many pixels."""

    width: int
    height: int
    boxes: set[Box]


class Viewer:
    """It changes the pages that it looks at in memory, so it opens the file for itself."""

    def __init__(self, file: BinaryIO, page_count: int, name: str) -> None:
        self._file, self._page_count, self._name = file, page_count, name
        self._document: pdfium.PdfDocument | None = None
        self._examined = 0

    def examine(self, page: Page, more: Iterable[Box] = ()) -> Shown:
        """What lies under the page's words, and in `more` boxes."""
        words = (word.box for line in page.lines for word in line.words)
        areas = _Areas(page.width, page.height, {*words, *more})
        if self._examined % PAGES_AN_OPENING == 0:
            self.close()
        self._examined += 1
        try:
            with PDFIUM_LOCK:
                if self._document is None:
                    self._document = pdfium.PdfDocument(self._file)
                # Or the text would be laid on other pages than it was read from.
                if len(self._document) != self._page_count:
                    raise InputError(f"{self._name}: a PDF whose list of pages is damaged")
                with closing(self._document[page.number - 1]) as sheet:
                    return _examine(sheet, areas)
        except pdfium.PdfiumError as error:
            raise InputError(f"{self._name}: page {page.number} of the PDF is damaged") from error

    def close(self) -> None:
        with PDFIUM_LOCK:
            if self._document is not None:
                self._document.close()
            self._document = None


def _examine(sheet: pdfium.PdfPage, areas: _Areas) -> Shown:
    objects = list(page_objects(sheet))
    kinds = [raw.FPDFPageObj_GetType(item) for item, _ in objects]
    texts = [i for i, kind in enumerate(kinds) if kind == raw.FPDF_PAGEOBJ_TEXT]
    painted = [i for i in texts if is_painted(objects[i][0])]
    real, hidden = frozenset(_boxes_in_fields(sheet, areas)), []
    if painted:
        pictures = [i for i, kind in enumerate(kinds) if kind == raw.FPDF_PAGEOBJ_IMAGE]
        width, height = sheet.get_size()
        is_scan = sum(_area(objects[i][1]) for i in pictures) > LEAST_SCAN * width * height
        below, whole = [i for i in painted if is_scan and i < pictures[0]], _drawn(sheet, [])
        if below and np.array_equal(whole, _drawn(sheet, [objects[i][0] for i in below])):
            hidden = below
        bare = _drawn(sheet, [objects[i][0] for i in painted])
        real = real.union(_real_boxes(areas, whole, bare))
    unseen = [objects[i] for i in set(texts).difference(painted).union(hidden)]
    if not unseen:
        return Shown(real)
    with closing(sheet.get_textpage()) as letters:
        text = letters.get_text_range()
    is_tagged = any(_is_tagged(item) or _is_tagged(outer) for item, outer in unseen)
    clips = (outer for item, outer in unseen if raw.FPDFTextObj_GetTextRenderMode(item) == _CLIP)
    clipping = frozenset(box for item in clips for box in _boxes_in(sheet, areas, _bounds(item)))
    return Shown(real, True, bool(hidden), text, is_tagged, clipping)


def _is_tagged(item: Any) -> bool:
    marks = (raw.FPDFPageObj_GetMark(item, i) for i in range(raw.FPDFPageObj_CountMarks(item)))
    return any(raw.FPDFPageObjMark_GetParamIntValue(m, b"MCID", ctypes.c_int()) for m in marks)


def _boxes_in_fields(sheet: pdfium.PdfPage, areas: _Areas) -> Iterator[Box]:
    """What is typed into a form's field or a note on the page is text already."""
    for i in range(raw.FPDFPage_GetAnnotCount(sheet)):
        note, area = raw.FPDFPage_GetAnnot(sheet, i), raw.FS_RECTF()
        kind = raw.FPDFAnnot_GetSubtype(note)
        key = {raw.FPDF_ANNOT_WIDGET: b"V", raw.FPDF_ANNOT_FREETEXT: b"Contents"}.get(kind)
        filled = key and raw.FPDFAnnot_GetStringValue(note, key, None, 0) > _EMPTY_STRING
        filled = filled and raw.FPDFAnnot_GetRect(note, area)
        raw.FPDFPage_CloseAnnot(note)
        if filled:
            yield from _boxes_in(sheet, areas, (area.left, area.bottom, area.right, area.top))


def _boxes_in(sheet: pdfium.PdfPage, areas: _Areas, area: Sequence[float]) -> Iterator[Box]:
    """The words whose middles lie in an area that is given in the PDF's units."""
    xs, ys = zip(_pixel(sheet, areas, *area[:2]), _pixel(sheet, areas, *area[2:]), strict=True)
    for box in areas.boxes:
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        if min(xs) < x < max(xs) and min(ys) < y < max(ys):
            yield box


def _pixel(sheet: pdfium.PdfPage, areas: _Areas, x: float, y: float) -> tuple[int, int]:
    across, down = ctypes.c_int(), ctypes.c_int()
    raw.FPDF_PageToDevice(sheet, 0, 0, areas.width, areas.height, 0, x, y, across, down)
    return across.value, down.value


def _bounds(item: Any) -> list[float]:
    """Left, bottom, right and top."""
    sides = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, *sides)
    return [side.value for side in sides]


def _area(item: Any) -> float:
    left, bottom, right, top = _bounds(item)
    return (right - left) * (top - bottom)


def _drawn(sheet: pdfium.PdfPage, hidden: list[Any]) -> np.ndarray:
    for text in hidden:
        raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
    scale = DRAWN_SIDE / max(sheet.get_size())
    with closing(sheet.render(scale=scale, grayscale=True, draw_annots=False)) as bitmap:
        return np.array(bitmap.to_pil(), np.int16)


def _real_boxes(areas: _Areas, whole: np.ndarray, bare: np.ndarray) -> Iterator[Box]:
    down, across = whole.shape[0] / areas.height, whole.shape[1] / areas.width
    for box in areas.boxes:
        rows = slice(max(0, int(box.top * down) - 1), int(box.bottom * down) + 2)
        columns = slice(max(0, int(box.left * across) - 1), int(box.right * across) + 2)
        if _edges(bare[rows, columns]) < (1 - REAL_SHARE) * _edges(whole[rows, columns]):
            yield box


def _edges(grey: np.ndarray) -> int:
    return int(sum(np.abs(np.diff(grey, axis=axis)).sum() for axis in (0, 1)))
