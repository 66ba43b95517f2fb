"""Column heads that are turned to save room. They are ordered as a row of their table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrspell.layout.outline import Outline

ASKEW = 0.4  # radians from the page's direction; any other such line is a label, and is read last
# In line heights:
LONGEST_HEAD, TO_FIRST_ROW, OFF_COLUMN = 20, 6, 2


def with_level_heads(outlines: Sequence[Outline], direction: complex) -> list[Outline]:
    """With each turned head replaced by a short level outline at the foot of its row of heads."""
    result = list(outlines)
    askew = np.array([abs(outline.direction - direction) > ASKEW for outline in outlines], bool)
    if askew.sum() < 2:
        return result
    ends = np.array([outline.spine[[0, -1]] for outline in outlines]) / direction
    heights = np.array([outline.height for outline in outlines])
    tops, feet = ends.imag.min(1), ends[np.arange(len(ends)), ends.imag.argmax(1)]
    left, right = ends.real.min(1), ends.real.max(1)

    def heads_a_column(i: int) -> bool:
        drop, x, slack = (feet.imag - feet[i].imag) / heights[i], feet[i].real, OFF_COLUMN * heights
        under = (
            ~askew & (drop > 0) & (drop < TO_FIRST_ROW) & (left - slack < x) & (x < right + slack)
        )
        return bool(under.any()) and outlines[i].length < LONGEST_HEAD * heights[i]

    heads = np.array([i for i in np.flatnonzero(askew).tolist() if heads_a_column(i)], int)
    for i in heads.tolist():
        row = heads[(tops[heads] < feet[i].imag) & (tops[i] < feet[heads].imag)]
        if len(row) > 1:
            middle = complex(feet[i].real, feet[row].imag.max() - heights[i] / 2)
            spine = (middle + np.array((-0.5, 0.5)) * heights[i]) * direction
            result[i] = replace(outlines[i], spine=spine, heights=np.full(2, heights[i]))
    return result
