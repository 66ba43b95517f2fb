"""A page turned level and scaled down, with all that labelling looks at."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median

import numpy as np
from PIL import Image

from ocrspell.document import Box, Page
from ocrspell.formats.geometry import Rect, is_sideways, level_rect
from ocrspell.imaging.grey import opaque
from ocrspell.layout.graphics import Graphics
from ocrspell.structure.rules import LevelRule, find_rules
from ocrspell.structure.spans import Span, joined, usual_em, word_spans

SMALLEST_HEIGHT = 12  # pixels of a word; an image is reduced as far as this allows


@dataclass(frozen=True)
class Frame:
    """From a page's pixels to a sheet's: turned by the angle, scaled and shifted."""

    angle: float
    scale: float
    shift: complex
    size: tuple[int, int]  # of the page

    @property
    def factor(self) -> complex:
        return cmath.rect(self.scale, math.radians(self.angle))

    def point(self, point: complex) -> complex:
        return point * self.factor + self.shift

    def rect(self, box: Box) -> Rect:
        return _around([self.point(corner) for corner in _corners(box)])

    def box(self, rect: Rect) -> Box:
        """The upright box around it, back on the page."""
        sides = _around([(corner - self.shift) / self.factor for corner in _corners(rect)])
        return Box(
            *(min(max(round(s), 0), most) for s, most in zip(sides, self.size * 2, strict=True))
        )


@dataclass(frozen=True)
class Sheet:
    frame: Frame
    grey: np.ndarray
    lines: Sequence[Span]  # as the page has them
    blocks: Sequence[range]  # the lines of each of the page's blocks
    sideways: frozenset[int]  # the lines that run across the others
    em: float  # of the body text
    horizontal: Sequence[LevelRule]
    vertical: Sequence[LevelRule]
    table_hints: Sequence[Rect]
    pictures: Sequence[Rect]

    @property
    def height(self) -> int:
        return int(self.grey.shape[0])

    @property
    def width(self) -> int:
        return int(self.grey.shape[1])

    @property
    def long_side(self) -> float:
        """In ems."""
        return max(self.height, self.width) / self.em

    def is_footnote_rule(self, rule: LevelRule, margin: float) -> bool:
        """Whether it is a short one that starts at this left margin."""
        is_short = 3 * self.em < rule.length < 0.4 * self.width
        return is_short and abs(rule.start - margin) < 2 * self.em


def sheet_of(page: Page, image: Image.Image, graphics: Graphics) -> Sheet:
    """The page must have words. The image may be smaller than the page."""
    rects = [[level_rect(word, page.angle) for word in line.words] for line in page.lines]
    height = median(rect.bottom - rect.top for line in rects for rect in line)
    frame, grey = _levelled(page, image, height)
    scale, shift = frame.scale, (frame.shift.real, frame.shift.imag) * 2
    lines = []
    for i, (line, own) in enumerate(zip(page.lines, rects, strict=True)):
        moved = [Rect(*(scale * s + by for s, by in zip(r, shift, strict=True))) for r in own]
        lines.append(joined(word_spans(line.words, moved, i)))
    em = usual_em(lines)
    words = [word for line in lines for word in line.words]
    seen = [_around([frame.point(end) for end in rule]) for rule in graphics.rules]
    horizontal, vertical = find_rules(grey, words, seen, em)
    starts = accumulate((len(block.lines) for block in page.blocks), initial=0)
    return Sheet(
        frame,
        grey,
        lines,
        [range(*ends) for ends in pairwise(starts)],
        frozenset(i for i, line in enumerate(page.lines) if is_sideways(line, page.angle)),
        em,
        horizontal,
        vertical,
        [frame.rect(box) for box in graphics.tables],
        [frame.rect(box) for box in graphics.pictures],
    )


def crop(grey: np.ndarray, *sides: float) -> np.ndarray:
    """As much as there is of the pixels within a left, top, right and bottom."""
    left, top, right, bottom = (max(int(side), 0) for side in sides)
    return grey[top:bottom, left:right]


def _levelled(page: Page, image: Image.Image, word_height: float) -> tuple[Frame, np.ndarray]:
    scale = image.width / page.width
    reduction = max(int(scale * word_height / SMALLEST_HEIGHT), 1)
    grey = opaque(image).convert("L").reduce(reduction)
    size = page.width, page.height
    unshifted = Frame(page.angle, scale / reduction, 0, size)
    left, top, right, bottom = unshifted.rect(Box(0, 0, *size))
    if page.angle:
        back = cmath.rect(1, -math.radians(page.angle))
        start = complex(left, top) * back
        grey = grey.transform(
            (round(right - left), round(bottom - top)),
            Image.Transform.AFFINE,
            (back.real, -back.imag, start.real, back.imag, back.real, start.imag),
            Image.Resampling.NEAREST,
            fillcolor=255,
        )
    return Frame(page.angle, unshifted.scale, -complex(left, top), size), np.asarray(grey)


def _corners(area: Box | Rect) -> list[complex]:
    return [complex(x, y) for x in (area.left, area.right) for y in (area.top, area.bottom)]


def _around(points: Sequence[complex]) -> Rect:
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return Rect(min(xs), min(ys), max(xs), max(ys))
