"""Decide what is a word. Frequency lists hold common misspellings, so a count is not enough."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ocrspell.correction.building.counts import Corpus
from ocrspell.correction.lexicon import LISTED, LISTED_RARE, SEEN, Entry
from ocrspell.correction.text.letters import (
    CAPITAL,
    LETTER,
    MIXED,
    UPPER,
    case_of,
    fold,
    unaccented,
)
from ocrspell.correction.text.symbols import STOP, UNKNOWN

CORPUS_WEIGHT = 0.6  # against the frequency list
FLOORS = {LISTED: 1.5e-8, LISTED_RARE: 3e-9, SEEN: 1e-9}
IS_WORD = re.compile(rf"{LETTER}+(?:'{LETTER}*)*(?<!'s)").fullmatch


@dataclass
class WordCounts:
    """Of one folded word in a corpus."""

    count: int = 0
    documents: int = 0
    inside: int = 0  # not at the start of a sentence
    capital: int = 0
    upper: int = 0
    mixed: int = 0
    spelling: str = ""


def read_scowl(folder: Path) -> dict[str, tuple[int, str]]:
    """Read each folded word of SCOWL up to size 80, with its trust and plainest spelling."""
    listed: dict[str, tuple[int, str]] = {}
    sized = [(int(path.suffix[1:]), path) for path in folder.glob("*.[0-9][0-9]")]
    for size, path in sorted(sized):
        if size <= 80 and not path.name.startswith(("variant_3", "special-hacker")):
            for word in filter(IS_WORD, path.read_text("utf-8", "replace").split()):
                trust, spelling = listed.get(
                    fold(word), (LISTED if size <= 60 else LISTED_RARE, word)
                )
                listed[fold(word)] = trust, word if word.islower() else spelling
    return listed


def occurrences(corpus: Corpus) -> dict[str, WordCounts]:
    size = len(corpus.spellings)
    counts = np.bincount(corpus.tokens, minlength=size)
    inside = corpus.tokens[1:][corpus.classes[corpus.tokens[:-1]] != STOP]
    pairs = np.sort(corpus.documents.astype(np.int64) * size + corpus.tokens)
    documents = np.bincount(pairs[np.diff(pairs, prepend=-1) > 0] % size, minlength=size)
    columns = (corpus.classes, counts, documents, np.bincount(inside, minlength=size))
    result: dict[str, WordCounts] = {}
    for spelling, kind, count, spread, within in zip(
        corpus.spellings, *(column.tolist() for column in columns), strict=True
    ):
        if kind == UNKNOWN and IS_WORD(word := fold(spelling)):
            seen, case = result.setdefault(word, WordCounts()), case_of(spelling)
            seen.count += count
            seen.documents = max(seen.documents, spread)
            seen.inside += within
            seen.capital += within * (case in (CAPITAL, MIXED))
            seen.upper += within * (case == UPPER)
            if _has_inner_capital(spelling) and count > seen.mixed:
                seen.mixed, seen.spelling = count, spelling
    return result


def choose_words(
    seen: Mapping[str, WordCounts],
    frequencies: Mapping[str, float],
    listed: Mapping[str, tuple[int, str]],
    most_unseen: int,
) -> dict[str, Entry]:
    """Listed words, and the corpus's and the frequency list's unless they look like confusions.

    `most_unseen` limits the words that only the frequency list has.
    """
    total = sum(s.count for s in seen.values()) + 1
    weight = 0.0 if not seen else CORPUS_WEIGHT if frequencies else 1.0
    casefolded = {word.casefold() for word in seen}
    unseen = [w for w in frequencies if w not in casefolded and w not in listed and IS_WORD(w)]
    # The list has every final sigma as a medial one.
    unseen = [re.sub("σ$", "ς", word) for word in unseen[:most_unseen]]
    nothing = WordCounts()
    share = {
        word: weight * seen.get(word, nothing).count / total
        + (1 - weight) * frequencies.get(word.casefold(), 0)
        for word in (*seen, *listed, *unseen)
    }
    neighbours = _Neighbours(share, bool(listed))
    entries = {}
    for word, frequency in share.items():
        sighted = seen.get(word, nothing)
        trust, spelling = listed.get(word, (SEEN, ""))
        if word not in listed:
            attested = sighted.documents > 1 or word.casefold() in frequencies or not frequencies
            if not attested or (frequencies and neighbours.suspect(word, frequency, sighted)):
                continue
            if not word.isascii() and sighted.documents > 9:  # word lists are sparing with accents
                trust = LISTED
            elif not listed and (sighted.count > 1 or frequency > 1e-6):
                trust = LISTED if sighted.count > 4 or frequency > 5e-6 else LISTED_RARE
        entries[word] = _entry(max(frequency, FLOORS[trust]), trust, sighted, spelling)
    return entries


def _entry(frequency: float, trust: int, seen: WordCounts, listed_as: str) -> Entry:
    case = case_of(listed_as)
    expected = 0.5 if not listed_as else 0.95 if case in (CAPITAL, MIXED) else 0.05
    capital = (seen.capital + expected) / (seen.inside + 1)
    upper = (seen.upper + (0.9 if case == UPPER else 0.0 if listed_as else 0.05)) / (
        seen.inside + 1
    )
    spelling = (
        seen.spelling if 3 * seen.mixed > seen.count else listed_as * _has_inner_capital(listed_as)
    )
    return Entry(frequency, trust, capital, upper, spelling)


def _has_inner_capital(word: str) -> bool:
    return word[1:] != word[1:].lower() and not word.isupper()


class _Neighbours:
    """Finds the commonest word within one edit, through the strings left by one deletion."""

    def __init__(self, share: Mapping[str, float], has_word_list: bool) -> None:
        # Without a word list, a rare neighbour of a common word is often an inflection of it.
        self.ratio = 25 if has_word_list else 400
        self.near: dict[str, float] = {}
        self.accented: dict[str, float] = {}
        for word in sorted(share, key=share.__getitem__)[-60_000:]:
            self.near.update(dict.fromkeys(_deletions(word), share[word]))
            self.accented[word if word.isascii() else unaccented(word)] = share[word]

    def suspect(self, word: str, frequency: float, seen: WordCounts) -> bool:
        named = 2 * (seen.capital + seen.upper) > seen.inside and seen.documents > 1
        if (
            named
            or seen.documents > (40 if word.isascii() else 2)
            or (self.ratio > 25 and seen.count > 1)
        ):
            return False
        if self.accented.get(unaccented(word), 0) > 10 * frequency:
            return True
        if max(self.near.get(part, 0) for part in _deletions(word)) > self.ratio * frequency:
            return True
        # A long word that no edited text uses may be two confusions from a common one.
        further = (
            (p for part in _deletions(word) for p in _deletions(part))
            if len(word) > 6 and not seen.count
            else ()
        )
        return (
            self.ratio < 100
            and max((self.near.get(p, 0) for p in further), default=0) > 12 * self.ratio * frequency
        )


def _deletions(word: str) -> list[str]:
    return [word, *(word[:i] + word[i + 1 :] for i in range(len(word)))]
