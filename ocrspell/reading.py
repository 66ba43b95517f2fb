"""The pipeline: find the lines of each page, recognize, order, label and correct them."""

import os
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PIL import Image

from ocrspell.common.options import ENGINES, LAYOUTS
from ocrspell.correction.editor import editor_for
from ocrspell.correction.languages.codes import AUTO, is_supported, language_codes
from ocrspell.correction.settings import Settings, make_settings
from ocrspell.correction.user_words import WordSource
from ocrspell.document import Box, Document, Page, Word, blocks_of
from ocrspell.engines import open_engine, sort_models
from ocrspell.errors import InputError, check_choice
from ocrspell.imaging.page_choice import PageChoice, PageNumbers
from ocrspell.imaging.sources import Pages, Source, name_of, pages_of
from ocrspell.recognition.aspect import read_square
from ocrspell.recognition.correcting import corrected
from ocrspell.recognition.engines import OcrEngine, Reading, RecognizedWord, with_loss_reported
from ocrspell.recognition.languages import with_languages
from ocrspell.recognition.one_line import page_or_line, read_as_line
from ocrspell.recognition.readers import Readers
from ocrspell.recognition.scan import scan_of
from ocrspell.storage.files import PathLike

if TYPE_CHECKING:
    from ocrspell.pdftext.page import PdfText


@dataclass(frozen=True)
class Reader:
    """How to read. It is small and picklable, and opens its models when it first needs them."""

    correction: Settings
    raw: bool = False
    layout: str = "auto"
    engine: str = "builtin"
    model: str | None = None
    force_ocr: bool = False
    packs: str = ""  # Tesseract's languages, if the corrector does not know them all

    def pages(
        self, source: Source, pages: PageNumbers | None = None, name: str = ""
    ) -> Iterator[Page]:
        from ocrspell.structure.repeats import with_repeats_marked

        choice, name = PageChoice(pages), name or name_of(source)
        with pages_of(source, name) as opened:
            numbers = choice.among(opened.count, name)
            yield from with_repeats_marked(self.page_of(opened, n, name) for n in numbers)

    def page_of(self, pages: Pages, number: int, name: str) -> Page:
        """Read one page of an open file: from a PDF's own text if it has some, else from pixels."""
        own = None if self.force_ocr else _own_text(pages, number)
        source = own or pages.image(number)
        try:
            if isinstance(source, Image.Image):
                return self.page(source, number)
            reading = source.reading(partial(self._read_pixels, layout="page"))
            page = self._label(reading, source.preview, source.size, number)
            return self._correct(page, reading, exact={word.box for word in source.words})
        except InputError as error:
            place = f"{name}, page {number}" if pages.count > 1 else name
            raise InputError(f"{place}: {error}") from error

    def page(self, image: Image.Image, number: int = 1) -> Page:
        """Read a page from its pixels."""
        reading = self._read_pixels(image, self.layout)
        page = self._label(reading, image, image.size, number)
        return self._correct(page, reading)

    def _read_pixels(self, image: Image.Image, layout: str) -> Reading:
        """An image whose pixels are not square, such as a fax, is stretched first."""
        return read_square(partial(self._read_lines, layout=layout), image)

    def _read_lines(self, image: Image.Image, layout: str) -> Reading:
        """Find the lines, recognize them and put them in order."""
        engine = self._engine()
        if not isinstance(engine, Readers):
            return engine.read(image, layout)
        scan = scan_of(image)
        one_line = read_as_line(scan.view, layout, engine)
        if one_line.is_settled:
            return with_loss_reported(one_line.reading, scan.view)
        # A word is read without importing these.
        from ocrspell.recognition.orientation import find_upright_lines
        from ocrspell.recognition.pages import order_lines, recognize_lines

        found = find_upright_lines(scan, engine)
        recognized = recognize_lines(scan, found, engine)
        ordered = order_lines(scan, found, recognized)
        return with_loss_reported(page_or_line(ordered, recognized.weight, one_line), scan.view)

    def _engine(self) -> Readers | OcrEngine:
        return open_engine(self.engine, self.packs or self.correction.lang, self.model)

    def _label(
        self, reading: Reading, image: Image.Image, size: tuple[int, int], number: int
    ) -> Page:
        """The image shows the page, which is `size` pixels large, at any scale."""
        blocks = blocks_of((map(_as_read, line) for line in lines) for lines in reading.paragraphs)
        page = Page(tuple(blocks), *size, number, reading.angle, reading.unread)
        page = replace(page, unread_scripts=reading.unread_scripts)
        if len(page.lines) > 1:
            from ocrspell.structure.labelling import label_page  # slow to import for one word

            page = label_page(page, image, reading.graphics)
        return with_languages(page, self._named_languages())

    def _named_languages(self) -> Sequence[str]:
        """None for "auto". A user's own corrector may have a language that we lack."""
        lang = self.correction.lang
        return language_codes(lang) if all(map(is_supported, lang.split("+"))) else ()

    def _correct(self, page: Page, reading: Reading, exact: Set[Box] = frozenset()) -> Page:
        """The words with the `exact` boxes were not recognized, so they only give context."""
        if self.raw or all(word.box in exact for word in reading.words):
            return page
        return corrected(page, reading.words, self.correction, exact)

    def check(self) -> None:
        """Raise now whatever is wrong with the settings, rather than at every image."""
        self._engine()
        if not self.raw:
            editor_for(self.correction)


