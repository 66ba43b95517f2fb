"""The forms of a language that look damaged, but are what was printed."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ocrspell.common.arrays import places
from ocrspell.correction.lexicon import LISTED_RARE, Lexicon
from ocrspell.correction.text.tokens import HYPHEN, Tokens

SHORTEST_OLDER = 3  # letters
# Given the tokens, each form's folded text and the lexicon, marks the tokens that are right.
Rule = Callable[[Tokens, Sequence[str], Lexicon], np.ndarray]


@dataclass(frozen=True)
class Conventions:
    """Each string is a list, parted by spaces."""

    elisions: str = ""  # words that lean on the next, such as l'
    older: str = ""  # spellings as older>newer, in regular expressions on folded words
    forms: str = ""  # ordinals and abbreviations, in regular expressions for whole words
    rules: tuple[Rule, ...] = ()  # for what only the words around can tell

    def older_spellings(self, words: Sequence[str], lexicon: Lexicon) -> np.ndarray:
        """The places of those folded words that are older forms of well-attested ones."""
        return older_spellings(words, self.older, lexicon)

    def sound(self, tokens: Tokens, folded: Sequence[str], lexicon: Lexicon) -> np.ndarray:
        """Marks the tokens that are right where they stand."""
        marked = self._older_halves(tokens, folded, lexicon)
        if self.forms:
            marked |= tokens.within(match.span() for match in self._forms.finditer(tokens.text))
        for rule in self.rules:
            marked |= rule(tokens, folded, lexicon)
        return marked

    @cached_property
    def _forms(self) -> re.Pattern[str]:
        return re.compile(rf"\b(?:{'|'.join(self.forms.split())})\b")

    def _older_halves(self, tokens: Tokens, folded: Sequence[str], lexicon: Lexicon) -> np.ndarray:
        """The halves of an older spelling that has kept its hyphen but lost its line end."""
        heads = places(tokens.link == HYPHEN)
        pairs = zip(tokens.form[heads].tolist(), tokens.form[heads + 1].tolist(), strict=True)
        wholes = [folded[head] + folded[tail] for head, tail in pairs]
        marked = np.zeros(len(tokens), bool)
        heads = heads[self.older_spellings(wholes, lexicon)]
        marked[heads] = marked[heads + 1] = True
        return marked


def older_spellings(words: Sequence[str], rules: str, lexicon: Lexicon) -> np.ndarray:
    found = [
        (place, form)
        for place, word in enumerate(words)
        if len(word) >= SHORTEST_OLDER
        for form in _newer_forms(word, rules)
        if form != word
    ]
    if not found:
        return np.zeros(0, int)
    attested = lexicon.trust[lexicon.find([form for _, form in found])] >= LISTED_RARE
    return np.array([place for place, _ in found], int)[attested]


@cache
def _compiled(rules: str) -> list[tuple[re.Pattern[str], str]]:
    pairs = (rule.rpartition(">") for rule in rules.split())
    return [(re.compile(older), newer) for older, _, newer in pairs]


def _newer_forms(word: str, rules: str) -> Iterator[str]:
    """By each rule alone, and by all together."""
    by_all = word
    for older, newer in _compiled(rules):
        if older.search(word):
            yield older.sub(newer, word)
            by_all = older.sub(newer, by_all)
    yield by_all
