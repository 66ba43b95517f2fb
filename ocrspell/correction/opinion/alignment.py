"""Align an opinion with what was read, word by word, and drop what is no version of it.

Runs of equal words are anchors. Between two anchors, dynamic programming pairs the words by their
edit distance, a few at a time, so that splits and joins are found too.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import LCSseq, Levenshtein

from ocrspell.correction.text.letters import unaccented
from ocrspell.correction.text.line_breaks import with_layout
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.words import HYPHEN, Words, words_of

SHORTEST_ANCHOR = 5  # letters; a shorter match may be chance
MAX_CELLS = 4000  # of the table for one gap; a larger gap is rewritten text
# How many words that were read may pair with how many of the opinion's.
SHAPES = ((1, 1), (1, 0), (0, 1), (2, 1), (1, 2), (3, 1), (2, 2), (1, 3), (4, 1), (5, 1), (1, 4))
SPACE_COST, CASE_COST = 0.3, 0.1  # where a letter costs 1
REACH = 20  # words to one side, over which an opinion must follow the text
MAX_DIVERGENCE = 0.33  # the share of their letters that may differ
MAX_INVENTED = 6  # letters that count against one word, so that a preamble spoils nothing
_ODD_SEPARATOR = lazy(r"[^\w'’.,;:!?-]+|_")
_BLOCK_END = lazy(r"[\t\f]|\n[^\n]*\n|   ")  # no word runs on over these


class Link(NamedTuple):
    """Some words that were read, and what the opinion has in their place."""

    start: int
    end: int
    replacement: str | None  # None if it has the same, and empty if it has nothing
    invented: int = 0  # how many words it has put in just before


class _Pair(NamedTuple):
    read: range
    other: range
    cost: float


def align(text: str, opinion: str, offset: int = 0) -> list[Link]:
    """Link the words of a text to an opinion's, wherever that follows the text.

    A refusal, a preamble, a summary or a translation gives no links. `offset` is added to theirs.
    """
    read, other = words_of(text), words_of(unicodedata.normalize("NFC", opinion))
    pairs = list(_pairs(read.keys, other.keys))
    links, invented = [], 0
    for pair, follows in zip(pairs, _follows(read.keys, pairs), strict=True):
        if pair.read and follows and not _is_cut_off(pair, read, other):
            start, end, replacement = _change(pair, read, other)
            links.append(Link(start + offset, end + offset, replacement, invented))
        invented = 0 if pair.read else invented + len(pair.other)
    return links


def _pairs(read: list[str], other: list[str]) -> Iterator[_Pair]:
    numbers: dict[str, int] = {}
    sides = ([numbers.setdefault(key, len(numbers)) for key in keys] for keys in (read, other))
    anchors = [
        (i, j, size)
        for i, j, size in LCSseq.opcodes(*sides).as_matching_blocks()
        if not size or sum(map(len, read[i : i + size])) >= SHORTEST_ANCHOR
    ]
    for (i, j, size), (next_i, next_j, _) in pairwise([(0, 0, 0), *anchors]):
        for step in range(size):
            yield _Pair(range(i + step, i + step + 1), range(j + step, j + step + 1), 0)
        yield from _gap_pairs(read, other, range(i + size, next_i), range(j + size, next_j))


def _gap_pairs(read: list[str], other: list[str], rows: range, columns: range) -> list[_Pair]:
    """Pair the words between two anchors at the least cost."""
    if len(rows) * len(columns) > MAX_CELLS:
        return [_Pair(range(i, i + 1), range(0), len(read[i])) for i in rows]
    best: dict[tuple[int, int], tuple[float, int, int]] = {(rows.start, columns.start): (0, 0, 0)}
    for i in range(rows.start, rows.stop + 1):
        for j in range(columns.start, columns.stop + 1):
            steps = [
                (best[i - a, j - b][0] + _cost(read[i - a : i], other[j - b : j]), a, b)
                for a, b in SHAPES
                if (i - a, j - b) in best
            ]
            if steps:
                best[i, j] = min(steps)
    pairs, i, j = [], rows.stop, columns.stop
    while (i, j) != (rows.start, columns.start):
        total, a, b = best[i, j]
        pairs.append(_Pair(range(i - a, i), range(j - b, j), total - best[i - a, j - b][0]))
        i, j = i - a, j - b
    return pairs[::-1]


def _cost(read: Sequence[str], other: Sequence[str]) -> float:
    old, new = "".join(read), "".join(other)
    if not old or not new:
        return len(old + new)
    spaces = SPACE_COST * (len(read) + len(other) - 2)
    return Levenshtein.distance(old.lower(), new.lower()) + spaces + CASE_COST * (old != new)


def _follows(read: list[str], pairs: list[_Pair]) -> np.ndarray:
    """Mark the pairs that begin or end a run of words over which the opinion differs little."""
    owners = np.array([min(pair.read.start, len(read) - 1) for pair in pairs], int)
    if not read:
        return np.zeros(len(pairs), bool)
    costs, paired = np.array([(pair.cost, len(pair.read) > 0) for pair in pairs]).T
    invented = np.bincount(owners, costs * (1 - paired), len(read)).clip(max=MAX_INVENTED)
    invented[[0, -1]] = 0  # a preamble, and a closing remark
    excess = np.bincount(owners, costs * paired, len(read)) + invented
    excess -= MAX_DIVERGENCE * np.array([len(key) + 1 for key in read])
    totals, reach = np.append(0, excess.cumsum()), min(REACH, len(read))
    close = totals[reach:] <= totals[:-reach]  # of the run that starts at each word
    return close.take(owners, mode="clip") | close.take(owners - reach + 1, mode="clip")


def _is_cut_off(pair: _Pair, read: Words, other: Words) -> bool:
    """Tell whether the opinion ends in the middle of this word."""
    if not pair.other or pair.other.stop < len(other.keys):
        return False
    old, new = ("".join(w.keys[r.start : r.stop]) for w, r in ((read, pair[0]), (other, pair[1])))
    return len(new) < len(old) and Levenshtein.distance(
        unaccented(old[: len(new)]), unaccented(new)
    ) < Levenshtein.distance(unaccented(old), unaccented(new))


def _change(pair: _Pair, read: Words, other: Words) -> tuple[int, int, str | None]:
    """Write the opinion's words with the original's punctuation, hyphens and line ends."""
    start, end = read.starts[pair.read[0]], read.ends[pair.read[-1]]
    if not pair.cost:
        return start, end, None
    if not pair.other or _BLOCK_END.search(read.text, start, end):
        return start, end, ""
    first, last = other.starts[pair.other[0]], other.ends[pair.other[-1]]
    new = HYPHEN.sub(lambda hyphen: "-" * (hyphen[0] == "-"), other.text[first:last])
    if new == read.text[start:end].replace("-", " "):
        return start, end, new  # a speck between two words was read as a hyphen
    if HYPHEN.search(read.text, start, end):
        new = new.replace("-", "")  # the original's own are put back
    new = _ODD_SEPARATOR.sub(" ", new)
    while _is_misread_letter(read.text, start, end, -1, new, other.text[first - 1 : first]):
        start -= 1
    while _is_misread_letter(read.text, start, end, 1, new, other.text[last : last + 1]):
        end += 1
    curled = "’" in read.text[max(start - 200, 0) : end + 200]
    new = new.replace("'", "’") if curled else new.replace("’", "'")
    return start, end, with_layout(read.text[start:end], new)


def _is_misread_letter(text: str, start: int, end: int, side: int, new: str, kept: str) -> bool:
    """Tell whether the mark on one side of a word stands for a letter of the new one: `wel!`."""
    old = text[start:end]
    mark, beyond = (
        (text[end : end + 1], text[end + 1 : end + 2])
        if side > 0
        else (text[max(start - 1, 0) : start], text[max(start - 2, 0) : max(start - 1, 0)])
    )
    if not mark.strip() or mark.isalnum() or beyond.isalnum() or mark == kept:
        return False
    longer = old + mark if side > 0 else mark + old
    return Levenshtein.distance(longer, new) <= Levenshtein.distance(old, new)
