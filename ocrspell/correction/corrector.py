"""The public face of the corrector."""

from collections.abc import Iterable, Iterator
from typing import Any

from ocrspell.correction.candidates.user_words import WordSource
from ocrspell.correction.edit import Edit, Suggestion, apply_edits
from ocrspell.correction.editor import editor_for
from ocrspell.correction.settings import Settings, make_settings
from ocrspell.storage.files import PathLike


class Corrector:
    """Corrects text. It is safe to share between threads, and pickles as its settings alone.

    lang: a language code such as "en", "deu" or "fr-CA".
    words: words that are never changed and are offered as candidates: an iterable of them, a
        mapping of them to counts, or the path of a word list.
    model: the path of a model from `ocrspell train corrector`; it brings its own language.
    source: "ocr" or "typed", for the kind of errors to expect.
    method: "context"; "thorough", which asks a language model and is slow; or "norvig" for the
        classic word-by-word method.
    min_confidence: the least probability at which a change is made.
    dehyphenate: also join the words that are hyphenated over a line end.
    language_model: the path of a GGUF file for the thorough method, in place of the installed one.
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
        language_model: PathLike | None = None,
    ) -> None:
        self._editor = editor_for(
            make_settings(
                words,
                model,
                language_model,
                lang=lang,
                source=source,
                method=method,
                min_confidence=min_confidence,
                dehyphenate=dehyphenate,
            )
        )

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self._editor.settings))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._editor = editor_for(Settings(**state))

    def correct(self, text: str) -> str:
        return apply_edits(text, self.edits(text))

    def edits(self, text: str) -> list[Edit]:
        """The changes that `correct` makes, in order. They never overlap."""
        return self._editor.edits(text)

    def suggest(self, word: str) -> list[Suggestion]:
        """What the word may stand for, likeliest first."""
        if not isinstance(word, str):
            raise TypeError(f"word must be a str, not {type(word).__name__}")
        return self._editor.suggest(word.strip())

    def correct_many(self, texts: Iterable[str]) -> Iterator[str]:
        """`correct` of each text, lazily and in batches, which is much faster for short ones."""
        if isinstance(texts, str):
            raise TypeError("correct_many takes an iterable of texts; use correct for one")
        if texts is None or isinstance(texts, bytes | int | float):
            raise TypeError(f"texts must be an iterable of str, not {type(texts).__name__}")
        return (apply_edits(text, edits) for text, edits in self._editor.edits_of_each(texts))


def correct(
    text: str,
    *,
    lang: str = "en",
    words: WordSource | None = None,
    model: PathLike | None = None,
    source: str = "ocr",
    method: str = "context",
    min_confidence: float | None = None,
    dehyphenate: bool = False,
    language_model: PathLike | None = None,
) -> str:
    """Correct one text. The keywords are those of `Corrector`."""
    return Corrector(
        lang,
        words=words,
        model=model,
        source=source,
        method=method,
        min_confidence=min_confidence,
        dehyphenate=dehyphenate,
        language_model=language_model,
    ).correct(text)
