"""Run the line detector on an image of the size that it is given, and trace what it marks.

For every 4 by 4 pixels the network gives twelve numbers. Four say, for each 2 by 2 of them, whether
they are in the core of a line: its middle, which never touches that of another line. The next four
are the line's height, its direction as the cosine and sine of twice its angle, and its polarity.
The last four mark horizontal rules, vertical rules, tables and pictures. There are two such
networks: one for pages, and one for photographs of scenes, whose last four maps are not used.
"""

import cmath
import math
from functools import cache
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter

from ocrspell.common.arrays import sigmoid
from ocrspell.imaging.grey import grey_quantiles
from ocrspell.layout.components import components
from ocrspell.layout.graphics import Graphics
from ocrspell.layout.outline import Outline, even_steps
from ocrspell.layout.tracing import column_rule_mask, trace_graphics
from ocrspell.storage.graph import Graph, open_graph
from ocrspell.storage.modelfile import SHIPPED, load_model

KIND = "detector"
CORE_HEIGHT, CORE_INSET = 0.44, 0.12  # a core's height, and what it lacks at each end, in heights
USUAL_HEIGHT = 14.0  # pixels; the network gives the log of a line's height over this
GRID = 32  # the network halves an image five times
TIGHT_CROP, BORDER = 400, 16  # pixels; the network expects some paper around its text
CORE_LOGIT, HIGHEST_LEVEL = -0.5, 1.0  # what counts as core, at first and when parting cores
WEAKEST = 0.47  # a core's mean probability
THICKEST = 1.5  # times what a core should be
TALLER = 0.75  # in log heights
FEWEST_PIXELS = 12  # of a core that is split off
MOST_LINES = 4000  # a newspaper page has fewer
# Shorter lines, in their own heights, are too short to measure a slope or a bend on.
SLOPED, BENT = 1.5, 10
LEAST_BEND, LEAST_TAPER = 0.13, 0.2  # in heights; less than this is the network's own noise
KNOTS = 9
BAND_PIXELS, OVERLAP = 2_500_000, 96
# For contrast normalization: the radius in pixels, and grey levels for the rest.
NEIGHBOURHOOD, NOISE, USUAL_DEVIATION = 14, 5, 55


class Detection(NamedTuple):
    outlines: list[Outline]
    graphics: Graphics

    def moved(self, factor: complex, shift: complex) -> "Detection":
        """Scaled and turned by the factor, and then shifted."""
        outlines = [outline.moved(factor, shift) for outline in self.outlines]
        return Detection(outlines, self.graphics.mapped(lambda point: point * factor + shift))


@cache
def _graph(is_scene: bool) -> Graph:
    path = SHIPPED / ("detector-scene.model" if is_scene else "detector.model")
    return open_graph(load_model(path, KIND), str(path))


