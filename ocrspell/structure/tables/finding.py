"""Try each place where a table could be, the surest kinds first."""

from collections.abc import Sequence
from itertools import pairwise

from ocrspell.formats.geometry import Rect
from ocrspell.structure.patterns import CAPTION, is_number
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Span, bounds, in_lines, is_inside, overlap
from ocrspell.structure.tables.candidates import grids, is_prose_line, ruled_bands, text_rows
from ocrspell.structure.tables.checks import is_table
from ocrspell.structure.tables.grid import Grid, grid_of
from ocrspell.structure.tables.growing import grown
from ocrspell.structure.tables.lattice import lattice_of
from ocrspell.structure.tables.phrases import phrases_of

FEWEST_PHRASES = 4


def find_tables(sheet: Sheet) -> list[Grid]:
    search = _Search(sheet)
    whole, parts = grids(sheet)
    for area in whole:
        search.accept(search.inside(area), is_framed=True, only_grid=True)
    for area in [*ruled_bands(sheet, search.free), *whole, *parts]:
        area = search.with_whole_rows(area)
        rows = [[phrase for phrase in row if overlap(phrase, area) > 0] for row in search.rows]
        search.accept(grown(search.inside(area), rows, sheet), is_framed=True)
    tried: set[Span] = set()
    for seed in sorted(search.rows, key=len, reverse=True):
        if len(seed) > 1 and tried.isdisjoint(seed):
            phrases = grown(seed, search.rows, sheet)
            search.accept(phrases, is_framed=False)
            tried.update(phrases)
    return search.tables


class _Search:
    """The tables so far, and the phrases that none of them has."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.tables = sheet, list[Grid]()
        self.free = phrases_of(sheet)
        self.rows = text_rows(sheet, [p for p in self.free if p.line not in sheet.sideways])

    def inside(self, area: Rect) -> list[Span]:
        """The phrases within a table's rules, without a caption above and notes below."""
        lines = in_lines(phrase for phrase in self.free if is_inside(phrase, area))
        captions = [i for i, line in enumerate(lines) if CAPTION.match(line[0].text)]
        prose = [i for i, line in enumerate(lines) if is_prose_line(line, area)] + captions
        rows = [i for i, line in enumerate(lines) if len(line) > 1 and i not in captions]
        start = max((i + 1 for i in prose if rows and i < rows[0]), default=0)
        stop = min((i for i in prose if rows and i > rows[-1]), default=len(lines))
        return [phrase for line in lines[start:stop] for phrase in line]

    def with_whole_rows(self, area: Rect) -> Rect:
        """Rules may run along some figures alone, and leave out their labels or other figures."""
        rows = [row for row in self.rows if any(is_inside(phrase, area) for phrase in row)]
        pairs = [(a, b) for row in rows for a, b in pairwise(row) if is_number(b.text)]
        cuts = (sum(a.centre < x < b.centre for a, b in pairs) for x in (area.left, area.right))
        if 2 * max(cuts) <= len(rows):
            return area
        left, _, right, _ = bounds(phrase for row in rows for phrase in row)
        return area._replace(left=left - 1, right=right + 1)

    def accept(self, phrases: Sequence[Span], is_framed: bool, only_grid: bool = False) -> None:
        """Keeps them as a table if they make one."""
        if len(phrases) < FEWEST_PHRASES:
            return
        table = lattice_of(phrases, self.sheet)
        if not table.separators or (only_grid and not table.is_grid):
            return
        if is_table(grid := grid_of(table), self.sheet, is_framed):
            self.tables.append(grid)
            taken = set(phrases)
            self.free = [phrase for phrase in self.free if phrase not in taken]
            self.rows = [row for old in self.rows if (row := [p for p in old if p not in taken])]
