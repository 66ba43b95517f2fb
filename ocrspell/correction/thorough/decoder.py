"""Run the language model over a draft, then over hypotheses that share its KV cache."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.correction.language_model.llama.layout import COST_STEPS
from ocrspell.correction.language_model.llama.network import Network

CONTEXT = 128  # the tokens that one sees before it, besides the opening token
CALL = 112  # tokens at a time: fewer waste the processor, and more the KV cache


class State(NamedTuple):
    """The model's state after the draft's tokens before `fork` and some of a hypothesis."""

    fork: int
    kv_cache: tuple[np.ndarray, ...]  # of each of those
    next_costs: np.ndarray  # of every token, in COST_STEPS

    def cost_of(self, token: int) -> float:
        return self.next_costs.item(token) / COST_STEPS


class Decoder:
    def __init__(self, network: Network, draft: Sequence[int]) -> None:
        self.network, self.tokens = network, [*network.opening, *draft]
        count = len(self.tokens)
        self._kv_cache = network.kv_cache(count)
        self._next_costs = np.empty((count, len(network.tokenizer.pieces)), np.uint8)
        for places in np.array_split(np.arange(count), -(-count // CALL)):
            new = slice(places[0], places[-1] + 1)
            forks, sees = np.full(len(places), places[0]), np.tri(len(places), dtype=bool)
            self._next_costs[new], self._kv_cache[:, :, new] = self._run(
                self.tokens[new], forks, [], sees
            )
        own = self._next_costs[np.arange(count - 1), self.tokens[1:]]
        self.costs = np.append(0, own / COST_STEPS)  # of each token
        self.costs[: len(network.opening)] = 0

    def before(self, token: int) -> State:
        return State(token, (), self._next_costs[token - 1])

    def follow(self, paths: Sequence[tuple[State, Sequence[int]]]) -> list[list[State]]:
        """Give the state after each token of each path. Common prefixes are computed once."""
        earlier = {id(own): own for state, _ in paths for own in state.kv_cache}
        columns = {key: column for column, key in enumerate(earlier)}
        nodes: dict[tuple[int, tuple[int, ...], int], int] = {}  # by fork, columns seen and token
        routes = []
        for state, tokens in paths:
            seen = [columns[id(own)] for own in state.kv_cache]
            for token in tokens:
                key = state.fork, tuple(seen), token
                seen.append(nodes.setdefault(key, len(earlier) + len(nodes)))
            routes.append([column - len(earlier) for column in seen[len(state.kv_cache) :]])
        if not nodes:
            return [[] for _ in paths]
        sees = np.zeros((len(nodes), len(earlier) + len(nodes)), bool)
        for row, ((_, before, _), column) in enumerate(nodes.items()):
            sees[row, [*before, column]] = True
        forks, _, new = zip(*nodes, strict=True)
        costs, kv_cache = self._run(new, np.array(forks), list(earlier.values()), sees)
        own = [kv_cache[:, :, node : node + 1] for node in range(len(nodes))]
        return [
            [
                State(state.fork, (*state.kv_cache, *(own[n] for n in route[:i])), costs[node])
                for i, node in enumerate(route, 1)
            ]
            for (state, _), route in zip(paths, routes, strict=True)
        ]

    def _run(
        self, tokens: Sequence[int], forks: np.ndarray, earlier: list[np.ndarray], sees: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Run tokens that attend to the draft before their fork, and to what `sees` marks."""
        places = forks + sees.sum(1) - 1
        low, high = max(forks.min() - CONTEXT, 1), forks.max()
        # The model rests its attention on the opening token, and is lost without it.
        spans = slice(0, min(high, 1)), slice(low, high)
        past = np.r_[spans]
        near = (past >= places[:, None] - CONTEXT) | (past == 0)
        mask = np.hstack((near & (past < forks[:, None]), sees))
        kv_cache = np.concatenate([*(self._kv_cache[:, :, span] for span in spans), *earlier], 2)
        costs, new = self.network.run(np.array(tokens), places, mask, kv_cache)
        return costs, np.stack(new)
