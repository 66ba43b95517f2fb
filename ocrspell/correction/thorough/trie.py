"""A lexicon's trie in plain arrays, which compiled code can walk."""

from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import code_points
from ocrspell.correction.lexicon import LISTED_RARE, Lexicon
from ocrspell.correction.thorough.compiled import compiled

STEPS = 10  # to a nat: compiled code counts costs in whole numbers
NEVER = 5000
UNLISTED = 1.5  # added to the cost of a word that was seen, but is in no dictionary


class Trie(NamedTuple):
    """Nodes are numbered breadth first, so the children of each are consecutive."""

    letters: np.ndarray  # code points
    first_child: np.ndarray  # with one more at the end
    words: np.ndarray  # the number of the word that ends at each node, or -1
    costs: np.ndarray  # [capital, word], in STEPS
    least: np.ndarray  # the cost of the cheapest word at or below each node


def trie_of(lexicon: Lexicon) -> Trie:
    words = np.where(lexicon.terminal, lexicon.word_at(np.arange(len(lexicon.terminal))), -1)
    letters = code_points([lexicon.alphabet + " "])[0].take(lexicon.letters, mode="clip")
    letters, first_child, words = (
        a.astype(np.int32) for a in (letters, lexicon.first_child, words)
    )
    # Any word may open a sentence, but names are seldom small.
    capital = (lexicon.capital / 255 + lexicon.upper / 255).clip(max=1)
    costs = lexicon.cost + UNLISTED * (lexicon.trust < LISTED_RARE)
    costs = np.array([costs - np.log(1.03 - capital).clip(max=0), costs + (1 - capital)])
    costs = np.ascontiguousarray((costs * STEPS).clip(max=NEVER), np.int16)
    least = np.append(costs.min(0), np.int16(NEVER))[words]
    _spread_upwards(least, first_child)
    return Trie(letters, first_child, words, costs, least)


@compiled
def _spread_upwards(least: np.ndarray, first_child: np.ndarray) -> None:
    for node in range(len(least) - 1, -1, -1):
        for child in range(first_child[node], first_child[node + 1]):
            least[node] = min(least[node], least[child])
