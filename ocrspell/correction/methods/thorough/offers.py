"""The pieces that might come next at a place: words that look like what was read, words that the
model expects, and what was read itself.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough import likeness
from ocrspell.correction.methods.thorough.draft import Draft, Piece
from ocrspell.correction.methods.thorough.likeness import CAPITAL, LIST, SITE, UPPER
from ocrspell.correction.methods.thorough.literal import Literal
from ocrspell.correction.methods.thorough.llama.layout import COST_STEPS
from ocrspell.correction.methods.thorough.passes import State
from ocrspell.correction.methods.thorough.sites import SPACES, lay_out
from ocrspell.correction.methods.thorough.trie import STEPS

# For a sound word and for a doubted one:
LOOKED_FOR = (1.0, 5.0)  # by how much a word's frequency may make it dearer than the draft
DEAREST_EXPECTED = (9.0, 11.0)
SPREAD, SPREAD_INSIDE = 8.0, 5.0  # how much worse than the best at its place a word may be
FIRST_PART = 5.0  # the least that it costs to get inside a word
LIKELIER, UNLIKELIER = 1.5, 4.0  # than its frequency says: a word's usual cost, and its greatest


class Offer(NamedTuple):
    gain: float  # the worth of its end, less a guess at its cost
    piece: Piece


class _Shelf(NamedTuple):
    """The offers at a place that do not depend on what came before."""

    pieces: list[Piece]
    first_tokens: np.ndarray  # -1 for a piece without text
    later_costs: np.ndarray
    ceilings: np.ndarray
    left: np.ndarray  # the worth of its end, less its slips


class Offers:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.read, self.book = draft, draft.stretch.read, draft.book
        layout = lay_out(draft)
        self.sites, self.doubted, self.on_draft = layout.sites, layout.doubted, layout.on_draft
        self._literal, self._tables = Literal(draft, layout), draft.section.slips.tables
        self._shelves: dict[int, _Shelf] = {}
        for site in range(len(self.read) - 1, 0, -1):
            if not layout.boundary[site] and (copy := self._literal.copy(site)):
                left = self.worth(copy.end) - copy.slips - _spelt_out(copy.text)
                self.sites.worth[site] = left * STEPS

        places = np.arange(len(self.on_draft))
        bars = draft.paid[np.maximum.accumulate(places * self.on_draft)]
        bars += FIRST_PART * ~layout.boundary - np.take(LOOKED_FOR, self.doubted)
        spreads = np.where(layout.boundary, SPREAD, SPREAD_INSIDE)
        self._similar = likeness.similar(
            (self.book.extras, draft.section.own_trie, self.book.lexicon),
            self.sites,
            self._tables,
            (bars * STEPS).astype(np.int64),
            (spreads * STEPS).astype(np.int32),
            ~self.on_draft,
            round(LIKELIER * STEPS),
        )[::-1]
        self._first_similar = self._similar[:, SITE].searchsorted(np.append(places, len(places)))

    def worth(self, place: int) -> float:
        return self.sites.worth.item(place) / STEPS

    def at(self, site: int, state: State, bar: float) -> list[Offer]:
        """Those whose gain passes the bar, best first."""
        shelf = self._shelves.get(site) or self._shelves.setdefault(site, self._shelf(site))
        costs = state.next_costs[shelf.first_tokens] / COST_STEPS + shelf.later_costs
        gains = shelf.left - np.minimum(costs, shelf.ceilings) * (shelf.first_tokens >= 0)
        offers = [Offer(gains.item(i), shelf.pieces[i]) for i in np.flatnonzero(gains >= bar)]
        if self.sites.cases[site]:
            offers += self._expected(site, state, bar)
        return sorted(offers, key=lambda offer: -offer.gain)

    def _expected(self, site: int, state: State, bar: float) -> Iterator[Offer]:
        dearest = int(DEAREST_EXPECTED[self.doubted.item(site)] * COST_STEPS)
        tokens = np.flatnonzero(state.next_costs <= dearest)
        tokens = tokens[self.book.word_tokens[bool(self._lead(site))][tokens]]
        found = likeness.expected(
            tokens,
            (state.next_costs[tokens] * (STEPS / COST_STEPS)).astype(int),
            self.book.token_points,
            self.sites,
            self._tables,
            site,
            int(bar * STEPS),
        )
        for _, _, token, case, end, slips, _, gain in found.tolist():
            if piece := self._word(site, end, self.book.token_words[token], case, slips):
                yield Offer(gain / STEPS, piece)

    def _shelf(self, site: int) -> _Shelf:
        guesses = dict(self._looking_alike(site))
        guesses |= {piece: _spelt_out(piece.text) for piece in self._literal.at(site)}
        rows = []
        for piece, guess in guesses.items():
            tokens = self.draft.tokens_of(site, piece.text) or [-1]
            later, left = _later_tokens(guess, len(tokens) - 1), self.worth(piece.end) - piece.slips
            rows.append((tokens[0], later, guess + UNLIKELIER, left))
        first_tokens, *columns = np.array(rows).reshape(-1, 4).T
        return _Shelf(list(guesses), first_tokens.astype(int), *columns)

    def _looking_alike(self, site: int) -> Iterator[tuple[Piece, float]]:
        found = self._similar[slice(*self._first_similar[site : site + 2])]
        lists = self.book.extra_words, self.draft.section.own_words
        listed = iter(
            self.book.model.lexicon.spell(found[found[:, LIST] == len(lists), likeness.WORD])
        )
        for _, source, number, case, end, slips, guess, _ in found.tolist():
            word = lists[source][number] if source < len(lists) else next(listed)
            if piece := self._word(site, end, word, case, slips):
                yield piece, guess / STEPS

    def _word(self, site: int, end: int, word: str, case: int, slips: int) -> Piece | None:
        lead = self._lead(site)
        if case == UPPER:
            if sum(map(str.isupper, self.read[site:end])) < 2:
                return None
            word = word.upper()
        elif case == CAPITAL and word in self.book.spellings:
            return self._literal.piece(site, end, lead + self.book.spellings[word])
        elif case == CAPITAL:
            word = word.capitalize()
        return Piece(site, end, lead + word, slips / STEPS)

    def _lead(self, site: int) -> str:
        return " " * bool(self.sites.lost_space[site] or self.read[site] in SPACES)


def _later_tokens(word_cost: float, count: int) -> float:
    """A guess, from a word's cost out of context, at that of its tokens after the first."""
    return min(max(0.6 * (word_cost - 9), 1.0), 3.0 * count)


def _spelt_out(text: str) -> float:
    """A guess at the cost of what no list has."""
    return 2.0 * len(text.strip()) + 6 * text.strip()[:1].isalpha() + 2
