"""Everything that a user can choose about correction, as the one value that travels down."""

import os
from dataclasses import dataclass, replace
from typing import Any

from ocrspell.common.options import METHODS, SOURCES
from ocrspell.correction.languages.codes import AUTO
from ocrspell.correction.user_words import WordSource, word_counts
from ocrspell.errors import SettingError, check_choice
from ocrspell.storage.files import PathLike


@dataclass(frozen=True)
class Settings:
    """Small and picklable: all that another process needs to correct in the same way."""

    lang: str = AUTO
    words: tuple[tuple[str, float], ...] = ()
    model: str | None = None
    source: str = "ocr"
    method: str = "context"
    min_confidence: float | None = None
    dehyphenate: bool = False
    language_model: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.lang, str):
            raise SettingError(
                f"lang must be a language code such as 'en', or 'auto', not {self.lang!r}"
            )
        check_choice("source", self.source, SOURCES)
        check_choice("method", self.method, METHODS)
        if self.min_confidence is not None and not _is_probability(self.min_confidence):
            raise SettingError(
                f"min_confidence must be a number from 0 to 1, not {self.min_confidence!r}"
            )
        if isinstance(self.dehyphenate, str):  # "no" would count as true
            raise SettingError(f"dehyphenate must be True or False, not {self.dehyphenate!r}")
        if self.language_model is not None and self.method != "thorough":
            raise SettingError("a language model is used only by the method 'thorough'")


def _is_probability(value: Any) -> bool:
    try:
        return bool(0 <= value <= 1)
    except TypeError:
        return False


def make_settings(
    words: WordSource | None = None,
    model: PathLike | None = None,
    language_model: PathLike | None = None,
    **plain: Any,
) -> Settings:
    """Make settings that stand on their own: the word list read, the paths made absolute."""
    settings = Settings(
        model=_absolute("model", model),
        language_model=_absolute("language_model", language_model),
        **plain,
    )
    if words is None:
        return settings
    return replace(settings, words=tuple(sorted(word_counts(words, settings.lang).items())))


def _absolute(name: str, path: PathLike | None) -> str | None:
    try:
        return None if path is None else os.path.abspath(os.fsdecode(path))
    except TypeError:
        raise TypeError(f"{name} must be a path, not {type(path).__name__}") from None
