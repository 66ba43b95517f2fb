"""Tell a table from what only looks like one: columns of prose, lists, code and charts."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, median

from ocrspell.common.markers import BULLET, ENUMERATOR
from ocrspell.formats.geometry import Rect
from ocrspell.structure.evidence import graded, total
from ocrspell.structure.patterns import CAPTION, CODE, is_number, is_unfinished
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Span, is_inside, overlap
from ocrspell.structure.style import is_monospaced
from ocrspell.structure.tables.grid import Grid
from ocrspell.structure.tables.lattice import Lattice

NEEDED = 3.0  # points of evidence
PROSE_WORDS = 4.5  # in the mean line of a column
TALLEST_ROW = 12  # lines; between rules that lie further apart stand the columns of a page
MARGIN = 0.16  # of the page; running heads in several parts stand there
ALIGNED, SENTENCE_SPACE = 0.5, 1.5  # in ems; old print leaves wide spaces between sentences
_SECTION = re.compile(
    r"\d{1,2}\.\d{1,2}\.(?:\d{1,2}\.?)*|[A-Z]{1,3}\.[\d.]+|\([A-Z]?[\d.]+[a-z]?\)"
)


def is_table(grid: Grid, sheet: Sheet, is_framed: bool) -> bool:
    """`is_framed` says that it was found between rules."""
    table = grid.table
    ruled_rows = sum(len(ruled) > table.width / 2 for ruled in table.ruled_above)
    is_grid = table.is_grid and ruled_rows > 0
    columns = [c for c in table.columns if len(c) > 1 and (is_grid or not _are_markers(c))]
    filled = Counter(row for cell in grid.cells() if cell.spans for row in cell.rows)
    rows = sum(count > 1 for count in filled.values())
    if len(columns) < 2 or rows < 2:
        return False
    full = [cell for cell in grid.cells() if filled[cell.rows.start] > 1]
    in_full_rows = sum(len(span.words) for cell in full for span in cell.spans)
    spans = [span for column in columns for span in column]
    figures = sum(fmean(is_number(span.text) for span in column) > 0.5 for column in columns)
    is_numeric = 2 * figures >= len(columns)
    is_prose = all(_is_wordy(column) for column in columns)
    is_tall = len(table.lines) > TALLEST_ROW * (ruled_rows + 1)
    is_ruled_in_rows = is_framed and ruled_rows > 1 and not is_tall
    sizes = sorted(span.em for span in spans)
    is_in_margin = min(table.area.bottom, sheet.height - table.area.top) < MARGIN * sheet.height
    if_read_down = -1.5 if len(columns) > 2 else -2.5
    evidence = total(
        (2.0, is_framed),
        (1.0, ruled_rows),
        (1.5, is_grid or is_ruled_in_rows),
        (2.0, _has_caption(table, sheet)),
        (1.0, _share_inside(spans, sheet.table_hints) > 0.5),
        (1.5, is_numeric),
        graded(len(columns), (4, 1.5), (2, 1.0)),
        graded(rows, (4, 1.5), (2, 1.0), otherwise=-1.0),
        graded(_aligned_share(columns[1:]), (0.85, 1.0), (0.7, 0), (0.5, -1.5), otherwise=-3.5),
        graded(_filled_share(grid), (0.6, 0), (0.4, -1.5), (0.2, -4.0), otherwise=-7.0),
        graded(_share_read_across(table), (0.6, 1.0), otherwise=0 if is_numeric else if_read_down),
        graded(_share_across_columns(table), (0.45, -4.0), (0.3, -2.0)),
        (-5.5, 2 * rows < len(grid.rows) and not is_grid),
        (-4.0, 3 * in_full_rows < sum(len(span.words) for span in grid.spans)),
        (-3.5, is_prose and not is_ruled_in_rows),
        (-3.0, is_prose and is_tall),
        (-3.0 if is_ruled_in_rows else -4.5, _text_runs_through(grid)),
        (-4.0, is_in_margin and rows < 4 and not (is_grid or is_numeric)),
        (-2.5, not (is_framed or is_numeric) and _usual_gap(table) < SENTENCE_SPACE),
        (-6.0, not is_grid and _is_code(table)),
        (-2.5, _share_inside(spans, sheet.pictures) > 0.5),
        (-2.5, sizes[len(sizes) * 9 // 10] > 1.7 * sizes[len(sizes) // 10]),
        (-2.5, fmean(len(span.text) < 3 and not span.text.isdecimal() for span in spans) > 0.6),
    )
    return evidence >= NEEDED


def _are_markers(column: Sequence[Span]) -> bool:
    """Bullets, the numbers of items, sections, lines or formulas, or the scale of a chart."""
    texts = [span.text for span in column]
    marks = [any(each.fullmatch(text) for each in (BULLET, ENUMERATOR, _SECTION)) for text in texts]
    if not marks[0] and re.search(r"[^\W\d_]{2}", texts[0]):
        return False  # it has a heading
    if fmean(marks) > 0.7:
        return True
    values = [float(text) for text in texts if re.fullmatch(r"\d{1,3}(\.\d+)?", text)]
    steps = Counter(round(b - a, 6) for a, b in pairwise(values))
    step, count = steps.most_common(1)[0] if steps else (0, 0)
    return step != 0 and count >= max(0.7 * (len(texts) - 1), 2)


def _is_wordy(column: Sequence[Span]) -> bool:
    words = fmean(len(span.words) for span in column)
    is_running = words > 3 and fmean(span.text[0].islower() for span in column) > 0.5
    return words >= PROSE_WORDS or (is_running and len(column) > TALLEST_ROW)


def _has_caption(table: Lattice, sheet: Sheet) -> bool:
    area = table.area
    return any(
        -table.em < max(area.top - line.bottom, line.top - area.bottom) < 5 * table.em
        and overlap(line, area) > 0
        for line in sheet.lines
        if line.text[:3].lower() == "tab" and CAPTION.match(line.text)
    )


def _share_inside(spans: Sequence[Span], areas: Sequence[Rect]) -> float:
    return fmean(any(is_inside(span, area) for area in areas) for span in spans)


def _aligned_share(columns: Sequence[Sequence[Span]]) -> float:
    """The share of the fragments that line up with their column, by either end or the centre."""

    def aligned(spans: Sequence[Span]) -> int:
        sides = zip(*((span.left, span.right, span.centre) for span in spans), strict=True)
        offsets = ([abs(x - usual) for x in side] for side in sides if (usual := median(side)))
        return max((sum(x < ALIGNED * spans[0].em for x in each) for each in offsets), default=0)

    return sum(map(aligned, columns)) / sum(map(len, columns))


def _filled_share(grid: Grid) -> float:
    """Of the slots. A table of ticks or a blank form has few, but has its first row and column."""
    filled = {slot for slot, cell in grid.slots.items() if cell.spans}
    height, width = len(grid.rows), grid.table.width
    top = max(sum((r, c) in filled for c in range(width)) for r in (0, 1)) / width
    left = max(sum((r, c) in filled for r in range(height)) for c in (0, 1)) / height
    own = sum(len(grid.slots[slot].rows) ** -1 for slot in filled) / len(grid.slots)
    return max(own, 0.8 * min(top, left))


def _share_read_across(table: Lattice) -> float:
    """Of the lines with several cells, those that the reading order has as one line."""
    shared = [line for line in table.lines if len(line) > 1] or table.lines
    return fmean(len({fragment.span.line for fragment in line}) == 1 for line in shared)


def _usual_gap(table: Lattice) -> float:
    """Between neighbouring cells, in ems."""
    gaps = [b.span.left - a.span.right for line in table.lines for a, b in pairwise(line)]
    return median(gaps or [0]) / table.em


def _share_across_columns(table: Lattice) -> float:
    """Of the lines, those with a long phrase that runs through a separator."""
    return fmean(
        any(each.last > each.first and len(each.span.words) > 3 for each in line)
        for line in table.lines
    )


def _text_runs_through(grid: Grid) -> bool:
    """Whether sentences go on from row to row in a column, as in prose with marginal notes."""
    for c, (column, room) in enumerate(zip(grid.table.columns, grid.table.extents, strict=True)):
        if len(column) > 2 and _is_wordy(column):
            cells = grid.filled(range(len(grid.rows)), range(c, c + 1))
            ends = [(a.spans[-1], b.spans[0]) for a, b in pairwise(cells)]
            flows = sum(
                last.right + first.words[0].width + last.em > room.right
                and last.text[-1] not in ".:"
                and (first.text[0].islower() or is_unfinished(last.text))
                for last, first in ends
            )
            if flows >= max(len(ends) / 2, 1):
                return True
    return False


def _is_code(table: Lattice) -> bool:
    signs = fmean(any(CODE.search(each.span.text) for each in line) for line in table.lines)
    return signs > 0.4 and is_monospaced([each.span for line in table.lines for each in line])
