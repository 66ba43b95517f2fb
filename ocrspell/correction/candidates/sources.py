"""Collect the candidates: every change worth weighing for a token or a run of tokens."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, places, ranges, run_ranks, run_starts
from ocrspell.correction.candidates.digits_and_case import (
    number_candidates,
    small_letter_candidates,
)
from ocrspell.correction.candidates.joins import INTACT, NEAR, WIDE, Runs, find_runs
from ocrspell.correction.candidates.pruning import Unaligned
from ocrspell.correction.candidates.scan import ScanWidth
from ocrspell.correction.candidates.search import (
    CLEAN_SPLITS,
    DAMAGED_SPLITS,
    Search,
    Searcher,
    SearchLimits,
    bare,
)
from ocrspell.correction.candidates.table import (
    LONGEST_RUN,
    Query,
    joined,
    new_candidates,
    row_sums,
)
from ocrspell.correction.candidates.user_words import UserWords
from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.text.letters import CAPITAL, LOWER
from ocrspell.correction.text.punctuation import INNOCENT, has_odd_mark
from ocrspell.correction.text.symbols import NUMBER
from ocrspell.correction.text.token_kinds import NUMERIC, TITLES, WORD
from ocrspell.correction.text.tokens import SPACE, Form, Tokens
from ocrspell.correction.vocabulary import RARE, FormTable, Vocabulary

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
NOUN_CAPITAL, NOUN_COST = 0.45, 8.0  # a word that has a capital so often, and is no commoner
EXPLAINED = 5.0  # a repeated word is itself an error if another reading is this much cheaper
MAX_OWN_EDITS, LETTERS_PER_EDIT = 3, 3
OWN_WORD_RESULTS = 2
OWN_WORD_CONFUSIONS = (
    16.0  # the most that may lie between a string and a word of the user or the text
)


class _Sites(NamedTuple):
    """Runs of tokens, each with the number of the query that stands for it."""

    first: np.ndarray
    last: np.ndarray
    query: np.ndarray

    def spread(self, candidates: np.ndarray) -> np.ndarray:
        """Each query's candidates, once for each of its sites."""
        starts = candidates["first"].searchsorted(self.query)
        ends = candidates["first"].searchsorted(self.query, "right")
        sites, index = ranges(starts, ends - starts)
        candidates = candidates.take(index)
        candidates["first"], candidates["last"] = self.first[sites], self.last[sites]
        return candidates


def find_candidates(
    tokens: Tokens, forms: FormTable, words: Vocabulary, searcher: Searcher, user: UserWords | None
) -> np.ndarray:
    trusted = (words.trust(forms.word) == LISTED).tolist()
    queries = list(map(_query, tokens.forms, trusted))
    changeable = _changeable(tokens, forms)
    singles = _single_candidates(queries, changeable, forms, words, searcher)
    best = forms.cost.copy()
    np.minimum.at(best, singles["first"], _unigram_cost(singles, words))
    runs = find_runs(tokens, forms, words, changeable, best)

    index = np.arange(len(tokens))
    everywhere = _Sites(index, index, tokens.form)
    joins = _Sites(runs.first, runs.last, np.arange(len(runs.first)))
    doubtful = (changeable & (forms.length > 2) & (forms.cost > RARE))[tokens.form]
    unsure = _Sites(
        np.concatenate((index[doubtful], joins.first)),
        np.concatenate((index[doubtful], joins.last)),
        np.concatenate((tokens.form[doubtful], joins.query + len(queries))),
    )
    repeated = _repeated_forms(tokens, forms, best)
    unsure, own = _own_words(tokens, unsure, queries + runs.queries, repeated, forms, words, user)
    run_candidates, own_candidates = _run_candidates(runs, own, words, searcher)
    own_candidates = unsure.spread(own_candidates)
    found = [
        everywhere.spread(singles),
        joins.spread(run_candidates),
        small_letter_candidates(tokens, forms, words),
        everywhere.spread(number_candidates(tokens.forms, forms, words)),
        own_candidates.compress(
            (own_candidates["confusions"][:, 0] != 0)
            | (own_candidates["last"] > own_candidates["first"])
        ),
    ]
    return _without_repeats(_sparing_numbers(joined(found), tokens, forms, words), doubtful)


