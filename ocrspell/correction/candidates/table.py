"""The table of candidates, a NumPy structured array with one row for each.

A candidate offers up to three words in place of a run of up to four tokens. It is an arc of the
word lattice.
"""

from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import places, ranges
from ocrspell.correction.text.symbols import MAX_WORDS

MAX_CONFUSIONS = 3
LONGEST_RUN = 4

CANDIDATE = np.dtype(
    [
        ("first", np.int32),  # token
        ("last", np.int32),
        ("words", np.int32, MAX_WORDS),  # padded with -1
        ("error_cost", np.float32),  # the cost of all confusions
        ("saved", np.float32),  # the cost of the marks that turn out to be letters
        ("confusions", np.uint16, MAX_CONFUSIONS),  # their numbers, padded with 0
        ("confusion_costs", np.uint8, MAX_CONFUSIONS),
        ("confusion_rarities", np.uint8, MAX_CONFUSIONS),  # the cost of meeting their letters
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


def new_candidates(first: np.ndarray, *words: np.ndarray) -> np.ndarray:
    """Make candidates for single tokens, with one array of word numbers for each word."""
    candidates = np.zeros(len(first), CANDIDATE)
    candidates["first"] = candidates["last"] = first
    candidates["words"] = -1
    for column, numbers in enumerate(words):
        candidates["words"][:, column] = numbers
    return candidates


def joined(parts: list[np.ndarray]) -> np.ndarray:
    """Concatenate tables of candidates. `np.concatenate` is slow for structured arrays."""
    return np.frombuffer(bytearray().join(part.tobytes() for part in parts), CANDIDATE)


def row_sums(values: np.ndarray) -> np.ndarray:
    """Sum each row. For a few columns this is several times as fast as `sum(1)`."""
    columns = values.T.view(np.int8) if values.dtype == bool else values.T
    total = columns[0] + columns[1]
    for column in range(2, len(columns)):
        total += columns[column]
    return total


def covered(candidates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """List a (candidate, token) pair for each token that each candidate covers."""
    return ranges(candidates["first"], candidates["last"] - candidates["first"] + 1)


def span_sums(values: np.ndarray, candidates: np.ndarray) -> np.ndarray:
    """Sum the tokens' values over each candidate."""
    first, extra = candidates["first"], candidates["last"] - candidates["first"]
    sums = values.take(first).astype(float)
    longer, step = places(extra > 0), 1
    while len(longer):
        sums[longer] += values.take(first.take(longer) + step)
        longer, step = longer[extra.take(longer) > step], step + 1
    return sums


def touches(candidates: np.ndarray, marked: np.ndarray) -> np.ndarray:
    """Mark the candidates that cover any marked token."""
    return span_sums(marked, candidates) > 0
