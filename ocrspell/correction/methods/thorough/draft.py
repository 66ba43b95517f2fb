"""A stretch's draft as a row of pieces, with what the model and the channel ask for each."""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough.llama.network import Network
from ocrspell.correction.methods.thorough.passes import Passes
from ocrspell.correction.methods.thorough.plain import FOR_THE_MODEL
from ocrspell.correction.methods.thorough.section import Section
from ocrspell.correction.methods.thorough.stretch import WORD, Change, Stretch, Swap
from ocrspell.correction.methods.thorough.wordbook import Wordbook

LONGEST_ACRONYM = 4
SMALL_IN_TITLES = frozenset("a an and as at be by for from in is of on or the to with".split())
_CAPITALS = re.compile(r"(?<![^\W_])[A-Z]{2,}(?![^\W_])|(?<=')S\b")


class Piece(NamedTuple):
    """A reading of some characters: mostly a word or a run of marks, with the space before it."""

    start: int
    end: int
    text: str
    slips: float
    changes: tuple[Change, ...] | None = None  # if they are known


class Draft:
    def __init__(
        self, stretch: Stretch, section: Section, book: Wordbook, network: Network
    ) -> None:
        self.stretch, self.section, self.book = stretch, section, book
        self._encode, read = network.tokenizer.encode, stretch.read
        words = WORD.findall(f"{read} {stretch.draft}")
        book.remember([*words, *map(str.lower, words)])
        self.pieces = [self._drafted(*span) for span in pairwise(stretch.cuts)]
        self.number_at = {cut: number for number, cut in enumerate(stretch.cuts)}
        tokens = [self.tokens_of(piece.start, piece.text) for piece in self.pieces]
        self.passes = Passes(network, [token for own in tokens for token in own])
        self.first_tokens = list(accumulate(map(len, tokens), initial=1))
        # Before each piece: by the model as it is, by the model under the ceilings, and the slips.
        plain = np.append(0, self.passes.costs.cumsum())[self.first_tokens]
        capped = np.minimum(np.diff(plain), [self.ceiling(piece) for piece in self.pieces])
        slips = [piece.slips for piece in self.pieces]
        self.totals = np.column_stack((plain, np.cumsum([0, *capped]), np.cumsum([0, *slips])))
        # For each place in what was read.
        self.paid = np.interp(range(len(read) + 1), stretch.cuts, self.totals[:, 1:].sum(1))

    def tokens_of(self, start: int, text: str) -> list[int]:
        """The model knows little of text in capitals, so it is shown that as a title."""
        after_word = self.stretch.read[start - 1 : start].isalnum()

        def quiet(match: re.Match[str]) -> str:
            word = match[0].lower()
            if word == "s" or (after_word and word in SMALL_IN_TITLES):
                return word
            fact = self.book.fact(word)
            is_word = len(word) > LONGEST_ACRONYM or (fact.trust and not self.book.acronym(word))
            return word.capitalize() if is_word else match[0]

        return self._encode(text if text.islower() else _CAPITALS.sub(quiet, text))

    def ceiling(self, piece: Piece) -> float:
        start, end = (self.stretch.places.item(at) for at in piece[:2])
        return self.section.ceiling(piece.text, self.stretch.draft[max(start - 2, 0) : end + 2])

    def piece_of(self, swap: Swap) -> Piece:
        read, cost = self.stretch.read, self.section.slips.cost
        slips = sum(cost(new, read[start:end]) for start, end, new, _ in swap.changes)
        return Piece(swap.start, swap.end, swap.new, slips, swap.changes)

    def _drafted(self, start: int, end: int) -> Piece:
        if drafted := self.stretch.drafted_in(start, end):
            return self.piece_of(self.stretch.swap(drafted[0]))
        return Piece(start, end, self.stretch.read[start:end].translate(FOR_THE_MODEL), 0.0, ())
