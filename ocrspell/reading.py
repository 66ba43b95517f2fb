"""The pipeline: open the pages, recognize each, label its blocks and correct its words."""

import os
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from PIL import Image

from ocrspell.common.options import ENGINES, LAYOUTS
from ocrspell.correction.boxed.wordedits import WordChange, divide, lay_words, word_changes
from ocrspell.correction.candidates.user_words import WordSource
from ocrspell.correction.editor import editor_for
from ocrspell.correction.languages.codes import AUTO, is_supported, language_codes
from ocrspell.correction.settings import Settings, make_settings
from ocrspell.document import Box, Document, Page, Word, blocks_of, line_of
from ocrspell.engines import open_engine, sort_models
from ocrspell.errors import InputError, check_choice
from ocrspell.imaging.page_choice import PageChoice, PageNumbers
from ocrspell.imaging.sources import Pages, Source, name_of, pages_of
from ocrspell.recognition.aspect import read_square
from ocrspell.recognition.engines import OcrEngine, Reading, RecognizedWord
from ocrspell.recognition.evidence import evidence_of
from ocrspell.recognition.languages import with_languages
from ocrspell.storage.files import PathLike
from ocrspell.structure.labelling import label_page
from ocrspell.structure.repeats import with_repeats_marked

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
            reading = source.reading(lambda picture: self._recognize(picture, "page"))
            page = self._label(reading, source.preview, source.size, number)
            return self._correct(page, reading, exact={word.box for word in source.words})
        except InputError as error:
            place = f"{name}, page {number}" if pages.count > 1 else name
            raise InputError(f"{place}: {error}") from error

    def page(self, image: Image.Image, number: int = 1) -> Page:
        """Read a page from its pixels."""
        reading = self._recognize(image, self.layout)
        return self._correct(self._label(reading, image, image.size, number), reading)

    def _recognize(self, image: Image.Image, layout: str) -> Reading:
        """Find the lines, recognize them and put them in order."""
        return read_square(self._engine(), image, layout)

    def _engine(self) -> OcrEngine:
        return open_engine(self.engine, self.packs or self.correction.lang, self.model)

    def _label(
        self, reading: Reading, image: Image.Image, size: tuple[int, int], number: int
    ) -> Page:
        """The image shows the page, which is `size` pixels large, at any scale."""
        blocks = blocks_of((map(_as_read, line) for line in lines) for lines in reading.paragraphs)
        page = Page(tuple(blocks), *size, number, reading.angle, reading.unread)
        page = replace(page, unread_scripts=reading.unread_scripts)
        return with_languages(label_page(page, image, reading.graphics), self._named_languages())

    def _named_languages(self) -> Sequence[str]:
        """None for "auto". A user's own corrector may have a language that we lack."""
        lang = self.correction.lang
        return language_codes(lang) if all(map(is_supported, lang.split("+"))) else ()

    def _correct(self, page: Page, reading: Reading, exact: Set[Box] = frozenset()) -> Page:
        """The words with the `exact` boxes were not recognized, so they only give context."""
        if self.raw or all(word.box in exact for word in reading.words):
            return page
        recognized = {(word.text, word.box): word for word in reading.words}
        seen = [recognized[word.text, word.box] for block in page.blocks for word in block.words]
        laid = lay_words(
            [[word.text for word in line.words] for line in block.lines] for block in page.blocks
        )
        edits = editor_for(self.correction).edits(laid.text, evidence_of(seen, laid))
        changes = (
            change
            for change in word_changes(laid, edits)
            if exact.isdisjoint(word.box for word in seen[change.first : change.stop])
        )
        return with_changes(page, changes)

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


def with_changes(page: Page, changes: Iterable[WordChange]) -> Page:
    """The page with changes to its words, which are counted in order. Kinds and cells stay."""
    words = [word for block in page.blocks for word in block.words]
    # What each word becomes: one, several, or none if it joins another or goes.
    results = [[word] for word in words]
    for change in changes:
        old = words[change.first : change.stop]
        new = _changed(old, change, page.angle) if change.words else [_removed(old)]
        results[change.first : change.stop] = [new, *[[] for _ in old[1:]]]
    following = iter(results)
    blocks = (
        block.with_words(
            _without_specks([new for _ in line.words for new in next(following)])
            for line in block.lines
        )
        for block in page.blocks
    )
    return replace(page, blocks=tuple(block for block in blocks if block.lines))


def _changed(old: list[Word], change: WordChange, angle: float) -> list[Word]:
    whole = line_of(old)
    boxes = divide(whole.box, change.words, angle)
    alternatives = change.alternatives * (len(boxes) == 1)
    return [
        Word(text, whole.raw_text * (i == 0), box, change.confidence, alternatives)
        for i, (text, box) in enumerate(zip(change.words, boxes, strict=True))
    ]


def _removed(old: list[Word]) -> Word:
    whole = line_of(old)
    return Word("", whole.raw_text, whole.box, min(word.confidence for word in old))


def _without_specks(line: list[Word]) -> list[Word]:
    """A neighbour takes over the raw reading of what was removed, so `raw_text` stays whole."""
    kept = [i for i, word in enumerate(line) if word.text and word.raw]
    if not kept:
        return [replace(word, text=word.text or word.raw) for word in line]
    for first, start, stop in zip(kept, [0, *kept[1:]], [*kept[1:], len(line)], strict=True):
        raw = " ".join(word.raw for word in line[start:stop] if word.raw)
        if raw != line[first].raw:
            line[first] = replace(line[first], raw=raw)
    return [word for word in line if word.text]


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
    method, language_model: how to correct, as for `Corrector`.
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
        force_ocr=force_ocr,
    )
    return Document(tuple(reader.pages(source, pages)))
