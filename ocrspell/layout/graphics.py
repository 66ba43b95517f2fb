"""What a page shows besides its lines of text: printed rules, table areas and pictures."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ocrspell.document import Box


class Rule(NamedTuple):
    """A straight printed line, or the edge of a box. Its ends are points x + iy."""

    start: complex
    end: complex


@dataclass(frozen=True)
class Graphics:
    rules: tuple[Rule, ...] = ()
    tables: tuple[Box, ...] = ()
    pictures: tuple[Box, ...] = ()

    def mapped(self, move: Callable[[complex], complex]) -> "Graphics":
        """With every point moved. An area becomes the upright box around its moved corners."""

        def around(box: Box) -> Box:
            corners = [move(complex(x, y)) for x in box[::2] for y in box[1::2]]
            xs, ys = [point.real for point in corners], [point.imag for point in corners]
            return Box(int(min(xs)), int(min(ys)), math.ceil(max(xs)), math.ceil(max(ys)))

        rules = tuple(Rule(move(rule.start), move(rule.end)) for rule in self.rules)
        return Graphics(rules, tuple(map(around, self.tables)), tuple(map(around, self.pictures)))


def crosses_a_rule(starts: np.ndarray, ends: np.ndarray, rules: Sequence[Rule]) -> np.ndarray:
    """For each segment from one of `starts` to its end, whether any rule intersects it."""
    first, last = np.array(rules, complex).reshape(-1, 2).T
    starts, ends = starts[:, None], ends[:, None]

    def on_both_sides(a: np.ndarray, b: np.ndarray, p: np.ndarray, q: np.ndarray) -> np.ndarray:
        along = np.conj(b - a)
        return ((p - a) * along).imag * ((q - a) * along).imag < 0

    return (
        on_both_sides(first, last, starts, ends) & on_both_sides(starts, ends, first, last)
    ).any(1)
