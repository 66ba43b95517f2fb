"""Trace rules, tables and pictures on the detector's maps, as connected components."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from ocrspell.common.arrays import sigmoid
from ocrspell.document import Box
from ocrspell.layout.graphics import Graphics, Rule

CELL = 4  # pixels to a cell of the maps
# In cells:
SHORTEST_RULE, COLUMN_RULE, LONGEST_BREAK = 5, 14, 6
SMALLEST_AREA = 10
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
    """The cells of vertical rules that are longer than any letter of running text."""
    mask = np.zeros(logits.shape, bool)
    for area, own in _components(logits):
        if len(own) >= COLUMN_RULE:
            mask[area] |= own & (logits[area] >= logits[area].max(1, keepdims=True))
    return mask


def _components(logits: np.ndarray) -> Iterator[tuple[tuple[slice, slice], np.ndarray]]:
    """Each vertical rule's place and cells. Short breaks in it are bridged."""
    if logits.max(initial=FAINT) < CLEAR:
        return
    marked = logits > FAINT
    bridged = ndimage.maximum_filter1d(marked, LONGEST_BREAK, axis=0)
    labels, _ = ndimage.label(bridged, np.ones((3, 3)))
    labels *= marked
    for number, area in enumerate(ndimage.find_objects(labels), 1):
        if area and area[0].stop - area[0].start >= SHORTEST_RULE:
            own = labels[area] == number
            if logits[area][own].max() > CLEAR:
                yield area, own


def _vertical(logits: np.ndarray) -> Iterator[Rule]:
    """A straight line is fitted to each by weighted least squares."""
    for (rows, columns), own in _components(logits):
        ys, xs = np.nonzero(own)
        weights = sigmoid(logits[rows, columns][own])
        y, x = (float(np.average(each, weights=weights)) for each in (ys, xs))
        slope = (weights * (ys - y)) @ (xs - x) / ((weights * (ys - y)) @ (ys - y))
        middle = complex(columns.start + x + 0.5, rows.start + y + 0.5)
        steps = (-y - 0.5, len(own) - y - 0.5)
        yield Rule(*(CELL * (middle + step * complex(slope, 1)) for step in steps))


def _areas(logits: np.ndarray) -> Iterator[Box]:
    if logits.max(initial=0) < CLEAR:
        return
    labels, _ = ndimage.label(logits > 0)
    for rows, columns in ndimage.find_objects(labels):
        window = logits[rows, columns]
        if min(window.shape) >= SMALLEST_AREA and window.max() > CLEAR:
            yield Box(*(CELL * n for n in (columns.start, rows.start, columns.stop, rows.stop)))
