"""The public face of the corrector."""

import os
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from ocrspell.correction.edit import Edit, Suggestion, apply_edits
from ocrspell.correction.engine import Engine, Settings
from ocrspell.correction.wordlist import WordSource, word_counts
from ocrspell.files import PathLike


def make_settings(
    words: WordSource | None = None, model: PathLike | None = None, **plain: Any
) -> Settings:
    """Settings that stand on their own: the word list read, the model's path made absolute."""
    counts = tuple(sorted(word_counts(words).items())) if words is not None else ()
    return Settings(words=counts, model=None if model is None else os.path.abspath(model), **plain)


def engine_for(settings: Settings) -> Engine:
    """Equal settings share an engine, so a corrector is cheap to make again in every task."""
    path = settings.model
    return _engine(settings, os.stat(path).st_mtime_ns if path and os.path.exists(path) else 0)


@lru_cache(maxsize=8)
def _engine(settings: Settings, _model_version: int) -> Engine:
    return Engine(settings)


class Corrector:
    """Corrects text. It is safe to share between threads, and pickles as its settings alone.

    lang: a language code such as "en", "deu" or "fr-CA".
    words: words that are never changed and are offered as candidates: an iterable of them, a
        mapping of them to counts, or the path of a word list.
    model: the path of a model from `ocrspell train corrector`; it brings its own language.
    source: "ocr" or "typed", for the kind of errors to expect.
    method: "context", or "norvig" for the classic word-by-word method.
    min_confidence: the least probability at which a change is made.
    dehyphenate: also join the words that are hyphenated over a line end.
    """

    def __init__(
        self,
        lang: str = "en",
        *,
        words: WordSource | None = None,
        model: PathLike | None = None,
        source: str = "ocr",
        method: str = "context",
        min_confidence: float | None = None,
        dehyphenate: bool = False,
    ) -> None:
        self._engine = engine_for(
            make_settings(
                words,
                model,
                lang=lang,
                source=source,
                method=method,
                min_confidence=min_confidence,
                dehyphenate=dehyphenate,
            )
        )

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self._engine.settings))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._engine = engine_for(Settings(**state))

    def correct(self, text: str) -> str:
        return apply_edits(text, self.edits(text))

    def edits(self, text: str) -> list[Edit]:
        """The changes that `correct` makes, in order. They never overlap."""
        return self._engine.edits(text)

    def suggest(self, word: str) -> list[Suggestion]:
        """What the word may stand for, likeliest first."""
        return self._engine.suggest(word.strip())

    def correct_many(self, texts: Iterable[str]) -> Iterator[str]:
        """`correct` of each text, lazily and in batches, which is much faster for short ones."""
        if isinstance(texts, str):
            raise TypeError("correct_many takes an iterable of texts; use correct for one")
        return (apply_edits(text, edits) for text, edits in self._engine.edits_of_each(texts))


def correct(text: str, **settings: Any) -> str:
    """Correct one text. The keywords are those of `Corrector`."""
    return Corrector(**settings).correct(text)
