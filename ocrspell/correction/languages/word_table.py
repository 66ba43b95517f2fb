"""How common a word is in each language: one small table, which needs no language's model."""

import zlib
from collections.abc import Sequence
from functools import cache

import numpy as np

from ocrspell.storage.modelfile import SHIPPED, Arrays, load_model, unpack_text

KIND, PATH = "languages", SHIPPED / "languages.model"
STEPS = 10  # per unit of cost
UNLISTED = 16 * STEPS  # the cost of a word that a language's list lacks


def word_key(word: str) -> int:
    return zlib.crc32(word.encode("utf-8", "replace"))


def letter_key(word: str) -> int:
    """Hash a word's highest letter, which tells its script and often its language."""
    return word_key("#" + max(word, default=""))


class WordTable:
    """`costs[row, language]` in STEPS, for words and for letters. Row 0 is for any other word."""

    def __init__(self, arrays: Arrays) -> None:
        self.languages = unpack_text(arrays["languages"]).split()
        self._keys, self.costs = arrays["keys"], arrays["costs"]

    def rows(self, keys: Sequence[int]) -> np.ndarray:
        asked = np.array(keys, np.uint32)
        rows = self._keys.searchsorted(asked)
        return rows * (self._keys.take(rows, mode="clip") == asked)


@cache
def word_table() -> WordTable:
    return WordTable(load_model(PATH, KIND).arrays)
