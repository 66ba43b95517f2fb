"""Choose among several readings of one line, each from another way of cutting it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ocrspell.correction.languages.codes import TRAINED
from ocrspell.correction.loading import zipf
from ocrspell.recognition.decoding import runners_up
from ocrspell.recognition.letters import ACCENTED
from ocrspell.recognition.lines import LineReading

# In nats. Without a credit for letters, the reading that sees least would be the surest.
LETTER_CREDIT, MARK_COST, RARITY_COST = 0.9, 0.7, 0.8
COMMON = 4.0  # on the Zipf scale: ten in a million words
SIGN_OR_POINT = re.compile(r"(?<!\S)-(?=\d)|(?<=\d)[.,](?=\d)")  # each counts as a digit does
WORD = re.compile(r"[^\W_]+(?:(?<!\d)'[^\W\d_]+)?")
APOSTROPHE = re.compile(r"(?<=[^\W\d])['’](?=[^\W\d])")  # within a word it is no stray mark
SHORT, VARIED = 24, 10  # characters; readings
CLEAR_LEAD = 5.0  # no word is so much rarer than another that it is worth looking up


class Hypothesis(NamedTuple):
    text: str
    sureness: float  # the log-probability of its path through the frames
    reading: LineReading
    change: tuple[int, int] | None = None  # a frame and its class, if not the reading's best path


def best_of(readings: Sequence[LineReading]) -> LineReading:
    """Readings that agree add up. Where the pixels leave a doubt, common words are preferred."""
    lang = readings[0].network.lang
    groups: dict[str, list[Hypothesis]] = defaultdict(list)
    for hypothesis in _hypotheses(readings):
        groups[_words(hypothesis.text)].append(hypothesis)
    support = {
        words: np.logaddexp.reduce([_fit(each) for each in group])
        for words, group in groups.items()
        if words or len(groups) == 1 or any(h.reading.characters.certainty > 0.9 for h in group)
    }
    least = max(support.values()) - CLEAR_LEAD
    close = [words for words in support if support[words] > least]
    if len(close) > 1 and lang in ACCENTED:
        close = [max(close, key=lambda words: support[words] - RARITY_COST * _rarity(words, lang))]
    group = groups[max(close, key=support.__getitem__)]
    best = max(group, key=lambda each: (each.change is None, _completeness(each)))
    reading = best.reading.with_class(*best.change) if best.change else best.reading
    return replace(reading, long_s=readings[0].long_s)


def _hypotheses(readings: Sequence[LineReading]) -> list[Hypothesis]:
    """The readings, and for a short line the runners-up of the best of them.

    A letter that comes second in every framing may be likelier than any that comes first in one.
    """
    read = [Hypothesis(each.characters.text, each.sureness, each) for each in readings]
    short = [each for each in read if len(each.text) <= SHORT and any(map(str.isalpha, each.text))]
    return read + [
        Hypothesis(text, sureness, each.reading, (frame, number))
        for each in sorted(short, key=_fit)[-VARIED:]
        for text, sureness, frame, number in runners_up(
            each.reading.scores, each.reading.network.alphabet
        )
        if text != each.text and text.strip()
    ]


def _words(text: str) -> str:
    """Its words in small letters. A capital loses its accent, which a tight framing may cut."""
    bare = (unicodedata.normalize("NFD", c)[0] if c.isupper() else c for c in text)
    return " ".join(WORD.findall("".join(bare).lower().replace("’", "'")))


def _completeness(reading: Hypothesis) -> float:
    """Among readings of the same words: a tight framing is sure of itself, and misses low marks."""
    text = reading.text.strip()
    easily_missed = text.count("_") + len(SIGN_OR_POINT.findall(text))
    return reading.sureness + LETTER_CREDIT * (len(text) / 2 + 2 * easily_missed)


def _fit(reading: Hypothesis) -> float:
    text = re.sub("[ _]", "", APOSTROPHE.sub("", reading.text))
    letters = sum(map(str.isalnum, text)) + len(SIGN_OR_POINT.findall(reading.text))
    return reading.sureness + LETTER_CREDIT * letters - MARK_COST * (len(text) - letters)


def _rarity(words: str, lang: str) -> float:
    """A word with an apostrophe is as common as its stem, or as itself if that is listed."""

    def of(word: str) -> float:
        if word.isdigit():
            return 0
        # Nearly every string of one or two letters is listed, which says little for it.
        return 1.5 if len(word) < 3 else max(COMMON - frequency(word, lang), 0)

    return sum(min(map(of, {word, max(word.split("'"), key=len)})) for word in words.split())


def frequency(word: str, lang: str) -> float:
    """On the Zipf scale; 0 for a rare word, and for every word of a language without a list."""
    if lang in TRAINED:
        return zipf(word, lang)
    import wordfreq  # slow to import

    return wordfreq.zipf_frequency(word, lang, "small") if lang in ACCENTED else 0
