"""Fuzzy search for the words that what was read may stand for, in tries or among tokens.

A trie is searched depth first with one alignment row for each letter (Oflazer, 1996). A word's gain
is the budget of the place where it ends, less its own cost and its error cost. Prefixes that cannot
reach a threshold of gain are pruned. Costs are in STEPS.
"""

from typing import NamedTuple

import numpy as np

from ocrspell.correction.thorough.alignment import (
    DAMAGED,
    LONGEST,
    SPACE,
    Grid,
    Tables,
    grid_of,
    next_row,
)
from ocrspell.correction.thorough.compiled import compiled, inlined
from ocrspell.correction.thorough.trie import NEVER, Trie

SMALL, CAPITAL, UPPER = range(3)  # how a word is written
SITE, LIST, WORD, CASE, END, CONFUSIONS, GUESS, GAIN = range(8)  # the columns of what is found
MAX_FOUND, MAX_KEPT = 300, 20  # at one site
CROSSING = 45  # the least that it costs to take in a space
MAX_CONFUSIONS = 220
FIRST_LOOK = 70  # the confusions of a quick search, which only raises the threshold


class Sites(NamedTuple):
    """What was read, and for each place in it, what a word that starts or ends there may do."""

    points: np.ndarray
    first: np.ndarray  # where its letters start: after the space, if one was read
    lost_space: np.ndarray  # a space must come before it, but none was read
    stop: np.ndarray  # how far it may reach
    cases: np.ndarray  # a bit for each of SMALL, CAPITAL and UPPER
    allowance: np.ndarray  # [site]: what its first confusions may cost, and more for each character
    may_end: np.ndarray
    budget: np.ndarray  # what a reading of all before this place may cost, and still be tried


@compiled
def similar(
    tries: tuple[Trie, ...],
    sites: Sites,
    tables: Tables,
    thresholds: np.ndarray,
    spreads: np.ndarray,
    unsettled: np.ndarray,
    likelier: int,
) -> np.ndarray:
    """Find the best words at every site, last site first.

    A site's threshold stays within its spread of the best gain. An `unsettled` place is inside a
    word: its budget becomes what the best continuation from it leaves.
    """
    found, total = np.zeros((MAX_FOUND, GAIN + 1), np.int32), 0
    result = np.zeros((MAX_KEPT * len(thresholds), GAIN + 1), np.int32)
    for site in range(len(thresholds) - 1, -1, -1):
        if not sites.cases[site]:
            continue
        count, threshold = 0, thresholds[site]
        for most in (FIRST_LOOK, MAX_CONFUSIONS):
            if most == FIRST_LOOK and sites.allowance[site, 0] < FIRST_LOOK + DAMAGED:
                continue
            count, grid = 0, _grid(sites, tables, site, most)
            for number in range(len(tries)):
                count, threshold = _walk(
                    tries[number], grid, sites, tables, site, threshold, spreads[site], found, count
                )
                for row in range(count):
                    if found[row, LIST] < 0:
                        found[row, LIST] = number
        for _ in range(MAX_KEPT):
            best = 0
            for row in range(count):
                best = row if found[row, GAIN] > found[best, GAIN] else best
            if not count or found[best, GAIN] < threshold:
                break
            if unsettled[site]:
                sites.budget[site] = max(sites.budget[site], found[best, GAIN] + likelier)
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
    threshold: int,
) -> np.ndarray:
    """Find the tokens that fit at a site. `spellings[token]` has the letters, then zeros."""
    grid, count = _grid(sites, tables, site, MAX_CONFUSIONS), 0
    found = np.zeros((MAX_KEPT, GAIN + 1), np.int32)
    for case in range(0, 1 + (sites.cases[site] >> UPPER) * UPPER, UPPER):
        for i in range(len(tokens)):
            letters, row = spellings[tokens[i]], 1
            while row <= LONGEST and next_row(
                grid,
                tables,
                row,
                _cased(tables, letters[row - 1], case == UPPER),
                case // UPPER,
                threshold + costs[i],
            ):
                if not letters[row]:
                    word = tokens[i], case, costs[i]
                    count, threshold = _note(
                        found, count, threshold, NEVER, grid, sites, site, row, word
                    )
                    break
                row += 1
    return found[:count]


@compiled
def _grid(sites: Sites, tables: Tables, site: int, most: int) -> Grid:
    first, stop = sites.first[site], sites.stop[site]
    grid = grid_of(sites.points[first:stop], LONGEST, sites.lost_space[site], tables)
    threshold = -NEVER
    for j in range(stop - first, -1, -1):
        if j < stop - first and grid.points[j] == SPACE:
            threshold -= CROSSING
        if j and sites.may_end[first + j]:
            threshold = max(threshold, sites.budget[first + j])
        grid.threshold[j] = threshold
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
    threshold: int,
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
            if not next_row(grid, tables, row, point, case // UPPER, threshold + trie.least[node]):
                continue
            number = trie.words[node]
            if number >= 0:
                word = number, case, trie.costs[min(case, CAPITAL), number]
                count, threshold = _note(
                    found, count, threshold, spread, grid, sites, site, row, word
                )
            if row < LONGEST:
                row += 1
                nodes[row], stops[row] = trie.first_child[node], trie.first_child[node + 1]
    return count, threshold


@inlined
def _note(
    found: np.ndarray,
    count: int,
    threshold: int,
    spread: int,
    grid: Grid,
    sites: Sites,
    site: int,
    letters: int,
    word: tuple[int, int, int],
) -> tuple[int, int]:
    """Record the word at each end that it fits, given a character for every two letters."""
    number, case, guess = word
    for j in range(max(grid.bands[letters, 0], (letters + 1) // 2), grid.bands[letters, 1]):
        end, confusions = sites.first[site] + j, grid.cells[letters, j]
        gain = sites.budget[end] - guess - confusions - DAMAGED * (confusions > 0)
        if gain < threshold or confusions > grid.most[j] or not sites.may_end[end]:
            continue
        while count == len(found):  # raise the threshold until there is room
            threshold, count = threshold + 5, 0
            for row in range(len(found)):
                if found[row, GAIN] >= threshold:
                    for column in range(GAIN + 1):
                        found[count, column] = found[row, column]
                    count += 1
        found[count, SITE], found[count, LIST], found[count, WORD] = site, -1, number
        found[count, CASE], found[count, END], found[count, GUESS] = case, end, guess
        found[count, CONFUSIONS], found[count, GAIN] = confusions + DAMAGED * (confusions > 0), gain
        count, threshold = count + 1, max(threshold, gain - spread)
    return count, threshold
