"""The candidate sources that search a word list: the lexicon, the section's words or the user's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, keep_freed_memory, places, ranges, run_ranks
from ocrspell.correction.batch import Batch, Resources, shared
from ocrspell.correction.candidates.joins import INTACT, NEAR, WIDE, Runs, find_runs
from ocrspell.correction.candidates.pruning import Unaligned, score
from ocrspell.correction.candidates.scan import ScanWidth, WordScan, index_words
from ocrspell.correction.candidates.search import (
    CLEAN_SPLITS,
    DAMAGED_SPLITS,
    Search,
    Searcher,
    SearchLimits,
    bare,
)
from ocrspell.correction.candidates.table import Query, joined, new_candidates, row_sums
from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.text.letters import CAPITAL
from ocrspell.correction.text.punctuation import INNOCENT, has_odd_mark
from ocrspell.correction.text.token_kinds import NUMERIC, TITLES, WORD
from ocrspell.correction.text.tokens import SPACE, Form
from ocrspell.correction.vocabulary import RARE

SHORT = SearchLimits(confusion=7.2, aligned=6, results=5, splits=CLEAN_SPLITS)
KNOWN = SearchLimits(confusion=5.3, aligned=4, results=4)
DOUBTFUL = SearchLimits(
    confusion=6.6, aligned=18, results=8, scan_width=ScanWidth(9.5, 18), splits=DAMAGED_SPLITS
)
RUN = SearchLimits(confusion=5.5, aligned=3, results=2)
BROKEN_RUN = SearchLimits(confusion=5.7, aligned=8, results=3, scan_width=ScanWidth(6.5, 7, 13.5))
USER_SCAN = ScanWidth(6, 3)
# How much costlier than the text as it stands a candidate may be, before context has its say.
KNOWN_MARGIN, UNKNOWN_MARGIN = 6.5, 6.0
HIGHEST_BOUND = 56.0
# Short strings are so often some rare word by chance that only common ones count as known.
TINY_LETTERS, KNOWN_IF_TINY, KNOWN_OTHERWISE = 4, RARE - 2, RARE + 2
SHORT_LETTERS, SURE_LETTERS = 5, 10  # a common word as long as the second is not looked at
EXPLAINED = 5.0  # a repeated word is itself an error if another reading is this much cheaper
MAX_OWN_EDITS, LETTERS_PER_EDIT = 3, 3
OWN_WORD_RESULTS = 2
OWN_WORD_COST = 16.0  # the highest error cost between a string and a word of the user or the text


class Sites(NamedTuple):
    """Runs of tokens, each with the number of the query that stands for it."""

    first: np.ndarray
    last: np.ndarray
    query: np.ndarray

    def spread(self, candidates: np.ndarray) -> np.ndarray:
        """Repeat each query's candidates for each of its sites."""
        starts = candidates["first"].searchsorted(self.query)
        ends = candidates["first"].searchsorted(self.query, "right")
        sites, index = ranges(starts, ends - starts)
        candidates = candidates.take(index)
        candidates["first"], candidates["last"] = self.first[sites], self.last[sites]
        return candidates


class _FormSearch(NamedTuple):
    """What the search for single tokens found, for each form."""

    queries: list[Query]
    changeable: np.ndarray
    candidates: np.ndarray  # `first` numbers the form
    best: np.ndarray  # the cost of its best reading, out of context


def similar_words(batch: Batch) -> np.ndarray:
    """Offer for each token the words, and the runs of words, that look like it."""
    tokens, index = batch.tokens, np.arange(len(batch.tokens))
    found = Sites(index, index, tokens.form).spread(_search_forms(batch).candidates)
    kind = batch.forms.kind[tokens.form]
    if not (numeric := kind == NUMERIC).any():
        return found
    # A small number can be a misread word only inside a sentence, with a word right after it.
    word_follows = (tokens.link == SPACE) & (tokens.mark < 0) & tokens.after(kind == WORD, False)
    return found.compress(~(numeric & ~word_follows)[found["first"]])


