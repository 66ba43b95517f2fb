"""Score each candidate in its context, by the noisy channel (Kernighan, Church and Gale, 1990).

Neighbouring changes are chosen together by iterated conditional modes (Besag, 1986): every
candidate is scored between its neighbours' best readings so far, and those are then updated. Unlike
beam search, each round is one pass of array operations over the whole batch.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import places, ranks
from ocrspell.correction.candidates.table import (
    covered,
    joined,
    new_candidates,
    row_sums,
    span_sums,
    touches,
)
from ocrspell.correction.text.letters import CAPITAL, LOWER, UPPER
from ocrspell.correction.text.symbols import EDGE, MAX_WORDS, POSSESSIVE, STOP
from ocrspell.correction.text.token_kinds import WORD
from ocrspell.correction.text.tokens import LOOSE, NEW_BLOCK, SPACE, Tokens
from ocrspell.correction.vocabulary import MIXED_CASE_COST, FormTable, Vocabulary

REACH = 2  # of a trigram, on each side
TEMPERATURE = 1.25  # n-grams are surer than they should be
Scorer = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
BREAK_EVEN_GAIN = 1.5  # at which a change is as likely right as wrong, before the classifier
NO_RIVAL = -20.0  # the gain that stands for none
# How often a word that is no name has a capital: by how many of its neighbours have one,
CAPITAL_AMONG = np.array([0.015, 0.08, 0.25])
CAPITAL_IN_VERSE = 0.08  # more, if it opens a line
CAPITAL_QUOTED, CAPITAL_AFTER_STOP, CAPITAL_IN_FRAGMENT, CAPITAL_SPLIT_OFF = 0.4, 0.7, 0.15, 0.03
UPPER_AMONG = np.array([0.01, 0.4, 0.85])  # and how often it is all capitals
CERTAIN = 0.99


class Scores(NamedTuple):
    gain: np.ndarray  # over leaving the tokens alone
    context_gain: np.ndarray  # the language model's part of that
    margin: np.ndarray  # over the best other change to any of the tokens
    posterior: np.ndarray

    def of(self, chosen: np.ndarray) -> "Scores":
        return Scores(*(column[chosen] for column in self))


class Lattice:
    """The tokens as they were read, against which candidates are scored."""

    def __init__(self, tokens: Tokens, forms: FormTable, words: Vocabulary) -> None:
        self.tokens, self.forms, self.words = tokens, forms, words
        # Each token as it stands.
        self.kept = new_candidates(np.arange(len(tokens)), forms.word[tokens.form])
        self.kept["cases"][:, 0] = forms.case[tokens.form]

    def take_as_read(self, candidates: np.ndarray) -> np.ndarray:
        """Apply the candidates that change no character, and return the others.

        Such a candidate shows that an unknown token is right: it is two words parted at a line end,
        or half of a hyphenated word.
        """
        unchanged = candidates["confusions"][:, 0] == 0
        if not unchanged.any():
            return candidates
        same = candidates.compress(unchanged)
        singles = same[same["first"] == same["last"]]
        costs, kept = (self.local_costs(own)[1] for own in (singles, self.kept[singles["first"]]))
        better = (ranks(singles["first"], costs) == 0) & (costs < kept)
        self.kept[singles["first"][better]] = singles[better]
        halves = same[same["first"] < same["last"]]
        whole = np.zeros(len(self.tokens), bool)
        whole[covered(halves)[1]] = True
        # The neighbours' context is the word, not its halves.
        self.kept["words"][whole] = -1
        self.kept["words"][halves["first"]] = halves["words"]
        return candidates.compress(~unchanged & ~touches(candidates, whole))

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

    def case_costs(self, candidates: np.ndarray) -> np.ndarray:
        rows, columns = np.nonzero(candidates["words"] >= 0)
        words, cases = candidates["words"][rows, columns], candidates["cases"][rows, columns]
        capital, upper = (odds.take(candidates["first"].take(rows)) for odds in self._case_odds)
        capital = np.where(columns, CAPITAL_SPLIT_OFF, capital)
        capital += (CERTAIN - capital) * self.words.capital(words)
        upper += (CERTAIN - upper) * self.words.upper(words)
        odds = np.where(cases == CAPITAL, capital, 1 - capital) * (1 - upper)
        costs = -np.log(np.where(cases == UPPER, upper, odds))
        return np.bincount(rows, np.where(cases > UPPER, MIXED_CASE_COST, costs), len(candidates))

    def local_costs(self, candidates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the candidates' costs without the language model's, and with unigrams for it."""
        return self._local_costs(candidates, self.case_costs(candidates))

    def _local_costs(
        self, candidates: np.ndarray, case_costs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        costs, words = (
            candidates["error_cost"] - candidates["saved"] + case_costs,
            candidates["words"],
        )
        return costs + row_sums(self.words.spelling(words)), costs + row_sums(
            self.words.prior(words)
        )

    @cached_property
    def kept_case_costs(self) -> np.ndarray:
        return self.case_costs(self.kept)

    @cached_property
    def kept_costs(self) -> tuple[np.ndarray, np.ndarray]:
        """The `local_costs` of each token as it stands."""
        return self._local_costs(self.kept, self.kept_case_costs)

    def score(self, candidates: np.ndarray, own: np.ndarray, earlier_gains: np.ndarray) -> Scores:
        """Score the candidates among the readings that `earlier_gains` favour."""
        context_gain = self.in_context(candidates, earlier_gains, self.words.model.context_costs)
        gain = (context_gain + span_sums(self.kept_costs[0], candidates) - own).round(6)
        margin, posterior = _compete(candidates, gain, len(self.tokens))
        return Scores(gain, context_gain, margin, posterior)

    def class_gains(self, candidates: np.ndarray, gains: np.ndarray) -> np.ndarray:
        """Give by how much each candidate's word classes fit better than those that were read."""
        return self.in_context(candidates, gains, self.words.model.class_costs)

    def in_context(
        self, candidates: np.ndarray, earlier_gains: np.ndarray, score: Scorer
    ) -> np.ndarray:
        """Give each candidate's gain by a language model."""
        count, first = len(self.tokens), candidates["first"]
        single = first == candidates["last"]
        chosen = places(single & (earlier_gains > BREAK_EVEN_GAIN))
        chosen = chosen[ranks(first[chosen], -earlier_gains[chosen]) == 0]
        readings = self.kept["words"].copy()
        readings[first[chosen]] = candidates["words"][chosen]
        path = _Path(self.tokens, self.words, readings, score)
        joins = places(~single)
        # The path's own readings are asked for at each token, and through each run.
        own_first = np.concatenate((np.arange(count), first[joins]))
        own_last = np.concatenate((np.arange(count), candidates["last"][joins]))
        offered = joined([candidates, self.kept.take(first[chosen])])
        costs, kept = path.costs(offered, own_first, own_last)
        costs, kept[first[chosen]] = costs[: len(candidates)], costs[len(candidates) :]
        gains = kept[first] - costs
        # A run is compared with the path through it, plus what that path gained over the text.
        gained = np.zeros(count)
        gained[first[chosen]] = gains[chosen]
        gains[joins] = kept[count:] + span_sums(gained, candidates.take(joins)) - costs[joins]
        return gains


class _Path:
    """One reading of every token, as the sequence of symbols that the language model sees."""

    def __init__(
        self, tokens: Tokens, words: Vocabulary, readings: np.ndarray, score: Scorer
    ) -> None:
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

    def costs(
        self, candidates: np.ndarray, first: np.ndarray, last: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Score each candidate in place of its tokens, and the given runs of the path itself."""
        windows = np.empty((len(candidates), MAX_WORDS + 2 * REACH), np.int32)
        begin, after = self.begin[candidates["first"]], self.after[candidates["last"]]
        for i in range(REACH):
            windows[:, i] = self.symbols.take(begin - REACH + i)
            windows[:, i - REACH] = self.symbols.take(after + i)
        windows[:, REACH:-REACH] = self.words.symbols(candidates["words"])
        sizes = row_sums(candidates["words"] >= 0).astype(np.int64)
        after = (sizes + 2 * REACH).cumsum() + (len(self.symbols) - REACH)
        symbols = np.concatenate((self.symbols, windows[windows >= 0]))
        costs, _ = self.score(symbols)
        costs[symbols == EDGE] = 0
        # Running totals in integers, so that no sum depends on what else is in the batch.
        totals = np.zeros(len(costs) + 1, np.int64)
        np.rint(costs * 1000).astype(np.int64).cumsum(out=totals[1:])
        own = totals.take(self.after.take(last) + REACH) - totals.take(self.begin.take(first))
        return (totals.take(after + REACH) - totals.take(after - sizes)) / 1000, own / 1000


def _compete(
    candidates: np.ndarray, gains: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Give each candidate's margin over its best rival, and its posterior probability."""
    single = candidates["first"] == candidates["last"]
    best_single = np.zeros(count)
    np.maximum.at(best_single, candidates["first"][single], gains[single])
    owners, tokens = covered(candidates)
    # A run also gives up the best changes to its other tokens.
    scores = (gains - span_sums(best_single, candidates))[owners] + best_single[tokens]
    top, second = np.full((2, count), NO_RIVAL)
    np.maximum.at(top, tokens, scores)
    leading = scores == top[tokens]
    np.maximum.at(second, tokens[~leading], scores[~leading])
    scale = np.maximum(top, BREAK_EVEN_GAIN)
    odds = np.exp((scores - scale[tokens]) / TEMPERATURE)
    totals = np.bincount(tokens, odds, count) + np.exp((BREAK_EVEN_GAIN - scale) / TEMPERATURE)
    margin, posterior = np.full((2, len(candidates)), np.inf)
    np.minimum.at(margin, owners, scores - np.where(leading, second[tokens], top[tokens]))
    np.minimum.at(posterior, owners, odds / totals[tokens])
    return margin, posterior
