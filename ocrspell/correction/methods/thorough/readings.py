"""From detours to single changes, each with the best readings of the stretch with it and without.

A reading is any way along the draft and its detours. So a change is judged beside the best guesses
at its neighbours, whether or not the draft had them.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough.changes import changes_of, effect
from ocrspell.correction.methods.thorough.detours import Detour
from ocrspell.correction.methods.thorough.draft import Draft
from ocrspell.correction.methods.thorough.limits import changes_a_number
from ocrspell.correction.methods.thorough.stretch import Change

WEIGHTS = np.array([0, 1, 1, 1, 1.0])  # of a detour's gains in its score
RELUCTANCE = 2.0  # against each change
HOPELESS = -7.0  # the margin below which a change is not worth a decision


class Way(NamedTuple):
    """A detour, or a piece of the draft."""

    detour: Detour
    changes: tuple[Change, ...]
    score: float  # of the best reading that takes it
    gains: np.ndarray  # of that reading


class _Step(NamedTuple):
    first: int  # of the draft's pieces
    stop: int
    detour: Detour
    changes: tuple[Change, ...]
    gains: np.ndarray  # the detour's, and last its score


class Contest(NamedTuple):
    change: Change
    # The best ways through its start:
    taking: Way
    leaving: Way | None  # with anything else there
    as_read: Way | None
    rivals: list[float]  # the scores of all the different things that may stand there


def contests(draft: Draft, detours: Sequence[Detour]) -> tuple[list[Contest], list[Change]]:
    """For each change that has a chance, in order; and the changes of the best reading."""
    ways, best = _ways(list(_steps(draft, detours)), len(draft.pieces))
    over: dict[int, list[Way]] = defaultdict(list)
    for way in sorted(ways, key=lambda way: -way.score):
        first, stop = _span(draft, way.detour)
        for number in range(first, stop):
            over[number].append(way)
    changes = sorted({c for way in ways for c in way.changes}, key=lambda c: c[:3])
    numbers = np.searchsorted(draft.stretch.cuts, [c.start for c in changes], "right") - 1
    found = []
    for change, number in zip(changes, numbers.tolist(), strict=True):
        firsts: dict[tuple[Change, ...], Way] = {}
        for way in over[number]:
            firsts.setdefault(tuple(filter(change.overlaps, way.changes)), way)
        if (taking := firsts.pop((change,), None)) and change.start in draft.stretch.own:
            leaving = next(iter(firsts.values()), None)
            if change.fast or not leaving or taking.score - leaving.score > HOPELESS:
                scores = [way.score for way in firsts.values()]
                found.append(Contest(change, taking, leaving, firsts.get(()), scores))
    return found, best


def _span(draft: Draft, detour: Detour) -> tuple[int, int]:
    return draft.number_at[detour.pieces[0].start], draft.number_at[detour.pieces[-1].end]


def _steps(draft: Draft, detours: Sequence[Detour]) -> Iterator[_Step]:
    """The draft's own pieces, and then the detours that are allowed."""
    read, costs = draft.stretch.read, np.diff(draft.totals[:, 0]).tolist()
    nexts = np.append(draft.passes.costs, 0)[draft.first_tokens[1:]].tolist()
    plain = [
        Detour((piece,), np.zeros(len(WEIGHTS)), (cost, after))
        for piece, cost, after in zip(draft.pieces, costs, nexts, strict=True)
    ]
    known = {effect(read, c): c for c in (*draft.stretch.proposed, *draft.stretch.drafted)}
    for detour in (*plain, *detours):
        own = tuple(known.setdefault(effect(read, c), c) for c in changes_of(read, detour.pieces))
        if not any(changes_a_number(read[c.start : c.end], c.new) for c in own):
            score = detour.gains @ WEIGHTS - RELUCTANCE * len(own)
            yield _Step(*_span(draft, detour), detour, own, np.append(detour.gains, score))


def _ways(steps: list[_Step], pieces: int) -> tuple[list[Way], list[Change]]:
    # The gains of the best reading up to each piece, and from it on.
    before, after = np.full((2, pieces + 1, len(WEIGHTS) + 1), -np.inf)
    before[0] = after[-1] = 0
    chosen = {}
    for first, stop, _, _, gains in sorted(steps, key=lambda step: step.first):
        if before[first, -1] + gains[-1] > before[stop, -1]:
            before[stop] = before[first] + gains
    for first, stop, _, changes, gains in sorted(steps, key=lambda step: -step.stop):
        if after[stop, -1] + gains[-1] > after[first, -1]:
            after[first], chosen[first] = after[stop] + gains, (stop, changes)
    ways = []
    for first, stop, detour, changes, gains in steps:
        whole = before[first] + gains + after[stop]
        ways.append(Way(detour, changes, whole.item(-1), whole[:-1]))
    best: list[Change] = []
    number = 0
    while number in chosen:
        number, changes = chosen[number]
        best += (c for c in changes if not best or best[-1].end <= c.start)
    return ways, best
