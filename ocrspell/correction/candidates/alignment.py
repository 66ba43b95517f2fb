"""The cheapest way in which each candidate could have been misread as its query.

This is an edit distance with the channel's costs, filled in for thousands of pairs at once: the
pair is the last axis of every array.
"""

from collections.abc import Sequence

import numpy as np

from ocrspell.common.arrays import code_points, ranks
from ocrspell.correction.candidates.arcs import MAX_SLIPS, Query, joined
from ocrspell.correction.channel.costs import (
    STEPS,
    Channel,
    Listed,
    substring_keys,
    unlisted_cost,
)
from ocrspell.correction.text.punctuation import lead_costs, trail_costs

# (characters meant, characters read), in the order in which ties are decided
SHAPES = ((1, 1), (1, 0), (0, 1), (1, 2), (2, 1), (2, 2), (1, 3), (3, 2), (2, 3), (3, 1), (3, 3))
BAND = (4, 3)  # how far the query may run ahead of the candidate, and the candidate of the query
NEVER = 10_000
CHUNK = 400  # queries at a time; more would not fit the processor's cache
SPREAD = 8.5  # how much dearer than its query's best an arc may be
UNLISTED_RARITY = 4 * STEPS


def align(
    queries: Sequence[Query],
    arcs: np.ndarray,
    texts: tuple[Sequence[str], np.ndarray],
    room: np.ndarray,
    channel: Channel,
    most: int,
) -> np.ndarray:
    """Fill in the slips of the best arcs of each query (`first`), and drop the rest.

    `texts` are the distinct candidates, and which one each arc offers. `room` is the most that an
    arc's slips may cost; what is left of it ranks the arcs.
    """
    meant = _Strings(texts[0], channel.meants)
    sizes = np.array([sum(map(len, query)) for query in queries], np.int64)
    order = np.lexsort((arcs["first"], sizes[arcs["first"]]))
    asked, starts = np.unique(
        sizes[arcs["first"][order]] << 32 | arcs["first"][order], return_index=True
    )
    asked, starts, found = asked & 0xFFFFFFFF, np.append(starts, len(order)), []
    for low in range(0, len(asked), CHUNK):
        chunk = asked[low : low + CHUNK]
        bounds = starts[low : low + CHUNK + 1]
        pairs, owners = (
            order[bounds[0] : bounds[-1]],
            np.repeat(np.arange(len(chunk)), np.diff(bounds)),
        )
        table = _Table(
            [queries[i] for i in chunk.tolist()], owners, meant, texts[1][pairs], channel
        )
        excess = table.net_costs - room[pairs]
        best = np.full(len(chunk), np.inf)
        np.minimum.at(best, owners, excess)
        kept = np.flatnonzero(excess <= np.minimum(best[owners] + SPREAD, 0))
        kept = kept[ranks(owners[kept], excess[kept]) < most]
        found.append(table.describe(arcs.take(pairs[kept]), kept))
    result = joined(found)
    return result.take(np.argsort(result["first"], kind="stable"))


