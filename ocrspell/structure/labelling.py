"""Turn a page of paragraphs into one of blocks with kinds. No word is changed, added or lost."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from PIL import Image

from ocrspell.common.arrays import collector_paused
from ocrspell.document import Block, Cell, Kind, Line, Page, line_of, union
from ocrspell.layout.graphics import Graphics
from ocrspell.structure.kinds import set_kinds
from ocrspell.structure.lists import item_starts
from ocrspell.structure.margins import running_lines
from ocrspell.structure.passages import Passage, passages_of, rejoined
from ocrspell.structure.sheet import Sheet, sheet_of
from ocrspell.structure.spans import Span, joined
from ocrspell.structure.style import StyledLine, styled
from ocrspell.structure.tables.finding import find_tables
from ocrspell.structure.tables.grid import Grid


@collector_paused()
def label_page(page: Page, image: Image.Image, graphics: Graphics) -> Page:
    """The image shows the page, at any scale. `graphics` are those that an engine saw, if any."""
    if len(page.lines) < 2:
        return page
    sheet = sheet_of(page, image, graphics)
    tables = find_tables(sheet)
    shares = _lines_by_table(sheet, tables)
    lines = styled(shares.pop(None), [span for grid in tables for span in grid.spans], sheet)
    running = running_lines(lines, [grid.table.area for grid in tables], sheet)
    body = [line for line in lines if line.span not in running]
    passages = _body_passages(body, sorted(own[0].line for own in shares.values()), sheet)
    passages += _running_passages([line for line in lines if line.span in running], running)
    placed = [(each.first.line, _block(each)) for each in passages]
    placed += [(shares[grid][0].line, _table(grid, shares[grid], sheet)) for grid in tables]
    placed.sort(key=lambda pair: pair[0])
    return replace(page, blocks=tuple(block for _, block in placed))


def _lines_by_table(sheet: Sheet, tables: Sequence[Grid]) -> dict[Grid | None, list[Span]]:
    """What each table has of the page's lines, in reading order, and under None the rest."""
    owners = {word: grid for grid in tables for span in grid.spans for word in span.words}
    shares: dict[Grid | None, list[Span]] = {owner: [] for owner in (None, *tables)}
    for line in sheet.lines:
        for owner in (found := dict.fromkeys(map(owners.get, line.words))):
            own = (word for word in line.words if owners.get(word) is owner)
            shares[owner].append(joined(own) if len(found) > 1 else line)
    return shares


def _body_passages(
    lines: Sequence[StyledLine], table_starts: Sequence[int], sheet: Sheet
) -> list[Passage]:
    items = item_starts(lines, sheet)
    runs = groupby(lines, lambda line: bisect_left(table_starts, line.span.line))
    passages = [passage for _, run in runs for passage in passages_of(list(run), items)]
    if len(passages) + len(table_starts) > 1:  # what is alone stands out from nothing
        set_kinds(passages, items, sheet)
    return rejoined(passages)


def _running_passages(lines: Sequence[StyledLine], kinds: Mapping[Span, Kind]) -> list[Passage]:
    groups = groupby(lines, lambda line: (line.block, kinds[line.span]))
    return [Passage(list(group), kind) for (_, kind), group in groups]


def _lines(spans: Iterable[Span]) -> tuple[Line, ...]:
    return tuple(line_of([each.word for each in span.words if each.word]) for span in spans)


def _block(passage: Passage) -> Block:
    lines = _lines(line.span for line in passage.lines)
    return Block(lines, union(line.box for line in lines), passage.kind, passage.level)


def _table(grid: Grid, spans: Sequence[Span], sheet: Sheet) -> Block:
    """Its lines stay as they were read. Rows that no cell starts in are left out."""
    starts = sorted({cell.rows.start for cell in grid.cells()})
    cells = (
        Cell(
            _lines(cell.spans),
            sheet.frame.box(grid.area(cell)),
            starts.index(cell.rows.start),
            cell.columns.start,
            sum(start in cell.rows for start in starts),
            len(cell.columns),
            cell.is_header,
        )
        for cell in grid.cells()
    )
    lines = _lines(spans)
    return Block(lines, union(line.box for line in lines), "table", cells=tuple(cells))
