"""Rank the words that a lone string may stand for."""

import numpy as np

from ocrspell.correction.batch import Resources
from ocrspell.correction.candidates.pruning import Unaligned
from ocrspell.correction.candidates.scan import ScanWidth
from ocrspell.correction.candidates.search import DAMAGED_SPLITS, Search, SearchLimits
from ocrspell.correction.candidates.sources import searcher, user_scan
from ocrspell.correction.candidates.table import Query, joined, new_candidates
from ocrspell.correction.edit import MAX_SUGGESTIONS, Suggestion
from ocrspell.correction.text.letters import fold
from ocrspell.correction.text.symbols import MAX_WORD

SCAN_WIDTH = ScanWidth(margin=18, kept=300)
LIMITS = SearchLimits(
    confusion=12,
    aligned=350,
    results=40,
    scan_width=SCAN_WIDTH,
    splits=DAMAGED_SPLITS,
    exhaustive=True,
)
BOUND = 55
# People ask about hard words, so frequency counts for less than it does in running text.
PRIOR_WEIGHT = 0.6
DISTRUST = np.array([0.0, 3.0, 2.0, 0.0])  # by the word's trust
NAME_WEIGHT = 0.6
SPLIT_COST = 3.0


def suggest(resources: Resources, word: str) -> list[Suggestion]:
    """Rank the candidates of a wide search by word frequency and error cost."""
    words, user = resources.vocabulary(), resources.user
    if not 0 < len(word) <= MAX_WORD:
        return []
    query, also = Query("", word, ""), []
    if user is not None:
        index, near, _ = user_scan(resources).find([word], SCAN_WIDTH)
        own = new_candidates(index, words.number(user.lexicon.spell(near)))
        also.append(Unaligned([query], own, np.full(len(own), BOUND), MAX_SUGGESTIONS))
    candidates = joined(searcher(resources).find([Search(query, BOUND, LIMITS)], words, also))
    numbers, (texts, offered) = candidates["words"], words.written(candidates)
    distrust = DISTRUST[words.trust(numbers).astype(int)] * (numbers >= 0)
    names = NAME_WEIGHT * words.name_costs(numbers, candidates["cases"])
    costs = (PRIOR_WEIGHT * words.prior(numbers) + distrust + names).sum(1) + candidates[
        "error_cost"
    ]
    costs += SPLIT_COST * (numbers[:, 1:] >= 0).sum(1)
    odds: dict[str, float] = {}
    for i in np.argsort(costs, kind="stable").tolist():
        if fold(texts[offered[i]]) not in map(fold, odds):
            odds[texts[offered[i]]] = float(np.exp(-costs[i]))
    # Some posterior stays with the string itself, in case it is a word that the lexicon lacks.
    itself = words.number([fold(word)])
    unlisted = np.exp(-words.prior(itself)[0]) if words.trust(itself)[0] == 0 else 0
    total = sum(odds.values()) + float(unlisted)
    ranked = [Suggestion(text, round(share / total, 4)) for text, share in odds.items()]
    return ranked[:1] + [s for s in ranked[1:MAX_SUGGESTIONS] if s.probability]
