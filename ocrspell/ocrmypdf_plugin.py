"""ocrspell as OCRmyPDF's engine: `ocrmypdf --plugin ocrspell.ocrmypdf_plugin in.pdf out.pdf`.

It has no entry point, so installing ocrspell never changes what OCRmyPDF does by itself.
"""

import logging
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ocrmypdf import OcrEngine, OrientationConfidence, hookimpl
from ocrmypdf.exceptions import BadArgsError
from PIL import Image

from ocrspell import OcrspellError, Page, __version__
from ocrspell.correction.languages.codes import LANGUAGES
from ocrspell.formats.overlay import overlay_hocr
from ocrspell.imaging.grey import opaque
from ocrspell.imaging.sources import MAX_PIXELS
from ocrspell.reading import make_reader

SURE = 100  # above OCRmyPDF's threshold for turning a page
FEWEST_WORDS_TO_TURN = 5
log = logging.getLogger("ocrmypdf.ocrspell")  # OCRmyPDF shows its own, with the page's number


def _settings(options: Any) -> dict[str, Any]:
    return {
        "lang": "+".join(options.languages or ["auto"]),
        "words": getattr(options, "ocrspell_words", None),
    }


def _is_chosen(options: Any) -> bool:
    return getattr(options, "ocr_engine", "auto") == "auto"


def _read(path: Path, options: Any, raw: bool = False) -> Page:
    """OCRmyPDF has its own limit on pixels, and one page must not cost the whole PDF."""
    reader = make_reader(layout="page", raw=raw, **_settings(options))
    with Image.open(path) as image:
        try:
            if image.width * image.height > MAX_PIXELS:
                return reader.page(opaque(image).convert("L"))
            return reader.page(image)
        except (OcrspellError, MemoryError) as error:
            log.warning("This page is skipped: %s", str(error) or "out of memory")
            return Page((), *image.size)


class OcrspellEngine(OcrEngine):  # type: ignore[misc]
    def __str__(self) -> str:
        return f"ocrspell {__version__}"

    @staticmethod
    def version() -> str:
        return __version__

    @staticmethod
    def creator_tag(options: Any) -> str:
        return f"ocrspell {__version__}"

    @staticmethod
    def languages(options: Any) -> set[str]:
        return {name for code, others in LANGUAGES.items() for name in (code, *others)}

    @staticmethod
    def get_orientation(input_file: Path, options: Any) -> OrientationConfidence:
        page = _read(input_file, options, raw=True)
        enough = len(page.text.split()) >= FEWEST_WORDS_TO_TURN
        return OrientationConfidence(round(-page.angle / 90) * 90 % 360, SURE * enough)

    @staticmethod
    def get_deskew(input_file: Path, options: Any) -> float:
        return 45 - (_read(input_file, options, raw=True).angle + 45) % 90

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        page = _read(input_file, options)
        if scripts := " and ".join(page.unread_scripts):
            log.warning("Text in %s script was not read; leave this page to Tesseract", scripts)
        elif page.unread:
            log.warning("Some text on this page could not be read")
        output_hocr.write_text(overlay_hocr(page), "utf-8")
        output_text.write_text(page.text + "\n", "utf-8")

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        raise BadArgsError("ocrspell does not work with --pdf-renderer sandwich")


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("ocrspell")
    group.add_argument("--ocrspell-words", metavar="FILE", help="Words that are never changed.")


@hookimpl
def check_options(options: Any) -> None:
    if not _is_chosen(options):
        return
    if options.pdf_renderer == "sandwich":
        raise BadArgsError("ocrspell does not work with --pdf-renderer sandwich")
    try:
        make_reader(**_settings(options)).check()
    except OcrspellError as error:
        raise BadArgsError(str(error)) from error


@hookimpl
def get_ocr_engine(options: Any) -> OcrEngine | None:
    return OcrspellEngine() if _is_chosen(options) else None
