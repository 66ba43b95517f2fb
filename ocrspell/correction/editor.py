"""A loaded model and its settings: texts in, lists of edits out."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ocrspell.correction.candidates.user_words import UserWords, user_words
from ocrspell.correction.edit import Edit, Suggestion
from ocrspell.correction.languages.foreign import SAMPLE
from ocrspell.correction.loading import open_model
from ocrspell.correction.methods.context import ContextMethod
from ocrspell.correction.methods.interface import Method
from ocrspell.correction.model import Model
from ocrspell.correction.normalize.view import Prose, prose_of
from ocrspell.correction.selection import (
    Evidence,
    Proposal,
    choose,
)
from ocrspell.correction.settings import Settings
from ocrspell.correction.text.sections import sections

BATCH_CHARACTERS = 200_000  # a batch ends with the section that passes this
BATCH_TEXTS = 5000


class Editor:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.model = open_model(settings.lang, settings.model)
        words, error_model = dict(settings.words), self.model.errors[settings.source].error_model
        self.user = user_words(words, error_model) if words else None
        self.method = _open_method(settings, self.model, self.user)
        chosen = settings.min_confidence
        self.min_confidence = self.method.default_confidence if chosen is None else chosen

    def edits(self, text: str, evidence: Evidence | None = None) -> list[Edit]:
        if evidence is None:
            return next(self.edits_of_each([text]))[1]
        edits, offset = [], 0
        for section in sections([text]):
            ((prose, proposals),) = self._propose([section])
            weighed = [p._replace(probability=evidence(p.shifted(offset))) for p in proposals]
            edits += [edit.shifted(offset) for edit in self._choose(section, prose, weighed)]
            offset += len(section)
        return edits

    def edits_of_each(self, texts: Iterable[str]) -> Iterator[tuple[str, list[Edit]]]:
        """Each text with its edits. Texts are read a batch ahead, and never affect each other."""
        waiting: deque[str] = deque()

        def all_sections() -> Iterator[str]:
            for text in texts:
                if not isinstance(text, str):
                    raise TypeError(f"text must be a str, not {type(text).__name__}")
                waiting.append(text)
                yield from sections([text]) if text else [text]

        edits, offset = [], 0
        for section, found in self.edits_of_sections(all_sections()):
            edits += [edit.shifted(offset) for edit in found]
            offset += len(section)
            if offset == len(waiting[0]):
                yield waiting.popleft(), edits
                edits, offset = [], 0

    def edits_of_sections(self, stream: Iterable[str]) -> Iterator[tuple[str, list[Edit]]]:
        for batch in batches(stream):
            for section, found in zip(batch, self._propose(batch), strict=True):
                yield section, self._choose(section, *found)

    def suggest(self, word: str) -> list[Suggestion]:
        return self.method.suggest(word)

    def other_language(self, text: str) -> str | None:
        """The language or script that the text is clearly in, if it is not the model's."""
        return self.model.foreign_words.language_of(
            prose_of(text[:SAMPLE]).text, self.model.style.script
        )

    def _propose(self, batch: list[str]) -> Iterator[tuple[Prose, list[Proposal]]]:
        """A method sees the prose alone. Its proposals are given as places in the section."""
        shown = [prose_of(section) for section in batch]
        found = self.method.propose([prose.text for prose in shown])
        for prose, proposals in zip(shown, found, strict=True):
            origins = ((p, prose.origin(p.start, p.end)) for p in proposals)
            yield prose, [p.shifted(at - p.start) for p, at in origins if at is not None]

    def _choose(self, section: str, prose: Prose, proposals: list[Proposal]) -> list[Edit]:
        edits = choose(section, proposals, self.min_confidence)
        if self.settings.dehyphenate:
            from ocrspell.correction.dehyphenation import dehyphenate

            return dehyphenate(section, edits, self.model.lexicon, prose)
        return edits


def _open_method(settings: Settings, model: Model, user: UserWords | None) -> Method:
    """Only the method that is asked for is imported."""
    if settings.method == "norvig":
        from ocrspell.correction.methods.norvig import NorvigMethod

        return NorvigMethod(model, user)
    fast = ContextMethod(model, settings.source, user)
    if settings.method == "thorough":
        from ocrspell.correction.thorough.opening import open_thorough

        return open_thorough(fast, settings.language_model)
    return fast


def editor_for(settings: Settings) -> Editor:
    """Equal settings share an editor, so a corrector is cheap to make again in every task."""
    path = settings.model
    return _editor(settings, os.stat(path).st_mtime_ns if path and os.path.exists(path) else 0)


@lru_cache(maxsize=8)
def _editor(settings: Settings, _model_version: int) -> Editor:
    return Editor(settings)


def batches(stream: Iterable[str]) -> Iterator[list[str]]:
    batch: list[str] = []
    size = 0
    for section in stream:
        batch.append(section)
        size += len(section)
        if size >= BATCH_CHARACTERS or len(batch) == BATCH_TEXTS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
