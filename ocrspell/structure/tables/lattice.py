"""A table's lines, cut into columns, and its rules: what its rows and cells are made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ocrspell.formats.geometry import Rect
from ocrspell.structure.rules import LevelRule, between
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Span, baseline_of, bounds, in_lines, usual_em
from ocrspell.structure.tables.columns import Fragment, Separator, find_separators, fragments_of

Line = Sequence[Fragment]
WRAPPED_PITCH = 1.5  # in ems; the lines of one cell lie no further apart


@dataclass(frozen=True)
class Lattice:
    lines: Sequence[Line]
    separators: Sequence[Separator]
    area: Rect  # of its text
    em: float
    horizontal: Sequence[LevelRule]

    @property
    def width(self) -> int:
        return len(self.separators) + 1

    @cached_property
    def edges(self) -> list[float]:
        """Where each column starts, and where the last one ends."""
        return [self.area.left, *(separator.at for separator in self.separators), self.area.right]

    @cached_property
    def columns(self) -> list[list[Span]]:
        """What each column has to itself."""
        columns: list[list[Span]] = [[] for _ in range(self.width)]
        for span, first, last in (fragment for line in self.lines for fragment in line):
            if first == last:
                columns[first].append(span)
        return columns

    @cached_property
    def extents(self) -> list[Rect]:
        """The room that each column's text takes."""
        return [
            bounds(spans) if spans else Rect(left, self.area.top, right, self.area.bottom)
            for spans, (left, right) in zip(self.columns, pairwise(self.edges), strict=True)
        ]

    @cached_property
    def baselines(self) -> list[float]:
        return [baseline_of([fragment.span for fragment in line]) for line in self.lines]

    @cached_property
    def rules_above(self) -> list[list[LevelRule]]:
        """For each line, the rules between it and the one before."""
        middles = [baseline - 0.3 * self.em for baseline in self.baselines]
        return [[], *(between(self.horizontal, *ends) for ends in pairwise(middles))]

    @cached_property
    def ruled_above(self) -> list[frozenset[int]]:
        """For each line, the columns in which a rule parts it from the one before."""
        return [
            frozenset(c for rule in rules for c in self.under(rule)) for rules in self.rules_above
        ]

    @cached_property
    def is_grid(self) -> bool:
        """Whether rules part most of its columns."""
        top, bottom = self.area.top, self.area.bottom
        covers = [sum(rule.cover(top, bottom) for rule in each.rules) for each in self.separators]
        return 2 * sum(cover > 0.4 for cover in covers) > len(covers)

    def under(self, rule: LevelRule) -> list[int]:
        """The columns that a horizontal rule runs along."""
        return [c for c, text in enumerate(self.extents) if rule.cover(text.left, text.right) > 0.6]


def lattice_of(phrases: Sequence[Span], sheet: Sheet) -> Lattice:
    lines, area = in_lines(phrases), bounds(phrases)
    separators = find_separators(lines, sheet.vertical)
    rules = [rule for rule in sheet.horizontal if rule.cover(area.left, area.right)]
    fragments = [fragments_of(line, separators) for line in lines]
    return Lattice(fragments, separators, area, usual_em(phrases), rules)
