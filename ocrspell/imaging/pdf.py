"""Render the pages of a PDF as a viewer shows them."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import BinaryIO

import pypdfium2 as pdfium
from PIL import Image

from ocrspell.errors import InputError
from ocrspell.imaging.pdf_objects import PdfObjects

DPI = 300
MOST_PIXELS = 24_000_000  # larger sheets are rendered more coarsely
PAGES_BEFORE_REOPENING = 16  # PDFium keeps each image that it has met until the file is closed
PDFIUM_LOCK = threading.RLock()  # PDFium must not be entered by two threads


class PdfPages:
    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file, self._name, self._opened = file, name, 0
        self._document = self._open()
        with PDFIUM_LOCK:
            self.count = len(self._document)
        self._objects = PdfObjects(file)

    def _open(self) -> pdfium.PdfDocument:
        try:
            with PDFIUM_LOCK:
                document = pdfium.PdfDocument(self._file)
                document.init_forms()  # or what was typed into a form is not drawn
                if document.formenv:
                    pdfium.raw.FPDF_SetFormFieldHighlightAlpha(document.formenv, 0)
        except pdfium.PdfiumError as error:
            if "password" in str(error).lower() or "security" in str(error).lower():
                raise InputError(
                    f"{self._name}: the PDF is locked; save a copy without its password"
                ) from error
            raise InputError(f"{self._name}: a PDF that is damaged or truncated") from error
        return document

    @contextmanager
    def opened(self, number: int) -> Iterator[tuple[pdfium.PdfPage, float]]:
        """PDFium's page, under its lock, and the pixels per unit with which `image` renders it."""
        self._opened += 1
        if self._opened % PAGES_BEFORE_REOPENING == 0:
            with PDFIUM_LOCK:
                self._document.close()
            self._document = self._open()
        unit, is_endless = self._objects.facts(number)
        if is_endless:
            raise InputError(f"{self._name}: page {number} nests too many drawings to be rendered")
        try:
            with PDFIUM_LOCK, closing(self._document[number - 1]) as page:
                width, height = page.get_size()
                yield page, min(unit * DPI / 72, (MOST_PIXELS / max(width * height, 1e-6)) ** 0.5)
        except (pdfium.PdfiumError, ValueError) as error:
            raise InputError(f"{self._name}: page {number} of the PDF is damaged") from error

    def image(self, number: int) -> Image.Image:
        with self.opened(number) as (page, scale), closing(page.render(scale=scale)) as bitmap:
            image: Image.Image = bitmap.to_pil()
            if image.readonly:  # it shares the bitmap's memory
                image = image.copy()
        dpi = 72 * scale / self._objects.facts(number).unit
        image.info["dpi"] = (dpi, dpi)
        return image

    def close(self) -> None:
        self._objects.close()
        with PDFIUM_LOCK:
            self._document.close()
