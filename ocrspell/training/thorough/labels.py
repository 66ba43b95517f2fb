"""Say what a change would do, to the punctuation as well as to the words."""

import re
from collections.abc import Callable

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.correction.classifier.network import BREAKS, FIXES, NO_EFFECT
from ocrspell.evaluation import comparable
from ocrspell.training.corrector.labels import Labeller
from ocrspell.training.corrector.pairs import Pair

MARGIN = 10  # characters that are compared on each side of a change
_MARK = re.compile(r"[^\w\s—-]|_")  # transcribers treat hyphens and dashes as they please


class StrictLabeller:
    def __init__(self, pair: Pair) -> None:
        self._pair, self._labeller = pair, Labeller(pair)
        blocks = Levenshtein.editops(*pair, score_hint=64).as_matching_blocks()
        agreed = [(-1, -1), *((b.a + i, b.b + i) for b in blocks for i in range(b.size))]
        self._read, self._truth = np.array([*agreed, (len(pair.read), len(pair.truth))]).T

    def outcome(self, start: int, end: int, replacement: str) -> int:
        by_words = self._labeller.outcome(start, end, replacement)
        original = self._pair.read[start:end]
        if by_words == BREAKS:
            return BREAKS
        # To drop the remains of a word may lower the count of wrong words, but it loses text.
        shorter = len(_letters(replacement)) < len(_letters(original))
        if shorter and (by_words == FIXES or not replacement):
            saved = self._saved(start, end, replacement, _letters)
            if saved < 0 or (saved == 0 and not replacement):
                return BREAKS
        if _marks(original) == _marks(replacement):
            return by_words
        saved = self._saved(start, end, replacement, _marks)
        if _letters(original + replacement):
            return by_words if saved >= 0 else NO_EFFECT
        return FIXES if saved > 0 else BREAKS if saved < 0 else NO_EFFECT

    def _saved(self, start: int, end: int, replacement: str, kept: Callable[[str], str]) -> int:
        """By how much the change brings one kind of character nearer to the truth."""
        left = max(int(self._read.searchsorted(start - MARGIN)) - 1, 0)
        right = min(int(self._read.searchsorted(end + MARGIN)), len(self._read) - 1)
        read = self._pair.read
        head, tail = read[self._read[left] + 1 : start], read[end : self._read[right]]
        truth = kept(self._pair.truth[self._truth[left] + 1 : self._truth[right]])
        before, after = (kept(head + text + tail) for text in (read[start:end], replacement))
        return Levenshtein.distance(before, truth) - Levenshtein.distance(after, truth)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def _marks(text: str) -> str:
    return "" if text.isalnum() else "".join(_MARK.findall(comparable(text)))
