"""The lexicon, in the forms that the beam search needs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.correction.batch import Resources
from ocrspell.correction.lexicon import (
    LISTED,
    LISTED_RARE,
    Entry,
    Lexicon,
    build_lexicon,
    choose_alphabet,
)
from ocrspell.correction.text.letters import fold
from ocrspell.correction.thorough.alignment import LONGEST
from ocrspell.correction.thorough.trie import Trie, trie_of
from ocrspell.correction.vocabulary import Vocabulary

REMEMBERED = 50_000  # words
# What a number costs: by its digits, and for what follows them.
DIGITS, YEAR, SUFFIX = (0, 7.0, 9.0, 13.0), 11.5, 2.0


class WordInfo(NamedTuple):
    cost: float  # out of context; for an unlisted word, that of spelling it out
    trust: int
    capital: float  # how often it has one, or is all capitals


class WordList(NamedTuple):
    lexicon: Lexicon
    trie: Trie

    @classmethod
    def of(cls, entries: Mapping[str, Entry]) -> "WordList":
        lexicon = build_lexicon(entries, choose_alphabet(entries))
        return cls(lexicon, trie_of(lexicon))


class Dictionary:
    def __init__(self, resources: Resources, pieces: Sequence[bytes]) -> None:
        self.model = resources.model
        self._user = resources.user.entries if resources.user else {}
        lexicon = self.model.lexicon
        self.spellings = lexicon.spellings | {
            word: entry.spelling for word, entry in self._user.items() if entry.spelling
        }
        extras = WordList.of(_numbers() | dict(self._user))
        self.word_lists = extras, WordList(lexicon, trie_of(lexicon))
        self._infos: dict[str, WordInfo] = {}

        # The language model's tokens that are whole words, after a space and after anything else.
        texts = [piece.decode(errors="replace") for piece in pieces]
        self.token_words = [text.removeprefix(" ") for text in texts]
        trust = lexicon.trust[lexicon.find([word.lower() for word in self.token_words])]
        spaced = np.array([text.startswith(" ") for text in texts])
        self.word_tokens = {
            True: spaced & (trust >= LISTED_RARE),
            False: ~spaced & (trust == LISTED),
        }
        spelled = np.array(self.token_words, f"U{LONGEST + 1}")
        self.token_points = spelled.view(np.int32).reshape(len(texts), -1)

    def acronym(self, word: str) -> bool:
        lexicon = self.model.lexicon
        return bool(lexicon.upper[lexicon.find([word])[0]] > 127)

    def info(self, word: str) -> WordInfo:
        return self._infos.get(word) or self._infos.setdefault(word, self.infos([word])[word])

    def remember(self, words: Iterable[str]) -> None:
        """Cache what is known of the words. Many are looked up as quickly as one."""
        if len(self._infos) > REMEMBERED:
            self._infos = {}  # a new one, since another thread may be reading the old
        self._infos.update(self.infos(word for word in words if word not in self._infos))

    def infos(self, words: Iterable[str]) -> dict[str, WordInfo]:
        distinct = list(set(words))
        known = Vocabulary(self.model, self._user)
        numbers = known.number([fold(word) for word in distinct]) if distinct else np.zeros(0, int)
        capital = (known.capital(numbers) + known.upper(numbers)).clip(max=1)
        columns = (known.prior(numbers), known.trust(numbers), capital)
        return dict(zip(distinct, map(WordInfo, *(c.tolist() for c in columns)), strict=True))


def _numbers() -> dict[str, Entry]:
    """List the numbers that may be read as letters: short ones, years, dates and old money."""
    costs = {str(n): DIGITS[len(str(n))] for n in range(1000)}
    costs |= {str(year): YEAR for year in range(1700, 2030)}
    for n in range(100):
        ordinal = "th" if n // 10 == 1 else {1: "st", 2: "nd", 3: "rd"}.get(n % 10, "th")
        suffixes = [*[ordinal] * (n > 0), "s", *"d" * (n < 12)]
        costs |= {f"{n}{suffix}": costs[str(n)] + SUFFIX for suffix in suffixes}
    return {number: Entry(math.exp(-cost)) for number, cost in costs.items()}
