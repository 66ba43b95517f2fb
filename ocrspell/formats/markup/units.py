"""What all formats with coordinates share: words in lines in paragraphs, and changing them."""

import math
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Generic, NamedTuple, Protocol, TypeVar

from ocrspell.correction.boxed.wordedits import WordChange, WordText, lay_words, word_changes
from ocrspell.correction.edit import Edit
from ocrspell.document import PAGE_BREAK
from ocrspell.formats.markup.patches import Patch, spread

T = TypeVar("T")
_WORD = re.compile(r"\S+")
LARGEST_NUMBER = 1e15


@dataclass(frozen=True, eq=False)
class Unit(Generic[T]):
    """What the format holds as one piece: a word, or a whole line where it has no words."""

    text: str
    confidence: float | None
    handle: T  # the format's own way to find it again
    start: int  # in the file
    fixed: bool = False  # it gives context, but must not be changed
    fixed_words: frozenset[str] = frozenset()  # or only these of its words
    whole_line: bool = False  # or more: splitting a word does not split the unit
    many_lines: bool = False  # its line ends are those of the print


Paragraphs = list[list[list[Unit[T]]]]


@dataclass(frozen=True)
class Change(Generic[T]):
    """Neighbouring units of one line, and the texts of the units that take their place."""

    line: list[Unit[T]]
    old: list[Unit[T]]
    new: list[str]
    patches: list[Patch]  # on `text`

    @property
    def text(self) -> str:
        return " ".join(unit.text for unit in self.old)


class Layered(Protocol[T]):
    source: str
    pages: list[Paragraphs[T]]

    def changed(self, changes: Sequence[Change[T]]) -> str:
        """The whole file with the changes made. They come in the order of `pages`."""


class _Word(NamedTuple, Generic[T]):
    line: list[Unit[T]]
    unit: Unit[T]
    start: int  # in the unit's text
    text: str


# Given a page's text and the confidence of each word, its edits.
Propose = Callable[[WordText, list[float | None]], list[Edit]]
# Is told a page's text, the edits that are made, and the line of the file that each is on.
Note = Callable[[str, list[Edit], list[int]], None]


def _laid_out(page: Paragraphs[T]) -> tuple[WordText, list[_Word[T]]]:
    paragraphs = [[row for line in lines for row in _printed_rows(line)] for lines in page]
    laid = lay_words([[word.text for word in row] for row in rows] for rows in paragraphs)
    return laid, [word for rows in paragraphs for row in rows for word in row]


def _printed_rows(line: list[Unit[T]]) -> list[list[_Word[T]]]:
    rows: list[list[_Word[T]]] = [[]]
    for unit in line:
        done = 0
        for match in _WORD.finditer(unit.text):
            if unit.many_lines and "\n" in unit.text[done : match.start()]:
                rows.append([])
            rows[-1].append(_Word(line, unit, match.start(), match[0]))
            done = match.end()
    return rows


def plain_text(document: Layered[T]) -> str:
    return PAGE_BREAK.join(_laid_out(page)[0].text for page in document.pages)


def corrected(document: Layered[T], propose: Propose, note: Note) -> str:
    """The corrected file."""
    line_starts = [match.end() for match in re.finditer(r"\r\n?|\n", document.source)]
    changes: list[Change[T]] = []
    for page in document.pages:
        laid, words = _laid_out(page)
        edits, lines = [], []
        for edit in propose(laid, [word.unit.confidence for word in words]):
            touched = [words[i] for i in laid.words_touched(edit)]
            if touched and not any(w.unit.fixed or w.text in w.unit.fixed_words for w in touched):
                word = words[min(bisect_right(laid.ends, edit.start), len(words) - 1)]
                above = bisect_right(line_starts, word.unit.start)
                edits.append(edit)
                lines.append(1 + above + word.unit.text.count("\n", 0, word.start))
        note(laid.text, edits, lines)
        changes += (_change(words, group) for group in _by_unit(words, word_changes(laid, edits)))
    return document.changed(changes)


def _by_unit(words: list[_Word[T]], changes: Iterator[WordChange]) -> list[list[WordChange]]:
    groups: list[list[WordChange]] = []
    for change in changes:
        if groups and words[groups[-1][-1].stop - 1].unit is words[change.first].unit:
            groups[-1].append(change)
        else:
            groups.append([change])
    return groups


def _change(words: list[_Word[T]], group: list[WordChange]) -> Change[T]:
    inside = words[group[0].first : group[-1].stop]
    old = [unit for unit, _ in groupby(word.unit for word in inside)]
    starts = unit_starts(old)
    patches = [
        Patch(
            starts[first.unit] + first.start,
            starts[last.unit] + last.start + len(last.text),
            " ".join(change.words),
        )
        for change in group
        for first, last in [(words[change.first], words[change.stop - 1])]
    ]
    text = "".join(spread(" ".join(unit.text for unit in old), patches))
    if any(unit.whole_line for unit in old):
        new = [text]
    elif all(len(unit.text.split()) == 1 for unit in old):
        new = text.split()
    else:  # where one unit holds several words, the producer did not give each word its own
        new = [text] * bool(text.strip())
    return Change(inside[0].line, old, new, patches)


def unit_starts(units: Sequence[Unit[T]]) -> dict[Unit[T], int]:
    """Where each unit stands when their texts are joined with spaces."""
    starts = accumulate((len(unit.text) + 1 for unit in units), initial=0)
    return dict(zip(units, starts, strict=False))


def direction(first: Sequence[float] | None, last: Sequence[float] | None) -> float:
    """In degrees anticlockwise, from the box of a line's first word to that of its last."""
    if not first or not last:
        return 0.0
    across, down = (last[i] + last[i + 2] - first[i] - first[i + 2] for i in (0, 1))
    return math.degrees(math.atan2(-down, across))


def number(value: str) -> float | None:
    try:
        return float(value) if abs(float(value)) < LARGEST_NUMBER else None
    except ValueError:
        return None
