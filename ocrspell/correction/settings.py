"""Everything that a user can choose about correction, as the one value that travels down."""

import os
from dataclasses import dataclass
from typing import Any

from ocrspell.common.options import METHODS, SOURCES
from ocrspell.correction.candidates.user_words import WordSource, word_counts
from ocrspell.errors import SettingError, check_choice
from ocrspell.storage.files import PathLike


@dataclass(frozen=True)
class Settings:
    """Small and picklable: all that another process needs to correct in the same way."""

    lang: str = "en"
    words: tuple[tuple[str, float], ...] = ()
    model: str | None = None
    source: str = "ocr"
    method: str = "context"
    min_confidence: float | None = None
    dehyphenate: bool = False

    def __post_init__(self) -> None:
        check_choice("source", self.source, SOURCES)
        check_choice("method", self.method, METHODS)
        if self.min_confidence is not None and not 0 <= self.min_confidence <= 1:
            raise SettingError(f"min_confidence must be from 0 to 1, not {self.min_confidence}")


def make_settings(
    words: WordSource | None = None, model: PathLike | None = None, **plain: Any
) -> Settings:
    """Settings that stand on their own: the word list read, the model's path made absolute."""
    counts = tuple(sorted(word_counts(words).items())) if words is not None else ()
    return Settings(words=counts, model=None if model is None else os.path.abspath(model), **plain)
