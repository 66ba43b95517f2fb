"""Turn guesses into arcs: give them their cases, align them, and keep each query's best."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, places
from ocrspell.correction.candidates.alignment import align
from ocrspell.correction.candidates.arcs import Query, joined, row_sums
from ocrspell.correction.candidates.numbering import Words
from ocrspell.correction.channel.costs import Channel
from ocrspell.correction.text.letters import CAPITAL, LOWER, UPPER, plain

NAME_SHARE = 0.5  # a word that has a capital more often than this may have lost it


class Guesses(NamedTuple):
    queries: Sequence[Query]
    arcs: np.ndarray  # `first` numbers the query
    bounds: np.ndarray  # the most that each arc may cost, words included
    most: np.ndarray | int  # how many arcs each query keeps


def score(parts: Sequence[Guesses], words: Words, channel: Channel) -> list[np.ndarray]:
    """Each part's arcs, by query. They are aligned together, since starting to is slow."""
    offsets = list(accumulate((len(part.queries) for part in parts), initial=0))
    arcs = joined([part.arcs for part in parts])
    if not len(arcs):
        return [arcs for _ in parts]
    arcs["channel"] = np.concatenate([part.bounds for part in parts])  # to go along with each arc
    starts = np.array(offsets[:-1]).repeat([len(part.arcs) for part in parts])
    asked, arcs["first"] = grouped(arcs["first"] + starts)
    every = [query for part in parts for query in part.queries]
    queries = [every[i] for i in asked.tolist()]
    most = np.concatenate([np.full(len(part.queries), part.most) for part in parts]).take(asked)

    arcs = _in_cases(queries, arcs, words)
    room = arcs["channel"] - row_sums(words.prior(arcs["words"]))
    room -= words.name_costs(arcs["words"][:, 0], arcs["cases"][:, 0])
    queries = [q if q.core.isascii() else q._replace(core=plain(q.core)) for q in queries]
    if len(arcs):
        arcs = align(queries, arcs, words.written(arcs), room, channel, most)

    arcs["first"] = asked.take(arcs["first"])
    found = [arcs[low:high] for low, high in pairwise(arcs["first"].searchsorted(offsets))]
    for own, offset in zip(found, offsets, strict=False):
        own["first"] -= offset
    return found


def _in_cases(queries: Sequence[Query], arcs: np.ndarray, words: Words) -> np.ndarray:
    """Each arc once for every case that its query could be a reading of."""
    first = arcs["first"]
    traits = np.array([_case_traits(query) for query in queries], np.int8).take(first, 0).T
    capitals, (small, capital, upper, small_start, twin) = traits[0], traits[1:] > 0
    if len(doubt := places(small_start & twin)):
        texts, offered = words.written(arcs.take(doubt))
        small_start[doubt] = [
            queries[query].core[0] == "l" and texts[text][0] != "i"
            for query, text in zip(first[doubt].tolist(), offered.tolist(), strict=True)
        ]
    capital &= ~small_start | (words.capital(arcs["words"][:, 0]) > NAME_SHARE)
    phrase = arcs["words"][:, 1] >= 0
    # A later word has a capital only if the query has one to spare.
    allowed = {
        (LOWER, LOWER, LOWER): small,
        (LOWER, CAPITAL, LOWER): small & phrase & (capitals > 0),
        (CAPITAL, LOWER, LOWER): capital,
        (CAPITAL, CAPITAL, LOWER): capital & phrase & (capitals > 1),
        (UPPER, UPPER, UPPER): upper,
    }
    kind, index = np.array(list(allowed.values())).nonzero()
    arcs = arcs.take(index)
    arcs["cases"] = np.where(arcs["words"] < 0, LOWER, np.array(list(allowed)).take(kind, 0))
    return arcs


def _case_traits(query: Query) -> tuple[int, bool, bool, bool, bool, bool]:
    """Its capitals; whether it may be in each case; whether it starts small, or only seems to."""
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
