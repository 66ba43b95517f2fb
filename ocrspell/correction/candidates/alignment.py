"""Align candidates with what was read, to find the cheapest confusions that explain it.

This is a banded weighted edit distance (Wagner and Fischer, 1974) with substring edits (Brill and
Moore, 2000). Thousands of pairs are aligned at once: the pair is the last axis of every array.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ocrspell.common.arrays import code_points, places, ranks, run_ranks, run_starts
from ocrspell.correction.candidates.table import MAX_CONFUSIONS, Query, joined
from ocrspell.correction.error_model.costs import (
    MAX_RULE,
    STEPS,
    ErrorModel,
    Listed,
    substring_keys,
    unlisted_cost,
)
from ocrspell.correction.text.punctuation import lead_costs, trail_costs

# (characters meant, characters read), in the order in which ties are decided
SHAPES = ((1, 1), (1, 0), (0, 1), (1, 2), (2, 1), (2, 2), (1, 3), (3, 2), (2, 3), (3, 1), (3, 3))
BAND = (3, 2)  # how far the query may run ahead of the candidate, and the candidate of the query
NEVER = 10_000
CHUNK = 4000  # pairs at a time; more would not fit the processor's cache
SPREAD = 8.5  # how much costlier than its query's best a candidate may be
UNLISTED_RARITY = 4 * STEPS

_MEANT, _READ = np.array(SHAPES).T[..., None]
_UNLISTED = unlisted_cost(_MEANT, _READ).astype(np.int16)
_EXTRA = SHAPES.index((0, 1))
_PAD = MAX_RULE  # rows and columns before the first, for every confusion to come from


def align(
    queries: Sequence[Query],
    candidates: np.ndarray,
    texts: tuple[Sequence[str], np.ndarray],
    room: np.ndarray,
    error_model: ErrorModel,
    most: np.ndarray,
) -> np.ndarray:
    """Keep the `most` best candidates of each query, with their confusions filled in.

    `first` numbers each candidate's query. `texts` holds the distinct texts, and the number of each
    candidate's. `room` is the most that a candidate's confusions may cost, and what is left of it
    ranks the candidates.
    """
    read, meant = _Queries(queries, error_model), _Strings(texts[0], error_model.meants)
    keys = read.lengths.take(candidates["first"]) << 32 | candidates["first"]
    order = keys.argsort(kind="stable")
    starts = np.concatenate((places(run_starts(keys.take(order))), [len(order)]))
    edges = sorted({len(order), *starts[starts.searchsorted(range(0, len(order), CHUNK))].tolist()})
    found = []
    for low, high in pairwise(edges):
        pairs = order[low:high]
        owners = candidates["first"].take(pairs)
        table = _Table(read, owners, meant, texts[1].take(pairs), error_model)
        excess = table.net_costs - room.take(pairs)
        best = np.zeros(len(queries))
        np.minimum.at(best, owners, excess + SPREAD)
        kept = places(excess <= best.take(owners))
        kept = kept[ranks(owners[kept], excess[kept]) < most.take(owners[kept])]
        found.append(table.describe(candidates.take(pairs[kept]), kept))
    result = joined(found)
    return result.take(result["first"].argsort(kind="stable"))


class _Strings:
    """Strings end to end. [n, place] has the n characters that end there: a key, and a number."""

    def __init__(self, strings: Sequence[str], listed: Listed) -> None:
        codes, self.starts, self.lengths = code_points(strings)
        keys = substring_keys(codes)
        numbers = listed.numbers(keys)
        self.keys, self.numbers = np.zeros((2, MAX_RULE + 1, len(codes) + MAX_RULE), np.int64)
        for n in range(1, MAX_RULE + 1):
            self.keys[n, n : n + len(codes)] = keys[n - 1]
            self.numbers[n, n : n + len(codes)] = numbers[n - 1]
        self.codes = self.keys[1].astype(np.int32)

    def in_columns(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the last codes [place, string] and the numbers [n, place, string]."""
        at = self.starts.take(chosen) + np.arange(self.lengths.take(chosen).max() + 1)[:, None]
        return self.codes.take(at, mode="clip"), self.numbers.take(at, axis=1, mode="clip")


