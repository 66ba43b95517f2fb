"""Compare each replacement's best path through the lattice with the best path without it.

The lattice holds the draft's pieces and the hypotheses. A Viterbi pass in each direction gives the
max-marginal of every arc, so a replacement is judged beside the best readings of its neighbours,
whether or not the draft had them.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.correction.protect.changes import changes_a_number
from ocrspell.correction.thorough.beam import GAINS, Hypothesis
from ocrspell.correction.thorough.diff import changes_of, effect
from ocrspell.correction.thorough.draft import Draft
from ocrspell.correction.thorough.window import Replacement

EDIT_PENALTY = 2.0  # against each change
MIN_MARGIN = -7.0  # the margin below which a change is not worth a decision


class Path(NamedTuple):
    """The best path through one arc, which is a hypothesis or a piece of the draft."""

    hypothesis: Hypothesis
    changes: tuple[Replacement, ...]
    score: float  # of the best reading that takes it
    gains: np.ndarray  # of that reading


class _Arc(NamedTuple):
    first: int  # of the draft's pieces
    stop: int
    hypothesis: Hypothesis
    changes: tuple[Replacement, ...]
    gains: np.ndarray  # the hypothesis's, and last its score


class Comparison(NamedTuple):
    change: Replacement
    # The best paths through its start:
    taking: Path
    leaving: Path | None  # with anything else there
    as_read: Path | None
    rivals: list[float]  # the scores of all the different things that may stand there


def comparisons(draft: Draft, hypotheses: Sequence[Hypothesis]) -> list[Comparison]:
    """Compare each replacement that has a chance with its rivals."""
    paths = _paths(list(_arcs(draft, hypotheses)), len(draft.pieces))
    over: dict[int, list[Path]] = defaultdict(list)
    for path in sorted(paths, key=lambda path: -path.score):
        first, stop = _span(draft, path.hypothesis)
        for number in range(first, stop):
            over[number].append(path)
    changes = sorted({c for path in paths for c in path.changes}, key=lambda c: c[:3])
    numbers = np.searchsorted(draft.window.cuts, [c.start for c in changes], "right") - 1
    found = []
    for change, number in zip(changes, numbers.tolist(), strict=True):
        firsts: dict[tuple[Replacement, ...], Path] = {}
        for path in over[number]:
            firsts.setdefault(tuple(filter(change.overlaps, path.changes)), path)
        if (taking := firsts.pop((change,), None)) and change.start in draft.window.own:
            leaving = next(iter(firsts.values()), None)
            if change.first_pass or not leaving or taking.score - leaving.score > MIN_MARGIN:
                scores = [path.score for path in firsts.values()]
                found.append(Comparison(change, taking, leaving, firsts.get(()), scores))
    return found


def _span(draft: Draft, hypothesis: Hypothesis) -> tuple[int, int]:
    return draft.number_at[hypothesis.pieces[0].start], draft.number_at[hypothesis.pieces[-1].end]


def _arcs(draft: Draft, hypotheses: Sequence[Hypothesis]) -> Iterator[_Arc]:
    """List the draft's own pieces, and then the hypotheses that are allowed."""
    read, costs = draft.window.read, np.diff(draft.totals[:, 0]).tolist()
    nexts = np.append(draft.decoder.costs, 0)[draft.first_tokens[1:]].tolist()
    plain = [
        Hypothesis((piece,), np.zeros(GAINS), (cost, after))
        for piece, cost, after in zip(draft.pieces, costs, nexts, strict=True)
    ]
    known = {effect(read, c): c for c in (*draft.window.proposed, *draft.window.drafted)}
    for hypothesis in (*plain, *hypotheses):
        own = tuple(
            known.setdefault(effect(read, c), c) for c in changes_of(read, hypothesis.pieces)
        )
        if not any(changes_a_number(read[c.start : c.end], c.new) for c in own):
            score = hypothesis.gains.sum() - EDIT_PENALTY * len(own)
            yield _Arc(
                *_span(draft, hypothesis), hypothesis, own, np.append(hypothesis.gains, score)
            )


def _paths(arcs: list[_Arc], pieces: int) -> list[Path]:
    # The gains of the best reading up to each piece, and from it on.
    before, after = np.full((2, pieces + 1, GAINS + 1), -np.inf)
    before[0] = after[-1] = 0
    for first, stop, _, _, gains in sorted(arcs, key=lambda arc: arc.first):
        if before[first, -1] + gains[-1] > before[stop, -1]:
            before[stop] = before[first] + gains
    for first, stop, _, _, gains in sorted(arcs, key=lambda arc: -arc.stop):
        if after[stop, -1] + gains[-1] > after[first, -1]:
            after[first] = after[stop] + gains
    paths = []
    for first, stop, hypothesis, changes, gains in arcs:
        whole = before[first] + gains + after[stop]
        paths.append(Path(hypothesis, changes, whole.item(-1), whole[:-1]))
    return paths
