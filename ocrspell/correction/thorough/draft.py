"""A window's draft as a row of pieces, each with its language-model cost and error cost."""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ocrspell.correction.language_model.llama.network import Network
from ocrspell.correction.normalize.typography import FOR_THE_MODEL
from ocrspell.correction.thorough.decoder import Decoder
from ocrspell.correction.thorough.dictionary import Dictionary
from ocrspell.correction.thorough.section import Section
from ocrspell.correction.thorough.window import WORD, Replacement, Swap, Window

LONGEST_ACRONYM = 4
SMALL_IN_TITLES = frozenset("a an and as at be by for from in is of on or the to with".split())
_CAPITALS = re.compile(r"(?<![^\W_])[A-Z]{2,}(?![^\W_])|(?<=')S\b")


class Piece(NamedTuple):
    """A reading of some characters: mostly a word or a run of marks, with the space before it."""

    start: int
    end: int
    text: str
    confusions: float
    changes: tuple[Replacement, ...] | None = None  # if they are known


class Draft:
    def __init__(
        self, window: Window, section: Section, dictionary: Dictionary, network: Network
    ) -> None:
        self.window, self.section, self.dictionary = window, section, dictionary
        self._encode, read = network.tokenizer.encode, window.read
        words = WORD.findall(f"{read} {window.draft}")
        dictionary.remember([*words, *map(str.lower, words)])
        self.pieces = [self._drafted(*span) for span in pairwise(window.cuts)]
        self.number_at = {cut: number for number, cut in enumerate(window.cuts)}
        tokens = [self.tokens_of(piece.start, piece.text) for piece in self.pieces]
        self.decoder = Decoder(network, [token for own in tokens for token in own])
        self.first_tokens = list(accumulate(map(len, tokens), initial=len(network.opening)))
        # Totals before each piece: the model's cost, that cost capped, and the error cost.
        plain = np.append(0, self.decoder.costs.cumsum())[self.first_tokens]
        capped = np.minimum(np.diff(plain), [self.cost_cap(piece) for piece in self.pieces])
        confusions = [piece.confusions for piece in self.pieces]
        self.totals = np.column_stack((plain, np.cumsum([0, *capped]), np.cumsum([0, *confusions])))
        # For each place in what was read.
        self.prefix_costs = np.interp(range(len(read) + 1), window.cuts, self.totals[:, 1:].sum(1))

    def tokens_of(self, start: int, text: str) -> list[int]:
        """Tokenise a piece. Capitals become title case, of which the model knows more."""
        after_word = self.window.read[start - 1 : start].isalnum()

        def quiet(match: re.Match[str]) -> str:
            word = match[0].lower()
            if word == "s" or (after_word and word in SMALL_IN_TITLES):
                return word
            info = self.dictionary.info(word)
            is_word = len(word) > LONGEST_ACRONYM or (
                info.trust and not self.dictionary.acronym(word)
            )
            return word.capitalize() if is_word else match[0]

        return self._encode(text if text.islower() else _CAPITALS.sub(quiet, text))

    def cost_cap(self, piece: Piece) -> float:
        start, end = (self.window.places.item(at) for at in piece[:2])
        return self.section.cost_cap(piece.text, self.window.draft[max(start - 2, 0) : end + 2])

    def piece_of(self, swap: Swap) -> Piece:
        read, cost = self.window.read, self.section.confusions.cost
        confusions = sum(cost(new, read[start:end]) for start, end, new, _ in swap.changes)
        return Piece(swap.start, swap.end, swap.new, confusions, swap.changes)

    def _drafted(self, start: int, end: int) -> Piece:
        if drafted := self.window.drafted_in(start, end):
            return self.piece_of(self.window.swap(drafted[0]))
        return Piece(start, end, self.window.read[start:end].translate(FOR_THE_MODEL), 0.0, ())
