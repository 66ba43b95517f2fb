"""A scaled, turned or cropped image that knows where its pixels came from."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from PIL import Image

from ocrspell.document import Box


@dataclass(frozen=True)
class View:
    grey: np.ndarray
    size: tuple[int, int]  # of the original
    to_original: np.ndarray = field(default_factory=lambda: np.eye(3))
    angle: float = 0.0  # by which the original lies turned anticlockwise against this view

    def with_pixels(self, grey: np.ndarray) -> "View":
        return replace(self, grey=grey)

    def reduced(self, factor: int) -> "View":
        if factor == 1:
            return self
        grey = np.asarray(Image.fromarray(self.grey).reduce(factor))
        return replace(self, grey=grey, to_original=self.to_original @ np.diag((factor, factor, 1)))

    def cropped(self, box: Box) -> "View":
        shift = np.array(((1, 0, box.left), (0, 1, box.top), (0, 0, 1)))
        grey = self.grey[box.top : box.bottom, box.left : box.right]
        return replace(self, grey=grey, to_original=self.to_original @ shift)

    def straightened(self, angle: float) -> "View":
        """Turned clockwise, so that text which rose at `angle` degrees lies level."""
        if not angle:
            return self
        image = Image.fromarray(self.grey)
        resampling = Image.Resampling.BICUBIC if self.grey.size < 2e6 else Image.Resampling.BILINEAR
        turned = image.rotate(-angle, resampling, expand=True, fillcolor=255)
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        back = np.array(((cos, sin, 0), (-sin, cos, 0), (0, 0, 1)))
        back[:2, 2] = np.array(image.size) / 2 - back[:2, :2] @ turned.size / 2
        return View(np.asarray(turned), self.size, self.to_original @ back, self.angle + angle)

    def original_point(self, point: complex) -> complex:
        return complex(*self.to_original[:2] @ (point.real, point.imag, 1))

    def original_boxes(self, xs: np.ndarray, ys: np.ndarray) -> list[Box]:
        """The upright box in the original around each row of points."""
        x, y = (a * xs + b * ys + c for a, b, c in self.to_original[:2])
        width, height = self.size
        lefts, tops = (
            np.floor(x.min(1) + 0.01).clip(0, width - 1),
            np.floor(y.min(1) + 0.01).clip(0, height - 1),
        )
        rights, bottoms = (
            np.ceil(x.max(1) - 0.01).clip(lefts + 1, width),
            np.ceil(y.max(1) - 0.01).clip(tops + 1, height),
        )
        return [
            Box(*row) for row in np.stack((lefts, tops, rights, bottoms), 1).astype(int).tolist()
        ]
