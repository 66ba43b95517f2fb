"""Say what a change would do, to the punctuation as well as to the words."""

import re

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.correction.choice.decider import BREAKS, IN_VAIN, MENDS
from ocrspell.evaluation import comparable
from ocrspell.training.corrector.labels import Judge
from ocrspell.training.corrector.pairs import Pair

MARGIN = 10  # characters that are compared on each side of a change
_MARK = re.compile(r"[^\w\s—-]|_")  # transcribers treat hyphens and dashes as they please


class Referee:
    def __init__(self, pair: Pair) -> None:
        self._pair, self._judge = pair, Judge(pair)
        blocks = Levenshtein.editops(*pair, score_hint=64).as_matching_blocks()
        agreed = [(-1, -1), *((b.a + i, b.b + i) for b in blocks for i in range(b.size))]
        self._read, self._truth = np.array([*agreed, (len(pair.read), len(pair.truth))]).T

    def outcome(self, start: int, end: int, replacement: str) -> int:
        by_words = self._judge.outcome(start, end, replacement)
        original = self._pair.read[start:end]
        if by_words == BREAKS or (
            by_words == IN_VAIN and not replacement and original.strip().isalnum()
        ):
            return BREAKS  # to remove the remains of a word is to lose text
        if _marks(original) == _marks(replacement):
            return by_words
        saved = self._marks_saved(start, end, replacement)
        if any(map(str.isalnum, original + replacement)):
            return by_words if saved >= 0 else IN_VAIN
        return MENDS if saved > 0 else BREAKS if saved < 0 else IN_VAIN

    def _marks_saved(self, start: int, end: int, replacement: str) -> int:
        left = max(int(self._read.searchsorted(start - MARGIN)) - 1, 0)
        right = min(int(self._read.searchsorted(end + MARGIN)), len(self._read) - 1)
        read = self._pair.read
        head, tail = read[self._read[left] + 1 : start], read[end : self._read[right]]
        truth = _marks(self._pair.truth[self._truth[left] + 1 : self._truth[right]])
        before, after = (_marks(head + text + tail) for text in (read[start:end], replacement))
        return Levenshtein.distance(before, truth) - Levenshtein.distance(after, truth)


def _marks(text: str) -> list[str]:
    return [] if text.isalnum() else _MARK.findall(comparable(text))
