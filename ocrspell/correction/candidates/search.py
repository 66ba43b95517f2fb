"""Find the words that a string may stand for: gather candidates cheaply, then align the best."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ocrspell.common.arrays import ranges, ranks, run_starts
from ocrspell.correction.candidates.alignment import align
from ocrspell.correction.candidates.arcs import ARC, Query, joined, new_arcs, row_sums
from ocrspell.correction.candidates.common_scan import Lookalikes, Net
from ocrspell.correction.candidates.numbering import Words
from ocrspell.correction.candidates.trie_walk import Neighbours
from ocrspell.correction.channel.costs import Channel
from ocrspell.correction.model import Model
from ocrspell.correction.text.letters import BREAK, CAPITAL, LOWER, UPPER, plain
from ocrspell.correction.text.punctuation import INNOCENT, lead_costs, trail_costs
from ocrspell.correction.text.symbols import UNKNOWN

CACHE_SIZE = 100_000
# Rough costs, for choosing what is worth aligning.
SPACE_COST, EDIT_COST = 5.0, 4.0
COMMON_WORD = 8.0  # such a word beside a damaged one may have lost its space
CONVINCING = (5.5, 11.5)  # a slip and a word this cheap need no rivals from further away
NO_SPLITS, CLEAN_SPLITS, DAMAGED_SPLITS = range(3)
_GAPS = re.compile(rf"\W* \W*|[\n{BREAK}]")


@dataclass(frozen=True)
class Reach:
    """How hard to look."""

    slip: float  # the dearest single slip to try on the whole lexicon
    aligned: int
    results: int
    net: Net | None = None
    splits: int = NO_SPLITS
    exhaustive: bool = False  # look further even when a near word is convincing


class Searcher:
    """Searches the lexicon, and remembers the answers: text repeats its words and its errors."""

    def __init__(self, model: Model, channel: Channel) -> None:
        self.lexicon, self.channel = model.lexicon, channel
        self._neighbours = Neighbours(model.lexicon, channel)
        self._lookalikes = Lookalikes(model.lexicon, model.lookalikes, channel)
        self._elisions = model.lexicon.find(model.style.elisions)
        self._caches: dict[Reach, dict[tuple[Query, int], bytes]] = {}

    def find(
        self, queries: list[Query], bounds: np.ndarray, reach: Reach, words: Words
    ) -> np.ndarray:
        """The arcs that cost less than their query's bound, by query; `first` numbers the query."""
        cache = self._caches.get(reach)
        if cache is None or len(cache) > CACHE_SIZE:
            # A new one, since another thread may be reading the old.
            cache = self._caches[reach] = {}
        keys = list(zip(queries, bounds.astype(int).tolist(), strict=True))
        if new := [key for key in dict.fromkeys(keys) if key not in cache]:
            asked, limits = [key[0] for key in new], np.array([key[1] for key in new])
            guesses = self._gather(asked, limits, reach)
            arcs = score(
                asked, guesses, limits[guesses["first"]], words, self.channel, reach.results
            )
            edges = (
                np.searchsorted(arcs["first"], np.arange(len(new) + 1)) * ARC.itemsize
            ).tolist()
            packed = arcs.tobytes()
            cache.update({key: packed[edges[i] : edges[i + 1]] for i, key in enumerate(new)})
        found = [cache[key] for key in keys]
        arcs = np.frombuffer(bytearray().join(found), ARC)
        arcs["first"] = np.repeat(np.arange(len(keys)), [len(f) // ARC.itemsize for f in found])
        return arcs

    def _gather(self, queries: list[Query], bounds: np.ndarray, reach: Reach) -> np.ndarray:
        """Unscored arcs. Their `channel` is only a guess."""
        strings = [bare(query) for query in queries]
        variants = list(enumerate(strings))
        marks = np.zeros(len(queries))
        for i, (lead, _, trail) in enumerate(queries):
            if lead or trail:
                marks[i] = lead_costs(lead)[-1] + trail_costs(trail)[0]
                if len(strings[i]) > 4 and trail in (",", ".") and not lead:
                    continue
                variants += [(i, lead[-1] + strings[i])] if lead else []
                variants += [(i, strings[i] + trail[:n]) for n in range(1, min(len(trail), 2) + 1)]
        owners, texts = zip(*variants, strict=True)
        index, found, costs = self._neighbours.one_slip(texts, reach.slip)
        near = _guesses(np.array(owners)[index], costs, found)
        itself = self.lexicon.find([string.lower() for string in strings])
        parts = [near, _guesses(np.flatnonzero(itself != UNKNOWN), 0, itself[itself != UNKNOWN])]
        if reach.splits:
            parts += self._splits(strings, reach)
        if reach.net:
            sure = (costs < CONVINCING[0]) & (self.lexicon.cost[found] < CONVINCING[1])
            lengths = np.array([len(string) for string in strings])
            doubtful = np.ones(len(queries), bool)
            doubtful[near["first"][sure & (lengths[near["first"]] > 4)]] = reach.exhaustive
            asked = [
                (i, text)
                for i in np.flatnonzero(doubtful).tolist()
                for text in _readings(queries[i], strings[i])
            ]
            index, found, costs = self._lookalikes.find([text for _, text in asked], reach.net)
            parts.append(_guesses(np.array([i for i, _ in asked], int)[index], costs, found))
            long = np.flatnonzero(lengths > 4)
            index, found = self._neighbours.doublings([strings[i] for i in long.tolist()])
            parts.append(_guesses(long[index], 2 * EDIT_COST, found))
        if reach.exhaustive:
            index, found, edits = self._lookalikes.within_edits(strings)
            parts.append(_guesses(index, EDIT_COST * edits, found))
        arcs = joined(parts)
        totals = arcs["channel"] + row_sums(self.lexicon.cost.take(arcs["words"], mode="clip"))
        on = np.flatnonzero(totals <= (bounds + 2 + marks)[arcs["first"]])
        order = on[np.lexsort((totals[on], *arcs["words"][on].T, arcs["first"][on]))]
        keys = (arcs["first"][order], *arcs["words"][order].T)
        order = order[np.logical_or.reduce([run_starts(key) for key in keys])]
        return arcs.take(order[ranks(arcs["first"][order], totals[order]) < reach.aligned])

    def _splits(self, strings: list[str], reach: Reach) -> list[np.ndarray]:
        """The two or three words that each string may be."""
        cost, lengths = self.lexicon.cost, np.array([len(string) for string in strings])
        inner = self._neighbours.inner_words(strings)
        owner, start, end, word = inner.T
        whole = (start == 0) & (end == lengths[owner])
        # Almost any two or three letters are some rare word.
        likely = ~whole & (cost[word] < 5 + 2.5 * (end - start))
        heads, tails = inner[likely & (start == 0)], inner[likely & (end == lengths[owner])]
        middles = inner[
            likely & (start > 0) & (end < lengths[owner]) & (cost[word] < COMMON_WORD + 2)
        ]
        found = []
        for gap in (0, 1):  # a space may be lost, or read as something else
            h, t = _adjoining(heads, tails, gap)
            found.append(_guesses(heads[h, 0], SPACE_COST + 3 * gap, heads[h, 3], tails[t, 3]))
        h, m = _adjoining(heads, middles)
        pair, t = _adjoining(middles[m], tails)
        three = (heads[h[pair], 3], middles[m[pair], 3], tails[t, 3])
        found.append(_guesses(tails[t, 0], 2 * SPACE_COST, *three))
        after_elision = tails[tails[:, 1] <= 3]
        for elision in self._elisions[self._elisions != UNKNOWN]:
            found.append(_guesses(after_elision[:, 0], 2 * EDIT_COST, elision, after_elision[:, 3]))
        if reach.splits == DAMAGED_SPLITS:
            sound = np.concatenate((heads, tails))
            owner, start, end, word = sound[
                (cost[sound[:, 3]] < COMMON_WORD)
                & (sound[:, 2] > sound[:, 1] + 1)
                & (lengths[sound[:, 0]] - sound[:, 2] + sound[:, 1] > 3)
            ].T
            rests = [
                strings[i][b:] if a == 0 else strings[i][:a]
                for i, a, b in zip(owner.tolist(), start.tolist(), end.tolist(), strict=True)
            ]
            index, other, costs = self._neighbours.one_slip(rests, CONVINCING[0] + 1)
            pair = np.where(start[index] == 0, (word[index], other), (other, word[index]))
            on = cost[other] < CONVINCING[1]
            found.append(_guesses(owner[index], SPACE_COST + costs, *pair)[on])
        return found


def bare(query: Query) -> str:
    """The query's characters without the gaps between them."""
    return plain(query.core if query.core.isalpha() else _GAPS.sub("", query.core))


def _readings(query: Query, string: str) -> list[str]:
    """The string with the odd marks beside it as letters, and with the marks inside it gone."""
    if string.isalnum() and not query.lead and not query.trail:
        return [string]
    lead, trail = query.lead[-1:], query.trail[:1]
    with_marks = lead * (lead not in INNOCENT) + string + trail * (trail not in INNOCENT)
    letters = "".join(filter(str.isalnum, string))
    return list(dict.fromkeys((with_marks, letters if len(letters) < len(string) - 1 else string)))


def _guesses(queries: np.ndarray, costs: np.ndarray | float, *words: np.ndarray) -> np.ndarray:
    arcs = new_arcs(queries, *words)
    arcs["channel"] = costs
    return arcs


def _adjoining(left: np.ndarray, right: np.ndarray, gap: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of rows of inner words, in the same string, where one starts as the other ends."""
    starts = right[:, 0] << 16 | right[:, 1]
    order = np.argsort(starts, kind="stable")
    wanted = left[:, 0] << 16 | left[:, 2] + gap
    low = np.searchsorted(starts[order], wanted)
    lefts, places = ranges(low, np.searchsorted(starts[order], wanted, "right") - low)
    return lefts, order[places]


def score(
    queries: Sequence[Query],
    arcs: np.ndarray,
    bounds: np.ndarray,
    words: Words,
    channel: Channel,
    most: int,
) -> np.ndarray:
    """Give the arcs the cases that their queries allow, align them, and keep the best.

    `bounds` is the most that each arc may cost, words included.
    """
    if not len(arcs):
        return arcs
    arcs["channel"] = bounds  # to be copied along with each arc
    arcs = _in_cases(queries, arcs, words)
    room = (
        arcs["channel"]
        - row_sums(words.prior(arcs["words"]))
        - words.name_costs(arcs["words"][:, 0], arcs["cases"][:, 0])
    )
    plain_queries = [q if q.core.isascii() else q._replace(core=plain(q.core)) for q in queries]
    return align(plain_queries, arcs, words.written(arcs), room, channel, most)


def _in_cases(queries: Sequence[Query], arcs: np.ndarray, words: Words) -> np.ndarray:
    capitals = np.array([0 if q.core.islower() else sum(map(str.isupper, q.core)) for q in queries])
    lengths = np.array([len(q.core) for q in queries])
    # A digit has no case, and a small l may well be a capital I.
    twin = np.array([q.core[0] == "l" or q.core[0].isdigit() for q in queries])
    small_start = np.array([q.core[:2].islower() and not q.lead for q in queries])
    shouting = (capitals >= 2) & (2 * capitals >= lengths) | twin & (capitals == 1) & (lengths == 2)
    first = arcs["first"]
    name = words.capital(arcs["words"][:, 0]) > 0.5
    small_start = small_start[first]
    doubt = np.flatnonzero(small_start & twin[first])
    texts, offered = words.written(arcs.take(doubt))
    small_start[doubt] = [
        queries[query].core[0] == "l" and texts[text][0] != "i"
        for query, text in zip(first[doubt].tolist(), offered.tolist(), strict=True)
    ]
    allowed = {
        LOWER: (capitals < lengths - 1)[first] | (lengths[first] < 5),
        CAPITAL: (~small_start | name) & ((capitals < lengths) | (lengths < 4))[first],
        UPPER: shouting[first],
    }
    variants = []
    for case, on in allowed.items():
        variants.append(part := arcs.compress(on))
        part["cases"] = UPPER if case == UPPER else (case, LOWER, LOWER)
        part["cases"][part["words"] < 0] = LOWER
        if case != UPPER:  # a later word has a capital only if the query has one to spare
            variants.append(
                later := part.compress(
                    (part["words"][:, 1] >= 0) & (capitals[part["first"]] > case)
                )
            )
            later["cases"][:, 1] = CAPITAL
    return joined(variants)
