"""The pieces that may extend a hypothesis at a place.

They are words that look like what was read, words that the language model expects, and the
rule-based candidates.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrspell.correction.language_model.llama.layout import COST_STEPS
from ocrspell.correction.thorough import fuzzy_search
from ocrspell.correction.thorough.decoder import State
from ocrspell.correction.thorough.draft import Draft, Piece
from ocrspell.correction.thorough.fuzzy_search import CAPITAL, LIST, SITE, UPPER
from ocrspell.correction.thorough.rules import RuleCandidates
from ocrspell.correction.thorough.sites import SPACES, lay_out
from ocrspell.correction.thorough.trie import STEPS

# For a sound word and for a suspect one:
LOOKED_FOR = (1.0, 5.0)  # by how much a word's frequency may make it costlier than the draft
MAX_EXPECTED_COST = (9.0, 11.0)
SPREAD, SPREAD_INSIDE = 8.0, 5.0  # how much worse than the best at its place a word may be
FIRST_PART = 5.0  # the least that it costs to get inside a word
LIKELIER, UNLIKELIER = 1.5, 4.0  # than its frequency says: a word's usual cost, and its greatest


class Expansion(NamedTuple):
    gain: float  # the budget of its end, less a guess at its cost
    piece: Piece


class _Store(NamedTuple):
    """The expansions at a place that do not depend on what came before."""

    pieces: list[Piece]
    first_tokens: np.ndarray  # -1 for a piece without text
    later_costs: np.ndarray
    cost_caps: np.ndarray
    left: np.ndarray  # the budget of its end, less its confusions


class Expansions:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.read, self.dictionary = draft, draft.window.read, draft.dictionary
        layout = lay_out(draft)
        self.sites, self.suspect, self.on_draft = layout.sites, layout.suspect, layout.on_draft
        self._rules, self._tables = RuleCandidates(draft, layout), draft.section.confusions.tables
        self._stores: dict[int, _Store] = {}
        for site in range(len(self.read) - 1, 0, -1):
            if not layout.boundary[site] and (copy := self._rules.copy(site)):
                left = self.budget(copy.end) - copy.confusions - _spelt_out(copy.text)
                self.sites.budget[site] = left * STEPS

        places = np.arange(len(self.on_draft))
        thresholds = draft.prefix_costs[np.maximum.accumulate(places * self.on_draft)]
        thresholds += FIRST_PART * ~layout.boundary - np.take(LOOKED_FOR, self.suspect)
        spreads = np.where(layout.boundary, SPREAD, SPREAD_INSIDE)
        self._similar = fuzzy_search.similar(
            tuple(words.trie for words in draft.section.word_lists),
            self.sites,
            self._tables,
            (thresholds * STEPS).astype(np.int64),
            (spreads * STEPS).astype(np.int32),
            ~self.on_draft,
            round(LIKELIER * STEPS),
        )[::-1]
        self._first_similar = self._similar[:, SITE].searchsorted(np.append(places, len(places)))

    def budget(self, place: int) -> float:
        return self.sites.budget.item(place) / STEPS

    def at(self, site: int, state: State, threshold: float) -> list[Expansion]:
        """List the expansions at a site whose gain passes the threshold, best first."""
        store = self._stores.get(site) or self._stores.setdefault(site, self._store(site))
        costs = state.next_costs[store.first_tokens] / COST_STEPS + store.later_costs
        gains = store.left - np.minimum(costs, store.cost_caps) * (store.first_tokens >= 0)
        expansions = [
            Expansion(gains.item(i), store.pieces[i]) for i in np.flatnonzero(gains >= threshold)
        ]
        if self.sites.cases[site]:
            expansions += self._expected(site, state, threshold)
        return sorted(expansions, key=lambda expansion: -expansion.gain)

    def _expected(self, site: int, state: State, threshold: float) -> Iterator[Expansion]:
        max_cost = int(MAX_EXPECTED_COST[self.suspect.item(site)] * COST_STEPS)
        tokens = np.flatnonzero(state.next_costs <= max_cost)
        tokens = tokens[self.dictionary.word_tokens[bool(self._lead(site))][tokens]]
        found = fuzzy_search.expected(
            tokens,
            (state.next_costs[tokens] * (STEPS / COST_STEPS)).astype(int),
            self.dictionary.token_points,
            self.sites,
            self._tables,
            site,
            int(threshold * STEPS),
        )
        for _, _, token, case, end, confusions, _, gain in found.tolist():
            if piece := self._word(site, end, self.dictionary.token_words[token], case, confusions):
                yield Expansion(gain / STEPS, piece)

    def _store(self, site: int) -> _Store:
        guesses = dict(self._looking_alike(site))
        guesses |= {piece: _spelt_out(piece.text) for piece in self._rules.at(site)}
        rows = []
        for piece, guess in guesses.items():
            tokens = self.draft.tokens_of(site, piece.text) or [-1]
            later, left = (
                _later_tokens(guess, len(tokens) - 1),
                self.budget(piece.end) - piece.confusions,
            )
            rows.append((tokens[0], later, guess + UNLIKELIER, left))
        first_tokens, *columns = np.array(rows).reshape(-1, 4).T
        return _Store(list(guesses), first_tokens.astype(int), *columns)

    def _looking_alike(self, site: int) -> Iterator[tuple[Piece, float]]:
        found = self._similar[slice(*self._first_similar[site : site + 2])]
        spelled = [
            iter(words.lexicon.spell(found[found[:, LIST] == source, fuzzy_search.WORD]))
            for source, words in enumerate(self.draft.section.word_lists)
        ]
        for _, source, _, case, end, confusions, guess, _ in found.tolist():
            if piece := self._word(site, end, next(spelled[source]), case, confusions):
                yield piece, guess / STEPS

    def _word(self, site: int, end: int, word: str, case: int, confusions: int) -> Piece | None:
        lead = self._lead(site)
        if case == UPPER:
            if sum(map(str.isupper, self.read[site:end])) < 2:
                return None
            word = word.upper()
        elif case == CAPITAL and word in self.dictionary.spellings:
            return self._rules.piece(site, end, lead + self.dictionary.spellings[word])
        elif case == CAPITAL:
            word = word.capitalize()
        return Piece(site, end, lead + word, confusions / STEPS)

    def _lead(self, site: int) -> str:
        return " " * bool(self.sites.lost_space[site] or self.read[site] in SPACES)


def _later_tokens(word_cost: float, count: int) -> float:
    """A guess, from a word's cost out of context, at that of its tokens after the first."""
    return min(max(0.6 * (word_cost - 9), 1.0), 3.0 * count)


def _spelt_out(text: str) -> float:
    """A guess at the cost of what no list has."""
    return 2.0 * len(text.strip()) + 6 * text.strip()[:1].isalpha() + 2
