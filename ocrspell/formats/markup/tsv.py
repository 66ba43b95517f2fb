"""Tesseract's table of words."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, groupby

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.document import Box, union
from ocrspell.errors import InputError
from ocrspell.formats.markup.units import Change, Paragraphs, Unit, direction, number

LEVEL, PAGE, BLOCK, PARAGRAPH, LINE, WORD, LEFT, TOP, WIDTH, HEIGHT, CONFIDENCE, TEXT = range(12)
WORD_LEVEL = 5


class Tsv:
    def __init__(self, source: str, name: str) -> None:
        parts = re.split(r"(\r\n?|\n)", source)
        self._name = name
        self.rows = [line.split("\t") for line in parts[::2]]
        self.line_ends = [*parts[1::2], ""]
        self.source, self._starts = source, list(accumulate(map(len, parts), initial=0))[::2]
        self.pages = self._pages()

    def _words(self) -> Iterator[int]:
        for i, row in enumerate(self.rows):
            if len(row) > TEXT and _whole(row[LEVEL]) == WORD_LEVEL:
                if None in map(_whole, row[:CONFIDENCE]):
                    raise InputError(f"{self._name}: line {i + 1} has a word without its numbers")
                yield i

    def _pages(self) -> list[Paragraphs[int]]:
        def grouped(rows: list[int], column: int) -> list[list[int]]:
            return [
                list(group) for _, group in groupby(rows, lambda i: self.rows[i][PAGE : column + 1])
            ]

        return [
            [
                [[self._unit(i) for i in line] for line in grouped(lines, LINE)]
                for lines in grouped(page, PARAGRAPH)
            ]
            for page in grouped(list(self._words()), PAGE)
        ]

    def _unit(self, i: int) -> Unit[int]:
        confidence = number(self.rows[i][CONFIDENCE])
        return Unit(
            self.rows[i][TEXT],
            None if confidence is None or confidence < 0 else min(confidence / 100, 1),
            i,
            self._starts[i],
        )

    def _box(self, unit: Unit[int]) -> Box:
        left, top, width, height = (_whole(n) or 0 for n in self.rows[unit.handle][LEFT:CONFIDENCE])
        return Box(left, top, left + width, top + height)

    def changed(self, changes: Sequence[Change[int]]) -> str:
        rows = [[list(row)] for row in self.rows]  # what each row becomes
        renumbered = set()
        for change in changes:
            old = [self.rows[unit.handle] for unit in change.old]
            if len(old) == len(change.new) == 1:
                rows[change.old[0].handle][0][TEXT] = change.new[0]
                continue
            angle = direction(self._box(change.line[0]), self._box(change.line[-1]))
            boxes = divide(union(map(self._box, change.old)), change.new, angle)
            for unit in change.old:
                rows[unit.handle] = []
            rows[change.old[0].handle] = [
                [
                    *old[0][:LEFT],
                    *map(str, (box.left, box.top, box.width, box.height)),
                    old[0][CONFIDENCE],
                    text,
                    *old[0][TEXT + 1 :],
                ]
                for box, text in zip(boxes, change.new, strict=True)
            ]
            if len(old) != len(change.new):
                renumbered.add(tuple(old[0][:WORD]))
        for line, group in groupby(chain.from_iterable(rows), lambda row: tuple(row[:WORD])):
            for count, row in enumerate(group, 1) if line in renumbered else ():
                row[WORD] = str(count)
        usual_end = self.line_ends[0]
        return "".join(
            usual_end.join("\t".join(row) for row in group) + end
            for group, end in zip(rows, self.line_ends, strict=True)
            if group
        )


def _whole(cell: str) -> int | None:
    """A table that has been through a spreadsheet or pandas may have 5.0 for 5."""
    value = number(cell.replace(",", "."))
    return None if value is None else round(value)
