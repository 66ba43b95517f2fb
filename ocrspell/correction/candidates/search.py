"""Find the words that a string may stand for: gather candidates cheaply, then align the best."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import places, ranges, ranks, run_starts
from ocrspell.correction.candidates.pruning import Unaligned, score
from ocrspell.correction.candidates.scan import ScanWidth, WordScan
from ocrspell.correction.candidates.table import CANDIDATE, Query, joined, new_candidates, row_sums
from ocrspell.correction.candidates.trie_walk import TrieSearch
from ocrspell.correction.error_model.costs import ErrorModel
from ocrspell.correction.model import Model
from ocrspell.correction.text.letters import BREAK, plain
from ocrspell.correction.text.punctuation import INNOCENT, lead_costs, trail_costs
from ocrspell.correction.text.symbols import UNKNOWN
from ocrspell.correction.vocabulary import Vocabulary

CACHE_SIZE = 200_000
AT_ONCE = 3000  # searches: their guesses are most of the memory that correcting takes
# Rough costs, for choosing what is worth aligning.
SPACE_COST, EDIT_COST = 5.0, 4.0
ROUGHNESS = 0.5  # how far a rough cost may be over the bound
COMMON_WORD = 8.0  # such a word beside a damaged one may have lost its space
INNER_WORD, INNER_LETTER = 5.0, 2.5  # almost any two or three letters are some rare word
MIDDLE_WORD = 10.0  # the costliest word that is looked for between two others
CONVINCING_CONFUSION, CONVINCING_WORD = 5.5, 11.5  # these need no rivals from further away
CONFUSION_BESIDE_SPLIT = 6.5
SHORT_STRING = 4  # characters: so short a string is near some word by chance
SHORTEST_WITH_DOUBLES = 7  # for two wrongly doubled letters; one is a confusion like any other
NO_SPLITS, CLEAN_SPLITS, DAMAGED_SPLITS = range(3)
# Tells apart the phrases that one query is offered. A lone word is not mixed with anything.
_WORD_HASH = np.array([1, 0x9E3779B97F, 0xC2B2AE3D27])
_GAPS = re.compile(rf"\W* \W*|[\n{BREAK}]")


@dataclass(frozen=True, eq=False)
class SearchLimits:
    """How widely to search. Instances are constants, and are compared by identity."""

    confusion: float  # the costliest single confusion to try on the whole lexicon
    aligned: int
    results: int
    scan_width: ScanWidth | None = None
    splits: int = NO_SPLITS
    exhaustive: bool = False  # look further even when a near word is convincing


class Search(NamedTuple):
    query: Query
    bound: int  # the most that a candidate may cost, words included
    limits: SearchLimits


class _Halves(NamedTuple):
    """Strings that may be a common word and a damaged one."""

    owner: np.ndarray
    word: np.ndarray
    word_first: np.ndarray
    rests: list[str]


class Searcher:
    """Searches the lexicon and caches the results, since text repeats its words and errors."""

    def __init__(self, model: Model, error_model: ErrorModel) -> None:
        self.lexicon, self.error_model = model.lexicon, error_model
        self._trie_search = TrieSearch(model.lexicon, error_model)
        self._lookalikes = WordScan(model.lexicon, model.scan, error_model)
        elisions = model.lexicon.find(model.style.elisions)
        self._elisions = elisions[elisions != UNKNOWN]
        self._cache: dict[str, bytes] = {}

    def find(
        self, searches: Sequence[Search], words: Vocabulary, also: Sequence[Unaligned] = ()
    ) -> list[np.ndarray]:
        """Give the searches' candidates, numbered by `first`, then those of each of `also`."""
        if len(self._cache) > CACHE_SIZE:
            self._cache = {}  # a new one, since another thread may be reading the old
        cache = self._cache
        # Strings are hashed once, and the garbage collector need not search them.
        keys = [
            f"{q.lead}\f{q.core}\f{q.trail}\f{bound:02}{id(limits)}"
            for q, bound, limits in searches
        ]
        unknown = {
            key: search for key, search in zip(keys, searches, strict=True) if key not in cache
        }
        new = sorted(unknown, key=len)  # strings of one length share their tables
        others = [] if new else score(also, words, self.error_model)
        for start in range(0, len(new), AT_ONCE):
            asked = new[start : start + AT_ONCE]
            parts = [self._gather([unknown[key] for key in asked]), *(() if start else also)]
            candidates, *scored = score(parts, words, self.error_model)
            others += scored
            edges = candidates["first"].searchsorted(np.arange(len(asked) + 1)) * CANDIDATE.itemsize
            packed = candidates.tobytes()
            cache.update(
                zip(asked, [packed[a:b] for a, b in pairwise(edges.tolist())], strict=True)
            )
        found = [cache[key] for key in keys]
        candidates = np.frombuffer(bytearray().join(found), CANDIDATE)
        candidates["first"] = np.arange(len(found)).repeat(
            [len(f) // CANDIDATE.itemsize for f in found]
        )
        return [candidates, *others]

    def _gather(self, searches: list[Search]) -> Unaligned:
        queries, bounds, limits = zip(*searches, strict=True)
        strings = [bare(query) for query in queries]
        lengths = np.array(list(map(len, strings)))
        columns = [(own.confusion, own.aligned, own.results, own.splits) for own in limits]
        confusion, aligned, results, splits = np.array(columns).T
        parts = [self._themselves(queries, strings)]
        whole_splits, halves = self._splits(strings, lengths, splits)
        near, damaged_splits = self._one_confusion_away(queries, strings, confusion, halves)
        parts += [near, *whole_splits, damaged_splits]
        parts += self._further_away(searches, strings, lengths, near)
        marks = [lead_costs(lead)[-1] + trail_costs(trail)[0] for lead, _, trail in queries]
        candidates = self._likeliest(joined(parts), np.add(bounds, marks) + ROUGHNESS, aligned)
        return Unaligned(queries, candidates, np.array(bounds).take(candidates["first"]), results)

    def _themselves(self, queries: Sequence[Query], strings: list[str]) -> np.ndarray:
        """Offer the word that a string spells, if it was read in pieces or in mixed case."""
        odd = [i for i, query in enumerate(queries) if not _is_plain(query.core)]
        if not odd:
            return joined([])
        found = self.lexicon.find([strings[i].lower() for i in odd])
        return _guesses(np.array(odd)[found != UNKNOWN], 0, found[found != UNKNOWN])

    def _one_confusion_away(
        self, queries: Sequence[Query], strings: list[str], confusions: np.ndarray, halves: _Halves
    ) -> tuple[np.ndarray, np.ndarray]:
        """Find the words one confusion away, alone or beside a common word."""
        marked = [
            (i, text)
            for i, query in enumerate(queries)
            if query.lead or query.trail
            for text in _with_marks(query, strings[i])
        ]
        owners = np.array([*range(len(strings)), *(i for i, _ in marked)])
        index, found, costs = self._trie_search.one_confusion(
            [*strings, *(text for _, text in marked), *halves.rests],
            np.concatenate(
                (confusions.take(owners), np.full(len(halves.rests), CONFUSION_BESIDE_SPLIT))
            ),
        )
        whole = index < len(owners)
        near = _guesses(owners.take(index[whole]), costs[whole], found[whole])
        on = places(~whole & (self.lexicon.cost.take(found) < CONVINCING_WORD))
        half, other = index.take(on) - len(owners), found.take(on)
        word = halves.word.take(half)
        pair = np.where(halves.word_first.take(half), (word, other), (other, word))
        return near, _guesses(halves.owner.take(half), SPACE_COST + costs.take(on), *pair)

    def _further_away(
        self, searches: list[Search], strings: list[str], lengths: np.ndarray, near: np.ndarray
    ) -> list[np.ndarray]:
        """Find words several confusions away, for strings that no near word explains."""
        common = self.lexicon.cost.take(near["words"][:, 0]) < CONVINCING_WORD
        explained = np.zeros(len(searches), bool)
        explained[near["first"][common & (near["error_cost"] < CONVINCING_CONFUSION)]] = True
        explained &= lengths > SHORT_STRING
        asked: dict[SearchLimits, list[int]] = {}
        for i, ((_, _, limits), done) in enumerate(zip(searches, explained.tolist(), strict=True)):
            if limits.scan_width and (limits.exhaustive or not done):
                asked.setdefault(limits, []).append(i)
        parts = []
        for limits, members in asked.items():
            assert limits.scan_width
            texts = [
                (i, text) for i in members for text in _readings(searches[i].query, strings[i])
            ]
            index, found, costs = self._lookalikes.find(
                [text for _, text in texts], limits.scan_width
            )
            parts.append(_guesses(np.array([i for i, _ in texts]).take(index), costs, found))
            if limits.splits and (long := [i for i in members if _may_have_doubles(strings[i])]):
                index, found = self._trie_search.doublings([strings[i] for i in long])
                parts.append(_guesses(np.array(long).take(index), 2 * EDIT_COST, found))
            if limits.exhaustive:
                index, found, edits = self._lookalikes.within_edits([strings[i] for i in members])
                parts.append(_guesses(np.array(members).take(index), EDIT_COST * edits, found))
        return parts

    def _likeliest(
        self, candidates: np.ndarray, bounds: np.ndarray, most: np.ndarray
    ) -> np.ndarray:
        """Keep the cheapest few of each query's distinct rough candidates."""
        totals = candidates["error_cost"] + row_sums(
            self.lexicon.cost.take(candidates["words"], mode="clip")
        )
        on = places(totals <= bounds.take(candidates["first"]))
        first, totals = candidates["first"].take(on).astype(np.int64), totals.take(on)
        offers = row_sums(candidates["words"].take(on, 0) * _WORD_HASH) & (1 << 40) - 1
        keys = first << 40 | offers
        order = keys.argsort()
        starts = places(run_starts(keys.take(order)))
        cheapest, order = np.minimum.reduceat(totals.take(order), starts), order.take(starts)
        first = first.take(order)
        return candidates.take(on.take(order[ranks(first, cheapest) < most.take(first)]))

    def _splits(
        self, strings: list[str], lengths: np.ndarray, kinds: np.ndarray
    ) -> tuple[list[np.ndarray], _Halves]:
        """Split each string into two or three words in every likely way."""
        asked = places(kinds != NO_SPLITS)
        if not len(asked):
            return [], _Halves(asked, asked, asked, [])
        inner = self._trie_search.inner_words([strings[i] for i in asked.tolist()])
        inner[:, 0] = asked.take(inner[:, 0])
        owner, start, end, word = inner.T
        cost, size, rest = self.lexicon.cost.take(word), end - start, lengths.take(owner) - end
        likely = cost < INNER_WORD + INNER_LETTER * size
        is_head, is_tail = likely & (start == 0) & (rest > 0), likely & (start > 0) & (rest == 0)
        heads, tails = inner[is_head], inner[is_tail]
        middles = inner[likely & (start > 0) & (rest > 0) & (cost < MIDDLE_WORD)]
        h, t = _adjoining(heads, tails)
        found = [_guesses(heads[h, 0], SPACE_COST, heads[h, 3], tails[t, 3])]
        h, m = _adjoining(heads, middles)
        pair, t = _adjoining(middles[m], tails)
        three = (heads[h[pair], 3], middles[m[pair], 3], tails[t, 3])
        found.append(_guesses(tails[t, 0], 2 * SPACE_COST, *three))
        if len(self._elisions):
            after = tails[tails[:, 1] <= 3].repeat(len(self._elisions), 0)
            elided = np.resize(self._elisions, len(after))
            found.append(_guesses(after[:, 0], 2 * EDIT_COST, elided, after[:, 3]))
        sound = (is_head | is_tail) & (cost < COMMON_WORD) & (size > 1) & (start + rest > 3)
        owner, start, end, word = inner[sound & (kinds.take(owner) == DAMAGED_SPLITS)].T
        spans = zip(owner.tolist(), start.tolist(), end.tolist(), strict=True)
        rests = [strings[i][:a] if a else strings[i][b:] for i, a, b in spans]
        return found, _Halves(owner, word, start == 0, rests)


def _is_plain(core: str) -> bool:
    return core.isalpha() and core[1:] == core[1:].lower()


def _may_have_doubles(string: str) -> bool:
    return len(string) >= SHORTEST_WITH_DOUBLES and string.isalpha()


def _with_marks(query: Query, string: str) -> list[str]:
    """List the string with the marks beside it taken for letters."""
    lead, _, trail = query
    if len(string) > SHORT_STRING and trail in (",", ".") and not lead:
        return []
    endings = [string + trail[:n] for n in range(1, min(len(trail), 2) + 1)]
    return [lead[-1] + string, *endings] if lead else endings


def bare(query: Query) -> str:
    """Give the query's characters without the gaps between them."""
    core = query.core
    if not core.isalpha() and not (core := core.replace(" ", "")).isalpha():
        core = _GAPS.sub("", query.core)
    return plain(core)


def _readings(query: Query, string: str) -> list[str]:
    """List the string with odd marks beside it as letters, and without the marks inside it."""
    if string.isalnum() and not query.lead and not query.trail:
        return [string]
    lead, trail = query.lead[-1:], query.trail[:1]
    with_marks = lead * (lead not in INNOCENT) + string + trail * (trail not in INNOCENT)
    letters = "".join(filter(str.isalnum, string))
    return list(dict.fromkeys((with_marks, letters if len(letters) < len(string) - 1 else string)))


def _guesses(queries: np.ndarray, costs: np.ndarray | float, *words: np.ndarray) -> np.ndarray:
    candidates = new_candidates(queries, *words)
    candidates["error_cost"] = costs
    return candidates


def _adjoining(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pair the inner words of one string of which one starts where the other ends."""
    starts = right[:, 0] << 16 | right[:, 1]
    order = starts.argsort(kind="stable")
    starts, wanted = starts.take(order), left[:, 0] << 16 | left[:, 2]
    low = starts.searchsorted(wanted)
    lefts, rights = ranges(low, starts.searchsorted(wanted, "right") - low)
    return lefts, order.take(rights)
