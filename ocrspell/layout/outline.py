"""The shape of one line of text, which may slant, bend and taper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

END_MARGIN = 0.25  # line heights that are read beyond each end, since the ends are rough


@cache
def even_steps(count: int) -> np.ndarray:
    """From 0 to 1. `np.linspace` is slow for the thousands of short arrays that a page needs."""
    return np.linspace(0, 1, count)


@dataclass(frozen=True, eq=False)
class Outline:
    """Points are complex numbers, x + iy, so that turning one is a product."""

    spine: np.ndarray  # evenly spaced points along its middle, from its first letter to its last
    heights: np.ndarray  # at those points, from the top of a d to the foot of a p
    lightness: float = 0.0  # the probability that the letters are lighter than their ground
    strength: float = 1.0  # the probability that it is text

    @cached_property
    def height(self) -> float:
        return sum(self.heights.tolist()) / len(self.heights)

    @cached_property
    def length(self) -> float:
        return float(abs(self.spine[-1] - self.spine[0]))

    @cached_property
    def direction(self) -> complex:
        return complex(self.spine[-1] - self.spine[0]) / self.length

    @cached_property
    def middle(self) -> complex:
        return complex(sum(self.spine.tolist()) / len(self.spine))

    @cached_property
    def _across(self) -> np.ndarray:
        """From top to bottom at each point of the spine, square to it."""
        if len(self.spine) == 2:
            return 1j * self.direction * self.heights
        tangents = np.gradient(self.spine)
        return 1j * tangents / np.abs(tangents) * self.heights

    def points(self, along: np.ndarray, down: np.ndarray) -> np.ndarray:
        """Both run from 0 to 1: from its start to its end, and from its top to its bottom."""
        knots = even_steps(len(self.spine))
        across = np.interp(along, knots, self._across)
        return np.interp(along, knots, self.spine) + across * (down - 0.5)

    def corners(self) -> np.ndarray:
        return self.points(np.array((0, 1, 1, 0)), np.array((0, 0, 1, 1)))

    def holds(self, points: np.ndarray) -> np.ndarray:
        own = (points - self.middle) / self.direction
        return (np.abs(own.real) < self.length / 2) & (np.abs(own.imag) < self.height / 2)

    def shades_at(self, points: np.ndarray, grey: np.ndarray) -> np.ndarray:
        """Sample the page at these points, with the line's ink dark whatever its polarity."""
        rows, columns = points.imag.clip(0, len(grey) - 1), points.real.clip(0, grey.shape[1] - 1)
        shades = grey[rows.astype(int), columns.astype(int)]
        return 255 - shades if self.lightness > 0.5 else shades

    def reshaped(self, spine: np.ndarray, heights: np.ndarray) -> "Outline":
        return Outline(spine, heights, self.lightness, self.strength)

    def moved(self, factor: complex, shift: complex = 0) -> "Outline":
        """Scaled and turned by the factor, and then shifted."""
        return self.reshaped(self.spine * factor + shift, self.heights * abs(factor))

    def turned(self, direction: complex) -> "Outline":
        """About its middle, to run that way."""
        turn = direction / self.direction
        return self.moved(turn, self.middle * (1 - turn))

    def reversed(self) -> "Outline":
        return self.reshaped(self.spine[::-1], self.heights[::-1])

    def part(self, start: float, end: float) -> "Outline":
        """Between these shares of its length."""
        knots = even_steps(len(self.spine))
        along = start + knots * (end - start)
        spine, heights = (np.interp(along, knots, each) for each in (self.spine, self.heights))
        return self.reshaped(spine, heights)

    def started_earlier(self, pixels: float) -> "Outline":
        return replace(
            self, spine=self.spine - self.direction * pixels * even_steps(len(self.spine))[::-1]
        )

    def grown(self, above: float, below: float, ends: float = 0.0) -> "Outline":
        """By these shares of its height."""
        spine = self.spine + self._across * (below - above) / 2
        spine += self.direction * self.height * ends * (2 * even_steps(len(spine)) - 1)
        return self.reshaped(spine, self.heights * (1 + above + below))


def main_direction(outlines: Sequence[Outline]) -> complex:
    """The way that most of the text runs, or its opposite: whichever points to the right."""
    if not outlines:
        return 1
    # Squares, so that a direction and its opposite count as one.
    axes = np.array([outline.direction for outline in outlines]) ** 2
    weights = np.array([outline.strength * outline.length / outline.height for outline in outlines])
    longest = axes[np.argsort(-weights)[:50]]
    near = np.abs(longest[:, None] - axes) < 0.2
    agreeing = near[(near @ weights).argmax()]
    return complex(np.exp(0.5j * np.angle(axes[agreeing] @ weights[agreeing] ** 2)))


def angle_of(direction: complex) -> float:
    """In degrees anticlockwise, as a page is seen."""
    return round(-math.degrees(math.atan2(direction.imag, direction.real)), 2) + 0.0
