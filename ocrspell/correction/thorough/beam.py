"""Beam search for hypotheses: other readings of a few pieces, which then rejoin the draft.

A hypothesis grows a piece at a time, and the language model scores each piece before the next is
chosen. The search moves along the window, so that each call of the model is a full batch and needs
only a short KV cache.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrspell.correction.protect.changes import changes_a_number
from ocrspell.correction.thorough import decoder
from ocrspell.correction.thorough.decoder import State
from ocrspell.correction.thorough.draft import Draft, Piece
from ocrspell.correction.thorough.expansions import Expansions
from ocrspell.correction.thorough.sites import SETTLED

# For a sound word and for a suspect one:
PRUNING_THRESHOLD = (2.0, -1.0)  # the gain that a piece must promise
BEAM_WIDTH = (2, 5)  # how many pieces are tried from the draft
LATER_BEAM_WIDTH = 3  # how many from a hypothesis
GROWN = 2  # how many hypotheses go on from one place
SPREAD = 6.0  # how much worse than the best at its place a piece or a hypothesis may be
MIN_GAIN = -3.0  # for a hypothesis to be followed on
ONWARD = 4  # the tokens after a hypothesis by which it is judged too
LONGEST = 6  # pieces
PROPOSED = 0.04  # a change that the first pass finds this likely is always tried
GAINS = 4


class Hypothesis(NamedTuple):
    pieces: tuple[Piece, ...]
    # By how much it is likelier than the draft: in its pieces under their cost caps, in its
    # confusions, in the token after it, and in the others of ONWARD.
    gains: np.ndarray
    costs: tuple[float, ...]  # the model's, of each piece and of the token after them


class _Beam(NamedTuple):
    """A partial hypothesis."""

    pieces: tuple[Piece, ...]
    costs: tuple[float, ...]  # of each piece that the model has read
    spent: float  # from the start of the window, under the cost caps and with the confusions
    state: State


class _Job(NamedTuple):
    path: _Beam
    tokens: list[int]  # of its last piece; or those after it, if it has a hypothesis
    hypothesis: Hypothesis | None = None


def hypotheses(draft: Draft) -> list[Hypothesis]:
    """Search a draft for all hypotheses that survive pruning."""
    return _Search(draft).run()


class _Search:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.expansions = draft, Expansions(draft)
        self.found: list[Hypothesis] = []
        self._waiting: deque[_Job] = deque()
        self._tried: set[tuple[int, int, str]] = set()
        self._spent_at: dict[int, list[float]] = defaultdict(list)  # by paths that end there
        self._best_at: dict[int, float] = defaultdict(float)  # of the hypotheses that end there
        self._given: dict[int, list[Piece]] = defaultdict(list)
        for piece in self._proposed():
            self._given[piece.start].append(piece)

    def run(self) -> list[Hypothesis]:
        own = self.draft.window.own_pieces
        pieces = deque(n for n, piece in enumerate(self.draft.pieces) if piece.start in own)
        while pieces or self._waiting:
            jobs, size = [], 0
            while size < decoder.CALL and (pieces or self._waiting):
                if self._waiting:
                    jobs.append(self._waiting.popleft())
                    size += len(jobs[-1].tokens)
                else:
                    self._leave_draft(pieces.popleft())
            states = self.draft.decoder.follow([(job.path.state, job.tokens) for job in jobs])
            paths = []
            for job, own_states in zip(jobs, states, strict=True):
                if job.hypothesis:
                    self._add_onward(job.hypothesis, own_states)
                else:
                    paths.append(self._read(job, own_states))
            for path in sorted(paths, key=lambda path: path.spent):
                self._go_on(path)
        return self.found

    def _proposed(self) -> Iterator[Piece]:
        """List the first pass's changes, and what was read in place of the drafted ones."""
        window = self.draft.window
        for change in window.proposed:
            if change in window.drafted_in(change.start, change.end):
                if change.confidence < SETTLED:
                    yield self.draft.piece_of(window.swap(window.as_read(change)))
            elif change.confidence >= PROPOSED:
                yield self.draft.piece_of(window.swap(change))

    def _leave_draft(self, number: int) -> None:
        start = self.draft.pieces[number].start
        state = self.draft.decoder.before(self.draft.first_tokens[number])
        path = _Beam((), (), self.draft.prefix_costs.item(start), state)
        for piece in self._given.get(start, ()):
            self._try(path, piece)
        self._grow(path, start, BEAM_WIDTH[self.expansions.suspect.item(start)])

    def _grow(self, path: _Beam, site: int, width: int) -> None:
        suspect = self.expansions.suspect.item(site)
        threshold = path.spent + PRUNING_THRESHOLD[suspect or bool(path.pieces)]
        number = self.draft.number_at.get(site)
        drafted = self.draft.pieces[number][:3] if number is not None else None
        for gain, piece in self.expansions.at(site, path.state, threshold):
            if gain < threshold or not width:
                break
            if piece[:3] != drafted and self._may_follow(path, piece):
                width -= self._try(path, piece)
                threshold = max(threshold, gain - SPREAD)

    def _may_follow(self, path: _Beam, piece: Piece) -> bool:
        read = self.expansions.read
        before = "".join(own.text for own in path.pieces)
        if before[-1:].isalnum() and piece.text[:1].isalnum():
            return False
        old = read[piece.start : piece.end].strip()
        return not changes_a_number(old, piece.text.strip())

    def _try(self, path: _Beam, piece: Piece) -> bool:
        pieces = (*path.pieces, piece)
        key = pieces[0].start, piece.end, "".join(own.text for own in pieces)
        if key in self._tried:
            return False
        self._tried.add(key)
        tokens = self.draft.tokens_of(piece.start, piece.text)
        self._waiting.append(_Job(path._replace(pieces=pieces), tokens))
        return True

    def _read(self, job: _Job, states: list[State]) -> _Beam:
        pieces, costs, spent, state = job.path
        cost = sum(map(State.cost_of, [state, *states], job.tokens))
        spent += min(cost, self.draft.cost_cap(pieces[-1])) + pieces[-1].confusions
        return _Beam(pieces, (*costs, cost), spent, states[-1] if states else state)

    def _go_on(self, path: _Beam) -> None:
        end = path.pieces[-1].end
        rivals = self._spent_at[end]
        leading = sum(spent <= path.spent for spent in rivals) < GROWN
        leading &= path.spent < min(rivals, default=np.inf) + SPREAD
        rivals.append(path.spent)
        if self.expansions.on_draft[end]:
            self._rejoin(path)
            leading &= (
                self.expansions.suspect[end]
                and path.spent < self.draft.prefix_costs[end] - MIN_GAIN
            )
        if leading and len(path.pieces) < LONGEST and end < len(self.expansions.read):
            self._grow(path, end, LATER_BEAM_WIDTH)

    def _rejoin(self, path: _Beam) -> None:
        draft, (pieces, costs, spent, state) = self.draft, path
        first, stop = draft.number_at[pieces[0].start], draft.number_at[pieces[-1].end]
        _, capped, confusions = draft.totals[stop] - draft.totals[first]
        own_confusions = sum(piece.confusions for piece in pieces)
        own_capped = spent - draft.prefix_costs.item(pieces[0].start) - own_confusions
        gains = np.array([capped - own_capped, confusions - own_confusions, 0, 0])
        at = draft.first_tokens[stop]
        onward = draft.decoder.tokens[at : at + ONWARD]
        next_cost = state.cost_of(onward[0]) if onward else 0.0
        gains[2] = draft.decoder.costs[at : at + 1].sum() - next_cost
        self.found.append(hypothesis := Hypothesis(pieces, gains, (*costs, next_cost)))
        gain, end = gains.sum(), pieces[-1].end
        self._best_at[end] = max(self._best_at[end], gain)
        if onward[1:] and gain > max(MIN_GAIN, self._best_at[end] - SPREAD):
            self._waiting.append(_Job(path, onward[:-1], hypothesis))

    def _add_onward(self, hypothesis: Hypothesis, states: list[State]) -> None:
        at = self.draft.first_tokens[self.draft.number_at[hypothesis.pieces[-1].end]] + 1
        later, draft = slice(at, at + len(states)), self.draft.decoder
        spent = sum(map(State.cost_of, states, draft.tokens[later]))
        hypothesis.gains[3] = draft.costs[later].sum() - spent
