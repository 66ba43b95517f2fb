"""Find the words that look like a string, by its letters and by their rough shapes."""

from collections.abc import Mapping, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from ocrspell.common.arrays import code_points
from ocrspell.correction.text.letters import unaccented

_SHAPES = str.maketrans(
    dict.fromkeys("l1tfjr!|][/:;", "i")
    | dict.fromkeys("ecas0853869", "o")
    | dict.fromkeys("hubkd", "n")
    | dict.fromkeys("y}\\", "v")
    | {"m": "in", "w": "vv", "q": "g"}
    | dict.fromkeys(" \n'.,-\"")
)
EDIT = 4  # what an edit to the letters, or to the shapes, counts for against a nat of rarity
SPREAD = 18  # how much worse than the best a word may be
LONGER, SHORTER = 2, 3  # by how many letters a word may differ from the string
SHORTLIST, SAMPLED = 12, 8  # so many are measured for each word wanted; every nth sets the bar


def shape(text: str) -> str:
    return (text if text.isascii() else unaccented(text)).translate(_SHAPES)


class SimilarWords:
    """Bit sets of letters and their pairs make a shortlist, and edit distances rank it."""

    def __init__(self, costs: Mapping[str, float]) -> None:
        """From folded words, each with the cost of meeting it."""
        words = sorted(sorted(costs), key=len)
        shapes = [shape(word) for word in words]
        self._words, self._shapes = np.array(words, object), np.array(shapes, object)
        self._lengths = np.array([len(word) for word in words], int)
        self._costs = np.array([costs[word] for word in words]).round().astype(np.uint8)
        self._bits = _bit_sets(words, shapes)

    def find(self, strings: Sequence[str], most: int) -> dict[str, list[str]]:
        """For each folded string, the best words."""
        strings = list(set(strings))
        shapes = [shape(string) for string in strings]
        found = {}
        for string, own, bits in zip(strings, shapes, _bit_sets(strings, shapes).T, strict=True):
            near = self._shortlist(len(string), bits, most * SHORTLIST)
            edits = _distances(string, self._words[near]) + _distances(own, self._shapes[near])
            scores = EDIT * edits + self._costs[near]
            best = np.argsort(scores, kind="stable")[:most]
            best = best[scores[best] <= scores.min(initial=1000) + SPREAD]
            found[string] = self._words[near[best]].tolist()
        return found

    def _shortlist(self, length: int, bits: np.ndarray, size: int) -> np.ndarray:
        low, high = self._lengths.searchsorted((length - SHORTER, length + LONGER + 1))
        if high - low <= size + SAMPLED:
            return np.arange(low, high)
        scores = self._costs[low:high].copy()
        for own, words in zip(bits, self._bits[:, low:high], strict=True):
            scores += np.bitwise_count(words ^ own)
        bar = np.bincount(scores[::SAMPLED]).cumsum().searchsorted(size // SAMPLED)
        return low + np.flatnonzero(scores <= int(bar))


def _bit_sets(words: Sequence[str], shapes: Sequence[str]) -> np.ndarray:
    """[0, word] has its letters and pairs of shapes, and [1, word] its pairs of letters."""
    sets = np.zeros((2, len(words)), np.uint64)
    if words:
        letters, starts, _ = code_points([f" {word}" for word in words])
        strokes, firsts, _ = code_points([f" {own}" for own in shapes])
        one = np.uint64(1)
        sets[0] = np.bitwise_or.reduceat(one << (letters & 31), starts)
        sets[0] |= np.bitwise_or.reduceat(one << (32 + (_pair_hashes(strokes) >> 1)), firsts)
        sets[1] = np.bitwise_or.reduceat(one << _pair_hashes(letters), starts)
    return sets


def _pair_hashes(codes: np.ndarray) -> np.ndarray:
    """Six bits for each character and the next. The codes start with a space, and wrap round."""
    return (codes * np.uint32(211) + np.roll(codes, -1)) * np.uint32(0x9E3779B1) >> 26


def _distances(string: str, words: np.ndarray) -> np.ndarray:
    return cdist([string], words.tolist(), scorer=Levenshtein.distance, dtype=np.int32)[0]
