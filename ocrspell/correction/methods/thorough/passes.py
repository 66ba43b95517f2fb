"""The language model's two passes over a stretch: along its draft, then along detours from it."""

from collections.abc import Sequence
from os.path import commonprefix
from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough.llama.layout import COST_STEPS
from ocrspell.correction.methods.thorough.llama.network import Network
from ocrspell.correction.methods.thorough.stretch import Stretch, Swap

CONTEXT = 128  # the tokens that one sees before it, besides the opening token
CALL = 112  # tokens at a time: fewer waste the processor, and more the memory
ONWARD = 3  # the tokens after a detour by which it is judged too


class Detour(NamedTuple):
    """The draft's tokens from `first` up to `stop` give way to others."""

    first: int
    stop: int
    tokens: tuple[int, ...]


class Passes:
    def __init__(self, network: Network, stretch: Stretch) -> None:
        self.network, self._encode = network, network.tokenizer.encode
        self.tokens, self._token_at = [network.tokenizer.start], {0: 1}
        ends = [0]  # of each token in the draft
        for chunk in stretch.chunks():
            start, data, size = ends[-1], chunk.encode(), 0
            for token in self._encode(chunk):
                size += len(network.tokenizer.pieces[token])
                self.tokens.append(token)
                ends.append(start + len(data[:size].decode(errors="ignore")))
            self._token_at[start + len(chunk)] = len(self.tokens)
        self._ends = np.array(ends)
        self._spaced = np.array([network.tokenizer.pieces[t][:1] == b" " for t in self.tokens])
        self._memory = network.memory(len(self.tokens))
        self.next_costs = self._along_the_draft()  # [token, next token], in COST_STEPS
        own = self.next_costs[np.arange(len(self.tokens) - 1), self.tokens[1:]]
        self.costs = np.append(0, own / COST_STEPS)  # of each token

    def token_under(self, places: np.ndarray) -> np.ndarray:
        """For characters of the draft."""
        return self._ends.searchsorted(places, "right").clip(max=len(self.tokens) - 1)

    def costs_up_to(self) -> np.ndarray:
        """For each place in the draft. A token's cost is spread over it, but for its space."""
        totals, ends = self.costs.cumsum(), self._ends
        starts = np.minimum(ends[:-1] + self._spaced[1:], ends[1:] - 0.5).clip(min=ends[:-1])
        corners = np.column_stack((starts, ends[1:])).ravel()
        heights = np.column_stack((totals[:-1], totals[1:])).ravel()
        return np.interp(np.arange(ends[-1] + 1), corners, heights)

    def opening(self, place: int, text: str) -> tuple[float, int]:
        """The cost of the text's first token in place of one of the draft, and how many it has."""
        tokens = self._encode(text)
        return self.cost_at(place, tokens[0]), len(tokens)

    def cost_at(self, place: int, token: int) -> float:
        return self.next_costs.item(place - 1, token) / COST_STEPS

    def detour(self, swap: Swap) -> Detour:
        first, stop = self._token_at[swap.start], self._token_at[swap.end]
        old, new = self.tokens[first:stop], self._encode(swap.new)
        head = len(commonprefix([old, new]))
        tail = len(commonprefix([old[head:][::-1], new[head:][::-1]]))
        return Detour(first + head, stop - tail, tuple(new[head : len(new) - tail]))

    def gains(self, detours: Sequence[Detour]) -> np.ndarray:
        """[detour, n]: how much likelier than the draft it is, up to the nth token after it."""
        gains = {}
        waiting = sorted({d for d in detours if d.tokens or d.stop > d.first}, reverse=True)
        while waiting:
            tree, paths = _Tree(), {}
            while waiting and len(tree.tokens) < CALL and waiting[-1].first < tree.root + 2 * CALL:
                first, stop, new = detour = waiting.pop()
                path = [*new, *self.tokens[stop : stop + ONWARD]]
                paths[detour] = path, tree.add(first, path[:-1])
            costs = self._along(tree) if tree.tokens else self.next_costs[:0]
            for (first, stop, new), (path, nodes) in paths.items():
                steps = [*self.next_costs[first - 1, path[:1]], *costs[nodes, path[1:]]]
                spent = np.array(steps, float) / COST_STEPS
                saved = self.costs[first:stop].sum() - spent[: len(new)].sum()
                onward = np.zeros(ONWARD + 1)
                onward[1 : 1 + len(path) - len(new)] = (
                    self.costs[stop:][:ONWARD] - spent[len(new) :]
                )
                gains[Detour(first, stop, new)] = saved + onward.cumsum()
        nothing = np.zeros(ONWARD + 1)
        return np.array([gains.get(detour, nothing) for detour in detours]).reshape(-1, ONWARD + 1)

    def _along_the_draft(self) -> np.ndarray:
        count = len(self.tokens)
        costs = np.empty((count, len(self.network.tokenizer.pieces)), np.uint8)
        for places in np.array_split(np.arange(count), -(-count // CALL)):
            new = slice(places[0], places[-1] + 1)
            sees = np.tri(len(places), dtype=bool)
            forks = np.full(len(places), places[0])
            costs[new], memory = self._run(self.tokens[new], places, forks, sees)
            for kept, own in zip(self._memory, memory, strict=True):
                kept[:, new] = own
        return costs

    def _along(self, tree: "_Tree") -> np.ndarray:
        sees = np.eye(len(tree.tokens), dtype=bool)
        for node, parent in enumerate(tree.parents):
            if parent >= 0:
                sees[node] |= sees[parent]
        forks = np.array(tree.forks)
        return self._run(tree.tokens, forks + sees.sum(1) - 1, forks, sees)[0]

    def _run(
        self, tokens: list[int], places: np.ndarray, forks: np.ndarray, sees: np.ndarray
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        """Each new token sees the draft before its fork, and those new ones that `sees` marks."""
        past = np.arange(max(forks.min() - CONTEXT - 1, 0), forks.max())
        past[:1] = 0  # the model rests its attention on the opening token, and is lost without it
        near = (past >= places[:, None] - CONTEXT) | (past == 0)
        mask = np.hstack((near & (past < forks[:, None]), sees))
        return self.network.run(np.array(tokens), places, mask, self._memory.take(past, axis=2))


class _Tree:
    """Paths that fork from the draft. Those that begin alike share their nodes."""

    def __init__(self) -> None:
        self.tokens: list[int] = []
        self.parents: list[int] = []
        self.forks: list[int] = []
        self._nodes: dict[tuple[int, int, int], int] = {}

    @property
    def root(self) -> float:
        return self.forks[0] if self.forks else np.inf

    def add(self, fork: int, tokens: Sequence[int]) -> list[int]:
        path = [-1]
        for token in tokens:
            node = self._nodes.setdefault((fork, path[-1], token), len(self.tokens))
            if node == len(self.tokens):
                self.tokens.append(token)
                self.parents.append(path[-1])
                self.forks.append(fork)
            path.append(node)
        return path[1:]