class _Queries(_Strings):
    """The queries, with the cost of leaving the marks outside each place as punctuation."""

    def __init__(self, queries: Sequence[Query], error_model: ErrorModel) -> None:
        super().__init__(list(map("".join, queries)), error_model.reads)
        self.numbers *= error_model.width  # so that adding a meant string's number gives a cell
        self.core_start = np.array([len(query.lead) for query in queries])
        self.core_end = self.lengths - [len(query.trail) for query in queries]
        shape = (2, self.lengths.max() + 1, len(queries))
        self.opening, self.closing = np.full(shape, NEVER, np.int16)
        self.opening[0] = self.closing[self.lengths, np.arange(len(queries))] = 0
        for i, (lead, core, trail) in enumerate(queries):
            if lead:
                self.opening[: len(lead) + 1, i] = [STEPS * cost for cost in lead_costs(lead)]
            if trail:
                end = len(lead) + len(core)
                self.closing[end : end + len(trail) + 1, i] = [
                    STEPS * cost for cost in trail_costs(trail)
                ]


class _Table:
    """The dynamic-programming table of many pairs.

    `cost[i, j, pair]` is that of reading the candidate's first j characters as the query's first i.
    """

    def __init__(
        self,
        read: _Queries,
        owners: np.ndarray,
        meant: _Strings,
        offered: np.ndarray,
        error_model: ErrorModel,
    ) -> None:
        self.read, self.meant, self.error_model = read, meant, error_model
        self.owners, self.offered, self.sizes = owners, offered, meant.lengths.take(offered)
        self.read_codes, self.read_cells = read.in_columns(owners)
        self.meant_codes, self.meant_cells = meant.in_columns(offered)
        rows, pairs = len(self.read_codes), np.arange(len(owners))
        self.opening, self.closing = (
            c[:rows].take(owners, 1) for c in (read.opening, read.closing)
        )
        self.core_start, self.core_end = read.core_start.take(owners), read.core_end.take(owners)
        # A mark beside a word may stand for a letter, but is never just dropped.
        before = np.arange(-1, rows - 1)[:, None]
        self.extra = np.int16(unlisted_cost(0, 1)) - error_model.savings.take(self.read_cells[1])
        self.extra[(before < self.core_start) | (before == self.core_end)] = NEVER
        self.padded = self._fill(rows, len(self.meant_codes))
        self.cost = self.padded[_PAD:, _PAD:]
        totals = self.cost[:, self.sizes, pairs] + self.closing
        self.end = totals.argmin(0)
        self.marks = self.opening[self.core_start, pairs] + self.closing[self.core_end, pairs]
        self.net_costs = (totals[self.end, pairs] - self.marks) / STEPS

    def _fill(self, rows: int, columns: int) -> np.ndarray:
        savings, width = self.error_model.savings, columns + _PAD
        padded = np.full((rows + _PAD, width, len(self.owners)), NEVER, np.int16)
        padded[_PAD:, _PAD] = self.opening
        cells = padded.reshape(-1, len(self.owners))
        # A row is filled by substitutions, then by extra characters, then by lost letters.
        across = [
            i for i, shape in enumerate(SHAPES) if min(shape) and shape in self.error_model.shapes
        ]
        a, b, unlisted = _MEANT[across], _READ[across], _UNLISTED[across, None]
        meant, read = self.meant_cells.take(a[:, 0], 0), self.read_cells.take(b[:, 0], 0)
        sources = (_PAD - b) * width + _PAD - a + np.arange(columns)  # of the first row
        lost = np.int16(unlisted_cost(1, 0)) - savings.take(self.meant_cells[1])
        all_lost = lost.cumsum(0, dtype=np.int16)
        for i in range(min(rows, columns + BAND[0])):
            low, high = max(i - BAND[0], 0), min(i + BAND[1] + 1, columns)
            row = padded[i + _PAD, low + _PAD : high + _PAD]
            if i:
                steps = unlisted - savings.take(meant[:, low:high] + read[:, i, None], mode="wrap")
                steps[0] *= self.meant_codes[low:high] != self.read_codes[i]
                steps += cells.take(sources[:, low:high] + i * width, 0)
                np.minimum(row, np.minimum.reduce(steps), out=row)
                above = padded[i + _PAD - 1, low + _PAD : high + _PAD]
                np.minimum(row, above + self.extra[i], out=row)
            # Less the cost of losing every letter so far, losing more is a running minimum.
            ahead = row - all_lost[low:high]
            for shift in (1, 2, 4):
                ahead[shift:] = np.minimum(ahead[shift:], ahead[:-shift])
            np.add(ahead, all_lost[low:high], out=row)
        return padded

    def describe(self, candidates: np.ndarray, pairs: np.ndarray) -> np.ndarray:
        """Trace back each pair's cheapest path, and record its confusions in its candidate."""
        i, j = self.end.take(pairs), self.sizes.take(pairs)
        total, kept_marks = self.cost[i, j, pairs], self.closing[i, pairs]
        candidates["trail"] = i - self.core_end.take(pairs)
        going, confusions = np.arange(len(pairs)), []
        while len(going):
            at, row, column = pairs.take(going), i.take(going), j.take(going)
            same = self._matches(at, row, column)
            row, column = row - same, column - same
            i[going] = row
            on = places((column > 0) | (self.cost[row, 0, at] != self.opening[row, at]))
            if not len(going := going.take(on)):
                break
            at, row, column = at.take(on), row.take(on), column.take(on)
            a, b, cell, step = self._confusion_into(at, row, column)
            confusions.append((going, at, row, column, a, b, cell, step))
            i[going], j[going] = row - b, column - a
        if confusions:
            self._note(
                candidates, *(np.concatenate(column) for column in zip(*confusions, strict=True))
            )
        opening = self.opening[i, pairs]
        candidates["lead"] = self.core_start.take(pairs) - i
        candidates["error_cost"] = (total - opening) / STEPS
        candidates["saved"] = (self.marks.take(pairs) - kept_marks - opening) / STEPS
        return candidates

    def _matches(self, pairs: np.ndarray, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        """Count the characters before each cell that were read rightly."""
        most, count, width = np.minimum(i, j), len(self.owners), self.padded.shape[1]
        back = np.arange(most.max() + 1)[:, None]
        read = self.read_codes.take(i * count + pairs - back * count, mode="clip")
        same = read == self.meant_codes.take(j * count + pairs - back * count, mode="clip")
        cell = ((i + _PAD) * width + j + _PAD) * count + pairs
        earlier = self.padded.take(cell - (back + 1) * ((width + 1) * count), mode="clip")
        return (same & (earlier == self.padded.take(cell)) & (back < most)).argmin(0)

    def _confusion_into(
        self, pairs: np.ndarray, i: np.ndarray, j: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        """Find the confusion that leads to each cell: its sizes, its index and its cost."""
        count, width = len(self.owners), self.padded.shape[1]
        row, column = i * count + pairs, j * count + pairs
        cells = self.read_cells.take(_READ * self.read_codes.size + row)
        cells += self.meant_cells.take(_MEANT * self.meant_codes.size + column)
        steps = _UNLISTED - self.error_model.savings.take(cells)
        steps[_EXTRA] = self.extra.take(row)
        cell = ((i + _PAD) * width + _PAD) * count + column
        earlier = self.padded.take(cell - (_READ * width + _MEANT) * count)
        shape, each = (earlier + steps == self.padded.take(cell)).argmax(0), np.arange(len(pairs))
        return _MEANT.take(shape), _READ.take(shape), cells[shape, each], steps[shape, each]

    def _note(self, candidates: np.ndarray, *columns: np.ndarray) -> None:
        """Give each candidate the number, cost and rarity of its last few confusions."""
        candidate, pairs, i, j, a, b, cells, steps = columns
        rules = self.error_model.rules_at(cells)
        read = self.read.keys[b, self.read.starts.take(self.owners.take(pairs)) + i]
        meant = self.meant.keys[a, self.meant.starts.take(self.offered.take(pairs)) + j]
        unlisted = (read % 65521 * 251 + meant % 65519) % 65535 + 1
        confusions = np.where(rules < 0, unlisted, self.error_model.confusion.take(rules))
        rarity = np.where(rules < 0, UNLISTED_RARITY, self.error_model.rarity.take(rules))
        real = places(confusions > 0)
        real = real.take(candidate.take(real).argsort(kind="stable"))
        place = run_ranks(candidate.take(real))
        real, place = real[place < MAX_CONFUSIONS], place[place < MAX_CONFUSIONS]
        notes = {
            "confusions": confusions,
            "confusion_costs": np.minimum(steps, 255),
            "confusion_rarities": rarity,
        }
        for name, values in notes.items():
            candidates[name][candidate.take(real), place] = values.take(real)
