"""What the fast method's language knows, in the form that this method asks for it."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.correction.candidates.numbering import Words
from ocrspell.correction.candidates.user_words import UserWords
from ocrspell.correction.methods.thorough.similar import SimilarWords
from ocrspell.correction.model import Model
from ocrspell.correction.prior.lexicon import LISTED, LISTED_RARE
from ocrspell.correction.text.letters import fold
from ocrspell.correction.text.symbols import EDGE, FIRST_WORD, PAUSE, POSSESSIVE, STOP

OFFERED, COMMON = 130_000, 20_000  # how many words are searched for a doubtful and a sound one
NAME = 0.3  # a word with a capital this often is offered with one
WORD = re.compile(r"[^\W_]+(?:'(?![sS]\b)[^\W\d_]+)*")
_SYMBOL = re.compile(rf"(?<=\w)'[sS]\b|{WORD.pattern}|[.!?]+|[,;:()—–]+")
_MARKS = dict.fromkeys(".!?", STOP) | dict.fromkeys(",;:()—–", PAUSE) | {"'": POSSESSIVE}


class Fact(NamedTuple):
    cost: float  # out of context; for an unlisted word, that of spelling it out
    trust: int
    capital: float  # how often it has one, or is all capitals


class Wordbook:
    def __init__(self, model: Model, user: UserWords | None, pieces: Sequence[bytes]) -> None:
        self.model, self._user = model, user.entries if user else {}
        lexicon = model.lexicon
        numbers = FIRST_WORD + np.argsort(lexicon.cost[FIRST_WORD:], kind="stable")[:OFFERED]
        words = lexicon.spell(numbers)
        self.costs: dict[str, float] = dict(zip(words, lexicon.cost[numbers].tolist(), strict=True))
        named = lexicon.capital[numbers] > NAME * 255
        self.names = {word for word, name in zip(words, named.tolist(), strict=True) if name}
        self.names |= {word for word, entry in self._user.items() if entry.capital > NAME}
        self.spellings = lexicon.spellings | {
            word: entry.spelling for word, entry in self._user.items() if entry.spelling
        }
        own = {word: fact.cost for word, fact in self.facts(self._user).items()}
        self.common = SimilarWords({word: self.costs[word] for word in words[:COMMON]} | own)
        self.costs |= own
        self.all = SimilarWords(self.costs)

        # The language model's tokens that are whole words, after a space and after anything else.
        texts = [piece.decode(errors="replace") for piece in pieces]
        self.token_words = [text.removeprefix(" ") for text in texts]
        trust = lexicon.trust[lexicon.find([word.lower() for word in self.token_words])]
        spaced = np.array([text.startswith(" ") for text in texts])
        self.word_tokens = {
            True: spaced & (trust >= LISTED_RARE),
            False: ~spaced & (trust == LISTED),
        }

    def facts(self, words: Iterable[str]) -> dict[str, Fact]:
        distinct = list(set(words))
        known, numbers = self._numbered(distinct)
        capital = (known.capital(numbers) + known.upper(numbers)).clip(max=1)
        columns = (known.prior(numbers), known.trust(numbers), capital)
        return dict(zip(distinct, map(Fact, *(c.tolist() for c in columns)), strict=True))

    def phrase_costs(self, phrases: Sequence[tuple[str, str, str]]) -> np.ndarray:
        """[0, i] by the word n-grams and [1, i] by those of word classes.

        A phrase is (before, text, after). The two words on each side are its context.
        """
        rows = [
            ["", "", *_SYMBOL.findall(before)][-2:]
            + _SYMBOL.findall(text)
            + _SYMBOL.findall(after)[:2]
            for before, text, after in phrases
        ]
        flat = [item for row in rows for item in row]
        words = list({item for item in flat if item[:1].isalnum()})
        known, numbers = self._numbered(words)
        symbol = dict(zip(words, known.symbols(numbers).tolist(), strict=True))
        spelling = dict(zip(words, known.spelling(numbers).tolist(), strict=True))
        symbols = np.array([symbol.get(item) or _MARKS.get(item[:1], EDGE) for item in flat], int)
        by_words = self.model.context_costs(symbols)[0] + [spelling.get(item, 0) for item in flat]
        costs = np.array([by_words, self.model.class_costs(symbols)[0]])
        starts = np.cumsum([0, *map(len, rows[:-1])])
        costs[:, starts] = costs[:, starts + 1] = 0
        return np.add.reduceat(costs, starts, axis=1)

    def _numbered(self, words: list[str]) -> tuple[Words, np.ndarray]:
        known = Words(self.model, self._user)
        return known, known.number([fold(word) for word in words]) if words else np.zeros(0, int)
