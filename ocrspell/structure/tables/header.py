"""Tell which lines head a table's columns, and how far the headings of groups of columns reach."""

from collections.abc import Sequence

from ocrspell.structure.patterns import holds_data
from ocrspell.structure.spans import bounds
from ocrspell.structure.tables.columns import Fragment
from ocrspell.structure.tables.lattice import WRAPPED_PITCH, Lattice, Line
from ocrspell.structure.tables.rows import body_rows

MOST_LINES, MOST_UNRULED_LINES = 8, 4
LOOSE_PITCH = 1.7  # in ems


def header_length(table: Lattice) -> int:
    """The number of lines, which is 0 if the table starts with its data."""
    count = min(len(table.lines), MOST_LINES + 1)
    body = next((i for i in range(count) if _starts_body(table, i)), count)
    ruled = (i for i in range(1, count) if _is_ruled_across(table, i) and not _subheads(table, i))
    if (length := next(ruled, count + 1)) <= max(body, 1):
        return length - (length > 1 and _is_group_title(table, length - 1))
    if body >= min(count, MOST_UNRULED_LINES + 1):
        return len(body_rows(table, 0)[0])
    while body > 1 and [each.first for each in table.lines[body - 1]] == [0]:
        body -= 1  # the title of the first group of rows
    return body


def _is_group_title(table: Lattice, i: int) -> bool:
    """Whether the line has a first column alone, and is no part of that column's heading."""
    (_, first, last), *others = table.lines[i]
    is_apart = table.baselines[i] - table.baselines[i - 1] > WRAPPED_PITCH * table.em
    return first == 0 and not others and (last > 0 or is_apart)


def _is_ruled_across(table: Lattice, i: int) -> bool:
    return len(table.ruled_above[i] - {0}) >= 0.8 * (table.width - 1)


def _starts_body(table: Lattice, i: int) -> bool:
    """Whether the line has figures, or is a full row at a distance from a full row above it."""
    line = table.lines[i]
    full = [each[0].first == 0 and len(each) >= 0.7 * table.width for each in table.lines[: i + 1]]
    if full[-1] and any(full[:-1]):
        pitch = table.baselines[i] - table.baselines[i - 1]
        return _holds_data(line) or pitch > LOOSE_PITCH * table.em
    # Figures may be headings too: over a rule, with no label beside them or no heading above.
    ruled = [_is_ruled_across(table, j) for j in range(i + 1, min(i + 4, len(table.lines)))]
    is_heading = any(ruled) if line[0].first else any(ruled[:1]) and _unheaded(table, i)
    return _holds_data(line) and not is_heading


def _holds_data(line: Line) -> bool:
    return holds_data([fragment.span.text for fragment in line if fragment.first])


def _unheaded(table: Lattice, i: int) -> set[int]:
    """The columns of the line `i` that have no heading of their own above it."""
    headed = {fragment.first for line in table.lines[:i] for fragment in line}
    return {fragment.first for fragment in table.lines[i]} - headed - {0}


def _subheads(table: Lattice, i: int) -> bool:
    """Whether the header goes on at the line `i`, under a title or the headings of groups."""
    stop = next((j for j in range(i + 1, min(i + 5, len(table.lines))) if table.ruled_above[j]), i)
    has_data = sum(map(_holds_data, table.lines[i:stop]))
    unheaded = max((len(_unheaded(table, j)) for j in range(i, stop)), default=0)
    return unheaded > has_data and has_data < 2


def header_rows(table: Lattice, length: int) -> list[list[int]]:
    """The lines of each row. Only a grid shows which belong together; elsewhere each is a row."""
    rows: list[list[int]] = []
    spanned: set[int] = set()
    for i, line in enumerate(table.lines[:length]):
        is_subhead = any(fragment.first in spanned for fragment in line)
        if not rows or not table.is_grid or table.ruled_above[i] or is_subhead:
            rows.append([])
            spanned = set()
        rows[-1].append(i)
        spanned.update(*(fragment.columns[1:] for fragment in line))
    return rows


def widened(table: Lattice, i: int, length: int) -> list[Fragment]:
    """The line `i` of a header of that length, with each heading over all of its columns."""
    line = list(table.lines[i])
    lower = {fragment.first for each in table.lines[i + 1 : length] for fragment in each}
    if not lower:
        return line
    texts = [fragment.span.text for fragment in table.lines[i + 1]]
    repeats = len(set(texts)) < len(texts) and len(texts) >= 2 * len(line) - 2
    for n, fragment in enumerate(line):
        start = line[n - 1].last + 1 if n else min(fragment.first, 1)
        free = range(start, line[n + 1].first if n + 1 < len(line) else table.width)
        columns = _underlined(table, fragment, i, free)
        if not (columns or table.is_grid) and (repeats or _is_astride(table, fragment)):
            columns = _aligned(table, fragment, free)
        if len(lower.intersection(columns)) > 1:
            line[n] = Fragment(fragment.span, columns[0], columns[-1])
    return line


def _underlined(table: Lattice, heading: Fragment, i: int, free: range) -> Sequence[int]:
    """The columns of a rule that it has to itself."""
    for rule in table.rules_above[i + 1]:
        columns = table.under(rule)
        if rule.start < heading.span.centre < rule.end and columns and set(columns) <= set(free):
            return columns
    return ()


def _is_astride(table: Lattice, heading: Fragment) -> bool:
    """Whether it stands between two columns rather than over one."""
    others = [span for span in table.columns[heading.first] if span is not heading.span]
    left, _, right, _ = bounds(others or [heading.span])
    return heading.last > heading.first or not left < heading.span.centre < right


def _aligned(table: Lattice, heading: Fragment, free: range) -> range:
    """The widest run of free columns that it is centred over, or else flush left with."""
    span, extents = heading.span, table.extents

    def offset(columns: range) -> float:
        return abs((extents[columns[0]].left + extents[columns[-1]].right) / 2 - span.centre)

    runs = [
        range(first, last + 1)
        for first in range(free.start, heading.first + 1)
        for last in range(heading.last, free.stop)
        if last > first
    ]
    centred = [run for run in runs if offset(run) < table.em * (0.6 + 0.2 * len(run))]
    is_flush = abs(span.left - extents[heading.first].left) < 0.3 * table.em
    if is_flush and not (centred and offset(centred[0]) < 0.3 * table.em):
        return range(heading.first, free.stop)
    return max(centred, key=len, default=min(runs, key=offset, default=heading.columns))
