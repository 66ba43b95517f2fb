"""Word lists as tries in plain arrays, which compiled code can walk."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import code_points
from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.thorough.compiled import compiled

STEPS = 10  # to a nat: compiled code counts costs in whole numbers
NEVER = 5000


class Trie(NamedTuple):
    """Nodes are numbered breadth first, so the children of each are consecutive."""

    letters: np.ndarray  # code points
    first_child: np.ndarray  # with one more at the end
    words: np.ndarray  # the number of the word that ends at each node, or -1
    costs: np.ndarray  # [capital, word], in STEPS
    least: np.ndarray  # the cost of the cheapest word at or below each node


def trie_of(words: Sequence[str], costs: np.ndarray) -> Trie:
    """Build the trie of the words. `costs[capital, word]` is in nats."""
    points, starts, lengths = code_points(words)
    at, levels, size = np.zeros(len(words), np.int64), [np.zeros(0, np.int64)], 1
    for depth in range(lengths.max(initial=0)):
        going = np.flatnonzero(lengths > depth)
        keys = at[going] << 32 | points[starts[going] + depth]
        level, places = np.unique(keys, return_inverse=True)
        at[going], size = size + places, size + len(level)
        levels.append(level)
    parents, letters = np.divmod(np.concatenate(levels), 1 << 32)
    ending = np.full(size, -1)
    ending[at] = np.arange(len(words))
    return _trie(np.append(0, letters), 1 + parents.searchsorted(range(size + 1)), ending, costs)


def lexicon_trie(lexicon: Lexicon, costs: np.ndarray) -> Trie:
    ending = np.where(lexicon.terminal, lexicon.word_at(np.arange(len(lexicon.terminal))), -1)
    letters = code_points([lexicon.alphabet])[0].take(lexicon.letters, mode="clip")
    return _trie(letters, lexicon.first_child, ending, costs)


def _trie(
    letters: np.ndarray, first_child: np.ndarray, words: np.ndarray, costs: np.ndarray
) -> Trie:
    letters, first_child, words = (a.astype(np.int32) for a in (letters, first_child, words))
    costs = np.ascontiguousarray((costs * STEPS).clip(max=NEVER), np.int16)
    least = np.append(costs.min(0), np.int16(NEVER))[words]
    _spread_upwards(least, first_child)
    return Trie(letters, first_child, words, costs, least)


@compiled
def _spread_upwards(least: np.ndarray, first_child: np.ndarray) -> None:
    for node in range(len(least) - 1, -1, -1):
        for child in range(first_child[node], first_child[node + 1]):
            least[node] = min(least[node], least[child])
