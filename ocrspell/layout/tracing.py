"""Trace rules, tables and pictures on the detector's maps, as connected components."""

from collections.abc import Iterator

import numpy as np

from ocrspell.common.arrays import sigmoid
from ocrspell.document import Box
from ocrspell.layout.components import components
from ocrspell.layout.graphics import Graphics, Rule

CELL = 4  # pixels to a cell of the maps
# In cells:
SHORTEST_RULE, COLUMN_RULE, LONGEST_BREAK = 5, 14, 6
SMALLEST_AREA = 10
MOST_PARTS = 1000  # of each kind
# Logits, for hysteresis thresholding: a rule may be faint in places, if it is clear in others.
FAINT, CLEAR = -0.8, 1.0


def trace_graphics(maps: np.ndarray) -> Graphics:
    """`maps` holds the logits of horizontal rules, vertical rules, tables and pictures."""
    horizontal = [
        Rule(*(complex(end.imag, end.real) for end in rule)) for rule in _vertical(maps[..., 0].T)
    ]
    rules = (*horizontal, *_vertical(maps[..., 1]))
    return Graphics(rules, tuple(_areas(maps[..., 2])), tuple(_areas(maps[..., 3])))


def column_rule_mask(logits: np.ndarray) -> np.ndarray:
    """The middle cells of vertical rules that are longer than any letter of running text."""
    mask, padded = np.zeros(logits.shape, bool), np.pad(logits, ((0, 0), (1, 1)), "edge")
    for ys, xs in _rule_cells(logits):
        if ys.max() - ys.min() >= COLUMN_RULE:
            mask[ys, xs] = logits[ys, xs] >= np.maximum(padded[ys, xs], padded[ys, xs + 2])
    return mask


def _rule_cells(logits: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of each vertical rule's cells. Short breaks in it are bridged."""
    marked = logits > FAINT
    if not marked.any():
        return
    bridged = marked.copy()
    for step in range(1, LONGEST_BREAK):
        bridged[step:] |= marked[:-step]
    for ys, xs in components(bridged, SHORTEST_RULE + LONGEST_BREAK, MOST_PARTS):
        ys, xs = ys[own := marked[ys, xs]], xs[own]
        if ys.max() + 1 - ys.min() >= SHORTEST_RULE and logits[ys, xs].max() > CLEAR:
            yield ys, xs


def _vertical(logits: np.ndarray) -> Iterator[Rule]:
    """A straight line is fitted to each by weighted least squares."""
    for ys, xs in _rule_cells(logits):
        weights = sigmoid(logits[ys, xs])
        y, x = (float(weights @ each / weights.sum()) for each in (ys, xs))
        slope = (weights * (ys - y)) @ (xs - x) / ((weights * (ys - y)) @ (ys - y))
        steps = (ys.min() - y - 0.5, ys.max() - y + 0.5)
        ends = (complex(x + 0.5 + step * slope, y + 0.5 + step) for step in steps)
        yield Rule(*(CELL * end for end in ends))


def _areas(logits: np.ndarray) -> Iterator[Box]:
    for ys, xs in components(logits > 0, SMALLEST_AREA**2, MOST_PARTS):
        box = Box(*(CELL * int(n) for n in (xs.min(), ys.min(), xs.max() + 1, ys.max() + 1)))
        if min(box.width, box.height) >= CELL * SMALLEST_AREA and logits[ys, xs].max() > CLEAR:
            yield box
