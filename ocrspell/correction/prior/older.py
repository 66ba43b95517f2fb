"""Older spellings that no word list holds. They are what was printed, so they are not errors."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from ocrspell.correction.prior.lexicon import LISTED_RARE, Lexicon
from ocrspell.correction.text.tokens import Tokens

# older>newer, as regular expressions on folded words
RULES = {
    "en": r"(?<=\w{3})'d$>ed (?<=\w{3}[ia])ck$>c ^m'>mc",
    "fr": r"(?<=\w[ae]n)s$>ts (?<=\w{4}[ae]n)s$>t oi(?=s$|t$|ent$)>ai o[iî](?=ss|tr|bl)>ai"
    r" o[iî](?=tr)>aî ^sç>s (?<=\w[ouai])y(?=s?$)>i (?<=^tem)s$>ps",
    "de": r"(?<=\w)th|^th>t ey>ei c(?=[aoulrt])>k c(?=[ei])>z (?<=[gfh])ie(?=ng)>i"
    r" (?<=\w{3})ir(?=[et])>ier (?<=ni)ß$>s (?<=[eüi])z(?=[ti])>tz (?<=[aeiouäöü])ss>ß"
    r" ^ue>ü ^ae>ä ^oe>ö",
    "es": r"(?<=\w)ss>s ^qu(?=[ao])>cu (?<=[aeiou])x(?=[aeiou])>j ç>z",
    "es before 1880": r"an$>án ian$>ían en$>én in$>ín on$>ón un$>ún",
    "pl": r"é>e (?<=[czs])y(?=[aąeęoóuiy])>j (?<=[^aeiouy])[yj](?=[aąeęoóui])>i"
    r" (?<=\w{3})em(?=i?$)>ym em(?=że$|ś$)>ym ^i(?=[ae])>j (?<=[aeouó])i(?=[aąeęo])>j"
    r" (?<=[aeoó])y>j dź$>ć ^ź(?=[wd])>z (?<=ę)z(?=[kt])>s",
}
SHORTEST = 3


@cache
def _rules(lang: str) -> list[tuple[re.Pattern[str], str]]:
    pairs = (rule.rpartition(">") for rule in RULES.get(lang, "").split())
    return [(re.compile(older), newer) for older, _, newer in pairs]


def _newer_forms(word: str, lang: str) -> Iterator[str]:
    """By each rule alone, and by all together."""
    by_all = word
    for older, newer in _rules(lang):
        if older.search(word):
            yield older.sub(newer, word)
            by_all = older.sub(newer, by_all)
    yield by_all


def older_spellings(words: Sequence[str], lang: str, lexicon: Lexicon) -> np.ndarray:
    """The places of those folded words that are older forms of well-attested ones."""
    found = [
        (place, form)
        for place, word in enumerate(words)
        if len(word) >= SHORTEST
        for form in _newer_forms(word, lang)
        if form != word
    ]
    attested = lexicon.trust[lexicon.find([form for _, form in found])] >= LISTED_RARE
    return np.array([place for place, _ in found], int)[attested]


def older_spanish_accents(tokens: Tokens, folded: Sequence[str], lexicon: Lexicon) -> np.ndarray:
    """Marks words like `nacion` in a section that has the old `á`. Elsewhere the accent is lost."""
    older = np.zeros(len(folded), bool)
    older[older_spellings(folded, "es before 1880", lexicon)] = True
    old_word = np.array([word == "á" for word in folded])[tokens.form]
    return older[tokens.form] & (tokens.around(old_word, len(tokens)) > 0)
