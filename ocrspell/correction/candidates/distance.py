"""The error model's cost of reading one string as another, for candidates from outside."""

from collections.abc import Sequence
from os.path import commonprefix

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.common.arrays import numbered
from ocrspell.correction.candidates.alignment import align
from ocrspell.correction.candidates.table import Query, new_candidates
from ocrspell.correction.error_model.costs import ErrorModel

LONGEST = 30  # characters that are compared; more cannot make a change plausible
MAX_EDIT_COST = 11.0  # for each edit of a pair, and so for those that leave the aligner's band


def error_costs(meant: Sequence[str], read: Sequence[str], error_model: ErrorModel) -> np.ndarray:
    """Give the cost of each pair in nats, however unlike its strings are."""
    pairs, numbers = numbered([_trimmed(*pair) for pair in zip(meant, read, strict=True)])
    costs = MAX_EDIT_COST * np.array([Levenshtein.distance(*pair) for pair in pairs])
    each, queries = np.arange(len(pairs)), [Query("", own, "") for _, own in pairs]
    texts = [own for own, _ in pairs], each
    found = align(queries, new_candidates(each), texts, costs, error_model, np.ones_like(each))
    costs[found["first"]] = found["error_cost"]
    return costs[numbers]


def _trimmed(meant: str, read: str) -> tuple[str, str]:
    """Drop what both share at each end, but for a letter of context."""
    for _ in range(2):
        same = max(len(commonprefix([meant, read])) - 1, 0)
        meant, read = meant[same:][::-1], read[same:][::-1]
    return meant[:LONGEST], read[:LONGEST]
