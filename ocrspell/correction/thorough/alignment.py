"""A weighted edit distance, computed one row at a time for a search down a trie.

Each row is for one letter that was meant. It keeps only the cells under a pruning threshold
(Ukkonen's cut-off, 1985), so the search can abandon a prefix when none is left. Costs are in STEPS.
"""

from typing import NamedTuple

import numpy as np

from ocrspell.correction.thorough.compiled import compiled, inlined
from ocrspell.correction.thorough.trie import NEVER

LONGEST = 25  # letters in a word that is searched for
DAMAGED = 8  # for a word with any confusion. Each of its confusions is the cheaper for that
SPACE = ord(" ")


class Tables(NamedTuple):
    """The costs of confusions, indexed by character codes. Code 0 is no character."""

    single: np.ndarray  # [in a word of capitals, meant, read]
    split: np.ndarray  # [meant, read, read]
    merge: np.ndarray  # [meant, read, meant]: the first and the second that were meant
    least_merge: np.ndarray  # [meant, read]
    codes: np.ndarray  # of each code point; those beyond share the last
    upper: np.ndarray  # each code point's capital


class Grid(NamedTuple):
    """What was read, and the rows so far. Column j is for its first j characters."""

    points: np.ndarray
    codes: np.ndarray
    cells: np.ndarray
    bands: np.ndarray  # [row]: its first column, the one after its last, and its letter's code
    threshold: (
        np.ndarray
    )  # [column]: what the confusions up to there may cost, with the word itself
    most: np.ndarray  # [column]: and what they may cost alone


@inlined
def code_of(tables: Tables, point: int) -> int:
    code: int = tables.codes[min(point, len(tables.codes) - 1)]
    return code


@compiled
def grid_of(points: np.ndarray, letters: int, lost_space: bool, tables: Tables) -> Grid:
    """Start an alignment, with row 0 filled in for no letter yet or for a lost space."""
    size, single, space = len(points), tables.single[0], code_of(tables, SPACE)
    codes, cells = np.empty(size, np.int32), np.empty((letters + 1, size + 1), np.int32)
    cells[0, 0] = single[space, 0] if lost_space else 0
    for j in range(size):
        codes[j] = code_of(tables, points[j])
        cells[0, j + 1] = cells[0, j] + single[0, codes[j]]
        if lost_space and j == 0:
            cells[0, 1] = min(cells[0, 1], single[space, codes[0]])
    bands = np.zeros((letters + 1, 3), np.int32)
    bands[0, 1] = size + 1
    limits = np.full((2, size + 1), NEVER - 1, np.int32)
    return Grid(points, codes, cells, bands, limits[0], limits[1])


@inlined
def next_row(
    grid: Grid, tables: Tables, row: int, point: int, capitals: int, remaining: int
) -> bool:
    """Fill in the row for one more letter, and tell whether the search may go on.

    That is so if any cell is under the pruning threshold, given the least cost still `remaining`.
    """
    points, codes, cells, bands, threshold, most = grid
    single, letter, size = tables.single, code_of(tables, point), len(codes)
    low, stop, before = bands[row - 1, 0], bands[row - 1, 1], bands[row - 1, 2]
    older_low, older_stop = (bands[row - 2, 0], bands[row - 2, 1]) if row > 1 else (0, 0)
    first, last, left, j = -1, -1, NEVER, low
    while j <= size and (j < stop + 2 or last == j - 1):
        cost = cells[row - 1, j] + single[capitals, letter, 0] if j < stop else NEVER
        merging = NEVER  # the next letter may yet have run together with this one
        if j:
            read = codes[j - 1]
            cost = min(cost, left + single[capitals, 0, read])
            if low < j <= stop:
                confusion = 0 if points[j - 1] == point else single[capitals, letter, read]
                cost = min(cost, cells[row - 1, j - 1] + confusion)
                merging = cells[row - 1, j - 1] + tables.least_merge[letter, read]
            if low + 1 < j <= stop + 1:
                cost = min(cost, cells[row - 1, j - 2] + tables.split[letter, codes[j - 2], read])
            if older_low < j <= older_stop:
                cost = min(cost, cells[row - 2, j - 1] + tables.merge[before, read, letter])
        cells[row, j] = left = cost
        if min(cost, merging) <= min(threshold[j] - remaining, most[j]):
            first, last = j if first < 0 else first, j
        j += 1
    bands[row, 0], bands[row, 1], bands[row, 2] = first, last + 1, letter
    return last >= 0


@compiled
def confusion_cost(meant: np.ndarray, read: np.ndarray, capitals: int, tables: Tables) -> int:
    """Give the cost of reading the code points `meant` as `read`."""
    grid = grid_of(read, len(meant), False, tables)
    for row in range(1, len(meant) + 1):
        if not next_row(grid, tables, row, meant[row - 1], capitals, 0):
            return NEVER
    cost: int = grid.cells[-1, -1] if grid.bands[-1, 1] > len(read) else NEVER
    return cost + DAMAGED * (cost > 0)
