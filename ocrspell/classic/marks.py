"""The connected marks of a page."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ocrspell.common.arrays import run_starts

EIGHT_WAYS = np.ones((3, 3), bool)
LEFT, TOP, RIGHT, BOTTOM = range(4)
SMALLEST_LETTER = 4  # pixels


@dataclass(frozen=True)
class Marks:
    boxes: np.ndarray
    areas: np.ndarray
    xs: np.ndarray  # every pixel of ink, row by row
    ys: np.ndarray
    owners: np.ndarray  # the mark that each pixel belongs to

    @property
    def heights(self) -> np.ndarray:
        return self.boxes[:, BOTTOM] - self.boxes[:, TOP]

    @property
    def widths(self) -> np.ndarray:
        return self.boxes[:, RIGHT] - self.boxes[:, LEFT]

    @property
    def fill(self) -> np.ndarray:
        return self.areas / (self.heights * self.widths)

    def letter_height(self) -> float:
        """The commonest height, counted so that neither specks nor pictures prevail."""
        heights = np.sort(
            self.heights[(self.heights >= SMALLEST_LETTER) & (self.heights < 12 * self.widths)]
        )
        if not len(heights):
            return float(SMALLEST_LETTER)
        low, high = (
            np.searchsorted(heights, 0.75 * heights),
            np.searchsorted(heights, 1.35 * heights),
        )
        peers = high - low
        best = np.argmax(peers * heights**1.5 * np.minimum(peers / 12, 1))
        return float(heights[(low[best] + high[best]) // 2])


def find_marks(ink: np.ndarray) -> Marks:
    labels, count = ndimage.label(ink, EIGHT_WAYS)
    places = np.flatnonzero(ink)
    owners, (ys, xs) = (
        labels.ravel().take(places) - 1,
        np.divmod(places.astype(np.int32), ink.shape[1]),
    )
    # The ends of each run of pixels are enough to find the boxes.
    starts = np.flatnonzero(run_starts(places - np.arange(len(places))) | (xs == 0))
    ends = np.append(starts[1:], len(places))[: len(starts)] - 1
    boxes = np.zeros((4, count), np.int32)
    boxes[:2] = max(ink.shape)
    sides = (
        (np.minimum, xs[starts]),
        (np.minimum, ys[starts]),
        (np.maximum, xs[ends] + 1),
        (np.maximum, ys[ends] + 1),
    )
    for side, (extreme, values) in zip(boxes, sides, strict=True):
        extreme.at(side, owners[starts], values)
    return Marks(
        boxes.T.astype(np.int64),
        np.bincount(owners[starts], ends - starts + 1, count),
        xs,
        ys,
        owners,
    )
