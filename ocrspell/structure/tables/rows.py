"""Group the lines of a table's body into rows: a wrapped cell takes several."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from ocrspell.common.markers import BULLET
from ocrspell.structure.patterns import is_number, is_unfinished
from ocrspell.structure.spans import Span
from ocrspell.structure.tables.lattice import Lattice

# Evidence that a line starts a row; it does if the sum is positive.
NUMBER_UNDER_NUMBER, WRAPPED, HAD_ROOM = 3.0, -2.5, 1.0
FILLS_ROW, LEAVES_ROW_EMPTY = 1.5, -1.5
LOOSE, TIGHT, INTERLEAVED = 2.0, -1.5, -2.0
IN_RULED_ROW, IN_GRID_CELL = -2.0, -3.0
LOOSER = 1.22  # times the pitch of the closest lines
OVERLAPPING_PITCH = 0.9  # in ems


def body_rows(table: Lattice, start: int) -> list[list[int]]:
    """The lines of each row, from the line `start` on."""
    bands: list[list[int]] = []
    for i in range(start, len(table.lines)):
        if not bands or table.ruled_above[i]:
            bands.append([])
        bands[-1].append(i)
    full = [[i for i in band if 2 * len(table.lines[i]) > table.width] for band in bands]
    is_ruled = any(2 * len(ruled) >= table.width for ruled in table.ruled_above[start + 1 :])
    ruled_prior = IN_GRID_CELL if table.is_grid else IN_RULED_ROW
    rows = []
    for band, own in zip(bands, full, strict=True):
        # Rules part single rows, unless two enclose most of the table or a column of figures.
        is_group = len(own) > max(sum(map(len, full)) / 2, 1) or _stacked_figures(table, own) > 2
        rows += _band_rows(table, band, ruled_prior if is_ruled and not is_group else 0)
    return rows


def _stacked_figures(table: Lattice, lines: Sequence[int]) -> int:
    """The most that any one column has in these lines."""
    columns = Counter(f.first for i in lines for f in table.lines[i] if is_number(f.span.text))
    return max(columns.values(), default=0)


def _band_rows(table: Lattice, band: Sequence[int], prior: float) -> list[list[int]]:
    spacing = _spacing(table, band)
    if not prior and _is_one_row_each(table, groups := _parted(band, [s > 0 for s in spacing])):
        return groups
    rows = [[band[0]]]
    for i, space in zip(band[1:], spacing, strict=True):
        if prior + space + _wording(table, rows[-1], i) > 0:
            rows.append([])
        rows[-1].append(i)
    return rows


def _parted(band: Sequence[int], cuts: Sequence[bool]) -> list[list[int]]:
    starts = [0, *(i for i, is_cut in enumerate(cuts, 1) if is_cut), len(band)]
    return [list(band[start:stop]) for start, stop in pairwise(starts)]


def _is_one_row_each(table: Lattice, groups: Sequence[Sequence[int]]) -> bool:
    """Whether the blank strips part single rows: then one column has a line in each, and no
    group has figures under figures."""
    counts = [Counter(f.first for i in group for f in table.lines[i]) for group in groups]
    has_key = any(all(count[c] == 1 for count in counts) for c in range(table.width))
    return len(groups) > 2 and has_key and all(_stacked_figures(table, g) < 2 for g in groups)


def _spacing(table: Lattice, band: Sequence[int]) -> list[float]:
    """The evidence that lies in the pitch before each line but the first."""
    pitches = [(table.baselines[b] - table.baselines[a]) / table.em for a, b in pairwise(band)]
    # Cells that are centred in their row interleave, so the leading is measured within columns.
    leadings = (b.baseline - a.baseline for each in table.columns for a, b in pairwise(each))
    whole = sorted(x / table.em for x in leadings if x > OVERLAPPING_PITCH * table.em)
    loose = min(max(LOOSER * whole[len(whole) // 20], 1.35), 1.9) if whole else 0
    apart = [pitch for pitch in pitches if pitch > OVERLAPPING_PITCH]
    is_padded = 4 * sum(pitch > loose for pitch in apart) >= len(apart)
    return [
        INTERLEAVED if pitch <= OVERLAPPING_PITCH else LOOSE if pitch > loose else TIGHT * is_padded
        for pitch in pitches
    ]


def _wording(table: Lattice, row: Sequence[int], i: int) -> float:
    """The evidence that lies in which cells the line fills, and in how it follows on from them."""
    above: dict[int, list[Span]] = {}
    for fragment in (fragment for j in row for fragment in table.lines[j]):
        above.setdefault(fragment.first, []).append(fragment.span)
    line = table.lines[i]
    has_label = line[0].first <= min(above)
    pairs = [
        _pair(above[first], span, table.extents[last].right - table.extents[first].left, has_label)
        for span, first, last in line
        if first in above
    ]
    if not pairs:
        return HAD_ROOM
    if len(pairs) > 1 and len(pairs) >= 0.7 * len(above):
        return fmean(pairs) + FILLS_ROW
    if not has_label:
        return fmean(pairs) + LEAVES_ROW_EMPTY
    return fmean(pairs) + HAD_ROOM / 2


def _pair(cell: Sequence[Span], below: Span, measure: float, has_label: bool) -> float:
    """The evidence that a fragment starts a new cell, under these lines of one."""
    last = cell[-1]
    if is_number(last.text) and is_number(below.text) and last.text[-1] not in ",/±":
        # In brackets it may be the error of the figure above, or a loss in a row of its own.
        is_error = below.text[0] in "([" and last.text[0] not in "([" and not has_label
        return HAD_ROOM if is_error else NUMBER_UNDER_NUMBER
    had_room = last.width + below.words[0].width + 0.5 * below.em < measure
    starts_small, began_small = (s.text[0].islower() or s.text[0] in "(&" for s in (below, cell[0]))
    if is_unfinished(last.text):
        return WRAPPED
    if starts_small and not began_small:
        return WRAPPED / 2 if had_room else WRAPPED
    if below.parts and BULLET.fullmatch(below.words[0].text):
        return 0
    if had_room:
        return HAD_ROOM
    return WRAPPED / 2 if starts_small and len(last.words) > 1 else 0