def tiles_of(grey: np.ndarray) -> np.ndarray:
    """The network's input: each 4 by 4 pixels as 16 channels."""
    rows, columns = (side // 4 for side in grey.shape)
    return grey.reshape(rows, 4, columns, 4).swapaxes(1, 2).reshape(1, rows, columns, 16)


def contrast_normalized(grey: np.ndarray) -> np.ndarray:
    """Local contrast normalization, so that a sign in the shade looks like one in the sun."""

    def local_mean(levels: np.ndarray) -> np.ndarray:
        mean = Image.fromarray(levels).filter(ImageFilter.BoxBlur(NEIGHBOURHOOD))
        return np.asarray(mean, np.float32)

    detail = grey - local_mean(grey)
    gain = USUAL_DEVIATION / (local_mean(np.abs(detail).astype(np.uint8)) + NOISE)
    return (128 + detail * gain).clip(0, 255).astype(np.uint8)


def detect(grey: np.ndarray, is_scene: bool, lowest: float = 0) -> Detection:
    """Find lines and graphics. With `lowest`, it may trace only lines of at least that height."""
    height, width = grey.shape
    (rim,) = grey_quantiles(np.concatenate((grey[0], grey[-1], grey[:, 0], grey[:, -1])), (0.5,))
    edge = BORDER * (min(height, width) < TIGHT_CROP)
    height, width = height + 2 * edge, width + 2 * edge
    margins = ((edge, edge + -height % GRID), (edge, edge + -width % GRID))
    padded = np.pad(grey, margins, constant_values=rim)
    maps = _maps(contrast_normalized(padded) if is_scene else padded, _graph(is_scene))
    rows, columns, _ = maps.shape
    if lowest:
        maps[maps[..., 4] < math.log(lowest / USUAL_HEIGHT), :4] = -9
    elif not is_scene:  # no line runs across a column rule
        maps[column_rule_mask(maps[..., 9]), :4] = -9
    logits = maps[..., :4].reshape(rows, columns, 2, 2).swapaxes(1, 2).reshape(2 * rows, -1)
    found = _outlines(logits[: height // 2, : width // 2], maps[..., 4:8], (0, 0), CORE_LOGIT)
    detection = Detection(
        found, Graphics() if lowest or is_scene else trace_graphics(maps[..., 8:])
    )
    return detection.moved(1, -complex(edge, edge)) if edge else detection


def _maps(grey: np.ndarray, graph: Graph) -> np.ndarray:
    """A large image is run in bands that overlap, to bound the memory."""
    step = max(BAND_PIXELS // grey.shape[1] // GRID * GRID, 4 * OVERLAP)
    bands = []
    for top in range(0, len(grey), step):
        start = max(top - OVERLAP, 0)
        maps = graph(tiles_of(grey[start : top + step + OVERLAP]))[0]
        bands.append(maps[(top - start) // 4 :][: step // 4])
    return np.concatenate(bands) if len(bands) > 1 else bands[0]


def _outlines(
    logits: np.ndarray, attributes: np.ndarray, corner: tuple[int, int], level: float
) -> list[Outline]:
    """Trace the cores in a part of the map, whose first row and column are `corner`."""
    outlines = []
    for rows, columns in components(logits > level, 2, MOST_LINES):
        own, ys, xs = logits[rows, columns], rows + corner[0], columns + corner[1]
        chances = 1 / (1 + np.exp(-own))
        if chances.sum() <= WEAKEST * len(chances):
            continue
        known, parts = attributes[ys // 2, xs // 2], []
        outline = _traced(2 * xs + 1 + 2j * ys + 1j, chances, known)
        thickness = 4 * len(chances) / (outline.length * outline.height)
        taller = known[:, 0] > known[:, 0].min() + TALLER
        beside_a_line = outline.length > 4 * outline.height and level == CORE_LOGIT
        if beside_a_line and FEWEST_PIXELS < taller.sum() < len(taller) - FEWEST_PIXELS:
            # A dropped capital has run into the line beside it.
            for side in (taller, ~taller):
                parts += _retraced(ys[side], xs[side], own[side], attributes, level + 0.3)
        elif level < HIGHEST_LEVEL and thickness > THICKEST * CORE_HEIGHT:
            parts = _retraced(ys, xs, own, attributes, level + 0.8)  # two lines have run together
        outlines += parts if len(parts) > 1 else [outline]
    return outlines


def _retraced(
    ys: np.ndarray, xs: np.ndarray, logits: np.ndarray, attributes: np.ndarray, level: float
) -> list[Outline]:
    """The cores that these pixels fall into at a higher level."""
    top, left = int(ys.min()), int(xs.min())
    window = np.full((ys.max() + 1 - top, xs.max() + 1 - left), -9.0)
    window[ys - top, xs - left] = logits
    return _outlines(window, attributes, (top, left), level)


def _traced(points: np.ndarray, chances: np.ndarray, attributes: np.ndarray) -> Outline:
    weights = chances / chances.sum()
    log_height, cos, sin, lightness = (weights @ attributes).tolist()
    height, centre = USUAL_HEIGHT * math.exp(log_height), weights @ points
    points = points - centre
    direction = cmath.exp(0.5j * cmath.phase(weights @ (points * points)))  # the core's long axis
    own = points * direction.conjugate()
    if own.real.max() - own.real.min() < SLOPED * height:
        direction = cmath.exp(0.5j * math.atan2(sin, cos))
        own = points * direction.conjugate()
    spare = 1 + CORE_INSET * height
    along = np.array((own.real.min() - spare, own.real.max() + spare))
    across, heights, length = np.zeros(2), np.full(2, height), along[1] - along[0]
    if length > BENT * height:
        x = own.real / length
        powers = np.array((x * x * x, x * x, x, np.ones(len(x))))
        moments = powers * weights
        knots = along[0] + length * even_steps(KNOTS)
        curve = np.linalg.solve(moments @ powers.T + 1e-7 * np.eye(4), moments @ own.imag)
        bend = np.polyval(curve, knots / length)
        taper = (moments[2] @ attributes[:, 0]) / (moments[2] @ x)
        if np.abs(bend[1:-1]).max() > LEAST_BEND * height:
            along, across = knots, bend
        heights = height * np.exp(taper * (abs(taper) > LEAST_TAPER) * along / length)
    spine = centre + (along + 1j * across) * direction
    return Outline(spine, heights, float(sigmoid(lightness)), float(chances.sum() / len(chances)))
