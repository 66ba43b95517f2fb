"""Pieces of text on a level page, and which of them lie beside, above or below which."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocrspell.layout.graphics import Rule, crosses_a_rule
from ocrspell.layout.outline import Outline

NONE = -1
WIDEST_PITCH = 2.6  # from one line of a paragraph to the next, in heights: double spacing
CLOSE_PITCH = 1.7  # and in ordinary print
LONG_LINE = 32  # letters; so long a line is prose even if the next one starts with a capital


@dataclass(frozen=True)
class Pieces:
    """A piece is a line of a column, a cell of a table or a label. Each array has one per piece."""

    left: np.ndarray
    right: np.ndarray
    middle: np.ndarray
    height: np.ndarray
    light: np.ndarray
    texts: Sequence[str]
    rules: Sequence[Rule] = ()  # levelled like the pieces

    @cached_property
    def top(self) -> np.ndarray:
        return self.middle - self.height / 2

    @cached_property
    def bottom(self) -> np.ndarray:
        return self.middle + self.height / 2

    @cached_property
    def centre(self) -> np.ndarray:
        return (self.left + self.right) / 2 + 1j * self.middle

    @cached_property
    def above(self) -> np.ndarray:
        """[a, b] is whether a is anywhere above b, with part of their widths in common."""
        shared = (self.left[:, None] < self.right) & (self.left < self.right[:, None])
        return shared & (self.middle[:, None] < self.top + 0.1 * self.height)

    @cached_property
    def beside(self) -> np.ndarray:
        """[a, b] is whether a is anywhere left of b, with part of their heights in common."""
        shared = (self.top[:, None] < self.bottom) & (self.top < self.bottom[:, None])
        before = self.right[:, None] < np.minimum(self.left + self.height, self.right)
        return shared & before & (self.left[:, None] < self.left)

    @cached_property
    def next_below(self) -> np.ndarray:
        """The nearest piece under each, if it is near enough for the same paragraph."""
        below = nearest(self.above, self.middle)
        pitch = self.middle[below] - self.middle
        near = pitch < WIDEST_PITCH * np.minimum(self.height, self.height[below])
        near &= ~crosses_a_rule(self.centre, self.centre.real + 1j * self.middle[below], self.rules)
        return np.where(near, below, NONE)

    @cached_property
    def starts_small(self) -> np.ndarray:
        return np.array([text[:1].islower() for text in self.texts])

    @cached_property
    def runs_on(self) -> np.ndarray:
        """Whether each reads like a full line of prose that goes on in the piece below."""
        result = np.zeros(len(self.texts), bool)
        for a, b in enumerate(self.next_below.tolist()):
            text, size = self.texts[a], self.height[a]
            letters = sum(map(str.isalpha, text))
            # Before a capital it must fill its measure, or it may be a cell of a table.
            full = letters > LONG_LINE and self.right[a] > self.right[b] - 2 * size
            close = self.middle[b] - self.middle[a] < CLOSE_PITCH * size
            result[a] = (
                b != NONE
                and 0.75 < self.height[b] / size < 1.33
                and letters > max(9, 0.6 * len(text))
                and self.right[a] - self.left[a] > 0.6 * (self.right[b] - self.left[b])
                and (self.starts_small[b] or text[-1] in "-," or (full and close))
            )
        return result

    @cached_property
    def is_run_into(self) -> np.ndarray:
        return np.isin(np.arange(len(self.texts)), self.next_below[self.runs_on])

    def joined(self, groups: Sequence[Sequence[int]]) -> "Pieces":
        """With each group as one piece, at the height of its longest member."""
        main = [max(group, key=lambda i: len(self.texts[i])) for group in groups]
        return Pieces(
            np.array([self.left[group].min() for group in map(list, groups)]),
            np.array([self.right[group].max() for group in map(list, groups)]),
            self.middle[main],
            self.height[main],
            self.light[main],
            [" ".join(self.texts[i] for i in group) for group in groups],
            self.rules,
        )


def nearest(allowed: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """For each row, the allowed column of the least distance, or NONE."""
    order = np.argsort(distance, kind="stable")
    return np.where(allowed.any(1), order[allowed[:, order].argmax(1)], NONE)


def levelled(
    outlines: Sequence[Outline], texts: Sequence[str], direction: complex, rules: Sequence[Rule]
) -> Pieces:
    """Turned level, and with the fanning of perspective and the sag of a curled page taken out."""
    spines = [outline.spine / direction for outline in outlines]
    heights = np.array([outline.height for outline in outlines])
    starts, ends, middles = np.array([(s[0], s[-1], s.mean()) for s in spines]).T
    centre, scale = middles.mean(), max(np.ptp(np.r_[starts, ends].real), np.ptp(middles.imag))

    def drifts(points: np.ndarray) -> np.ndarray:
        x, y = ((points - centre) / scale).real, ((points - centre) / scale).imag
        return np.stack((x, x * y, x * x, x * x * y), 1)

    first, second = (np.concatenate([s[part] for s in spines]) for part in (np.s_[:-1], np.s_[1:]))
    steps = drifts(second) - drifts(first)
    # The constant keeps a few short lines, whose slopes are rough, from bending the page.
    shape = np.linalg.solve(steps.T @ steps + 0.05 * np.eye(4), steps.T @ (second - first).imag)
    light = np.array([outline.lightness > 0.5 for outline in outlines])
    points = np.array(rules, complex).ravel() / direction
    lean = _lean(points.reshape(-1, 2), 10 * float(np.median(heights)))

    def level(points: np.ndarray) -> np.ndarray:
        return points - lean * (points - centre).imag - 1j * (drifts(points) @ shape)

    rules = [Rule(*pair) for pair in level(points).reshape(-1, 2).tolist()]
    left, right = level(starts).real, level(ends).real
    return Pieces(left, right, level(middles).imag, heights, light, texts, rules)


def _lean(rules: np.ndarray, shortest: float) -> float:
    """The slope of the long vertical rules. Columns are not always square to their lines."""
    steps = np.diff(rules).ravel()
    steps = steps[np.abs(steps.imag) > np.maximum(10 * np.abs(steps.real), shortest)]
    return float(steps.real @ steps.imag / (steps.imag @ steps.imag)) if len(steps) else 0.0