class _Strings:
    """Strings end to end, with a key and the channel's number for each substring."""

    def __init__(self, strings: Sequence[str], listed: Listed) -> None:
        self.codes, self.starts, self.lengths = code_points(strings)
        self.keys = substring_keys(self.codes)
        self.numbers = listed.numbers(self.keys)

    def in_columns(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The codes [place, string] and numbers [n - 1, place, string]; nonsense past each end."""
        places = self.starts[chosen] + np.arange(self.lengths[chosen].max() + 1)[:, None]
        return self.codes.take(places, mode="clip"), self.numbers.take(places, axis=1, mode="clip")

    def keys_before(self, chosen: np.ndarray, ends: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        places = (self.starts[chosen] + ends - sizes).clip(max=len(self.codes) - 1)
        return self.keys[sizes - 1, places] * (sizes > 0)


class _Table:
    """`cost[i, j, pair]` of reading the candidate's first j characters as the query's first i."""

    def __init__(
        self,
        queries: list[Query],
        owners: np.ndarray,
        meant: _Strings,
        offered: np.ndarray,
        channel: Channel,
    ) -> None:
        self.channel, self.owners, self.offered, self.meant = channel, owners, offered, meant
        self.read = _Strings(["".join(query) for query in queries], channel.reads)
        self.sizes = meant.lengths[offered]
        self.read_codes, self.read_cells = self.read.in_columns(owners)
        self.meant_codes, self.meant_cells = meant.in_columns(offered)
        self.read_cells *= channel.width
        rows, columns = len(self.read_codes), len(self.meant_codes)
        # What it costs to begin or to end at each place, leaving the marks outside as they are.
        opening, closing = np.full((2, rows, len(queries)), NEVER, np.int16)
        starts = np.array([len(query.lead) for query in queries])
        ends = self.read.lengths - [len(query.trail) for query in queries]
        opening[0] = closing[self.read.lengths, np.arange(len(queries))] = 0
        for i, (lead, _, trail) in enumerate(queries):
            if lead:
                opening[: len(lead) + 1, i] = [STEPS * cost for cost in lead_costs(lead)]
            if trail:
                closing[ends[i] : ends[i] + len(trail) + 1, i] = [
                    STEPS * c for c in trail_costs(trail)
                ]
        self.opening, self.closing = opening.take(owners, 1), closing.take(owners, 1)
        self.core_start, self.core_end = starts[owners], ends[owners]
        # A mark beside a word may stand for a letter, but is never just dropped.
        places = np.arange(rows)[:, None]
        self.extra = np.int16(unlisted_cost(0, 1)) - channel.savings.take(self.read_cells[0])
        self.extra[(places < self.core_start) | (places == self.core_end)] = NEVER
        self.lost = np.int16(unlisted_cost(1, 0)) - channel.savings.take(self.meant_cells[0])
        self.cost = self._fill(rows, columns)
        pairs = np.arange(len(owners))
        totals = self.cost[:, self.sizes, pairs] + self.closing
        self.end = totals.argmin(0)
        self.marks = self.opening[self.core_start, pairs] + self.closing[self.core_end, pairs]
        self.net_costs = (totals[self.end, pairs] - self.marks) / STEPS

    def _fill(self, rows: int, columns: int) -> np.ndarray:
        cost = np.full((rows, columns, len(self.owners)), NEVER, np.int16)
        cost[:, 0] = self.opening
        for i, row in enumerate(cost):
            low, high = max(i - BAND[0], 0), min(i + BAND[1] + 1, columns)
            for a, b in SHAPES:
                start = max(low, a)
                if not 0 < b <= i or start >= high:
                    continue
                if a:
                    cells = (
                        self.meant_cells[a - 1, start - a : high - a]
                        + self.read_cells[b - 1, i - b]
                    )
                    step = np.int16(unlisted_cost(a, b)) - self.channel.savings.take(cells)
                    if a == b == 1:
                        step *= self.meant_codes[start - 1 : high - 1] != self.read_codes[i - 1]
                else:
                    step = self.extra[i - 1]
                np.minimum(
                    row[start:high], cost[i - b, start - a : high - a] + step, out=row[start:high]
                )
            for j in range(low + 1, high):
                np.minimum(row[j], row[j - 1] + self.lost[j - 1], out=row[j])
        return cost

    def describe(self, arcs: np.ndarray, pairs: np.ndarray) -> np.ndarray:
        """Walk back along the cheapest path of each pair, and note its slips in its arc."""
        i, j = self.end[pairs], self.sizes[pairs]
        total = self.cost[i, j, pairs]
        arcs["trail"] = i - self.core_end[pairs]
        kept_marks = self.closing[i, pairs]
        noted, going = np.zeros(len(pairs), np.int64), np.arange(len(pairs))
        while len(
            going := going[
                (j[going] > 0)
                | (self.cost[i[going], 0, pairs[going]] != self.opening[i[going], pairs[going]])
            ]
        ):
            at, row, column = pairs[going], i[going], j[going]
            same = (
                (self.read_codes[row - 1, at] == self.meant_codes[column - 1, at])
                & (row > 0)
                & (column > 0)
            )
            same &= self.cost[row - 1, column - 1, at] == self.cost[row, column, at]
            a, b = np.ones((2, len(going)), np.int64)
            slipped = going[~same]
            a[~same], b[~same], *notes = self._slips(pairs[slipped], i[slipped], j[slipped])
            room = (noted[slipped] < MAX_SLIPS) & (notes[0] > 0)
            for name, values in zip(("slips", "slip_costs", "slip_rarities"), notes, strict=True):
                arcs[name][slipped[room], noted[slipped[room]]] = values[room]
            noted[slipped[room]] += 1
            i[going], j[going] = row - b, column - a
        arcs["lead"] = self.core_start[pairs] - i
        arcs["channel"] = (total - self.opening[i, pairs]) / STEPS
        arcs["saved"] = (self.marks[pairs] - kept_marks - self.opening[i, pairs]) / STEPS
        return arcs

    def _slips(self, pairs: np.ndarray, i: np.ndarray, j: np.ndarray) -> tuple[np.ndarray, ...]:
        """The shape, number, cost and rarity of the slip that leads to each of these cells."""
        a, b = np.array(SHAPES).T[..., None]
        row, column = (i - b).clip(min=0), (j - a).clip(min=0)
        cells = self.read_cells[b - 1, row, pairs] * (b > 0) + self.meant_cells[
            a - 1, column, pairs
        ] * (a > 0)
        steps = np.where(
            a, unlisted_cost(a, b) - self.channel.savings.take(cells), self.extra[row, pairs]
        )
        leads = (
            (self.cost[row, column, pairs] + steps == self.cost[i, j, pairs]) & (i >= b) & (j >= a)
        )
        shape, each = leads.argmax(0), np.arange(len(pairs))
        a, b, rules = a[shape, 0], b[shape, 0], self.channel.rules_at(cells[shape, each])
        read = self.read.keys_before(self.owners[pairs], i, b)
        meant = self.meant.keys_before(self.offered[pairs], j, a)
        unlisted = (read % 65521 * 251 + meant % 65519) % 65535 + 1
        slips = np.where(rules < 0, unlisted, self.channel.slip[rules])
        rarity = np.where(rules < 0, UNLISTED_RARITY, self.channel.rarity[rules])
        return a, b, slips, steps[shape, each].clip(max=255), rarity
