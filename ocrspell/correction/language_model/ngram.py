"""Back-off n-gram models of words or characters, stored without their keys.

Smoothing is absolute discounting (Ney, Essen and Kneser, 1994), or Kneser-Ney (1995) for words.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ocrspell.correction.language_model.xor_filter import build_table, extend_hash, look_up
from ocrspell.storage.modelfile import Arrays

# A count c gives up a * c ** b.
DISCOUNT, KNESER_NEY_DISCOUNT = (0.8, 0.0), (0.85, 0.3)
UNIGRAM_PRIOR = 3  # occurrences
STEPS = 10  # per unit of cost, in the lower orders: 8 bits of cost and 8 of back-off in 32
TOP_STEPS, TOP_BITS = 4, 6  # the highest order is the largest, so its cells have 16 bits


@dataclass(frozen=True)
class NGrams:
    arrays: Arrays

    def score(self, sequence: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give each symbol's cost after those before it, and the longest n-gram found there."""
        order = len(self.arrays) - 1
        costs = np.zeros(len(sequence) + 1)  # the last symbol backs off into the spare place
        costs[:-1] = self.arrays["cost"].take(sequence) / STEPS
        found = np.ones(len(sequence), np.int8)
        places = np.arange(len(sequence))
        hashes = extend_hash(np.zeros(1, np.uint64), sequence)
        backoffs = self.arrays["backoff"].take(sequence)
        for n in range(2, order + 1):
            costs[places + 1] += backoffs / STEPS
            # An n-gram can be there only if both of its shorter parts are.
            pairs = (places[1:] - places[:-1] == 1).nonzero()[0]
            places = places[1:].take(pairs)
            hashes = extend_hash(hashes.take(pairs), sequence.take(places))
            present, values = look_up(self.arrays[str(n)], hashes, TOP_BITS if n == order else 16)
            places, hashes, backoffs = places.take(present), hashes.take(present), values >> 8
            costs[places] = values / TOP_STEPS if n == order else (values & 255) / STEPS
            found[places] = n
        return costs[:-1], found


class _Order(NamedTuple):
    """The distinct n-grams of one length. `context` and `suffix` number those one shorter."""

    keys: np.ndarray
    counts: np.ndarray
    kept: np.ndarray
    context: np.ndarray
    suffix: np.ndarray

    def discounted(self, counts: np.ndarray, discount: tuple[float, float]) -> np.ndarray:
        return self.kept * (counts - discount[0] * counts ** discount[1]).clip(min=0)


def build_ngrams(
    sequence: np.ndarray, unigrams: np.ndarray, min_counts: Sequence[int], kneser_ney: bool = False
) -> NGrams:
    """Estimate a model from a sequence of symbols and their unigram probabilities.

    `min_counts` prune the orders from 2 up. With `kneser_ney`, a shorter n-gram keeps only the
    counts that the longer ones leave over. That helps words, but not characters or classes.
    """
    orders = _count(sequence, min_counts)
    seen = np.bincount(sequence, minlength=len(unigrams))
    left = [seen, *(order.counts for order in orders)]
    discount = KNESER_NEY_DISCOUNT if kneser_ney else DISCOUNT
    if kneser_ney:
        for i, order in reversed(list(enumerate(orders))):
            taken = np.bincount(order.suffix, order.discounted(left[i + 1], discount), len(left[i]))
            left[i] = (left[i] - taken).clip(min=0)
        weights = unigrams * (left[0] + UNIGRAM_PRIOR) / (seen + UNIGRAM_PRIOR)
        unigrams = weights / weights.sum()
    arrays = {"cost": _steps(unigrams, STEPS, 255), "backoff": np.zeros(len(unigrams), np.uint8)}
    probabilities = unigrams
    for i, order in enumerate(orders):
        context, discounted = order.context, order.discounted(left[i + 1], discount)
        # One more sighting of each context keeps rare contexts modest.
        totals = np.bincount(context, left[i + 1], len(probabilities)) + 1
        backoffs = 1 - np.bincount(context, discounted, len(probabilities)) / totals
        if i:
            shorter = orders[i - 1]
            values = _steps(backoffs[shorter.kept], STEPS, 255).astype(np.uint32) << 8
            values |= _steps(probabilities[shorter.kept], STEPS, 255)
            arrays[str(i + 1)] = build_table(shorter.keys[shorter.kept], values, np.uint32)
        else:
            arrays["backoff"] = _steps(backoffs, STEPS, 255)
        probabilities = (
            discounted / totals[context] + backoffs[context] * probabilities[order.suffix]
        )
    if orders:
        top = orders[-1]
        values = _steps(probabilities[top.kept], TOP_STEPS, (1 << TOP_BITS) - 1)
        arrays[str(len(orders) + 1)] = build_table(top.keys[top.kept], values, np.uint16)
    return NGrams(arrays)


def _count(sequence: np.ndarray, min_counts: Sequence[int]) -> list[_Order]:
    hashes, orders = extend_hash(np.zeros(1, np.uint64), sequence), []
    grams = sequence  # grams[i] numbers the n-gram that starts at i
    for n, min_count in enumerate(min_counts, 2):
        hashes = extend_hash(hashes[:-1], sequence[n - 1 :])
        keys, longer, counts = np.unique(hashes, return_inverse=True, return_counts=True)
        example = np.zeros(len(counts), np.int64)
        example[longer] = np.arange(len(longer))
        orders.append(_Order(keys, counts, counts >= min_count, grams[example], grams[example + 1]))
        grams = longer.astype(np.int32)
    return orders


def _steps(probabilities: np.ndarray, steps: int, most: int) -> np.ndarray:
    return np.rint(-np.log(probabilities.clip(1e-30, 1)) * steps).clip(0, most).astype(np.uint8)