def joined_words(batch: Batch) -> np.ndarray:
    """Offer one word for neighbouring tokens that may be its pieces."""
    runs = _runs(batch)
    if not len(runs.first):
        return runs.spelled
    kinds = {RUN: runs.search == NEAR, BROKEN_RUN: runs.search == WIDE}
    intact = runs.search[runs.spelled["first"]] == INTACT
    spelled = runs.spelled.compress(~intact)
    also = [Unaligned(runs.queries, spelled, runs.bounds[spelled["first"]], RUN.results)]
    searched, spelled = _search(batch, runs.queries, runs.bounds, kinds, also)
    found = joined([runs.spelled.compress(intact), spelled, searched])
    found["saved"] += runs.marks[found["first"]]
    found = found.take(found["first"].argsort(kind="stable"))
    return Sites(runs.first, runs.last, np.arange(len(runs.first))).spread(found)


def own_words(batch: Batch) -> np.ndarray:
    """Offer the user's words, and the rare words that the section repeats, such as its names."""
    tokens, forms, words, user = batch.tokens, batch.forms, batch.words, batch.resources.user
    if not len(repeated := _repeated_words(batch)) and not user:
        return joined([])
    searched, runs = _search_forms(batch), _runs(batch)
    rare = places((searched.changeable & (forms.length > 2) & (forms.cost > RARE))[tokens.form])
    first, last = np.append(rare, runs.first), np.append(rare, runs.last)
    query = np.append(tokens.form[rare], np.arange(len(runs.first)) + len(searched.queries))
    pairs, inverse = grouped(tokens.section[first] << 32 | query)
    every = searched.queries + runs.queries
    asked = [every[i] for i in (pairs & 0xFFFFFFFF).tolist()]
    strings = [bare(query) for query in asked]
    found = _near_repeated_words(batch, strings, pairs >> 32, repeated)
    if user:
        index, near, _ = user_scan(batch.resources).find(strings, USER_SCAN)
        found.append(new_candidates(index, words.number(user.lexicon.spell(near))))
    rough = joined(found)
    # The bound is on the confusions alone: what counts is not how rare the word is elsewhere.
    bounds = OWN_WORD_COST + words.prior(rough["words"][:, 0])
    parts = [Unaligned(asked, rough, bounds, OWN_WORD_RESULTS)]
    own = Sites(first, last, inverse).spread(score(parts, words, batch.resources.error_model)[0])
    return own.compress((own["confusions"][:, 0] != 0) | (own["last"] > own["first"]))


@shared
def searcher(resources: Resources) -> Searcher:
    keep_freed_memory()
    return Searcher(resources.model, resources.error_model)


@shared
def user_scan(resources: Resources) -> WordScan:
    assert resources.user
    lexicon = resources.user.lexicon
    return WordScan(lexicon, index_words(lexicon, len(lexicon)), resources.error_model)


@shared
def _runs(batch: Batch) -> Runs:
    searched = _search_forms(batch)
    return find_runs(batch.tokens, batch.forms, batch.words, searched.changeable, searched.best)


@shared
def _search_forms(batch: Batch) -> _FormSearch:
    """Search once for each distinct form: widely if it is doubtful, narrowly if it is a word."""
    forms, words, trust = batch.forms, batch.words, batch.words.trust(batch.forms.word)
    queries = list(map(_query, batch.tokens.forms, (trust == LISTED).tolist()))
    changeable = (forms.kind == WORD) | (forms.kind == NUMERIC) & (forms.length <= 2)
    changeable &= [form.core not in TITLES for form in batch.tokens.forms]
    max_cost = np.where(forms.length <= TINY_LETTERS, KNOWN_IF_TINY, KNOWN_OTHERWISE)
    known = (trust > 0) & (forms.cost < max_cost)
    known &= [not has_odd_mark(lead, trail) for lead, _, trail in queries]
    short = forms.length <= SHORT_LETTERS
    sure = (forms.length >= SURE_LETTERS) & (forms.cost < RARE) & (forms.case <= CAPITAL)
    kinds = {SHORT: known & short, KNOWN: known & ~short & ~sure, DOUBTFUL: ~known}
    kinds = {limits: marked & changeable for limits, marked in kinds.items()}
    bounds = forms.cost + np.where(known, KNOWN_MARGIN, UNKNOWN_MARGIN)
    found = _changes(batch, _search(batch, queries, bounds, kinds)[0])
    best = forms.cost.copy()
    costs = row_sums(words.prior(found["words"])) + found["error_cost"] - found["saved"]
    np.minimum.at(best, found["first"], costs)
    return _FormSearch(queries, changeable, found, best)


