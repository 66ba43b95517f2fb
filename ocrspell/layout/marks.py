"""The connected marks of a page, without its rules and with its dark panels inverted."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ocrspell.common.arrays import run_starts

EIGHT_WAYS = np.ones((3, 3), bool)
LEFT, TOP, RIGHT, BOTTOM = range(4)
SMALLEST_LETTER = 4  # pixels
RULE_LENGTH = 4  # letter heights
MOST_PANELS = 200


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


def invert_panels(grey: np.ndarray, ink: np.ndarray, marks: Marks, size: float) -> bool:
    """Turn light text on dark panels into dark on light, in both arrays. True if there was any."""
    solid = (
        (marks.heights > 1.2 * size)
        & (marks.widths > 3 * size)
        & (marks.areas > 5 * size**2)
        & (marks.fill > 0.15)
    )
    found = False
    for mark in np.flatnonzero(solid)[:MOST_PANELS]:
        left, top, right, bottom = marks.boxes[mark]
        own = marks.owners == mark
        panel = np.zeros((bottom - top, right - left), bool)
        panel[marks.ys[own] - top, marks.xs[own] - left] = True
        area = np.s_[top:bottom, left:right]
        found |= _invert_holes(grey[area], ink[area], panel, size)
    return found


def _invert_holes(grey: np.ndarray, ink: np.ndarray, panel: np.ndarray, size: float) -> bool:
    from ocrspell.layout.fragments import link_letters

    shade = float(np.median(grey[panel][::7]))
    holes = find_marks(grey > (shade + 255) / 2)
    height, width = panel.shape
    inside = (holes.boxes[:, :2] > 0).all(1) & (holes.boxes[:, 2:] < (width, height)).all(1)
    letters = holes.boxes[
        inside & (holes.heights >= max(SMALLEST_LETTER, size / 2)) & (holes.fill < 0.85)
    ]
    groups = link_letters(letters)
    found = False
    for group in np.flatnonzero(np.bincount(groups) >= 2):
        boxes = letters[groups == group]
        reach = int(np.median(boxes[:, BOTTOM] - boxes[:, TOP]))
        (left, top), (right, bottom) = boxes[:, :2].min(0), boxes[:, 2:].max(0)
        rim = np.s_[
            max(top - reach // 3, 0) : bottom + reach // 3 + 1,
            max(left - reach // 2, 0) : right + reach // 2,
        ]
        ground = panel[rim].copy()
        ground[
            top - rim[0].start : bottom - rim[0].start, left - rim[1].start : right - rim[1].start
        ] = True
        # Text lies on an unbroken ground; the bright spots of a picture do not.
        if (
            right - left > 2 * reach
            and (1 - ground).sum() < 0.05 * ground.size
            and len(boxes) + (right - left) / reach > 5
        ):
            found = True
    if found:
        covered = ndimage.binary_fill_holes(panel)
        large = ~inside | (holes.heights > 8 * size)
        outside = large[holes.owners]
        covered[holes.ys[outside], holes.xs[outside]] = False
        covered &= ~_islands(ink & ~panel, holes, large)
        grey[covered] = 255 - ((grey[covered] - shade) * (255 / max(255 - shade, 1))).clip(0, 255)
        ink[covered] = grey[covered] < 140
        rim = ndimage.binary_dilation(covered, EIGHT_WAYS) & ~covered
        grey[rim], ink[rim] = 255, False
    return found


def _islands(other_ink: np.ndarray, holes: Marks, large: np.ndarray) -> np.ndarray:
    """The ordinary dark text inside the panel's large light areas."""
    light = np.zeros(other_ink.shape, bool)
    light[holes.ys[large[holes.owners]], holes.xs[large[holes.owners]]] = True
    return ndimage.binary_propagation(light, mask=light | other_ink) & other_ink


def erase_rules(grey: np.ndarray, ink: np.ndarray, marks: Marks, size: float) -> bool:
    """Take the straight lines out of frames and grids, and so free the letters that touch them."""
    frames = (marks.heights > 3 * size) & (marks.widths > RULE_LENGTH * size) & (marks.fill < 0.15)
    if not frames.any():
        return False
    own = frames[marks.owners]
    xs, ys = marks.xs[own].astype(np.int64), marks.ys[own].astype(np.int64)
    for along, across, length in ((xs, ys, RULE_LENGTH * size), (ys, xs, 2.5 * size)):
        keys = across << 20 | along
        order = np.argsort(keys)
        runs = np.cumsum(run_starts(keys[order] - np.arange(len(keys))))
        long = order[np.bincount(runs)[runs] > length]
        ink[ys[long], xs[long]] = False
        if along is ys:  # the network reads past a level rule, but takes an upright one for a bar
            for beside in (-1, 0, 1):
                columns = (xs[long] + beside).clip(0, ink.shape[1] - 1)
                grey[ys[long], columns] = np.where(
                    ink[ys[long], columns], grey[ys[long], columns], 255
                )
    return True
