"""How likely a word is as a compound of two listed words, for languages like German.

This is frequency-based compound splitting (Koehn and Knight, 2003).
"""

from collections.abc import Sequence

import numpy as np

from ocrspell.correction.lexicon import LISTED_RARE, Lexicon

SHORTEST_PART = 4  # letters
JOINT_COST = -2.0  # the parts of compounds are nouns and stems, which running text has fewer of
LINKS = ("", "s", "n")  # letters that may stand between the parts


def compound_costs(lexicon: Lexicon, words: Sequence[str]) -> np.ndarray:
    """Give each folded word the cost of its best split, or infinity if it has none."""
    costs, roots = np.full(len(words), np.inf), np.zeros(len(words), np.int64)
    if not (steps := list(lexicon.steps(roots, *lexicon.encode(words)))):
        return costs
    index, depth, nodes = (np.concatenate(column) for column in zip(*steps, strict=True))
    heads = lexicon.word_at(nodes)
    usable = (depth >= SHORTEST_PART) & (lexicon.trust[heads] >= LISTED_RARE)
    splits = [
        (i, head, words[i][cut + len(link) :])
        for i, cut, head in zip(*(c[usable].tolist() for c in (index, depth, heads)), strict=True)
        for link in LINKS
        if words[i].startswith(link, cut) and len(words[i]) - cut - len(link) >= SHORTEST_PART
    ]
    if splits:
        owners, first, rests = zip(*splits, strict=True)
        tails = lexicon.find(rests)
        sums = lexicon.cost[list(first)] + lexicon.cost[tails] + JOINT_COST
        np.minimum.at(costs, list(owners), np.where(lexicon.trust[tails] > 0, sums, np.inf))
    return costs
