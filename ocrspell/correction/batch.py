"""What the stages of the pipeline work on: a language's resources, and a batch of sections."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np

from ocrspell.common.arrays import grouped
from ocrspell.correction.error_model.costs import ErrorModel
from ocrspell.correction.model import Model
from ocrspell.correction.protect.spellings import Spellings
from ocrspell.correction.protect.tokens import Protection
from ocrspell.correction.text.tokens import Tokens
from ocrspell.correction.user_words import UserWords
from ocrspell.correction.vocabulary import FormTable, Vocabulary

T = TypeVar("T")
Owner = TypeVar("Owner", "Resources", "Batch")


@dataclass(frozen=True)
class Resources:
    """All that is known of one language and one source of errors."""

    model: Model
    source: str
    error_model: ErrorModel
    spellings: Spellings
    user: UserWords | None = None
    cache: dict[object, Any] = field(default_factory=dict)

    @property
    def printed(self) -> bool:
        return self.source == "ocr"

    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.model, self.user.entries if self.user else {})


@dataclass(frozen=True)
class Batch:
    """Normalised sections, tokenised together. None affects what is found in another."""

    resources: Resources
    texts: Sequence[str]
    tokens: Tokens
    forms: FormTable
    words: Vocabulary
    protection: Protection
    cache: dict[object, Any] = field(default_factory=dict)

    @cached_property
    def word_keys(self) -> np.ndarray:
        """For each token, one number for its section and its word."""
        return self.tokens.section << 32 | self.forms.word[self.tokens.form]

    @cached_property
    def word_groups(self) -> np.ndarray:
        """The same, numbered from 0."""
        return grouped(self.word_keys)[1]

    @cached_property
    def repeats(self) -> np.ndarray:
        """How often each token's word occurs in its section."""
        return np.bincount(self.word_groups)[self.word_groups]


def shared(function: Callable[[Owner], T]) -> Callable[[Owner], T]:
    """Cache a function of a batch or of resources for as long as its argument lives."""

    @wraps(function)
    def cached(owner: Owner) -> T:
        if function not in owner.cache:
            owner.cache[function] = function(owner)
        result: T = owner.cache[function]
        return result

    return cached
