"""How word-like a string is: a letter n-gram model of the lexicon's entries."""

import re
from collections.abc import Sequence

import numpy as np

from ocrspell.correction.language_model.ngram import NGrams, build_ngrams
from ocrspell.correction.lexicon import NO_LETTER, Lexicon

ORDER = 5
_BOUNDARY, _DIGIT = NO_LETTER + 1, NO_LETTER + 2
_DIGITS = re.compile(r"\d")
_PAD = " " * (ORDER - 1)


def _symbols(lexicon: Lexicon, words: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """Encode the words with boundaries between them, and give where each begins."""
    padded = [f"{_PAD}{word} " for word in words]
    symbols, starts, _ = lexicon.encode(padded)
    text = _DIGITS.sub("0", "".join(padded)).encode("ascii", "replace")
    characters = np.frombuffer(text, np.uint8)
    symbols[characters == ord(" ")] = _BOUNDARY
    symbols[characters == ord("0")] = _DIGIT
    return symbols, starts


def spelling_costs(model: NGrams, lexicon: Lexicon, words: Sequence[str]) -> np.ndarray:
    """Give the cost of spelling out each folded word, if it is not in the lexicon."""
    if not words:
        return np.zeros(0)
    symbols, starts = _symbols(lexicon, words)
    costs, _ = model.score(symbols)
    costs[starts[:, None] + np.arange(len(_PAD))] = 0
    return np.add.reduceat(costs, starts)


def build_spelling(lexicon: Lexicon, words: Sequence[str]) -> NGrams:
    symbols, _ = _symbols(lexicon, words)
    counts = np.bincount(symbols, minlength=_DIGIT + 1) + 20
    return build_ngrams(symbols, counts / counts.sum(), (1, 2, 3, 5))
