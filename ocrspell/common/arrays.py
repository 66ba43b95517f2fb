"""Small NumPy idioms that several stages share."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

T = TypeVar("T")


def ranges(starts: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All members of the ranges [start, start + count): which range each is from, and its value."""
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) + (starts - counts.cumsum() + counts).take(owners)


def places(marked: np.ndarray) -> np.ndarray:
    """`np.flatnonzero` for one dimension. On a short text its wrappers take most of its time."""
    return marked.nonzero()[0]


def grouped(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct keys in order, and each element's place among them: a quick `np.unique`."""
    order = keys.argsort()
    ordered = keys.take(order)
    fresh = run_starts(ordered)
    inverse = np.empty(len(keys), np.int64)
    inverse[order] = fresh.cumsum() - 1
    return ordered[fresh], inverse


def numbered(items: list[T]) -> tuple[list[T], np.ndarray]:
    """The distinct items, and each item's place among them."""
    numbers = {item: i for i, item in enumerate(dict.fromkeys(items))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, items), np.int64, len(items))


def run_starts(keys: np.ndarray) -> np.ndarray:
    """Marks each element that differs from the one before it."""
    fresh = np.empty(len(keys), bool)
    fresh[:1] = True
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    return fresh


def run_ranks(keys: np.ndarray) -> np.ndarray:
    """Each element's place within its run of equal keys."""
    index = np.arange(len(keys))
    return index - np.maximum.accumulate(index * run_starts(keys))


def ranks(groups: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Each element's place in its group, cheapest first; the earlier one wins a tie."""
    order = np.lexsort((costs, groups))
    result = np.empty(len(order), np.int64)
    result[order] = run_ranks(groups[order])
    return result


def runs(mask: np.ndarray) -> np.ndarray:
    """The (start, end) of each run of true values."""
    padded = np.concatenate(([False], mask, [False]))
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


def sums_by_key(keys: np.ndarray, weights: np.ndarray, asked: np.ndarray) -> np.ndarray:
    """For each asked key, the total weight of the elements that have it."""
    if not len(keys):
        return np.zeros(asked.shape)
    distinct, inverse = grouped(keys)
    at = np.minimum(distinct.searchsorted(asked), len(distinct) - 1)
    return np.bincount(inverse, weights)[at] * (distinct[at] == asked)


def code_points(strings: Sequence[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The strings' characters end to end, with each string's start and length."""
    lengths = np.fromiter(map(len, strings), np.int64, len(strings))
    codes = np.frombuffer("".join(strings).encode("utf-32-le", "surrogatepass"), "<u4")
    return codes, lengths.cumsum() - lengths, lengths


def keep_freed_memory() -> None:
    """Save the page faults of large temporary arrays, which cost a tenth of the time.

    glibc maps each large block anew until it has seen one freed that is as large.
    """
    np.empty(30_000_000, np.uint8)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A batch makes many tuples and no cycles. Searching them for cycles costs 8% of the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def sigmoid(x: np.ndarray | float) -> np.ndarray:
    return 1 / (1 + np.exp(-np.clip(x, -50, 50)))


def logit(p: np.ndarray | float, margin: float = 1e-4) -> np.ndarray:
    clipped = np.clip(p, margin, 1 - margin)
    return np.log(clipped / (1 - clipped))