def _search(
    batch: Batch,
    queries: list[Query],
    bounds: np.ndarray,
    kinds: dict[SearchLimits, np.ndarray],
    also: Sequence[Unaligned] = (),
) -> list[np.ndarray]:
    """Search each marked kind of query within its own limits."""
    index, kind = np.array(list(kinds.values())).T.nonzero()
    highest, limits = np.minimum(bounds.take(index), HIGHEST_BOUND).astype(int), list(kinds)
    columns = zip(index.tolist(), highest.tolist(), kind.tolist(), strict=True)
    searches = [Search(queries[i], bound, limits[k]) for i, bound, k in columns]
    found, *others = searcher(batch.resources).find(searches, batch.words, also)
    found["first"] = index.take(found["first"])
    return [found, *others]


def _query(form: Form, trusted: bool) -> Query:
    lead, core, trail, kind = form
    if (trusted or kind == NUMERIC) and INNOCENT.issuperset(lead + trail):
        return Query("", core, "")
    return Query(lead, core.replace("’", "'"), trail)


def _changes(batch: Batch, found: np.ndarray) -> np.ndarray:
    """Drop the forms' candidates that change nothing."""
    (head, second, _), case = found["words"].T, batch.forms.case[found["first"]]
    same = (head == batch.forms.word[found["first"]]) & (second < 0)
    # The word itself is worth offering only to fix a stray capital inside it.
    stray = (case > CAPITAL) & (case != found["cases"][:, 0]) & (found["confusions"][:, 0] != 0)
    stray &= ~batch.words.case_unknown(head)  # it may be an iPhone
    return found.compress(~same | stray)


def _repeated_words(batch: Batch) -> np.ndarray:
    """Give a token for each rare word that its section repeats and that no better word explains."""
    forms = batch.forms
    rare = (forms.kind == WORD) & (forms.length > 3) & (forms.cost > RARE)
    rare &= (_search_forms(batch).best > forms.cost - EXPLAINED) & (forms.marks + forms.digits == 0)
    index = places(rare[batch.tokens.form] & (batch.repeats > 1))
    if not len(index):
        return index
    order = (keys := batch.word_keys[index]).argsort(kind="stable")
    return np.sort(index[order[run_ranks(keys[order]) == 1]])


def _near_repeated_words(
    batch: Batch, strings: list[str], sections: np.ndarray, repeated: np.ndarray
) -> list[np.ndarray]:
    """Pair each string with the repeated words of its section that are a few edits from it."""
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import cdist

    strings, forms = [string.lower() for string in strings], batch.forms
    most = np.minimum(np.array(list(map(len, strings))) // LETTERS_PER_EDIT, MAX_OWN_EDITS)
    found, owners = [], batch.tokens.section[repeated]
    for section in dict.fromkeys(owners.tolist()):
        own = batch.tokens.form[repeated[owners == section]]
        low, high = np.searchsorted(sections, (section, section + 1))
        choices = [forms.folded[i] for i in own.tolist()]
        edits = cdist(strings[low:high], choices, scorer=Levenshtein.distance, dtype=np.uint8)
        rows, columns = np.nonzero(edits <= most[low:high, None])
        found.append(new_candidates(rows + low, forms.word[own[columns]]))
    return found
