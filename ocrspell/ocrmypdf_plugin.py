"""ocrspell as OCRmyPDF's engine: `ocrmypdf --plugin ocrspell.ocrmypdf_plugin in.pdf out.pdf`.

It has no entry point, so installing ocrspell never changes what OCRmyPDF does by itself.
"""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ocrmypdf import OcrEngine, OrientationConfidence, hookimpl
from ocrmypdf.exceptions import BadArgsError

from ocrspell import Document, OcrspellError, __version__, read
from ocrspell.correction.languages import LANGUAGES
from ocrspell.formats.writers import write_pages
from ocrspell.reading import make_reader

SURE = 100  # above OCRmyPDF's threshold for turning a page
FEWEST_WORDS_TO_TURN = 5


def _settings(options: Any) -> dict[str, Any]:
    return {
        "lang": next(iter(options.languages or ["eng"])),
        "words": getattr(options, "ocrspell_words", None),
    }


def _read(image: Path, options: Any, raw: bool = False) -> Document:
    return read(image, layout="page", raw=raw, **_settings(options))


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
        page = _read(input_file, options, raw=True).pages[0]
        enough = len(page.text.split()) >= FEWEST_WORDS_TO_TURN
        return OrientationConfidence(round(-page.angle / 90) * 90 % 360, SURE * enough)

    @staticmethod
    def get_deskew(input_file: Path, options: Any) -> float:
        return 45 - (_read(input_file, options, raw=True).pages[0].angle + 45) % 90

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        document = _read(input_file, options)
        output_hocr.write_text(
            "".join(write_pages(document.pages, "hocr", input_file.name)), "utf-8"
        )
        output_text.write_text(document.text + "\n", "utf-8")

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        raise BadArgsError("ocrspell does not work with --pdf-renderer sandwich")


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("ocrspell")
    group.add_argument("--ocrspell-words", metavar="FILE", help="Words that are never changed.")


@hookimpl
def check_options(options: Any) -> None:
    if options.pdf_renderer == "sandwich":
        raise BadArgsError("ocrspell does not work with --pdf-renderer sandwich")
    try:
        make_reader(**_settings(options)).check()
    except OcrspellError as error:
        raise BadArgsError(str(error)) from error


@hookimpl
def get_ocr_engine() -> OcrEngine:
    return OcrspellEngine()
