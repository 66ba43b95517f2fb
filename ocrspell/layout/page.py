"""Lay out a page: its angle, then its regions, their rows, and the bands of each row."""

import math
from dataclasses import dataclass

import numpy as np

from ocrspell.imaging.cleaning import flattened, ink_level
from ocrspell.imaging.grey import ink_is_light
from ocrspell.imaging.skew import find_skew
from ocrspell.imaging.view import View
from ocrspell.layout.bands import bands_of
from ocrspell.layout.columns import regions
from ocrspell.layout.fragments import find_fragments
from ocrspell.layout.marks import LEFT, RIGHT, Marks, erase_rules, find_marks, invert_panels
from ocrspell.layout.rows import find_rows
from ocrspell.recognition.framing import Band

STEEPEST_UNTURNED = 1.5  # degrees; up to here each line is levelled on its own, which is faster
MOST_FRAGMENTS = 20_000  # a newspaper page has fewer; noise can have millions


@dataclass(frozen=True)
class Layout:
    view: View
    angle: float  # of the text in the original, in degrees anticlockwise
    regions: list[list[list[Band]]]  # the bands of each row of each region

    @property
    def bands(self) -> list[Band]:
        return [band for region in self.regions for row in region for band in row]


def text_angle(marks: Marks, size: float, around: float = 0.0) -> float:
    """Of the rows of letters, within 46 degrees of `around`."""
    lesser = np.minimum(marks.heights, marks.widths)
    letters = (
        (lesser < 4 * size)
        & (np.maximum(marks.heights, marks.widths) > 0.5 * size)
        & (marks.areas < 40 * size**2)
    )
    step = len(marks.xs) // 150_000 + 1
    on = letters[marks.owners[::step]]
    xs, ys = marks.xs[::step][on], marks.ys[::step][on]
    if not len(xs) or max(np.ptp(xs), np.ptp(ys)) < 3.5 * size:  # too short to have a direction
        return around
    return find_skew(xs, ys, size, around)[0]


def clean_page(view: View) -> View:
    """With dark ink on white paper."""
    return view.with_pixels(flattened(255 - view.grey if ink_is_light(view.grey) else view.grey))


def lay_out(view: View) -> Layout:
    """`view` is a clean page, with its text within 45 degrees of level."""
    level = ink_level(view.grey)
    ink = view.grey < level
    marks = find_marks(ink)
    if not len(marks.boxes):
        return Layout(view, view.angle, [])
    skew = text_angle(marks, marks.letter_height())
    angle = view.angle + skew
    if abs(skew) > STEEPEST_UNTURNED:
        view, skew = view.straightened(skew), 0
        marks = find_marks(ink := view.grey < level)
    size, grey = marks.letter_height(), view.grey.copy()
    if invert_panels(grey, ink, marks, size) | erase_rules(grey, ink, marks, size):
        marks = find_marks(ink)
    slope = -math.tan(math.radians(skew))
    boxes = marks.boxes - np.outer(
        slope * (marks.boxes[:, LEFT] + marks.boxes[:, RIGHT]) / 2, (0, 1, 0, 1)
    )
    fragments, small = find_fragments(marks, boxes, size)
    fragments = sorted(fragments, key=lambda fragment: -len(fragment.letters))[:MOST_FRAGMENTS]
    found = [
        [bands_of(row, small, slope) for row in find_rows(region)] for region in regions(fragments)
    ]
    return Layout(view.with_pixels(grey), angle, found)