def _changeable(tokens: Tokens, forms: FormTable) -> np.ndarray:
    short_number = (forms.kind == NUMERIC) & (forms.length <= 2)
    return ((forms.kind == WORD) | short_number) & [f.core not in TITLES for f in tokens.forms]


def _sparing_numbers(
    candidates: np.ndarray, tokens: Tokens, forms: FormTable, words: Vocabulary
) -> np.ndarray:
    """A small number can be a misread word only inside a sentence, with a word right after it."""
    kind = forms.kind[tokens.form]
    word_follows = (tokens.link == SPACE) & (tokens.mark < 0) & tokens.after(kind == WORD, False)
    stays = ((kind == NUMERIC) & ~word_follows)[candidates["first"]] & (
        candidates["last"] == candidates["first"]
    )
    return candidates.compress(~stays | (words.symbols(candidates["words"][:, 0]) == NUMBER))


def _find(
    queries: list[Query],
    bounds: np.ndarray,
    kinds: dict[SearchLimits, np.ndarray],
    words: Vocabulary,
    searcher: Searcher,
    also: Sequence[Unaligned] = (),
) -> list[np.ndarray]:
    """Search each marked kind of query with its own reach."""
    index, kind = np.array(list(kinds.values())).T.nonzero()
    limits, reaches = np.minimum(bounds.take(index), HIGHEST_BOUND).astype(int), list(kinds)
    columns = zip(index.tolist(), limits.tolist(), kind.tolist(), strict=True)
    searches = [Search(queries[i], limit, reaches[k]) for i, limit, k in columns]
    candidates, *others = searcher.find(searches, words, also)
    candidates["first"] = index.take(candidates["first"])
    return [candidates, *others]


def _run_candidates(
    runs: Runs, also: Unaligned, words: Vocabulary, searcher: Searcher
) -> tuple[np.ndarray, np.ndarray]:
    """The runs' candidates, and those of other guesses, which are scored along with them."""
    kinds = {RUN: runs.search == NEAR, BROKEN_RUN: runs.search == WIDE}
    intact = runs.search[runs.spelled["first"]] == INTACT
    candidates = runs.spelled.compress(~intact)
    guesses = [
        Unaligned(runs.queries, candidates, runs.bounds[candidates["first"]], RUN.results),
        also,
    ]
    searched, spelled, others = _find(runs.queries, runs.bounds, kinds, words, searcher, guesses)
    candidates = joined([runs.spelled.compress(intact), spelled, searched])
    candidates["saved"] += runs.marks[candidates["first"]]
    return candidates.take(candidates["first"].argsort(kind="stable")), others


def _query(form: Form, trusted: bool) -> Query:
    lead, core, trail, kind = form
    if (trusted or kind == NUMERIC) and INNOCENT.issuperset(lead + trail):
        return Query("", core, "")
    return Query(lead, core.replace("’", "'"), trail)


def _unigram_cost(candidates: np.ndarray, words: Vocabulary) -> np.ndarray:
    return (
        row_sums(words.prior(candidates["words"])) + candidates["error_cost"] - candidates["saved"]
    )


def _single_candidates(
    queries: list[Query],
    changeable: np.ndarray,
    forms: FormTable,
    words: Vocabulary,
    searcher: Searcher,
) -> np.ndarray:
    max_cost = np.where(forms.length <= TINY_LETTERS, KNOWN_IF_TINY, KNOWN_OTHERWISE)
    known = (words.trust(forms.word) > 0) & (forms.cost < max_cost)
    known &= np.array([not has_odd_mark(lead, trail) for lead, _, trail in queries], bool)
    short = forms.length <= SHORT_LETTERS
    sure = (forms.length >= SURE_LETTERS) & (forms.cost < RARE) & (forms.case <= CAPITAL)
    kinds = {SHORT: known & short, KNOWN: known & ~short & ~sure, DOUBTFUL: ~known}
    bounds = forms.cost + np.where(known, KNOWN_MARGIN, UNKNOWN_MARGIN)
    kinds = {reach: marked & changeable for reach, marked in kinds.items()}
    (candidates,) = _find(queries, bounds, kinds, words, searcher)
    same = (candidates["words"][:, 0] == forms.word[candidates["first"]]) & (
        candidates["words"][:, 1] < 0
    )
    # The word itself is worth offering only to fix a stray capital inside it.
    case = forms.case[candidates["first"]]
    stray = (
        (case > CAPITAL)
        & (case != candidates["cases"][:, 0])
        & (candidates["confusions"][:, 0] != 0)
    )
    stray &= ~words.case_unknown(candidates["words"][:, 0])  # it may be an iPhone
    # A noun with no capital is the end of a compound, not a word that has lost its space.
    second, small = candidates["words"][:, 1], candidates["cases"][:, 1] == LOWER
    compound = (
        (second >= 0)
        & small
        & (words.capital(second) > NOUN_CAPITAL)
        & (words.prior(second) > NOUN_COST)
    )
    return candidates.compress(~(same & ~stray) & ~(compound & (case == CAPITAL)))