def _own_text(pages: Any, number: int) -> "PdfText | None":
    if not hasattr(pages, "opened"):  # only a PDF's pages are; images need not load PDFium
        return None
    from ocrspell.pdftext.page import pdf_text

    return pdf_text(pages, number)


def _as_read(word: RecognizedWord) -> Word:
    return Word(word.text, word.text, word.box, word.confidence)


def make_reader(
    lang: str = AUTO,
    *,
    raw: bool = False,
    layout: str = "auto",
    engine: str = "builtin",
    model: PathLike | Sequence[PathLike] | None = None,
    force_ocr: bool = False,
    **correction: Any,
) -> Reader:
    """The keywords that are not about reading go to the corrector's settings."""
    check_choice("layout", layout, LAYOUTS)
    check_choice("engine", engine, ENGINES)
    reader_model, corrector_model = sort_models(_model_paths(model))
    packs = ""
    if engine == "tesseract" and isinstance(lang, str):
        known = "+".join(filter(is_supported, lang.split("+")))
        lang, packs = known or AUTO, lang * (known != lang)
    settings = make_settings(lang=lang, model=corrector_model, **correction)
    return Reader(settings, raw, layout, engine, reader_model, force_ocr, packs)


def _model_paths(model: PathLike | Sequence[PathLike] | None) -> list[PathLike]:
    try:
        paths = [model] if isinstance(model, str | os.PathLike) else model or []
        return [os.fspath(path) for path in paths]
    except TypeError:
        raise TypeError(f"model must be a path or a list of paths, not {model!r}") from None


def read(
    source: Source,
    *,
    lang: str = AUTO,
    raw: bool = False,
    words: WordSource | None = None,
    layout: str = "auto",
    engine: str = "builtin",
    model: PathLike | Sequence[PathLike] | None = None,
    pages: PageNumbers | None = None,
    method: str = "context",
    language_model: PathLike | None = None,
    llm_url: str | None = None,
    force_ocr: bool = False,
) -> Document:
    """Read an image or a PDF, given as a path, bytes, a binary file, a PIL image or an array.

    lang: "auto", a language code such as "en", "deu" or "fr-CA", or several, as in "eng+fra".
    raw: give the text as it is printed, without correction.
    words: words that are never changed and are offered as candidates, as for `Corrector`.
    layout: "auto", or "word", "line" or "page" if that is known.
    engine: "builtin", "tesseract" or "rapidocr".
    model: the path of a model from `ocrspell train`, or those of a reader and a corrector.
    pages: which pages of a PDF or TIFF, as "1-3,7" or as numbers from 1.
    method, language_model, llm_url: how to correct, as for `Corrector`.
    force_ocr: read a PDF from its pixels even where it has text of its own.
    """
    reader = make_reader(
        lang,
        raw=raw,
        words=words,
        layout=layout,
        engine=engine,
        model=model,
        method=method,
        language_model=language_model,
        llm_url=llm_url,
        force_ocr=force_ocr,
    )
    return Document(tuple(reader.pages(source, pages)))
