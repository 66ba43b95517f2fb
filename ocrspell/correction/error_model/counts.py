"""Counts of confusions, and the smoothed probabilities that they imply."""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ocrspell.correction.error_model.look_alikes import LOOK_ALIKES
from ocrspell.correction.text.letters import unaccented
from ocrspell.storage.modelfile import pack_text, unpack_text

LOOK_ALIKE_RATE = 6e-4
DOUBLED_SHARE, DOUBLED_DIGIT_RATE = 0.4, 6e-3
ACCENT_RATE = 6e-3
MIN_SWAP_RATE = 2e-4
SIMILARITY_WEIGHT = 0.008
PRIOR_COUNT = 400  # how many occurrences of a letter outweigh the general rates


@dataclass
class ConfusionCounts:
    """How often each string was read as each other.

    `pairs[meant, read]` is out of `seen[meant]` occurrences, and `seen[""]` counts all characters.
    """

    pairs: dict[tuple[str, str], float] = field(default_factory=lambda: defaultdict(float))
    seen: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    def add(self, other: "ConfusionCounts", weight: float = 1.0) -> None:
        for pair, count in other.pairs.items():
            self.pairs[pair] += weight * count
        for meant, count in other.seen.items():
            self.seen[meant] += weight * count

    def pack(self) -> np.ndarray:
        kept = {pair: n for pair, n in self.pairs.items() if n >= 0.2}
        meant = {"", *(m for m, _ in kept), *(m for m in self.seen if len(m) == 1)}
        pairs = [[*pair, round(n, 2)] for pair, n in sorted(kept.items())]
        return pack_text(json.dumps([pairs, {m: round(self.seen[m], 1) for m in sorted(meant)}]))

    @classmethod
    def unpack(cls, array: np.ndarray) -> "ConfusionCounts":
        pairs, seen = json.loads(unpack_text(array))
        return cls(defaultdict(float, {(m, r): n for m, r, n in pairs}), defaultdict(float, seen))


class Rates:
    """The probability of each confusion, smoothed so that one never seen is rare but possible."""

    def __init__(self, counts: ConfusionCounts) -> None:
        self.pairs, self.seen = dict(counts.pairs), dict(counts.seen)
        self.total = self.seen.get("", 0) + 1
        self._misread_as: Counter[str] = Counter()
        for (meant, read), count in self.pairs.items():
            if len(meant) == 1 and len(read) <= 1 and meant != " ":
                self._misread_as[read] += round(count)

    def share(self, meant: str) -> float:
        """Give how often the string occurs, for each character of text."""
        return max(self.seen.get(meant, 0) / self.total, 1e-3)

    def single(self, meant: str, read: str) -> float:
        """Give the rate at which one character or none is read as another or none."""
        count = self.pairs.get((meant, read), 0)
        if not meant:
            return (count + 0.1 * self._misread_as[read]) / self.total + 2e-5
        general = (self._misread_as[read] + 30) / self.total * (0.5 if not read else 0.08)
        seen = self.seen.get(meant, 0)
        rate = (max(count - 0.5, 0.3 * count) + PRIOR_COUNT * general) / (seen + PRIOR_COUNT)
        rate += SIMILARITY_WEIGHT * self._similarity.get((meant, read), 0)
        rate = max(rate, 0.4 * general, LOOK_ALIKE_RATE * ((meant, read) in LOOK_ALIKES))
        if read and not meant.isascii() and unaccented(meant) == unaccented(read):
            return max(rate, ACCENT_RATE)
        if read and not read.isascii() and unaccented(meant) == unaccented(read):
            return max(rate, ACCENT_RATE / 8)
        return max(rate, LOOK_ALIKE_RATE / 2) if meant.lower() == read.lower() else rate

    def doubled(self, meant: str, read: str) -> float:
        """Give the rate at which both halves of a doubled letter are misread alike: ca11."""
        as_digit = read.isdigit() and (meant, read) in LOOK_ALIKES
        return max(DOUBLED_SHARE * self.single(meant, read), DOUBLED_DIGIT_RATE * as_digit)

    def longer(self, meant: str, read: str) -> float:
        """Give the rate of a confusion with more than one character on either side."""
        count = self.pairs.get((meant, read), 0)
        return max(count - 0.9, 0) / (self.seen.get(meant, 0) + self._longer_prior)

    @cached_property
    def _similarity(self) -> dict[tuple[str, str], float]:
        """Estimate which characters look alike, by a two-step random walk over confusions."""
        singles = {pair: n for pair, n in self.pairs.items() if len(pair[0]) == len(pair[1]) == 1}
        characters = sorted({c for pair in singles for c in pair})
        ties = (
            np.array([[singles.get((a, b), 0) for b in characters] for a in characters], float)
            ** 0.7
        )
        ties = ties + ties.T
        steps = ties / (ties.sum(-1, keepdims=True) + 3)
        similarity = (steps @ steps + steps).tolist() if characters else []
        return {
            (a, b): v
            for a, row in zip(characters, similarity, strict=True)
            for b, v in zip(characters, row, strict=True)
        }

    @cached_property
    def _longer_prior(self) -> float:
        return min(100, 10 + self.total / 5000)

    @cached_property
    def swap(self) -> float:
        """The rate at which two neighbouring letters are transposed."""
        swaps = sum(n for (m, r), n in self.pairs.items() if len(m) == 2 and m == r[::-1])
        return max(0.5 * swaps / self.total, MIN_SWAP_RATE)
