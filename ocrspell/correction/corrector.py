"""The public face of the corrector."""

import math
from collections.abc import Iterable, Iterator
from itertools import tee
from numbers import Real
from typing import TYPE_CHECKING, Any

from ocrspell.correction.edit import Edit, Suggestion, apply_edits
from ocrspell.correction.editor import editor_for
from ocrspell.correction.settings import Settings, make_settings
from ocrspell.correction.text.sections import sections
from ocrspell.correction.user_words import WordSource
from ocrspell.storage.files import PathLike

if TYPE_CHECKING:
    from ocrspell.correction.quality import Check


class Corrector:
    """Corrects text. It is safe to share between threads, and pickles as its settings alone.

    lang: "auto" to find the language of each passage; a code such as "en", "deu" or "fr-CA"; or
        several to choose among, as in "eng+fra".
    words: words that are never changed and are offered as candidates: an iterable of them, a
        mapping of them to counts, or the path of a word list.
    model: the path of a model from `ocrspell train corrector`; it brings its own language.
    source: "ocr" or "typed", for the kind of errors to expect.
    method: "context"; "thorough", which asks a small language model and is slow; "llm", which gets
        a second opinion from a server; or "norvig" for the classic word-by-word method.
    min_confidence: the least probability at which a change is made.
    dehyphenate: also join the words that are hyphenated over a line end.
    language_model: for "thorough", a model in place of its own: a name on the Hugging Face Hub, a
        folder or a GGUF file. For "llm", the model's name on the server.
    llm_url: for "llm", the address of a server with the OpenAI chat API. Text is sent there.
    """

    def __init__(
        self,
        lang: str = "auto",
        *,
        words: WordSource | None = None,
        model: PathLike | None = None,
        source: str = "ocr",
        method: str = "context",
        min_confidence: float | None = None,
        dehyphenate: bool = False,
        language_model: PathLike | None = None,
        llm_url: str | None = None,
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
                llm_url=llm_url,
            )
        )

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self._editor.settings))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._editor = editor_for(Settings(**state))

    def correct(self, text: str, *, second_opinion: str | None = None) -> str:
        """Give the text with all of its edits made."""
        return apply_edits(text, self.edits(text, second_opinion=second_opinion))

    def edits(self, text: str, *, second_opinion: str | None = None) -> list[Edit]:
        """List the changes that `correct` makes, in order. They never overlap.

        second_opinion: another version of the text, such as a language model's rewrite or another
            engine's reading. Only what looks like a correction is taken from it.
        """
        if second_opinion is None:
            return self._editor.edits(text)
        return self._editor.with_opinion(_checked("second_opinion", second_opinion)).edits(text)

    def correct_many(self, texts: Iterable[Any]) -> Iterator[Any]:
        """Correct each text, lazily and in batches, which is much faster for short ones.

        Missing values (None, NaN and pandas' NA) come back as they are.
        """
        if isinstance(texts, str):
            raise TypeError("correct_many takes an iterable of texts; use correct for one")
        if texts is None or isinstance(texts, bytes | int | float):
            raise TypeError(f"texts must be an iterable of str, not {type(texts).__name__}")
        values, ahead = tee(texts)
        found = self._editor.edits_of_each("" if _is_missing(value) else value for value in ahead)
        return (
            apply_edits(text, edits) if isinstance(value, str) else value
            for (text, edits), value in zip(found, values, strict=True)
        )

    def suggest(self, word: str) -> list[Suggestion]:
        """List what the word may stand for, likeliest first."""
        return self._editor.suggest(_checked("word", word).strip())

    def known(self, word: str) -> bool:
        """Tell whether the word is in the language or among the user's words, in any case."""
        return self._editor.known(_checked("word", word).strip())

    def check(self, text: str) -> "Check":
        """Find the text's language, its likely share of wrong words, and those words."""
        return self._editor.check(sections([_checked("text", text)]))


def _checked(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    return value


def _is_missing(value: object) -> bool:
    if isinstance(value, str):
        return False
    is_nan = isinstance(value, Real) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def correct(
    text: str,
    *,
    lang: str = "auto",
    words: WordSource | None = None,
    model: PathLike | None = None,
    source: str = "ocr",
    method: str = "context",
    min_confidence: float | None = None,
    dehyphenate: bool = False,
    language_model: PathLike | None = None,
    llm_url: str | None = None,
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
        llm_url=llm_url,
    ).correct(text)
