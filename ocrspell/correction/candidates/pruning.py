"""Prune rough candidates: give them their cases, align them, and keep each query's best."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, places
from ocrspell.correction.candidates.alignment import align
from ocrspell.correction.candidates.table import Query, joined, row_sums
from ocrspell.correction.error_model.costs import ErrorModel
from ocrspell.correction.text.letters import CAPITAL, LOWER, UPPER, plain
from ocrspell.correction.vocabulary import Vocabulary

NAME_SHARE = 0.5  # a word that has a capital more often than this may have lost it


class Unaligned(NamedTuple):
    """Candidates whose error cost is not yet known."""

    queries: Sequence[Query]
    candidates: np.ndarray  # `first` numbers the query
    bounds: np.ndarray  # the most that each candidate may cost, words included
    most: np.ndarray | int  # how many candidates each query keeps


def score(
    parts: Sequence[Unaligned], words: Vocabulary, error_model: ErrorModel
) -> list[np.ndarray]:
    """Align and prune each part's candidates. All go in one call, whose overhead is high."""
    offsets = list(accumulate((len(part.queries) for part in parts), initial=0))
    candidates = joined([part.candidates for part in parts])
    if not len(candidates):
        return [candidates for _ in parts]
    candidates["error_cost"] = np.concatenate(
        [part.bounds for part in parts]
    )  # to go along with each candidate
    starts = np.array(offsets[:-1]).repeat([len(part.candidates) for part in parts])
    asked, candidates["first"] = grouped(candidates["first"] + starts)
    every = [query for part in parts for query in part.queries]
    queries = [every[i] for i in asked.tolist()]
    most = np.concatenate([np.full(len(part.queries), part.most) for part in parts]).take(asked)

    candidates = _in_cases(queries, candidates, words)
    room = candidates["error_cost"] - row_sums(words.prior(candidates["words"]))
    room -= words.name_costs(candidates["words"][:, 0], candidates["cases"][:, 0])
    queries = [q if q.core.isascii() else q._replace(core=plain(q.core)) for q in queries]
    if len(candidates):
        candidates = align(queries, candidates, words.written(candidates), room, error_model, most)

    candidates["first"] = asked.take(candidates["first"])
    found = [
        candidates[low:high] for low, high in pairwise(candidates["first"].searchsorted(offsets))
    ]
    for own, offset in zip(found, offsets, strict=False):
        own["first"] -= offset
    return found


def _in_cases(queries: Sequence[Query], candidates: np.ndarray, words: Vocabulary) -> np.ndarray:
    """Repeat each candidate for every case that its query could be a reading of."""
    first = candidates["first"]
    traits = np.array([_case_traits(query) for query in queries], np.int8).take(first, 0).T
    capitals, (small, capital, upper, small_start, twin) = traits[0], traits[1:] > 0
    if len(doubt := places(small_start & twin)):
        texts, offered = words.written(candidates.take(doubt))
        small_start[doubt] = [
            queries[query].core[0] == "l" and texts[text][0] != "i"
            for query, text in zip(first[doubt].tolist(), offered.tolist(), strict=True)
        ]
    capital &= ~small_start | (words.capital(candidates["words"][:, 0]) > NAME_SHARE)
    phrase = candidates["words"][:, 1] >= 0
    # A later word has a capital only if the query has one to spare.
    allowed = {
        (LOWER, LOWER, LOWER): small,
        (LOWER, CAPITAL, LOWER): small & phrase & (capitals > 0),
        (CAPITAL, LOWER, LOWER): capital,
        (CAPITAL, CAPITAL, LOWER): capital & phrase & (capitals > 1),
        (UPPER, UPPER, UPPER): upper,
    }
    kind, index = np.array(list(allowed.values())).nonzero()
    candidates = candidates.take(index)
    candidates["cases"] = np.where(
        candidates["words"] < 0, LOWER, np.array(list(allowed)).take(kind, 0)
    )
    return candidates


def _case_traits(query: Query) -> tuple[int, bool, bool, bool, bool, bool]:
    """Count a query's capitals, and tell which cases it allows and how it seems to start."""
    lead, core, _ = query
    capitals, length = 0 if core.islower() else sum(map(str.isupper, core)), len(core)
    twin = core[0] == "l" or core[0].isdigit()  # a digit has no case, and l may well be I
    return (
        min(capitals, 2),
        capitals < length - 1 or length < 5,
        capitals < length or length < 4,
        (capitals >= 2 and 2 * capitals >= length) or (twin and length < 4 and core[1:].isupper()),
        core[:2].islower() and not lead,
        twin,
    )
