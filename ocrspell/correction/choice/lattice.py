"""Weigh each arc in its context.

Neighbouring changes are chosen together by turns: every arc is scored between its neighbours' best
readings so far, the best readings are updated, and the arcs are scored again. Unlike a beam over
the sentence, each turn is one pass of array operations over the whole batch.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, places, ranks
from ocrspell.correction.candidates.arcs import (
    MAX_WORDS,
    covered,
    joined,
    new_arcs,
    row_sums,
    span_sums,
    touches,
)
from ocrspell.correction.candidates.numbering import MIXED_CASE_COST, FormTable, Words
from ocrspell.correction.text.letters import CAPITAL, LOWER, UPPER
from ocrspell.correction.text.protection import WORD
from ocrspell.correction.text.symbols import EDGE, POSSESSIVE, STOP
from ocrspell.correction.text.tokens import LOOSE, NEW_BLOCK, SPACE, Tokens

REACH = 2  # of a trigram, on each side
TEMPERATURE = 1.25  # n-grams are surer than they should be
Scorer = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
DOUBT = 1.5  # the gain at which a change is as likely right as wrong, before the decider
NO_RIVAL = -20.0  # the gain that stands for none
# How often a word that is no name has a capital: by how many of its neighbours have one,
CAPITAL_AMONG = np.array([0.015, 0.08, 0.25])
CAPITAL_IN_VERSE = 0.08  # more, if it opens a line
CAPITAL_QUOTED, CAPITAL_AFTER_STOP, CAPITAL_IN_FRAGMENT, CAPITAL_SPLIT_OFF = 0.4, 0.7, 0.15, 0.03
UPPER_AMONG = np.array([0.01, 0.4, 0.85])  # and how often it is all capitals
CERTAIN = 0.99


class Fit(NamedTuple):
    """How some readings fit their context."""

    cost: np.ndarray  # of the words and the two after them
    found: np.ndarray  # the longest n-gram at the first word, the one after, and the next

    def of(self, chosen: np.ndarray | slice) -> "Fit":
        return Fit(self.cost[chosen], self.found[chosen])


class Weights(NamedTuple):
    gain: np.ndarray  # over leaving the tokens alone
    context_gain: np.ndarray  # the language model's part of that
    margin: np.ndarray  # over the best other change to any of the tokens
    belief: np.ndarray
    fit: Fit
    kept_fit: Fit  # for the first token left alone

    def of(self, chosen: np.ndarray) -> "Weights":
        columns = (self.gain, self.context_gain, self.margin, self.belief)
        gain, context_gain, margin, belief = (column[chosen] for column in columns)
        return Weights(
            gain, context_gain, margin, belief, self.fit.of(chosen), self.kept_fit.of(chosen)
        )


class Lattice:
    def __init__(self, tokens: Tokens, forms: FormTable, words: Words) -> None:
        self.tokens, self.forms, self.words = tokens, forms, words
        self.kept = new_arcs(np.arange(len(tokens)), forms.word[tokens.form])  # each as it stands
        self.kept["cases"][:, 0] = forms.case[tokens.form]

    def take_as_read(self, arcs: np.ndarray) -> np.ndarray:
        """Act on the arcs that change nothing, and return the others.

        Such an arc shows that an unknown token is sound: two words parted at a line end, or the
        halves of a hyphenated word.
        """
        unchanged = arcs["slips"][:, 0] == 0
        same = arcs.compress(unchanged)
        singles = same[same["first"] == same["last"]]
        costs = self.plain_costs(singles)
        better = (ranks(singles["first"], costs) == 0) & (costs < self.kept_plain[singles["first"]])
        self.kept[singles["first"][better]] = singles[better]
        del self.kept_plain
        halves = same[same["first"] < same["last"]]
        whole = np.zeros(len(self.tokens), bool)
        whole[covered(halves)[1]] = True
        # The neighbours' context is the word, not its halves.
        self.kept["words"][whole] = -1
        self.kept["words"][halves["first"]] = halves["words"]
        return arcs.compress(~unchanged & ~touches(arcs, whole))

    @cached_property
    def word_keys(self) -> np.ndarray:
        """For each token, one number for its section and its word."""
        return self.tokens.section << 32 | self.forms.word[self.tokens.form]

    @cached_property
    def word_groups(self) -> np.ndarray:
        """The same, numbered from 0."""
        return grouped(self.word_keys)[1]

    @cached_property
    def twins(self) -> np.ndarray:
        """How often each token's word occurs in its section."""
        return np.bincount(self.word_groups)[self.word_groups]

    @cached_property
    def _case_odds(self) -> tuple[np.ndarray, np.ndarray]:
        """How likely each place is to give any word a capital, or to have it all in capitals."""
        tokens, forms = self.tokens, self.forms
        case = np.where(forms.kind == WORD, forms.case, LOWER)[tokens.form]
        upper, capital = case == UPPER, case == CAPITAL
        titled = tokens.before(capital | upper, False) * 1 + tokens.after(capital | upper, False)
        odds = CAPITAL_AMONG[titled] + CAPITAL_IN_VERSE * tokens.before(tokens.ends_line, False)
        opened = np.array([bool(form.lead) for form in tokens.forms])[tokens.form]
        link = tokens.before(tokens.link, SPACE)
        odds[opened | (link >= LOOSE) & (link < NEW_BLOCK)] = CAPITAL_QUOTED
        odds[tokens.before(tokens.mark, STOP) == STOP] = CAPITAL_AFTER_STOP
        fragment = tokens.around(tokens.mark == STOP, len(tokens)) == 0  # not a sentence
        odds[fragment & (tokens.before(tokens.mark, EDGE) == EDGE)] = CAPITAL_IN_FRAGMENT
        shouted = tokens.before(upper, False) * 1 + tokens.after(upper, False)
        return odds, UPPER_AMONG[shouted]

    def case_costs(self, arcs: np.ndarray) -> np.ndarray:
        rows, columns = np.nonzero(arcs["words"] >= 0)
        words, cases = arcs["words"][rows, columns], arcs["cases"][rows, columns]
        capital, upper = (odds.take(arcs["first"].take(rows)) for odds in self._case_odds)
        capital = np.where(columns, CAPITAL_SPLIT_OFF, capital)
        capital += (CERTAIN - capital) * self.words.capital(words)
        upper += (CERTAIN - upper) * self.words.upper(words)
        odds = np.where(cases == CAPITAL, capital, 1 - capital) * (1 - upper)
        costs = -np.log(np.where(cases == UPPER, upper, odds))
        return np.bincount(rows, np.where(cases > UPPER, MIXED_CASE_COST, costs), len(arcs))

    def own_costs(self, arcs: np.ndarray) -> np.ndarray:
        """Every cost of the arcs but the language model's."""
        spelling = row_sums(self.words.spelling(arcs["words"]))
        return arcs["channel"] - arcs["saved"] + spelling + self.case_costs(arcs)

    def plain_costs(self, arcs: np.ndarray) -> np.ndarray:
        """The arcs' costs with word frequencies in place of context."""
        priors = row_sums(self.words.prior(arcs["words"]))
        return arcs["channel"] - arcs["saved"] + priors + self.case_costs(arcs)

    @cached_property
    def kept_plain(self) -> np.ndarray:
        return self.plain_costs(self.kept)

    @cached_property
    def kept_own(self) -> np.ndarray:
        return self.own_costs(self.kept)

    def plain_gains(self, arcs: np.ndarray) -> np.ndarray:
        return span_sums(self.kept_plain, arcs) - self.plain_costs(arcs)

    def weigh(self, arcs: np.ndarray, own: np.ndarray, earlier_gains: np.ndarray) -> Weights:
        """Score the arcs among the readings that `earlier_gains` favour."""
        context_gain, fit, kept_fit = self.in_context(
            arcs, earlier_gains, self.words.model.context_costs
        )
        gain = (context_gain + span_sums(self.kept_own, arcs) - own).round(6)
        margin, belief = _compete(arcs, gain, len(self.tokens))
        return Weights(gain, context_gain, margin, belief, fit, kept_fit)

    def class_fits(self, arcs: np.ndarray, gains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How much better than the text each arc's kinds of word fit there, and how well."""
        gain, fit, _ = self.in_context(arcs, gains, self.words.model.class_costs)
        return gain, -fit.cost

    def in_context(
        self, arcs: np.ndarray, earlier_gains: np.ndarray, score: Scorer
    ) -> tuple[np.ndarray, Fit, Fit]:
        """Each arc's gain by a scorer, its fit, and the fit of its first token left alone."""
        count, first = len(self.tokens), arcs["first"]
        single = first == arcs["last"]
        chosen = places(single & (earlier_gains > DOUBT))
        chosen = chosen[ranks(first[chosen], -earlier_gains[chosen]) == 0]
        readings = self.kept["words"].copy()
        readings[first[chosen]] = arcs["words"][chosen]
        path = _Path(self.tokens, self.words, readings, score)
        joins = places(~single)
        # The path's own readings are asked for at each token, and through each run.
        own_first = np.concatenate((np.arange(count), first[joins]))
        own_last = np.concatenate((np.arange(count), arcs["last"][joins]))
        fits, kept_fit = path.fits(
            joined([arcs, self.kept.take(first[chosen])]), own_first, own_last
        )
        fit, changed = fits.of(slice(len(arcs))), fits.of(slice(len(arcs), None))
        kept_fit.cost[first[chosen]], kept_fit.found[first[chosen]] = changed.cost, changed.found
        context_gain = kept_fit.cost[first] - fit.cost
        # A run is compared with the path through it, plus what that path gained over the text.
        gained = np.zeros(count)
        gained[first[chosen]] = context_gain[chosen]
        through = kept_fit.cost[count:]
        context_gain[joins] = through + span_sums(gained, arcs.take(joins)) - fit.cost[joins]
        return context_gain, fit, kept_fit.of(first)


class _Path:
    """One reading of every token, as the sequence of symbols that the language model sees."""

    def __init__(self, tokens: Tokens, words: Words, readings: np.ndarray, score: Scorer) -> None:
        self.words, self.score = words, score
        slots = np.full((len(tokens), MAX_WORDS + 2 + REACH), -1, np.int32)
        slots[:, :MAX_WORDS] = words.symbols(readings)
        slots[tokens.possessive, MAX_WORDS] = POSSESSIVE
        slots[:, MAX_WORDS + 1] = tokens.mark
        slots[tokens.section_span[1] - 1, -REACH:] = EDGE
        filled = slots >= 0
        self.symbols = np.concatenate((np.full(REACH, EDGE, np.int32), slots[filled]))
        sizes = row_sums(filled).astype(np.int64)
        self.begin = np.cumsum(sizes) - sizes + REACH
        self.after = self.begin + row_sums(readings >= 0)

    def fits(self, arcs: np.ndarray, first: np.ndarray, last: np.ndarray) -> tuple[Fit, Fit]:
        """How each arc fits if it alone replaces its tokens, and how runs of the path itself do."""
        windows = np.empty((len(arcs), MAX_WORDS + 2 * REACH), np.int32)
        begin, after = self.begin[arcs["first"]], self.after[arcs["last"]]
        for i in range(REACH):
            windows[:, i] = self.symbols.take(begin - REACH + i)
            windows[:, i - REACH] = self.symbols.take(after + i)
        windows[:, REACH:-REACH] = self.words.symbols(arcs["words"])
        sizes = row_sums(arcs["words"] >= 0).astype(np.int64)
        after = (sizes + 2 * REACH).cumsum() + (len(self.symbols) - REACH)
        symbols = np.concatenate((self.symbols, windows[windows >= 0]))
        costs, found = self.score(symbols)
        costs[symbols == EDGE] = 0
        # Running totals in integers, so that no sum depends on what else is in the batch.
        totals = np.zeros(len(costs) + 1, np.int64)
        np.rint(costs * 1000).astype(np.int64).cumsum(out=totals[1:])
        own = _fit(totals, found, self.begin.take(first), self.after.take(last))
        return _fit(totals, found, after - sizes, after), own


def _fit(totals: np.ndarray, found: np.ndarray, begin: np.ndarray, after: np.ndarray) -> Fit:
    cost = (totals.take(after + REACH) - totals.take(begin)) / 1000
    return Fit(cost, found.take((begin, after, after + 1)).T)


def _compete(arcs: np.ndarray, gains: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Each arc's lead over its best rival, and its share of belief among them and no change."""
    single = arcs["first"] == arcs["last"]
    best_single = np.zeros(count)
    np.maximum.at(best_single, arcs["first"][single], gains[single])
    owners, tokens = covered(arcs)
    # A run also gives up the best changes to its other tokens.
    scores = (gains - span_sums(best_single, arcs))[owners] + best_single[tokens]
    top, second = np.full((2, count), NO_RIVAL)
    np.maximum.at(top, tokens, scores)
    leading = scores == top[tokens]
    np.maximum.at(second, tokens[~leading], scores[~leading])
    scale = np.maximum(top, DOUBT)
    odds = np.exp((scores - scale[tokens]) / TEMPERATURE)
    totals = np.bincount(tokens, odds, count) + np.exp((DOUBT - scale) / TEMPERATURE)
    margin, belief = np.full((2, len(arcs)), np.inf)
    np.minimum.at(margin, owners, scores - np.where(leading, second[tokens], top[tokens]))
    np.minimum.at(belief, owners, odds / totals[tokens])
    return margin, belief
