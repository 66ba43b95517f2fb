"""Identify the language of a text, and of each passage in it.

This is naive Bayes on word frequencies. Where the language changes within a text, the Viterbi
algorithm finds the likeliest sequence of languages for its lines and sentences.
"""

import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import numbered, places, run_starts
from ocrspell.correction.languages.codes import DEFAULT, TRAINED
from ocrspell.correction.languages.word_table import (
    STEPS,
    UNLISTED,
    letter_key,
    word_key,
    word_table,
)
from ocrspell.correction.text.letters import script_of, unaccented
from ocrspell.correction.text.patterns import lazy

# The prior cost of a language, against the default. A misread word is often one of some language.
TRAINED_COST, OTHER_COST = 3.0, 9.0
# Of a change of language: between paragraphs, between sentences, and at any other line end.
PARAGRAPH_COST, SENTENCE_COST, LINE_COST = 9.0, 14.0, 25.0
LOANWORD_COST = 3
FEWEST_WORDS, CLEAR_LEAD = 12, 0.5  # to be sure of a language: its words, and its lead on each
SAMPLE = 10_000  # characters
_BREAK = lazy(r"""(?:[.!?:]["”’»)]*(?=\s+\W?[^\Wa-z\d])|\n)\s*""")
_WORD = lazy(r"\W*(?:\w{1,2}['’](?=\w{3}))?([^\W\d_]+)(?:['’-][^\W\d_]+)*\W*")


class Passage(NamedTuple):
    start: int
    end: int
    lang: str


def language_of(text: str, among: Sequence[str] = ()) -> str:
    """Name the language that most of a text is in, as a code such as "fr" or "uk".

    It is one of `among`, if any are given. With nothing to go by, it is the first of those, or
    English. No language's model is loaded.
    """
    costs = _word_costs(list(set(text[:SAMPLE].split()))).sum(0) + _priors(tuple(among))
    return word_table().languages[costs.argmin()]


def clear_language(text: str, expected: str) -> str | None:
    """Name a text's language, or else its script, if there is enough of it to be sure."""
    words = [word for word in text.split() if _WORD.fullmatch(word)]
    if len(words) < FEWEST_WORDS or len(set(words)) < FEWEST_WORDS // 2:
        return None
    table = word_table()
    if expected not in table.languages:  # a user's own
        return None
    if np.count_nonzero(table.rows([_keys(word)[1] for word in words])) < len(words) / 2:
        return f"{script_of(max(max(words))).capitalize()} script"
    costs = _word_costs(words).sum(0, dtype=int) / STEPS
    lead = costs[table.languages.index(expected)] - costs.min()
    return table.languages[costs.argmin()] if lead > CLEAR_LEAD * len(words) + OTHER_COST else None


def passages(text: str, among: Sequence[str] = ()) -> list[Passage]:
    """Cut a text into runs of whole lines or sentences, each with its language."""
    breaks = [match for match in _BREAK.finditer(text) if match.start() and match.end() < len(text)]
    if not breaks:
        return [Passage(0, len(text), language_of(text, among))]
    cuts = [0, *(match.end() for match in breaks), len(text)]
    chunks = [text[start:end].split() or [""] for start, end in pairwise(cuts)]
    distinct, numbers = numbered(list(chain.from_iterable(chunks)))
    words, priors = _word_costs(distinct), _priors(tuple(among))
    firsts = np.cumsum([0, *map(len, chunks[:-1])])
    # Each word counts once here, or a label that repeats in every row could decide the language.
    main = int((words.sum(0) + priors).argmin())
    entries = np.maximum(priors - priors[main], 0)
    support = (words[:, main, None] - np.minimum(words, words[:, main, None])).sum(0)
    rivals = np.append(main, (support > STEPS * PARAGRAPH_COST + entries).nonzero()[0])
    costs = np.add.reduceat(words[:, rivals].take(numbers, 0), firsts, dtype=np.int32)
    switches = [STEPS * _switch_cost(match[0]) for match in breaks]
    path = rivals[_best_path(costs, entries[rivals], switches)]
    starts = places(run_starts(path)).tolist()
    ends = [*(cuts[i] for i in starts[1:]), len(text)]
    languages = word_table().languages
    return [Passage(cuts[i], end, languages[path[i]]) for i, end in zip(starts, ends, strict=True)]


