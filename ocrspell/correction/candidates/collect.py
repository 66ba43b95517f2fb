"""Collect the arcs: every change worth weighing for a token or a run of tokens."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, places, ranges, run_ranks, run_starts
from ocrspell.correction.candidates.arcs import LONGEST_RUN, Query, joined, new_arcs, row_sums
from ocrspell.correction.candidates.common_scan import Net
from ocrspell.correction.candidates.digits_and_case import number_arcs, small_letter_arcs
from ocrspell.correction.candidates.joins import INTACT, NEAR, WIDE, Runs, find_runs
from ocrspell.correction.candidates.numbering import RARE, FormTable, Words
from ocrspell.correction.candidates.scoring import Guesses
from ocrspell.correction.candidates.search import (
    CLEAN_SPLITS,
    DAMAGED_SPLITS,
    Reach,
    Search,
    Searcher,
    bare,
)
from ocrspell.correction.candidates.user_words import UserWords
from ocrspell.correction.prior.lexicon import LISTED
from ocrspell.correction.text.letters import CAPITAL, LOWER
from ocrspell.correction.text.protection import NUMERIC, TITLES, WORD
from ocrspell.correction.text.punctuation import INNOCENT, has_odd_mark
from ocrspell.correction.text.symbols import NUMBER
from ocrspell.correction.text.tokens import SPACE, Form, Tokens

SHORT = Reach(slip=7.2, aligned=6, results=5, splits=CLEAN_SPLITS)
KNOWN = Reach(slip=5.3, aligned=4, results=4)
DOUBTFUL = Reach(slip=6.6, aligned=18, results=8, net=Net(9.5, 18), splits=DAMAGED_SPLITS)
RUN = Reach(slip=5.5, aligned=3, results=2)
BROKEN_RUN = Reach(slip=5.7, aligned=8, results=3, net=Net(6.5, 7, 13.5))
USER_NET = Net(6, 3)
# How much dearer than the text as it stands a candidate may be, before context has its say.
KNOWN_MARGIN, UNKNOWN_MARGIN = 6.5, 6.0
HIGHEST_BOUND = 56.0
# Short strings are so often some rare word by chance that only common ones count as known.
TINY_LETTERS, KNOWN_IF_TINY, KNOWN_OTHERWISE = 4, RARE - 2, RARE + 2
SHORT_LETTERS, SURE_LETTERS = 5, 10  # a common word as long as the second is not looked at
NOUN_CAPITAL, NOUN_COST = 0.45, 8.0  # a word that has a capital so often, and is no commoner
EXPLAINED = 5.0  # a repeated word is itself an error if another reading is this much cheaper
MOST_OWN_EDITS, LETTERS_PER_EDIT = 3, 3
OWN_WORD_RESULTS = 2
OWN_WORD_SLIPS = 16.0  # the most that may lie between a string and a word of the user or the text


class _Sites(NamedTuple):
    """Runs of tokens, each with the number of the query that stands for it."""

    first: np.ndarray
    last: np.ndarray
    query: np.ndarray

    def spread(self, arcs: np.ndarray) -> np.ndarray:
        """Each query's arcs, once for each of its sites."""
        starts = arcs["first"].searchsorted(self.query)
        ends = arcs["first"].searchsorted(self.query, "right")
        sites, index = ranges(starts, ends - starts)
        arcs = arcs.take(index)
        arcs["first"], arcs["last"] = self.first[sites], self.last[sites]
        return arcs


def find_arcs(
    tokens: Tokens, forms: FormTable, words: Words, searcher: Searcher, user: UserWords | None
) -> np.ndarray:
    trusted = (words.trust(forms.word) == LISTED).tolist()
    queries = list(map(_query, tokens.forms, trusted))
    changeable = _changeable(tokens, forms)
    singles = _single_arcs(queries, changeable, forms, words, searcher)
    best = forms.cost.copy()
    np.minimum.at(best, singles["first"], _plain_cost(singles, words))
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
    run_arcs, own_arcs = _run_arcs(runs, own, words, searcher)
    own_arcs = unsure.spread(own_arcs)
    found = [
        everywhere.spread(singles),
        joins.spread(run_arcs),
        small_letter_arcs(tokens, forms, words),
        everywhere.spread(number_arcs(tokens.forms, forms, words)),
        own_arcs.compress((own_arcs["slips"][:, 0] != 0) | (own_arcs["last"] > own_arcs["first"])),
    ]
    return _without_repeats(_sparing_numbers(joined(found), tokens, forms, words), doubtful)


def _changeable(tokens: Tokens, forms: FormTable) -> np.ndarray:
    short_number = (forms.kind == NUMERIC) & (forms.length <= 2)
    return ((forms.kind == WORD) | short_number) & [f.core not in TITLES for f in tokens.forms]


def _sparing_numbers(
    arcs: np.ndarray, tokens: Tokens, forms: FormTable, words: Words
) -> np.ndarray:
    """A small number can be a misread word only inside a sentence, with a word right after it."""
    kind = forms.kind[tokens.form]
    word_follows = (tokens.link == SPACE) & (tokens.mark < 0) & tokens.after(kind == WORD, False)
    stays = ((kind == NUMERIC) & ~word_follows)[arcs["first"]] & (arcs["last"] == arcs["first"])
    return arcs.compress(~stays | (words.symbols(arcs["words"][:, 0]) == NUMBER))


