"""Join neighbouring letters into fragments: words, or runs of words that are plainly one line."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from ocrspell.common.arrays import ranges
from ocrspell.layout.marks import BOTTOM, EIGHT_WAYS, LEFT, RIGHT, SMALLEST_LETTER, TOP, Marks

WIDEST_GAP = 0.95  # wider than most spaces, and narrower than the gutter between columns
MOST_UNEVEN = 2.1  # "p" beside "a" is less; two lines that touch are more


@dataclass(frozen=True)
class Fragment:
    letters: np.ndarray  # boxes
    left: float
    right: float
    top: float  # of the tall letters
    baseline: float

    @cached_property
    def size(self) -> float:
        return self.baseline - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.baseline) / 2


def link_letters(boxes: np.ndarray) -> np.ndarray:
    """A group number for each box."""
    heights = boxes[:, BOTTOM] - boxes[:, TOP]
    if len(boxes) < 2:
        return np.zeros(len(boxes), np.int64)
    # Neighbours are found along thin horizontal strips through the middle of each box.
    strip = max(1.0, float(np.median(heights)) / 3)
    first, last = ((boxes[:, TOP] + share * heights) // strip for share in (0.25, 0.75))
    members, strips = ranges(first.astype(np.int64), (last - first + 1).astype(np.int64))
    order = np.lexsort((boxes[members, LEFT], strips))
    members, strips = members[order], strips[order]
    pairs = [
        (members[:-n][strips[:-n] == strips[n:]], members[n:][strips[:-n] == strips[n:]])
        for n in (1, 2)
    ]
    a, b = (np.concatenate(side) for side in zip(*pairs, strict=True))
    taller, shorter = np.maximum(heights[a], heights[b]), np.minimum(heights[a], heights[b])
    overlap = np.minimum(boxes[a, BOTTOM], boxes[b, BOTTOM]) - np.maximum(
        boxes[a, TOP], boxes[b, TOP]
    )
    near = boxes[b, LEFT] - boxes[a, RIGHT] <= WIDEST_GAP * np.minimum(taller, 1.3 * shorter)
    linked = near & (taller <= MOST_UNEVEN * shorter) & (overlap >= 0.55 * shorter)
    return _groups(len(boxes), a[linked], b[linked])


def _groups(count: int, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    roots = np.arange(count)
    while (roots[a] != roots[b]).any():
        np.minimum.at(roots, np.maximum(roots[a], roots[b]), np.minimum(roots[a], roots[b]))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return np.unique(roots, return_inverse=True)[1]


def find_fragments(
    marks: Marks, boxes: np.ndarray, size: float
) -> tuple[list[Fragment], np.ndarray]:
    """The fragments, and the boxes of the small marks left over, which may be punctuation.

    `boxes` are the marks' boxes with the page's skew taken out.
    """
    heights, widths, fill = marks.heights, marks.widths, marks.fill
    picture = (heights > 5 * size) & (widths > 5 * size) & (fill > 0.15)
    dot = (fill > 0.7) & (heights < 0.6 * size) & (widths > 0.6 * heights)
    rule = (heights > 14 * widths) & (heights > 2.2 * size) | (widths > 4 * size) & (
        heights < 0.45 * size
    )
    letter = (heights >= max(SMALLEST_LETTER, min(0.5 * size, 9))) & ~dot & ~rule
    index = np.flatnonzero(letter)
    groups = link_letters(boxes[index])
    order = np.lexsort((boxes[index, LEFT], groups))
    fragments, small = [], ~letter & ~rule
    near_picture = _near(marks, picture, size)
    for members in (
        np.split(index[order], np.flatnonzero(np.diff(groups[order])) + 1) if len(index) else ()
    ):
        letters = boxes[members]
        tops, bottoms = sorted(letters[:, TOP].tolist()), sorted(letters[:, BOTTOM].tolist())
        top, baseline = tops[len(tops) // 8], bottoms[(len(tops) - 1) // 2]
        fragment = Fragment(
            letters,
            float(letters[0, LEFT]),
            float(letters[:, RIGHT].max()),
            top,
            max(baseline, top + 1),
        )
        length = (fragment.right - fragment.left) / fragment.size
        if fragment.size < 0.62 * size and (len(members) < 3 or length < 2.5):
            small[members] = True
        elif fragment.size > 5 * size and len(members) < 2 and len(index) > 3:
            continue
        elif length > 5 or not (
            near_picture[members[0]] and _in_any(fragment, boxes[picture], size)
        ):
            fragments.append(fragment)
    hanging = _hanging(fragments)
    tails = [f.letters for f, hangs in zip(fragments, hanging, strict=True) if hangs]
    kept = [f for f, hangs in zip(fragments, hanging, strict=True) if not hangs]
    return kept, np.concatenate([boxes[small], *tails])


def _hanging(fragments: list[Fragment]) -> list[bool]:
    """Marks the large commas, and the loops that have come off a "g", below a line of words."""
    words = sorted((f for f in fragments if len(f.letters) > 2), key=lambda f: f.baseline)
    baselines = [word.baseline for word in words]

    def hangs(short: Fragment) -> bool:
        low, high = (bisect_left(baselines, short.top + side * short.size) for side in (-1, 1))
        return any(
            word.left < short.left < word.right + word.size
            and -0.45 < (short.top - word.baseline) / word.size < 0.2
            and short.size < 0.9 * word.size
            for word in words[low:high]
        )

    return [len(fragment.letters) <= 2 and hangs(fragment) for fragment in fragments]


def _near(marks: Marks, chosen: np.ndarray, size: float) -> np.ndarray:
    """The marks near the ink of the chosen ones. A scan's border surrounds far more than that."""
    if not chosen.any():
        return chosen
    cell, own = int(2.5 * size), chosen[marks.owners[::7]]
    inked = np.zeros((marks.ys.max() // cell + 1, marks.xs.max() // cell + 1), bool)
    inked[marks.ys[::7][own] // cell, marks.xs[::7][own] // cell] = True
    inked = ndimage.binary_dilation(inked, EIGHT_WAYS)
    return np.asarray(inked[marks.boxes[:, TOP] // cell, marks.boxes[:, LEFT] // cell])


def _in_any(fragment: Fragment, pictures: np.ndarray, size: float) -> bool:
    """Whether a short fragment lies in a picture without looking like a word of the body text."""
    if not len(pictures) or (
        len(fragment.letters) > 1
        and np.ptp(fragment.letters[:, BOTTOM]) < 0.5 * size < 0.7 * fragment.size
    ):
        return False
    x, y = (fragment.left + fragment.right) / 2, fragment.middle
    around = (
        (pictures[:, LEFT] < x)
        & (x < pictures[:, RIGHT])
        & (pictures[:, TOP] < y)
        & (y < pictures[:, BOTTOM])
    )
    return bool((around & (pictures[:, BOTTOM] - pictures[:, TOP] > 2 * fragment.size)).any())
