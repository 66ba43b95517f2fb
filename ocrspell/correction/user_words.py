"""The user's own words: never changed, and offered as candidates."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ocrspell.correction.languages.codes import first_language
from ocrspell.correction.lexicon import Entry, Lexicon, build_lexicon, choose_alphabet
from ocrspell.correction.text.letters import CAPITAL, MIXED, UPPER, case_of, fold
from ocrspell.correction.text.patterns import lazy
from ocrspell.errors import SettingError
from ocrspell.storage.encoding import read_text
from ocrspell.storage.files import PathLike

WordSource = Iterable[str] | Mapping[str, float] | PathLike
TYPICAL_FREQUENCY = 2e-5  # a word worth listing is about as common as "kitchen"
_COUNTED = lazy(r'(.*?)["\s,;]+(\d+(?:[.,\s]\d+)*)["\s,;]*')
_WORD = lazy(r"[^\s,;\"/‐-]+")


class UserWords(NamedTuple):
    entries: dict[str, Entry]
    lexicon: Lexicon


def word_counts(source: WordSource, lang: str = "en") -> dict[str, float]:
    """Read words from a file's path, a mapping of words to counts, or the words alone.

    The language says which code pages a file may be in.
    """
    if isinstance(source, str | os.PathLike):
        return _parse(read_text(source, first_language(lang)))
    try:
        counts = source if isinstance(source, Mapping) else dict.fromkeys(source, 1)
        return {w: float(n) for phrase, n in counts.items() for w in _WORD.findall(phrase)}
    except (TypeError, ValueError) as error:
        raise SettingError(
            "words must be strings, a mapping of them to counts, or a path"
        ) from error


def _parse(text: str) -> dict[str, float]:
    counts: dict[str, float] = {}
    for line in map(str.strip, text.splitlines()):
        if not line.startswith("#"):
            counted = _COUNTED.fullmatch(line)
            digits = re.sub(r"[.,\s](?=\d{3}\b)", "", counted[2]) if counted else "1"
            for word in _WORD.findall(counted[1] if counted else line):
                counts[word] = counts.get(word, 0) + float(re.split(r"[.,\s]", digits)[0])
    return counts


def user_words(counts: Mapping[str, float]) -> UserWords:
    """Make the words' lexicon. Counts only rank the words among themselves."""
    total = sum(max(count, 0.5) for count in counts.values())
    scale = min(1, TYPICAL_FREQUENCY * len(counts)) / max(total, 1)
    entries = {}
    for word in sorted(counts, key=lambda word: (counts[word], word)):
        case = case_of(word)
        entries[fold(word)] = Entry(
            max(counts[word], 0.5) * scale,
            capital=0.95 if case in (CAPITAL, MIXED) else 0.1,
            upper=0.95 if case == UPPER else 0.0,
            spelling=word if case == MIXED else "",
        )
    return UserWords(entries, build_lexicon(entries, choose_alphabet(entries)))
