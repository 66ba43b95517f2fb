"""Find the words that what was read may stand for: among those of tries, or of a model's tokens.

A word's gain is the worth of the place where it ends, less its own cost and its slips. Only words
whose gain passes a bar are wanted, and that cuts the search short. Costs are in STEPS.
"""

from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough.alignment import (
    DAMAGED,
    LONGEST,
    SPACE,
    Grid,
    Tables,
    grid_of,
    next_row,
)
from ocrspell.correction.methods.thorough.compiled import compiled, inlined
from ocrspell.correction.methods.thorough.trie import NEVER, Trie

SMALL, CAPITAL, UPPER = range(3)  # how a word is written
SITE, LIST, WORD, CASE, END, SLIPS, GUESS, GAIN = range(8)  # the columns of what is found
MOST_FOUND, MOST_KEPT = 300, 20  # at one site
CROSSING = 45  # the least that it costs to take in a space
MOST_SLIPS = 220
FIRST_LOOK = 70  # the slips of a quick search, which only raises the bar


class Sites(NamedTuple):
    """What was read, and for each place in it, what a word that starts or ends there may do."""

    points: np.ndarray
    first: np.ndarray  # where its letters start: after the space, if one was read
    lost_space: np.ndarray  # a space must come before it, but none was read
    stop: np.ndarray  # how far it may reach
    cases: np.ndarray  # a bit for each of SMALL, CAPITAL and UPPER
    allowance: np.ndarray  # [site]: what its first slips may cost, and more for each character
    may_end: np.ndarray
    worth: np.ndarray  # what a reading of all before this place may cost, and still be tried


@compiled
def similar(
    tries: tuple[Trie, ...],
    sites: Sites,
    tables: Tables,
    bars: np.ndarray,
    spreads: np.ndarray,
    unsettled: np.ndarray,
    likelier: int,
) -> np.ndarray:
    """The best words of every site, last site first. A site's bar follows its best by its spread.

    An `unsettled` place is inside a word. Its worth becomes what the best way on from it leaves.
    """
    found, total = np.zeros((MOST_FOUND, GAIN + 1), np.int32), 0
    result = np.zeros((MOST_KEPT * len(bars), GAIN + 1), np.int32)
    for site in range(len(bars) - 1, -1, -1):
        if not sites.cases[site]:
            continue
        count, bar = 0, bars[site]
        for most in (FIRST_LOOK, MOST_SLIPS):
            if most == FIRST_LOOK and sites.allowance[site, 0] < FIRST_LOOK + DAMAGED:
                continue
            count, grid = 0, _grid(sites, tables, site, most)
            for number in range(len(tries)):
                count, bar = _walk(
                    tries[number], grid, sites, tables, site, bar, spreads[site], found, count
                )
                for row in range(count):
                    if found[row, LIST] < 0:
                        found[row, LIST] = number
        for _ in range(MOST_KEPT):
            best = 0
            for row in range(count):
                best = row if found[row, GAIN] > found[best, GAIN] else best
            if not count or found[best, GAIN] < bar:
                break
            if unsettled[site]:
                sites.worth[site] = max(sites.worth[site], found[best, GAIN] + likelier)
            for column in range(GAIN + 1):
                result[total, column] = found[best, column]
            found[best, GAIN], total = -NEVER, total + 1
    return result[:total]


@compiled
def expected(
    tokens: np.ndarray,
    costs: np.ndarray,
    spellings: np.ndarray,
    sites: Sites,
    tables: Tables,
    site: int,
    bar: int,
) -> np.ndarray:
    """The tokens that fit at a site. `spellings[token]` has the letters, and zeros after them."""
    grid, count = _grid(sites, tables, site, MOST_SLIPS), 0
    found = np.zeros((MOST_KEPT, GAIN + 1), np.int32)
    for case in range(0, 1 + (sites.cases[site] >> UPPER) * UPPER, UPPER):
        for i in range(len(tokens)):
            letters, row = spellings[tokens[i]], 1
            while row <= LONGEST and next_row(
                grid,
                tables,
                row,
                _cased(tables, letters[row - 1], case == UPPER),
                case // UPPER,
                bar + costs[i],
            ):
                if not letters[row]:
                    word = tokens[i], case, costs[i]
                    count, bar = _note(found, count, bar, NEVER, grid, sites, site, row, word)
                    break
                row += 1
    return found[:count]