def _find(
    queries: list[Query],
    bounds: np.ndarray,
    kinds: dict[Reach, np.ndarray],
    words: Words,
    searcher: Searcher,
    also: Sequence[Guesses] = (),
) -> list[np.ndarray]:
    """Search each marked kind of query with its own reach."""
    index, kind = np.array(list(kinds.values())).T.nonzero()
    limits, reaches = np.minimum(bounds.take(index), HIGHEST_BOUND).astype(int), list(kinds)
    columns = zip(index.tolist(), limits.tolist(), kind.tolist(), strict=True)
    searches = [Search(queries[i], limit, reaches[k]) for i, limit, k in columns]
    arcs, *others = searcher.find(searches, words, also)
    arcs["first"] = index.take(arcs["first"])
    return [arcs, *others]


def _run_arcs(
    runs: Runs, also: Guesses, words: Words, searcher: Searcher
) -> tuple[np.ndarray, np.ndarray]:
    """The runs' arcs, and those of other guesses, which are scored along with them."""
    kinds = {RUN: runs.search == NEAR, BROKEN_RUN: runs.search == WIDE}
    intact = runs.search[runs.spelled["first"]] == INTACT
    arcs = runs.spelled.compress(~intact)
    guesses = [Guesses(runs.queries, arcs, runs.bounds[arcs["first"]], RUN.results), also]
    searched, spelled, others = _find(runs.queries, runs.bounds, kinds, words, searcher, guesses)
    arcs = joined([runs.spelled.compress(intact), spelled, searched])
    arcs["saved"] += runs.marks[arcs["first"]]
    return arcs.take(arcs["first"].argsort(kind="stable")), others


def _query(form: Form, trusted: bool) -> Query:
    lead, core, trail, kind = form
    if (trusted or kind == NUMERIC) and INNOCENT.issuperset(lead + trail):
        return Query("", core, "")
    return Query(lead, core.replace("’", "'"), trail)


def _plain_cost(arcs: np.ndarray, words: Words) -> np.ndarray:
    return row_sums(words.prior(arcs["words"])) + arcs["channel"] - arcs["saved"]


def _single_arcs(
    queries: list[Query], changeable: np.ndarray, forms: FormTable, words: Words, searcher: Searcher
) -> np.ndarray:
    dearest = np.where(forms.length <= TINY_LETTERS, KNOWN_IF_TINY, KNOWN_OTHERWISE)
    known = (words.trust(forms.word) > 0) & (forms.cost < dearest)
    known &= np.array([not has_odd_mark(lead, trail) for lead, _, trail in queries], bool)
    short = forms.length <= SHORT_LETTERS
    sure = (forms.length >= SURE_LETTERS) & (forms.cost < RARE) & (forms.case <= CAPITAL)
    kinds = {SHORT: known & short, KNOWN: known & ~short & ~sure, DOUBTFUL: ~known}
    bounds = forms.cost + np.where(known, KNOWN_MARGIN, UNKNOWN_MARGIN)
    kinds = {reach: marked & changeable for reach, marked in kinds.items()}
    (arcs,) = _find(queries, bounds, kinds, words, searcher)
    same = (arcs["words"][:, 0] == forms.word[arcs["first"]]) & (arcs["words"][:, 1] < 0)
    # The word itself is worth offering only to mend a stray capital inside it.
    case = forms.case[arcs["first"]]
    stray = (case > CAPITAL) & (case != arcs["cases"][:, 0]) & (arcs["slips"][:, 0] != 0)
    stray &= ~words.case_unknown(arcs["words"][:, 0])  # it may be an iPhone
    # A noun with no capital is the end of a compound, not a word that has lost its space.
    second, small = arcs["words"][:, 1], arcs["cases"][:, 1] == LOWER
    compound = (
        (second >= 0)
        & small
        & (words.capital(second) > NOUN_CAPITAL)
        & (words.prior(second) > NOUN_COST)
    )
    return arcs.compress(~(same & ~stray) & ~(compound & (case == CAPITAL)))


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
    words: Words,
    user: UserWords | None,
) -> tuple[_Sites, Guesses]:
    """Guesses among the words that the section repeats, and the user's; and where they belong."""
    pairs, inverse = grouped(tokens.section[sites.first] << 32 | sites.query)
    sites = _Sites(sites.first, sites.last, inverse)
    if not len(pairs) or not (user or len(repeated)):
        return sites, Guesses([], joined([]), np.zeros(0), 0)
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
            edits <= np.minimum(lengths[low:high, None] // LETTERS_PER_EDIT, MOST_OWN_EDITS)
        )
        found.append(new_arcs(rows + low, forms.word[own[columns]]))
    if user:
        index, near, _ = user.lookalikes.find([bare(query) for query in asked], USER_NET)
        found.append(new_arcs(index, words.number(user.lexicon.spell(near))))
    arcs = joined(found)
    # The bound is on the slips alone: what counts is not how rare the word is elsewhere.
    bounds = OWN_WORD_SLIPS + words.prior(arcs["words"][:, 0])
    return sites, Guesses(asked, arcs, bounds, OWN_WORD_RESULTS)


def _without_repeats(arcs: np.ndarray, doubtful: np.ndarray) -> np.ndarray:
    """The lexicon, the section and the user can offer the same word for the same tokens."""
    index = places(doubtful[arcs["first"]] | (arcs["last"] > arcs["first"]))
    index = index[arcs["words"][index, 1] < 0]
    part = arcs.take(index)
    keys = (part["first"].astype(np.int64) * LONGEST_RUN + part["last"] - part["first"]) << 26
    keys |= part["words"][:, 0] << 2 | part["cases"][:, 0]
    order = np.argsort(keys, kind="stable")
    wanted = np.ones(len(arcs), bool)
    wanted[index[order[~run_starts(keys[order])]]] = False
    return arcs.compress(wanted)
