"""The pipeline: open the pages, let an engine read each, correct it, and build the document."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PIL import Image

from ocrspell.common.options import ENGINES, LAYOUTS
from ocrspell.correction.boxed.wordedits import WordChange, divide, lay_words, word_changes
from ocrspell.correction.candidates.user_words import WordSource
from ocrspell.correction.editor import editor_for
from ocrspell.correction.settings import Settings, make_settings
from ocrspell.document import Document, Page, Word, blocks_of, union
from ocrspell.engines import open_engine, sort_models
from ocrspell.errors import InputError, check_choice
from ocrspell.imaging.page_choice import PageChoice, PageNumbers
from ocrspell.imaging.sources import Source, name_of, open_pages
from ocrspell.recognition.aspect import read_square
from ocrspell.recognition.engines import Reading, RecognizedWord
from ocrspell.recognition.evidence import evidence_of
from ocrspell.storage.files import PathLike


@dataclass(frozen=True)
class Reader:
    """How to read. It is small and picklable, and opens its models when it first needs them."""

    correction: Settings
    raw: bool = False
    layout: str = "auto"
    engine: str = "builtin"
    model: str | None = None

    def pages(
        self, source: Source, pages: PageNumbers | None = None, name: str = ""
    ) -> Iterator[Page]:
        for number, image in open_pages(source, PageChoice(pages), name):
            try:
                yield self.page(image, number)
            except InputError as error:
                raise InputError(f"{name or name_of(source)}: {error}") from error

    def page(self, image: Image.Image, number: int = 1) -> Page:
        engine = open_engine(self.engine, self.correction.lang, self.model)
        reading = read_square(engine, image, self.layout)
        words = _words(reading, [] if self.raw else self._corrections(reading))
        paragraphs = [
            [_without_specks([w for _ in line for w in next(words)]) for line in lines]
            for lines in reading.paragraphs
        ]
        blocks = tuple(blocks_of(paragraphs))
        return Page(blocks, image.width, image.height, number, reading.angle, reading.unread)

    def _corrections(self, reading: Reading) -> list[WordChange]:
        laid = lay_words(
            [[word.text for word in line] for line in lines] for lines in reading.paragraphs
        )
        return list(
            word_changes(
                laid, editor_for(self.correction).edits(laid.text, evidence_of(reading.words, laid))
            )
        )

    def check(self) -> None:
        """Raise now whatever is wrong with the settings, rather than at every image."""
        open_engine(self.engine, self.correction.lang, self.model)
        if not self.raw:
            editor_for(self.correction)


def _words(reading: Reading, changes: list[WordChange]) -> Iterator[list[Word]]:
    """What each word that was seen becomes: one, several, or none if it joins another or goes."""
    seen = reading.words
    result = [[Word(word.text, word.text, word.box, word.confidence)] for word in seen]
    for change in changes:
        old = seen[change.first : change.stop]
        new = _changed(old, change, reading.angle) if change.words else [_removed(old)]
        result[change.first : change.stop] = [new, *[[] for _ in old[1:]]]
    return iter(result)


def _changed(old: list[RecognizedWord], change: WordChange, angle: float) -> list[Word]:
    box, raw = union(word.box for word in old), " ".join(word.text for word in old)
    boxes = divide(box, change.words, angle)
    return [
        Word(text, raw * (i == 0), part, change.confidence, change.alternatives * (len(boxes) == 1))
        for i, (text, part) in enumerate(zip(change.words, boxes, strict=True))
    ]


def _removed(old: list[RecognizedWord]) -> Word:
    box, raw = union(word.box for word in old), " ".join(word.text for word in old)
    return Word("", raw, box, min(word.confidence for word in old))


def _without_specks(line: list[Word]) -> list[Word]:
    """A neighbour takes over the raw reading of what was removed, so `raw_text` stays whole."""
    kept = [i for i, word in enumerate(line) if word.text and word.raw]
    if not kept:
        return [replace(word, text=word.raw) for word in line]
    for first, start, stop in zip(kept, [0, *kept[1:]], [*kept[1:], len(line)], strict=True):
        raw = " ".join(word.raw for word in line[start:stop] if word.raw)
        if raw != line[first].raw:
            line[first] = replace(line[first], raw=raw)
    return [word for word in line if word.text]


def make_reader(
    lang: str = "en",
    *,
    raw: bool = False,
    layout: str = "auto",
    engine: str = "builtin",
    model: PathLike | Sequence[PathLike] | None = None,
    **correction: Any,
) -> Reader:
    """The keywords that are not about reading go to the corrector's settings."""
    check_choice("layout", layout, LAYOUTS)
    check_choice("engine", engine, ENGINES)
    reader_model, corrector_model = sort_models(_model_paths(model))
    settings = make_settings(lang=lang, model=corrector_model, **correction)
    return Reader(settings, raw, layout, engine, reader_model)


def _model_paths(model: PathLike | Sequence[PathLike] | None) -> list[PathLike]:
    try:
        paths = [model] if isinstance(model, str | os.PathLike) else model or []
        return [os.fspath(path) for path in paths]
    except TypeError:
        raise TypeError(f"model must be a path or a list of paths, not {model!r}") from None


def read(
    source: Source,
    *,
    lang: str = "en",
    raw: bool = False,
    words: WordSource | None = None,
    layout: str = "auto",
    engine: str = "builtin",
    model: PathLike | Sequence[PathLike] | None = None,
    pages: PageNumbers | None = None,
    method: str = "context",
    language_model: PathLike | None = None,
) -> Document:
    """Read an image or a PDF, given as a path, bytes, a binary file, a PIL image or an array.

    lang: a language code such as "en", "deu" or "fr-CA".
    raw: give the text as it is printed, without correction.
    words: words that are never changed and are offered as candidates, as for `Corrector`.
    layout: "auto", or "word", "line" or "page" if that is known.
    engine: "builtin", "tesseract" or "rapidocr".
    model: the path of a model from `ocrspell train`, or those of a reader and a corrector.
    pages: which pages of a PDF or TIFF, as "1-3,7" or as numbers from 1.
    method, language_model: how to correct, as for `Corrector`.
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
    )
    return Document(tuple(reader.pages(source, pages)))
