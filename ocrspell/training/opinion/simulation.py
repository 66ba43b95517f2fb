"""Simulate sources of opinions from OCR text with its truth. Few recorded ones are public."""

import random
from functools import cache
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.loading import open_model
from ocrspell.correction.opinion.alignment import align
from ocrspell.correction.text.letters import case_of, fold, unaccented, with_case
from ocrspell.correction.text.symbols import FIRST_WORD
from ocrspell.training.corrector.pairs import Pair

VOCABULARY = 20_000  # the words that a simulated source prefers
UNFAMILIAR = 8  # how much likelier it is to change a right word that is not among them
RESPELLING = 0.25  # the share of its wrong words that are forms of the word that was read


class Source(NamedTuple):
    skill: float  # the share of errors that it corrects
    guessing: float  # the share of the others that it replaces with a wrong word
    meddling: float  # the share of right words that it changes
    rewording: float  # the share of its wrong words that look nothing like the text's

    @classmethod
    def drawn(cls, rng: random.Random) -> "Source":
        """Half are as good as the best recorded model, and the others anything."""
        rewording = rng.choice((0.1, 0.3, 0.6))
        if rng.random() < 0.5:
            return cls(rng.uniform(0.8, 0.95), rng.uniform(0.1, 0.3), 0.001, rewording)
        meddling = rng.choice((0.002, 0.005, 0.015, 0.04))
        return cls(rng.uniform(0.05, 0.9), rng.uniform(0.05, 0.4), meddling, rewording)


def simulated_opinion(pair: Pair, lang: str, rng: random.Random) -> str:
    source, pieces, done = Source.drawn(rng), list[str](), 0
    for start, end, right, _ in align(pair.read, pair.truth):
        word = pair.read[start:end]
        if right is None:
            rate = source.meddling * (1 if fold(word) in _vocabulary(lang) else UNFAMILIAR)
            new = _wrong_word(word, source, lang, rng) if rng.random() < rate else word
        elif rng.random() < source.skill:
            new = right
        else:
            new = _wrong_word(word, source, lang, rng) if rng.random() < source.guessing else word
        pieces += pair.read[done:start], new
        done = end
    return "".join(pieces) + pair.read[done:]


def _wrong_word(word: str, source: Source, lang: str, rng: random.Random) -> str:
    """Replace a word with a similar common one, or reword, drop, pad or recase it."""
    common = _vocabulary(lang)
    if rng.random() < RESPELLING and (forms := _respellings(word, rng)):
        return rng.choice(forms)
    if rng.random() > source.rewording:
        near = process.extract(fold(word), common.keys(), scorer=Levenshtein.distance, limit=4)
        others = [other for other, *_ in near if other != fold(word)]
        return with_case(rng.choices(others[:3], (4, 2, 1))[0], case_of(word))
    other = list(common)[int(len(common) ** rng.random()) - 1]  # by Zipf's law
    recased = word.lower() if word[0].isupper() else word.capitalize()
    return rng.choice((with_case(other, case_of(word)), "", f"{other} {word}", recased))


def _respellings(word: str, rng: random.Random) -> list[str]:
    """Write a word without its accents or hyphen, in two, or with another ending."""
    at = rng.randrange(len(word))
    forms = {unaccented(word), word.replace("-", " "), word + rng.choice("sen")}
    if 2 < at < len(word) - 2:
        forms |= {f"{word[:at]} {word[at:]}", word[:-1]}
    return sorted(forms - {word})


@cache
def _vocabulary(lang: str) -> dict[str, None]:
    """List the commonest words, in order."""
    lexicon = open_model(lang).lexicon
    listed = FIRST_WORD + np.flatnonzero(lexicon.trust[FIRST_WORD:] == LISTED)
    return dict.fromkeys(lexicon.spell(listed[lexicon.cost[listed].argsort()[:VOCABULARY]]))