def _repeated_forms(tokens: Tokens, forms: FormTable, best: np.ndarray) -> np.ndarray:
    """A token for each rare word that its section repeats and that no better word explains."""
    sound = (
        (forms.kind == WORD)
        & (forms.length > 3)
        & (forms.cost > RARE)
        & (best > forms.cost - EXPLAINED)
    )
    index = places((sound & (forms.marks + forms.digits == 0))[tokens.form])
    keys = tokens.section[index] << 32 | forms.word[tokens.form[index]]
    order = keys.argsort(kind="stable")
    return np.sort(index[order[run_ranks(keys[order]) == 1]])


def _own_words(
    tokens: Tokens,
    sites: _Sites,
    queries: list[Query],
    repeated: np.ndarray,
    forms: FormTable,
    words: Vocabulary,
    user: UserWords | None,
) -> tuple[_Sites, Unaligned]:
    """Unaligned among the words that the section repeats, and the user's; and where they belong."""
    pairs, inverse = grouped(tokens.section[sites.first] << 32 | sites.query)
    sites = _Sites(sites.first, sites.last, inverse)
    if not len(pairs) or not (user or len(repeated)):
        return sites, Unaligned([], joined([]), np.zeros(0), 0)
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import cdist

    asked = [queries[i] for i in (pairs & 0xFFFFFFFF).tolist()]
    strings = [bare(query).lower() for query in asked]
    lengths = np.array([len(string) for string in strings])
    found, sections = [], tokens.section[repeated]
    for section in dict.fromkeys(sections.tolist()):
        own = tokens.form[repeated[sections == section]]
        low, high = np.searchsorted(pairs >> 32, (section, section + 1))
        edits = cdist(
            strings[low:high],
            [forms.folded[i] for i in own.tolist()],
            scorer=Levenshtein.distance,
            dtype=np.uint8,
        )
        rows, columns = np.nonzero(
            edits <= np.minimum(lengths[low:high, None] // LETTERS_PER_EDIT, MAX_OWN_EDITS)
        )
        found.append(new_candidates(rows + low, forms.word[own[columns]]))
    if user:
        index, near, _ = user.scan.find([bare(query) for query in asked], USER_SCAN)
        found.append(new_candidates(index, words.number(user.lexicon.spell(near))))
    candidates = joined(found)
    # The bound is on the confusions alone: what counts is not how rare the word is elsewhere.
    bounds = OWN_WORD_CONFUSIONS + words.prior(candidates["words"][:, 0])
    return sites, Unaligned(asked, candidates, bounds, OWN_WORD_RESULTS)


def _without_repeats(candidates: np.ndarray, doubtful: np.ndarray) -> np.ndarray:
    """The lexicon, the section and the user can offer the same word for the same tokens."""
    index = places(doubtful[candidates["first"]] | (candidates["last"] > candidates["first"]))
    index = index[candidates["words"][index, 1] < 0]
    part = candidates.take(index)
    keys = (part["first"].astype(np.int64) * LONGEST_RUN + part["last"] - part["first"]) << 26
    keys |= part["words"][:, 0] << 2 | part["cases"][:, 0]
    order = np.argsort(keys, kind="stable")
    wanted = np.ones(len(candidates), bool)
    wanted[index[order[~run_starts(keys[order])]]] = False
    return candidates.compress(wanted)
