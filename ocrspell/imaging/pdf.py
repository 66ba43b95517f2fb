"""Render the pages of a PDF."""

import threading
from collections.abc import Iterator
from typing import BinaryIO

import pypdfium2 as pdfium
from PIL import Image

from ocrspell.errors import InputError
from ocrspell.imaging.page_choice import PageChoice

DPI = 300
MOST_PIXELS = 24_000_000  # larger sheets are rendered more coarsely
_LOCK = threading.Lock()  # PDFium must not be entered by two threads


def pdf_pages(file: BinaryIO, choice: PageChoice, name: str) -> Iterator[tuple[int, Image.Image]]:
    try:
        with _LOCK:
            document = pdfium.PdfDocument(file)
            count = len(document)
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower() or "security" in str(error).lower():
            raise InputError(
                f"{name}: the PDF is locked; save a copy without its password"
            ) from error
        raise InputError(f"{name}: a PDF that is damaged or truncated") from error
    try:
        for number in choice.among(count, name):
            yield number, _render(document, number, name)
    finally:
        with _LOCK:
            document.close()


def _render(document: pdfium.PdfDocument, number: int, name: str) -> Image.Image:
    try:
        with _LOCK:
            page = document[number - 1]
            width, height = page.get_size()
            scale = min(DPI / 72, (MOST_PIXELS / max(width * height, 1)) ** 0.5)
            bitmap = page.render(scale=scale)
            image: Image.Image = bitmap.to_pil().copy()
            bitmap.close()
            page.close()
    except (pdfium.PdfiumError, ValueError) as error:
        raise InputError(f"{name}: page {number} of the PDF is damaged") from error
    image.info["dpi"] = (72 * scale, 72 * scale)
    return image
