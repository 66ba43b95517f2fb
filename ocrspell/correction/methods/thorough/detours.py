"""Search for detours from the draft: other readings of a few pieces, which then rejoin it.

A detour grows a piece at a time, and the model reads each piece before the next is chosen. The
search moves along the stretch, so that each call of the model is full and needs only a near past.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough import passes
from ocrspell.correction.methods.thorough.draft import Draft, Piece
from ocrspell.correction.methods.thorough.limits import changes_a_number
from ocrspell.correction.methods.thorough.offers import Offers
from ocrspell.correction.methods.thorough.passes import State
from ocrspell.correction.methods.thorough.sites import SETTLED

# For a sound word and for a doubted one:
LEAST_HOPE = (2.0, -1.0)  # the gain that a piece must promise
WIDTH = (2, 5)  # how many pieces are tried from the draft
LATER_WIDTH, GROWN = 3, 2  # how many from a detour, and how many detours go on from one place
SPREAD = 6.0  # how much worse than the best at its place a piece or a detour may be
LEAST_GAIN = -3.0  # for a detour to be followed on
ONWARD = 4  # the tokens after a detour by which it is judged too
LONGEST = 6  # pieces
PROPOSED = 0.04  # a change that the fast method finds this likely is always tried


class Detour(NamedTuple):
    pieces: tuple[Piece, ...]
    # By how much it is likelier than the draft: the model on its pieces without the ceilings and
    # with them, its slips, the token after it, and the others of ONWARD.
    gains: np.ndarray
    costs: tuple[float, ...]  # the model's, of each piece and of the token after them


class _Path(NamedTuple):
    pieces: tuple[Piece, ...]
    costs: tuple[float, ...]  # of each piece that the model has read
    spent: float  # from the start of the stretch, under the ceilings and with the slips
    state: State


class _Job(NamedTuple):
    path: _Path
    tokens: list[int]  # of its last piece; or those after it, if it has a detour
    detour: Detour | None = None


def detours(draft: Draft) -> list[Detour]:
    return _Search(draft).run()


class _Search:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.offers = draft, Offers(draft)
        self.found: list[Detour] = []
        self._waiting: deque[_Job] = deque()
        self._tried: set[tuple[int, int, str]] = set()
        self._spent_at: dict[int, list[float]] = defaultdict(list)  # by paths that end there
        self._best_at: dict[int, float] = defaultdict(float)  # of the detours that end there
        self._given: dict[int, list[Piece]] = defaultdict(list)
        for piece in self._proposed():
            self._given[piece.start].append(piece)

    def run(self) -> list[Detour]:
        own = self.draft.stretch.own_pieces
        pieces = deque(n for n, piece in enumerate(self.draft.pieces) if piece.start in own)
        while pieces or self._waiting:
            jobs, size = [], 0
            while size < passes.CALL and (pieces or self._waiting):
                if self._waiting:
                    jobs.append(self._waiting.popleft())
                    size += len(jobs[-1].tokens)
                else:
                    self._leave_draft(pieces.popleft())
            states = self.draft.passes.follow([(job.path.state, job.tokens) for job in jobs])
            paths = []
            for job, own_states in zip(jobs, states, strict=True):
                if job.detour:
                    self._add_onward(job.detour, own_states)
                else:
                    paths.append(self._read(job, own_states))
            for path in sorted(paths, key=lambda path: path.spent):
                self._go_on(path)
        return self.found

    def _proposed(self) -> Iterator[Piece]:
        """The fast method's changes, and what was read in place of those that were drafted."""
        stretch = self.draft.stretch
        for change in stretch.proposed:
            confidence = change.fast.probability if change.fast else 0
            if change in stretch.drafted_in(change.start, change.end):
                if confidence < SETTLED:
                    yield self.draft.piece_of(stretch.swap(stretch.as_read(change)))
            elif confidence >= PROPOSED:
                yield self.draft.piece_of(stretch.swap(change))

    def _leave_draft(self, number: int) -> None:
        start = self.draft.pieces[number].start
        state = self.draft.passes.before(self.draft.first_tokens[number])
        path = _Path((), (), self.draft.paid.item(start), state)
        for piece in self._given.get(start, ()):
            self._try(path, piece)
        self._grow(path, start, WIDTH[self.offers.doubted.item(start)])

    def _grow(self, path: _Path, site: int, width: int) -> None:
        doubted = self.offers.doubted.item(site)
        bar = path.spent + LEAST_HOPE[doubted or bool(path.pieces)]
        number = self.draft.number_at.get(site)
        drafted = self.draft.pieces[number][:3] if number is not None else None
        for gain, piece in self.offers.at(site, path.state, bar):
            if gain < bar or not width:
                break
            if piece[:3] != drafted and self._may_follow(path, piece):
                width -= self._try(path, piece)
                bar = max(bar, gain - SPREAD)

    def _may_follow(self, path: _Path, piece: Piece) -> bool:
        read = self.offers.read
        before = "".join(own.text for own in path.pieces)
        if before[-1:].isalnum() and piece.text[:1].isalnum():
            return False
        old = read[piece.start : piece.end].strip()
        return not changes_a_number(old, piece.text.strip())

    def _try(self, path: _Path, piece: Piece) -> bool:
        pieces = (*path.pieces, piece)
        key = pieces[0].start, piece.end, "".join(own.text for own in pieces)
        if key in self._tried:
            return False
        self._tried.add(key)
        tokens = self.draft.tokens_of(piece.start, piece.text)
        self._waiting.append(_Job(path._replace(pieces=pieces), tokens))
        return True

    def _read(self, job: _Job, states: list[State]) -> _Path:
        pieces, costs, spent, state = job.path
        cost = sum(map(State.cost_of, [state, *states], job.tokens))
        spent += min(cost, self.draft.ceiling(pieces[-1])) + pieces[-1].slips
        return _Path(pieces, (*costs, cost), spent, states[-1] if states else state)

    def _go_on(self, path: _Path) -> None:
        end = path.pieces[-1].end
        rivals = self._spent_at[end]
        leading = sum(spent <= path.spent for spent in rivals) < GROWN
        leading &= path.spent < min(rivals, default=np.inf) + SPREAD
        rivals.append(path.spent)
        if self.offers.on_draft[end]:
            self._rejoin(path)
            leading &= self.offers.doubted[end] and path.spent < self.draft.paid[end] - LEAST_GAIN
        if leading and len(path.pieces) < LONGEST and end < len(self.offers.read):
            self._grow(path, end, LATER_WIDTH)

    def _rejoin(self, path: _Path) -> None:
        draft, (pieces, costs, spent, state) = self.draft, path
        first, stop = draft.number_at[pieces[0].start], draft.number_at[pieces[-1].end]
        plain, capped, slips = draft.totals[stop] - draft.totals[first]
        own_slips = sum(piece.slips for piece in pieces)
        own_capped = spent - draft.paid.item(pieces[0].start) - own_slips
        gains = np.array([plain - sum(costs), capped - own_capped, slips - own_slips, 0, 0])
        at = draft.first_tokens[stop]
        onward = draft.passes.tokens[at : at + ONWARD]
        next_cost = state.cost_of(onward[0]) if onward else 0.0
        gains[3] = draft.passes.costs[at : at + 1].sum() - next_cost
        self.found.append(detour := Detour(pieces, gains, (*costs, next_cost)))
        gain, end = gains[1:].sum(), pieces[-1].end
        self._best_at[end] = max(self._best_at[end], gain)
        if onward[1:] and gain > max(LEAST_GAIN, self._best_at[end] - SPREAD):
            self._waiting.append(_Job(path, onward[:-1], detour))

    def _add_onward(self, detour: Detour, states: list[State]) -> None:
        at = self.draft.first_tokens[self.draft.number_at[detour.pieces[-1].end]] + 1
        later, draft = slice(at, at + len(states)), self.draft.passes
        spent = sum(map(State.cost_of, states, draft.tokens[later]))
        detour.gains[4] = draft.costs[later].sum() - spent