def _switch_cost(gap: str) -> float:
    line_ends = gap.count("\n")
    if gap[0] == "\n":
        return PARAGRAPH_COST if line_ends > 1 else LINE_COST
    return PARAGRAPH_COST if line_ends else SENTENCE_COST


def _best_path(costs: np.ndarray, entries: np.ndarray, switches: list[float]) -> list[int]:
    """Choose a column for each row of costs. The first is the main language's."""
    # Only a language that gains the cost of a switch over some run of rows can be on the path.
    gains = (costs[:, :1] - costs).cumsum(0)
    best_runs = (gains - np.minimum(np.minimum.accumulate(gains), 0)).max(0)
    rivals = np.append(0, (best_runs > STEPS * PARAGRAPH_COST + entries).nonzero()[0])
    if len(rivals) == 1:
        return [0] * len(costs)
    (first, *rows), entry_costs = costs[:, rivals].tolist(), entries[rivals].tolist()
    totals = [cost + entry for cost, entry in zip(first, entry_costs, strict=True)]
    history = []
    for row, switch in zip(rows, switches, strict=True):
        history.append((totals, entered := min(totals) + switch))
        totals = [
            cost + min(total, entered + entry)
            for cost, total, entry in zip(row, totals, entry_costs, strict=True)
        ]
    path = [totals.index(min(totals))]
    for totals, entered in reversed(history):
        stayed = totals[path[-1]] <= entered + entry_costs[path[-1]]
        path.append(path[-1] if stayed else totals.index(min(totals)))
    return rivals[path[::-1]].tolist()


def _word_costs(chunks: list[str]) -> np.ndarray:
    """Give `costs[chunk, language]` for strings between spaces."""
    table = word_table()
    rows = table.rows(list(chain.from_iterable(map(_keys, chunks))))
    words, letters = table.costs[rows[::2]], table.costs[rows[1::2]]
    letters[rows[1::2] == 0] = 0
    costs = words + letters * (words == UNLISTED)
    # English may keep the accents of a word that it has borrowed, though its list has none: rôle.
    if accented := [i for i, chunk in enumerate(chunks) if chunk[3:] and not chunk.isascii()]:
        english = table.languages.index(DEFAULT)
        bare = table.rows([_keys(unaccented(chunks[i]))[0] for i in accented])
        borrowed = table.costs[bare, english].astype(int) + STEPS * LOANWORD_COST
        listed = table.costs[bare, english] != UNLISTED
        own = costs[accented, english]
        costs[accented, english] = np.where(listed, np.minimum(own, borrowed), own)
    return costs


@lru_cache(maxsize=100_000)
def _keys(chunk: str) -> tuple[int, int]:
    """Hash a chunk's word and its highest letter. A number or an address has neither."""
    if not chunk.isalpha():
        match = _WORD.fullmatch(unicodedata.normalize("NFC", chunk[:60]))
        chunk = match[1] if match else ""
    word = chunk.casefold()
    # OCR makes a single letter out of anything.
    return word_key(word if word[1:] or not word.isascii() else ""), letter_key(word)


@cache
def _priors(among: tuple[str, ...]) -> np.ndarray:
    costs = dict.fromkeys(among or TRAINED, TRAINED_COST) | {(among or [DEFAULT])[0]: 0}
    if "sh" in costs:  # Serbian in Cyrillic has a list of its own
        costs["sr"] = costs["sh"]
    others = np.inf if among else OTHER_COST
    return STEPS * np.array([costs.get(lang, others) for lang in word_table().languages])
