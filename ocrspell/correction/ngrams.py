"""Back-off n-gram models with absolute discounting, for words and for letters alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ocrspell.correction.table import build_table, extend_hash, look_up
from ocrspell.modelfile import Arrays

DISCOUNT = 0.8
STEPS = 10  # per unit of cost, in the lower orders: 8 bits of cost and 8 of back-off in 32
TOP_STEPS, TOP_BITS = 4, 6  # the highest order is the largest, so its cells have 16 bits


@dataclass(frozen=True)
class NGrams:
    arrays: Arrays

    def score(self, sequence: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost of each symbol after those before it, and the longest n-gram found there."""
        order = len(self.arrays) - 1
        costs = self.arrays["cost"].take(sequence) / STEPS
        found = np.ones(len(sequence), np.int8)
        places = np.arange(len(sequence))
        hashes = extend_hash(np.zeros(1, np.uint64), sequence)
        backoffs = self.arrays["backoff"].take(sequence)
        for n in range(2, order + 1):
            inside = len(places) - int(len(places) > 0 and places[-1] == len(sequence) - 1)
            costs[places[:inside] + 1] += backoffs[:inside] / STEPS
            # An n-gram can be there only if both of its shorter parts are.
            pairs = np.flatnonzero(places[1:] - places[:-1] == 1)
            places = places[pairs + 1]
            hashes = extend_hash(hashes[pairs], sequence[places])
            present, values = look_up(self.arrays[str(n)], hashes, TOP_BITS if n == order else 16)
            places, hashes, backoffs = places[present], hashes[present], values >> 8
            costs[places] = values / TOP_STEPS if n == order else (values & 255) / STEPS
            found[places] = n
        return costs, found


def build_ngrams(sequence: np.ndarray, unigrams: np.ndarray, min_counts: Sequence[int]) -> NGrams:
    """`unigrams` are the symbols' probabilities; `min_counts` prune the orders from 2 up."""
    arrays = {"cost": _steps(unigrams, STEPS, 255)}
    hashes = extend_hash(np.zeros(1, np.uint64), sequence)
    grams, probabilities = sequence, unigrams  # grams[i] numbers the n-gram that starts at i
    keys: np.ndarray = np.zeros(0, np.uint64)
    kept: np.ndarray = np.zeros(0, bool)
    for n, min_count in enumerate(min_counts, 2):
        hashes = extend_hash(hashes[:-1], sequence[n - 1 :])
        longer_keys, longer, counts = np.unique(hashes, return_inverse=True, return_counts=True)
        example = np.zeros(len(counts), np.int64)
        example[longer] = np.arange(len(longer))
        context, suffix = grams[example], grams[example + 1]
        discounted = np.where(counts >= min_count, counts - DISCOUNT, 0)
        # One more sighting of each context keeps rare contexts modest.
        totals = np.bincount(context, counts, len(probabilities)) + 1
        backoffs = 1 - np.bincount(context, discounted, len(probabilities)) / totals
        if n == 2:
            arrays["backoff"] = _steps(backoffs, STEPS, 255)
        else:
            values = _steps(backoffs[kept], STEPS, 255).astype(np.uint32) << 8
            values |= _steps(probabilities[kept], STEPS, 255)
            arrays[str(n - 1)] = build_table(keys[kept], values, np.uint32)
        probabilities = discounted / totals[context] + backoffs[context] * probabilities[suffix]
        grams, keys, kept = longer.astype(np.int32), longer_keys, counts >= min_count
    if min_counts:
        values = _steps(probabilities[kept], TOP_STEPS, (1 << TOP_BITS) - 1)
        arrays[str(len(min_counts) + 1)] = build_table(keys[kept], values, np.uint16)
    else:
        arrays["backoff"] = np.zeros(len(unigrams), np.uint8)
    return NGrams(arrays)


def _steps(probabilities: np.ndarray, steps: int, most: int) -> np.ndarray:
    return np.rint(-np.log(probabilities.clip(1e-30, 1)) * steps).clip(0, most).astype(np.uint8)
