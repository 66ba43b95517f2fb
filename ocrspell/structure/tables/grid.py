"""Make a table's cells, with their spans, from its lines."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product

from ocrspell.formats.geometry import Rect
from ocrspell.structure.patterns import is_number, is_unfinished
from ocrspell.structure.spans import Span
from ocrspell.structure.tables.header import header_length, header_rows, widened
from ocrspell.structure.tables.lattice import WRAPPED_PITCH, Lattice
from ocrspell.structure.tables.rows import body_rows


@dataclass(eq=False)
class GridCell:
    rows: range
    columns: range
    spans: list[Span] = field(default_factory=list)
    is_header: bool = False


class Grid:
    """Every slot has a cell, which may be empty and may cover other slots too."""

    def __init__(self, table: Lattice, rows: Sequence[Sequence[int]]) -> None:
        self.table, self.rows = table, rows  # the lines of each row
        self.slots = {
            (r, c): GridCell(range(r, r + 1), range(c, c + 1))
            for r, c in product(range(len(rows)), range(table.width))
        }

    @property
    def spans(self) -> list[Span]:
        return [span for cell in self.cells() for span in cell.spans]

    def cells(self, rows: range | None = None, columns: range | None = None) -> list[GridCell]:
        """Those that reach into these slots, row by row."""
        slots = product(rows or range(len(self.rows)), columns or range(self.table.width))
        return list(dict.fromkeys(self.slots[slot] for slot in slots))

    def merge(self, rows: range, columns: range) -> None:
        """Makes one cell of these slots, unless a cell lies only partly in them."""
        if len(rows) * len(columns) == 1:
            return
        parts = self.cells(rows, columns)
        if sum(len(part.rows) * len(part.columns) for part in parts) == len(rows) * len(columns):
            cell = GridCell(rows, columns, [span for part in parts for span in part.spans])
            self.slots.update(dict.fromkeys(product(rows, columns), cell))

    def filled(self, rows: range, columns: range) -> list[GridCell]:
        return [cell for cell in self.cells(rows, columns) if cell.spans]

    def is_ruled_above(self, row: int, column: int) -> bool:
        return column in self.table.ruled_above[self.rows[row][0]]

    def area(self, cell: GridCell) -> Rect:
        table = self.table

        def top(row: int) -> float:
            if row in (0, len(self.rows)):
                return table.area.bottom if row else table.area.top
            line = self.rows[row][0]
            return (table.baselines[line - 1] + table.baselines[line]) / 2 - 0.3 * table.em

        left, right = table.edges[cell.columns.start], table.edges[cell.columns.stop]
        return Rect(left, top(cell.rows.start), right, top(cell.rows.stop))


def grid_of(table: Lattice) -> Grid:
    length = header_length(table)
    lines = [widened(table, i, length) for i in range(length)] + list(table.lines[length:])
    header = header_rows(table, length)
    grid = Grid(table, header + body_rows(table, length))
    for r, row in enumerate(grid.rows):
        fragments = [fragment for i in row for fragment in lines[i]]
        parted = set(range(table.width)).difference(*(each.columns[1:] for each in fragments))
        for span, first, _ in fragments:
            grid.slots[r, first].spans.append(span)
        for columns in _runs(range(table.width), parted.__contains__):
            grid.merge(range(r, r + 1), columns)
        _span_ruled_columns(grid, r)
    _stack_header(grid, len(header))
    for column in range(table.width):
        _span_rows(grid, range(len(header), len(grid.rows)), column)
    _mark_headers(grid, len(header))
    return grid


def _runs(items: range, starts_run: Callable[[int], bool]) -> Iterator[range]:
    starts = [item for item in items if item == items.start or starts_run(item)]
    return (range(*ends) for ends in pairwise([*starts, items.stop]))


def _span_ruled_columns(grid: Grid, r: int) -> None:
    """Where the rules between columns stop short of a row, its text spans them."""
    table, row = grid.table, range(r, r + 1)
    middle = table.baselines[grid.rows[r][0]] - 0.3 * table.em

    def is_parted(column: int) -> bool:
        rules = table.separators[column - 1].rules
        return not rules or any(rule.start < middle < rule.end for rule in rules)

    for columns in _runs(range(table.width), is_parted):
        if len(columns) > 1 and len(grid.filled(row, columns)) == 1:
            grid.merge(row, columns)


def _stack_header(grid: Grid, length: int) -> None:
    """A heading takes in the lines under it that have the same columns, and the blanks."""
    for r in range(1, length):
        for upper in grid.cells(range(r - 1, r)):
            below = grid.filled(range(r, r + 1), upper.columns)
            heeds_rule = grid.table.is_grid or (upper.spans and below)
            is_parted = heeds_rule and grid.is_ruled_above(r, upper.columns[0])
            if not is_parted and all(cell.columns == upper.columns for cell in below):
                grid.merge(range(upper.rows.start, r + 1), upper.columns)


def _span_rows(grid: Grid, body: range, column: int) -> None:
    """A label spans the rows that rules enclose with it, or the blank ones that it heads."""
    table, own = grid.table, range(column, column + 1)
    for rows in _runs(body, lambda r: grid.is_ruled_above(r, column)) if body else ():
        cells = grid.filled(rows, own)
        if len(rows) == 1 or not cells:
            continue
        others_are_ruled = all(table.ruled_above[grid.rows[r][0]] for r in rows[1:])
        is_label = column == 0 and not is_number(cells[0].spans[0].text)
        pitches = (b.spans[0].baseline - a.spans[-1].baseline for a, b in pairwise(cells))
        is_one_text = max(pitches, default=0) < WRAPPED_PITCH * table.em and not any(
            is_number(cell.spans[0].text) for cell in cells[1:]
        )
        if (table.is_grid and others_are_ruled and is_one_text) or (is_label and len(cells) == 1):
            grid.merge(rows, own)
        elif column == 0 and table.width > 2:
            for group in _groups(grid, rows, _label_starts(cells, table.em)):
                grid.merge(group, own)


def _label_starts(cells: Sequence[GridCell], em: float) -> list[GridCell]:
    """Without the cells that hold the rest of a wrapped label."""

    def goes_on(upper: Span, lower: Span) -> bool:
        is_wrapped = is_unfinished(upper.text) or lower.text[0].islower() > upper.text[0].islower()
        return is_wrapped and lower.baseline - upper.baseline < WRAPPED_PITCH * em

    return [cells[0], *(b for a, b in pairwise(cells) if not goes_on(a.spans[-1], b.spans[0]))]


def _groups(grid: Grid, rows: range, labels: Sequence[GridCell]) -> list[range]:
    """The rows of each label, if the second column tells the rows of a group apart."""
    seconds = grid.filled(rows, range(1, 2))
    is_stub = 2 * sum(not is_number(cell.spans[0].text) for cell in seconds) > len(rows)
    if not is_stub or 3 * len(labels) > 2 * len(rows):
        return []
    starts = [label.rows.start for label in labels]
    if starts[0] > rows.start:  # each is centred on its rows
        middles = [sum(s.baseline for s in label.spans) / len(label.spans) for label in labels]
        levels = [grid.table.baselines[grid.rows[r][0]] for r in rows]
        starts = [rows.start]
        for middle, label, following in zip(middles, labels, labels[1:], strict=False):
            end = 2 * middle - levels[starts[-1] - rows.start] + grid.table.em / 2
            start = rows.start + sum(level < end for level in levels)
            starts.append(min(max(start, label.rows.stop), following.rows.start))
    return [range(*ends) for ends in pairwise([*starts, rows.stop])]


def _mark_headers(grid: Grid, length: int) -> None:
    """Where labels span groups of rows, they and the labels of the single rows head those rows."""
    is_grouped = any(len(c.rows) > 1 and c.rows[0] >= length for c in grid.cells(columns=range(1)))
    stub = 2 if is_grouped and grid.table.width > 2 else 0
    for cell in grid.cells():
        is_label = cell.spans and (cell.columns.start == 0 or not is_number(cell.spans[0].text))
        cell.is_header = cell.rows.start < length or bool(is_label and cell.columns.start < stub)
