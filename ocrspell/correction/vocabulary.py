"""Number every word that a batch of text meets, in the lexicon or not, and describe its forms."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import code_points, grouped, places
from ocrspell.correction.language_model.characters import spelling_costs
from ocrspell.correction.language_model.compounds import compound_costs
from ocrspell.correction.language_model.ngram import STEPS
from ocrspell.correction.lexicon import LISTED, Entry
from ocrspell.correction.model import Model
from ocrspell.correction.text.letters import (
    BREAK,
    CAPITAL,
    LOWER,
    MIXED,
    UPPER,
    case_of,
    fold,
    with_case,
)
from ocrspell.correction.text.symbols import MAX_WORDS, NUMBER, UNKNOWN
from ocrspell.correction.text.token_kinds import NUMERIC, PROTECTED, WORD
from ocrspell.correction.text.tokens import Form

RARE = 12.5  # the cost of a word that occurs four times in a million
DIGIT_COST = 2.3
MIXED_CASE_COST = 8.0
UNLISTED_CAPITAL = 0.6  # most words that no list holds are names
_UNLISTED_UPPER = np.array([0, 0.05 * 255])


class Vocabulary:
    """The lexicon's words, and after them the unknown words of one batch. -1 is no word."""

    def __init__(self, model: Model, user: Mapping[str, Entry]) -> None:
        self.model, self.lexicon, self.user = model, model.lexicon, user
        self._extra: dict[str, int] = {}
        self._classes, self._spelling = np.zeros(1, np.int64), np.zeros(1)
        self._trust, self._capital, self._prior = np.zeros((3, 1))
        self._columns, self._last_listed = model.lexicon.padded_columns, len(model.lexicon) - 1

    def __len__(self) -> int:
        return len(self.lexicon) + len(self._extra)

    def number(self, folded: Sequence[str], found: np.ndarray | None = None) -> np.ndarray:
        """Number folded words. `found` is the lexicon's answer, if the caller has it."""
        numbers = self.lexicon.find(folded) if found is None else found
        missing = places(numbers == UNKNOWN).tolist()
        if new := [w for w in dict.fromkeys(folded[i] for i in missing) if w not in self._extra]:
            self._add(new)
        numbers[missing] = [self._extra[folded[i]] for i in missing]
        return numbers

    def _add(self, words: list[str]) -> None:
        numeric = np.array(
            [w[:1].isdigit() and not w.rstrip("dhnrst").strip("0123456789.,:/") for w in words],
            bool,
        )
        spelling = self.unlisted_costs(words) - self._class_cost(UNKNOWN)
        spelling[numeric] = [DIGIT_COST * len(w) for w, n in zip(words, numeric, strict=True) if n]
        trust, capital = np.zeros(len(words)), np.full(len(words), UNLISTED_CAPITAL)
        for i, word in enumerate(words):
            self._extra[word] = len(self)
            if entry := self.user.get(word):
                spelling[i] = max(0, -math.log(entry.frequency) - self._class_cost(UNKNOWN))
                trust[i], capital[i] = LISTED, entry.capital + entry.upper
        classes = np.where(numeric, NUMBER, UNKNOWN)
        self._classes = np.concatenate((self._classes, classes))
        self._prior = np.concatenate((self._prior, self._class_cost(classes) + spelling))
        self._spelling = np.concatenate((self._spelling, spelling))
        self._trust = np.concatenate((self._trust, trust))
        self._capital = np.concatenate((self._capital, 255 * capital))

    def unlisted_costs(self, folded: Sequence[str]) -> np.ndarray:
        """Give the cost of each word, out of context, as one that the lexicon lacks."""
        costs = spelling_costs(self.model.spelling, self.lexicon, folded) + self._class_cost(
            UNKNOWN
        )
        if self.model.conventions.compounds:
            return np.minimum(costs, compound_costs(self.lexicon, folded))
        return costs

    def _class_cost(self, classes: np.ndarray | int) -> np.ndarray:
        return self.model.layers[0].ngrams.arrays["cost"].take(classes, mode="clip") / STEPS

    def _own(self, column: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        """Take the column's values for words outside the lexicon, and its first for the rest."""
        return column.take(numbers - self._last_listed, mode="clip")

    def _either(self, listed: np.ndarray, own: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        return listed.take(numbers, mode="clip") + self._own(own, numbers)

    def symbols(self, numbers: np.ndarray) -> np.ndarray:
        """Map words to the language model's symbols: an unknown word becomes its class."""
        return np.where(numbers <= self._last_listed, numbers, self._own(self._classes, numbers))

    def spelling(self, numbers: np.ndarray) -> np.ndarray:
        """Give the character model's cost of each unknown word, and 0 for a known one."""
        return self._own(self._spelling, numbers)

    def prior(self, numbers: np.ndarray) -> np.ndarray:
        """Give the whole cost of each word, out of context."""
        return self._either(self._columns.cost, self._prior, numbers)

    def trust(self, numbers: np.ndarray) -> np.ndarray:
        return self._either(self._columns.trust, self._trust, numbers)

    def capital(self, numbers: np.ndarray) -> np.ndarray:
        return self._either(self._columns.capital, self._capital, numbers) / 255

    def case_unknown(self, numbers: np.ndarray) -> np.ndarray:
        """True of words from the frequency list alone, which has no capitals."""
        return np.abs(self.capital(numbers) - 0.5) < 0.01

    def upper(self, numbers: np.ndarray) -> np.ndarray:
        return self._either(self._columns.upper, _UNLISTED_UPPER, numbers) / 255

    def name_costs(self, numbers: np.ndarray, cases: np.ndarray) -> np.ndarray:
        """Give the cost of finding a name or an acronym in small letters."""
        name = (self.capital(numbers) + self.upper(numbers)).clip(max=0.97)
        return -np.log(1 - name) * (cases == LOWER)

    def written(self, candidates: np.ndarray) -> tuple[list[str], np.ndarray]:
        """List the distinct texts that the candidates offer, and which each candidate does."""
        filled, inverse = candidates["words"] >= 0, np.full((len(candidates), MAX_WORDS), -1)
        cased, inverse[filled] = grouped((candidates["words"] << 2 | candidates["cases"])[filled])
        numbers = cased >> 2
        listed = numbers[numbers < len(self.lexicon)]
        extra = list(self._extra)
        folded = self.lexicon.spell(listed)
        folded += [extra[n - len(self.lexicon)] for n in numbers[len(folded) :].tolist()]
        special = self.special_spelling if self.user else self.lexicon.spellings.get
        texts = [
            (case != UPPER and special(word)) or (with_case(word, case) if case else word)
            for word, case in zip(folded, (cased & 3).tolist(), strict=True)
        ]
        phrases = places(candidates["words"][:, 1] >= 0)
        offered = inverse[:, 0].copy()
        offered[phrases] = len(texts) + np.arange(len(phrases))
        texts += [
            f"{texts[a]} {texts[b]} {texts[c] * (c >= 0)}".rstrip().replace("' ", "'")
            for a, b, c in inverse[phrases].tolist()
        ]
        return [*texts, ""], offered  # a removal's number is -1

    def special_spelling(self, folded: str) -> str:
        """Give a spelling like McDonald or iPhone; nothing for an ordinary word."""
        entry = self.user.get(folded)
        return entry.spelling if entry else self.lexicon.spellings.get(folded, "")


class FormTable(NamedTuple):
    """A column for each thing known of a form before its context is."""

    folded: list[str]
    encoded: tuple[np.ndarray, np.ndarray, np.ndarray]
    node: np.ndarray  # where the form ends in the trie, or -1
    depth: np.ndarray  # how many of its letters the trie knows
    word: np.ndarray
    kind: np.ndarray
    case: np.ndarray
    cost: np.ndarray  # of taking it as it stands
    length: np.ndarray
    digits: np.ndarray
    marks: np.ndarray


def describe_forms(forms: list[Form], words: Vocabulary) -> FormTable:
    lexicon, cores = words.lexicon, [form.core for form in forms]
    folded = [fold(core) for core in cores]
    encoded = lexicon.encode(folded)
    node, depth = lexicon.walk(np.zeros(len(forms), np.int64), *encoded)
    word = words.number(folded, lexicon.word_at(node))
    kind = np.array([form.kind for form in forms], np.int8)
    if words.user:
        kind[[i for i, text in enumerate(folded) if text in words.user]] = PROTECTED
    case = np.array([case_of(core) for core in cores], np.int8)
    for i in places(case == MIXED).tolist():
        if words.special_spelling(folded[i])[1:] == cores[i][1:]:  # d'Orsay is D'Orsay
            case[i] = CAPITAL if "'" in folded[i] else case_of(cores[i][0])
    case[kind == NUMERIC] = LOWER
    codes, _, lengths = code_points(cores)
    characters, owners = codes.view("<U1"), np.repeat(np.arange(len(forms)), lengths)
    letters, digits = np.strings.isalpha(characters), np.strings.isdigit(characters)
    marks = ~letters & ~digits & (codes != ord(BREAK))
    cost = words.prior(word) + MIXED_CASE_COST * ((case == MIXED) & (kind == WORD))
    cost += words.name_costs(word, case) * (kind == WORD)
    counts = (np.bincount(owners, flag, len(forms)) for flag in (digits, marks))
    return FormTable(folded, encoded, node, depth, word, kind, case, cost, lengths, *counts)
