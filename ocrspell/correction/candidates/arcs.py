"""An arc offers words in place of a run of tokens. Arcs are rows of a structured array."""

from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import places, ranges

MAX_WORDS = 3
MAX_SLIPS = 3
LONGEST_RUN = 4

ARC = np.dtype(
    [
        ("first", np.int32),  # token
        ("last", np.int32),
        ("words", np.int32, MAX_WORDS),  # padded with -1
        ("channel", np.float32),  # the cost of all slips
        ("saved", np.float32),  # the cost of the marks that turn out to be letters
        ("slips", np.uint16, MAX_SLIPS),  # the same slip has the same number; padded with 0
        ("slip_costs", np.uint8, MAX_SLIPS),
        ("slip_rarities", np.uint8, MAX_SLIPS),  # the cost of meeting the slip's letters at all
        ("cases", np.int8, MAX_WORDS),
        ("lead", np.int8),  # how many marks before the first token it takes in
        ("trail", np.int8),
    ],
    align=True,
)


class Query(NamedTuple):
    """A string, and the marks around it that may be damaged letters."""

    lead: str
    core: str
    trail: str


def new_arcs(first: np.ndarray, *words: np.ndarray) -> np.ndarray:
    arcs = np.zeros(len(first), ARC)
    arcs["first"] = arcs["last"] = first
    arcs["words"] = -1
    for column, numbers in enumerate(words):
        arcs["words"][:, column] = numbers
    return arcs


def joined(parts: list[np.ndarray]) -> np.ndarray:
    """`np.concatenate`, which is slow for structured arrays."""
    return np.frombuffer(bytearray().join(part.tobytes() for part in parts), ARC)


def row_sums(values: np.ndarray) -> np.ndarray:
    """Several times as fast as `sum(1)` for a few columns."""
    columns = values.T.view(np.int8) if values.dtype == bool else values.T
    total = columns[0] + columns[1]
    for column in range(2, len(columns)):
        total += columns[column]
    return total


def covered(arcs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An (arc, token) pair for each token of each arc."""
    return ranges(arcs["first"], arcs["last"] - arcs["first"] + 1)


def span_sums(values: np.ndarray, arcs: np.ndarray) -> np.ndarray:
    """The sum of the tokens' values over each arc."""
    first, extra = arcs["first"], arcs["last"] - arcs["first"]
    sums = values.take(first).astype(float)
    longer, step = places(extra > 0), 1
    while len(longer):
        sums[longer] += values.take(first.take(longer) + step)
        longer, step = longer[extra.take(longer) > step], step + 1
    return sums


def touches(arcs: np.ndarray, marked: np.ndarray) -> np.ndarray:
    return span_sums(marked, arcs) > 0