@compiled
def _grid(sites: Sites, tables: Tables, site: int, most: int) -> Grid:
    first, stop = sites.first[site], sites.stop[site]
    grid = grid_of(sites.points[first:stop], LONGEST, sites.lost_space[site], tables)
    hope = -NEVER
    for j in range(stop - first, -1, -1):
        if j < stop - first and grid.points[j] == SPACE:
            hope -= CROSSING
        if j and sites.may_end[first + j]:
            hope = max(hope, sites.worth[first + j])
        grid.hope[j] = hope
        grid.most[j] = min(sites.allowance[site, 0] + sites.allowance[site, 1] * j, most)
    stop = 1
    while stop < len(grid.most) and grid.cells[0, stop] <= grid.most[stop]:
        stop += 1
    grid.bands[0, 1] = stop
    return grid


@inlined
def _cased(tables: Tables, point: int, large: bool) -> int:
    return tables.upper[point] if large and point < len(tables.upper) else point


@compiled
def _walk(
    trie: Trie,
    grid: Grid,
    sites: Sites,
    tables: Tables,
    site: int,
    bar: int,
    spread: int,
    found: np.ndarray,
    count: int,
) -> tuple[int, int]:
    nodes, stops = np.zeros(LONGEST + 1, np.int32), np.zeros(LONGEST + 1, np.int32)
    for case in range(3):
        row = sites.cases[site] >> case & 1
        nodes[1], stops[1] = trie.first_child[0], trie.first_child[1]
        while row:
            node = nodes[row]
            if node == stops[row]:
                row -= 1
                continue
            nodes[row] += 1
            point = _cased(tables, trie.letters[node], case == UPPER or case == row == CAPITAL)
            if not next_row(grid, tables, row, point, case // UPPER, bar + trie.least[node]):
                continue
            number = trie.words[node]
            if number >= 0:
                word = number, case, trie.costs[min(case, CAPITAL), number]
                count, bar = _note(found, count, bar, spread, grid, sites, site, row, word)
            if row < LONGEST:
                row += 1
                nodes[row], stops[row] = trie.first_child[node], trie.first_child[node + 1]
    return count, bar


@inlined
def _note(
    found: np.ndarray,
    count: int,
    bar: int,
    spread: int,
    grid: Grid,
    sites: Sites,
    site: int,
    letters: int,
    word: tuple[int, int, int],
) -> tuple[int, int]:
    """Add a row for each end that the word fits. It needs ink for half of its letters."""
    number, case, guess = word
    for j in range(max(grid.bands[letters, 0], (letters + 1) // 2), grid.bands[letters, 1]):
        end, slips = sites.first[site] + j, grid.cells[letters, j]
        gain = sites.worth[end] - guess - slips - DAMAGED * (slips > 0)
        if gain < bar or slips > grid.most[j] or not sites.may_end[end]:
            continue
        while count == len(found):  # raise the bar until there is room
            bar, count = bar + 5, 0
            for row in range(len(found)):
                if found[row, GAIN] >= bar:
                    for column in range(GAIN + 1):
                        found[count, column] = found[row, column]
                    count += 1
        found[count, SITE], found[count, LIST], found[count, WORD] = site, -1, number
        found[count, CASE], found[count, END], found[count, GUESS] = case, end, guess
        found[count, SLIPS], found[count, GAIN] = slips + DAMAGED * (slips > 0), gain
        count, bar = count + 1, max(bar, gain - spread)
    return count, bar
