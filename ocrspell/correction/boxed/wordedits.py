"""Carry edits on running text back to the separate words that the text was made from."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.document import Box


@dataclass(frozen=True)
class WordText:
    """Words laid out as text, with where each one is."""

    text: str
    starts: list[int]
    ends: list[int]
    lines: list[int]  # the line of each word

    def words_under(self, start: int, end: int) -> range:
        end += self.text[end - 1] == " "  # an edit that takes in a space joins the next word
        return range(bisect_right(self.ends, start), bisect_left(self.starts, end))


@dataclass(frozen=True)
class WordChange:
    """The words from `first` up to `stop`, all in one line, become `words`."""

    first: int
    stop: int
    words: list[str]
    confidence: float
    alternatives: tuple[str, ...]


def lay_words(paragraphs: Iterable[Iterable[Iterable[str]]]) -> WordText:
    """From words, which hold no white space, in lines in paragraphs."""
    pieces: list[str] = []
    lines: list[int] = []
    separator, number = "", 0
    for paragraph in paragraphs:
        for line in paragraph:
            for word in line:
                pieces += separator, word
                lines.append(number)
                separator = " "
            separator, number = separator and "\n", number + 1
        separator = separator and "\n\n"
    offsets = list(accumulate(map(len, pieces)))
    return WordText("".join(pieces), offsets[::2], offsets[1::2], lines)


def word_changes(laid: WordText, edits: Sequence[Edit]) -> Iterator[WordChange]:
    """In order. A change has one word on each side unless it splits or joins."""
    for first, stop, inside in _groups(laid, edits):
        start = laid.starts[first]
        text = apply_edits(
            laid.text[start : laid.ends[stop - 1]], [e.shifted(-start) for e in inside]
        )
        old_lines = [
            list(group) for _, group in groupby(range(first, stop), laid.lines.__getitem__)
        ]
        new_lines = [line.split() for line in text.split("\n") if line.strip()]
        confidence = min(edit.confidence for edit in inside)
        if len(new_lines) < len(old_lines):  # a hyphenated word was brought up to its first line
            new_lines += [[]] * (len(old_lines) - len(new_lines))
        for old, new in zip(old_lines, new_lines, strict=True):
            pairs = (
                [([i], [word]) for i, word in zip(old, new, strict=True)]
                if len(old) == len(new)
                else [(old, new)]
            )
            for places, words in pairs:
                if words != [laid.text[laid.starts[i] : laid.ends[i]] for i in places]:
                    alternatives = _alternatives(laid, first, inside) if stop == first + 1 else ()
                    yield WordChange(places[0], places[-1] + 1, words, confidence, alternatives)


def _groups(laid: WordText, edits: Sequence[Edit]) -> list[tuple[int, int, list[Edit]]]:
    """The runs of words that the edits touch, each with its edits."""
    groups: list[tuple[int, int, list[Edit]]] = []
    for edit in edits:
        under = laid.words_under(edit.start, edit.end)
        first, stop = under.start, under.stop
        if groups and first < groups[-1][1]:
            groups[-1] = groups[-1][0], stop, [*groups[-1][2], edit]
        else:
            groups.append((first, stop, [edit]))
    return groups


def _alternatives(laid: WordText, word: int, edits: list[Edit]) -> tuple[str, ...]:
    head, tail = (
        laid.text[laid.starts[word] : edits[0].start],
        laid.text[edits[0].end : laid.ends[word]],
    )
    return tuple(head + other.word + tail for other in edits[0].alternatives if len(edits) == 1)


def divide(box: Box, words: Sequence[str]) -> list[Box]:
    return [
        box._replace(
            left=box.left + int(start * box.width), right=box.right - int((1 - end) * box.width)
        )
        for start, end in shares(words)
    ]


def shares(words: Sequence[str]) -> list[tuple[float, float]]:
    """Where each word starts and ends, from 0 to 1, in a box that they divide by their lengths."""
    total = sum(map(len, words)) + 0.5 * (len(words) - 1)
    ends = list(accumulate((len(word) + 0.5 for word in words), initial=-0.5))
    return [
        ((before + 0.5) / total, end / total) for before, end in zip(ends, ends[1:], strict=False)
    ]
