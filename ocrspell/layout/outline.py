"""The shape of one line of text, which may slant, bend and taper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Outline:
    """Points are complex numbers, x + iy, so that turning one is a product."""

    spine: np.ndarray  # evenly spaced points along its middle, from its first letter to its last
    heights: np.ndarray  # at those points, from the top of a d to the foot of a p
    lightness: float = 0.0  # the probability that the letters are lighter than their ground
    strength: float = 1.0  # the probability that it is text

    @cached_property
    def height(self) -> float:
        return float(self.heights.mean())

    @cached_property
    def length(self) -> float:
        return float(abs(self.spine[-1] - self.spine[0]))

    @cached_property
    def direction(self) -> complex:
        return complex(self.spine[-1] - self.spine[0]) / self.length

    @property
    def middle(self) -> complex:
        return complex(self.spine.mean())

    @cached_property
    def _across(self) -> np.ndarray:
        """From top to bottom at each point of the spine, square to it."""
        if len(self.spine) == 2:
            return 1j * self.direction * self.heights
        tangents = np.gradient(self.spine)
        return 1j * tangents / np.abs(tangents) * self.heights

    def points(self, along: np.ndarray, down: np.ndarray) -> np.ndarray:
        """Both run from 0 to 1: from its start to its end, and from its top to its bottom."""
        knots = np.linspace(0, 1, len(self.spine))
        across = np.interp(along, knots, self._across)
        return np.interp(along, knots, self.spine) + across * (down - 0.5)

    def corners(self) -> np.ndarray:
        return self.points(np.array((0, 1, 1, 0)), np.array((0, 0, 1, 1)))

    def holds(self, points: np.ndarray) -> np.ndarray:
        own = (points - self.middle) / self.direction
        return (np.abs(own.real) < self.length / 2) & (np.abs(own.imag) < self.height / 2)

    def moved(self, factor: complex, shift: complex = 0) -> "Outline":
        """Scaled and turned by the factor, and then shifted."""
        return replace(self, spine=self.spine * factor + shift, heights=self.heights * abs(factor))

    def turned(self, direction: complex) -> "Outline":
        """About its middle, to run that way."""
        turn = direction / self.direction
        return self.moved(turn, self.middle * (1 - turn))

    def reversed(self) -> "Outline":
        return replace(self, spine=self.spine[::-1], heights=self.heights[::-1])

    def part(self, start: float, end: float) -> "Outline":
        """Between these shares of its length."""
        knots = np.linspace(0, 1, len(self.spine))
        along = start + knots * (end - start)
        spine, heights = (np.interp(along, knots, each) for each in (self.spine, self.heights))
        return replace(self, spine=spine, heights=heights)

    def started_earlier(self, pixels: float) -> "Outline":
        return replace(
            self, spine=self.spine - self.direction * np.linspace(pixels, 0, len(self.spine))
        )

    def grown(self, above: float, below: float, ends: float = 0.0) -> "Outline":
        """By these shares of its height."""
        spine = self.spine + self._across * (below - above) / 2
        spine += self.direction * self.height * np.linspace(-ends, ends, len(spine))
        return replace(self, spine=spine, heights=self.heights * (1 + above + below))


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
