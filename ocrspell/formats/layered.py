"""What all formats with coordinates share: words in lines in paragraphs, and changing them."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Generic, Protocol, TypeVar

from ocrspell.correction.boxed.confidences import confidence_evidence
from ocrspell.correction.boxed.wordedits import WordText, lay_words, word_changes
from ocrspell.correction.edit import Edit
from ocrspell.correction.editor import Editor

T = TypeVar("T")
_WORD = re.compile(r"\S+")


@dataclass(frozen=True)
class Unit(Generic[T]):
    """What the format holds as one piece: a word, or a whole line where it has no words."""

    text: str
    confidence: float | None
    handle: T  # the format's own way to find it again
    fixed: bool = False  # it must not be changed
    whole_line: bool = False  # or more: splitting a word does not split the unit


Paragraphs = list[list[list[Unit[T]]]]


@dataclass(frozen=True)
class Change(Generic[T]):
    """Neighbouring units of one line, and the texts of the units that take their place."""

    old: list[Unit[T]]
    new: list[str]


class Layered(Protocol[T]):
    def pages(self) -> list[Paragraphs[T]]: ...

    def changed(self, changes: Sequence[Change[T]]) -> str:
        """The whole file with the changes made."""


def laid_out(page: Paragraphs[T]) -> tuple[WordText, list[Unit[T]]]:
    """The page as running text, and the unit of each of its words."""
    laid = lay_words(
        [[word for unit in line for word in unit.text.split()] for line in lines] for lines in page
    )
    return laid, [
        unit for lines in page for line in lines for unit in line for _ in unit.text.split()
    ]


def plain_text(document: Layered[T]) -> str:
    return "\n\f".join(laid_out(page)[0].text for page in document.pages())


def corrected(document: Layered[T], editor: Editor, note: Callable[[str, list[Edit]], None]) -> str:
    """The corrected file. `note` is told each page's text and its edits."""
    changes: list[Change[T]] = []
    for page in document.pages():
        laid, units = laid_out(page)
        edits = editor.edits(
            laid.text, confidence_evidence([unit.confidence for unit in units], laid)
        )
        edits = [
            edit
            for edit in edits
            if not any(units[i].fixed for i in laid.words_under(edit.start, edit.end))
        ]
        note(laid.text, edits)
        changes += _unit_changes(laid, units, edits)
    return document.changed(changes)


def _unit_changes(laid: WordText, units: list[Unit[T]], edits: list[Edit]) -> Iterator[Change[T]]:
    new = [[laid.text[start:end]] for start, end in zip(laid.starts, laid.ends, strict=True)]
    tied = [i > 0 and units[i] is units[i - 1] for i in range(len(units))]  # to the word before
    touched = set()
    for change in word_changes(laid, edits):
        new[change.first : change.stop] = [change.words] + [[]] * (change.stop - change.first - 1)
        tied[change.first + 1 : change.stop] = [True] * (change.stop - change.first - 1)
        touched.add(change.first)
    starts = [i for i, is_tied in enumerate(tied) if not is_tied]
    for start, stop in zip(starts, [*starts[1:], len(units)], strict=False):
        if not touched.isdisjoint(range(start, stop)):
            old = [next(group) for _, group in groupby(units[start:stop], id)]
            words = [word for i in range(start, stop) for word in new[i]]
            if len(old) == stop - start and not any(unit.whole_line for unit in old):
                yield Change(old, words)
            else:
                yield Change(old, [_respaced(old[0].text, new[start:stop])])


def _respaced(text: str, new: list[list[str]]) -> str:
    """The text with each of its words replaced, and its own spacing kept."""
    pieces, done = [], 0
    for i, words in enumerate(new):
        match = _WORD.search(text, done)
        gap = text[done : match.start()] if match else " "
        pieces.append((gap if words or not i or "\n" in gap else "") + " ".join(words))
        done = match.end() if match else len(text)
    return "".join(pieces) + text[done:]


def number(value: str, default: float | None = None) -> float | None:
    try:
        return float(value) if math.isfinite(float(value)) else default
    except ValueError:
        return default


def like(value: float, examples: Sequence[str]) -> str:
    """Written as a whole number if the examples are."""
    return (
        str(round(value))
        if all(e.lstrip("-").isdigit() for e in examples)
        else str(round(value, 2))
    )
