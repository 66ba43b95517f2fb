"""From an image to its lines of glyphs."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from ocrspell.classic.cutting import CUTTERS, LINE_HEIGHT, ink_of
from ocrspell.classic.rows import level_rows
from ocrspell.classic.spectrum import bare_page, fourier_skew
from ocrspell.common.arrays import runs
from ocrspell.document import Box
from ocrspell.imaging.cleaning import ink_level
from ocrspell.imaging.view import View
from ocrspell.recognition.crops import dark_on_light
from ocrspell.recognition.framing import Band, cut_band
from ocrspell.recognition.outside import is_one_line
from ocrspell.recognition.scan import grey_view

MARGIN = 5  # above and below a glyph, for the network
SMALLEST_GLYPH = 8  # pixels of ink, at LINE_HEIGHT


@dataclass(frozen=True)
class Glyph:
    grey: np.ndarray  # tight at the sides, with MARGIN above and below
    scale: float  # pixels of the page for each of its own
    place: tuple[float, float, float, float]  # left, top, right, bottom along its levelled line
    box: Box  # in the original image


def glyph_lines(
    image: Image.Image, cut: str, layout: str = "auto"
) -> tuple[list[list[Glyph]], float]:
    """The glyphs of each line, and the page's angle."""
    if layout in ("word", "line") or (layout == "auto" and is_one_line(image)):
        view = dark_on_light(grey_view(image))
        inked = np.flatnonzero((view.grey < ink_level(view.grey)).any(1))
        rows = [[Band(0, inked[0], view.grey.shape[1], inked[-1] + 1)]] if len(inked) else []
        angle = 0.0
    elif cut == "projections":
        view, rows = _rows_by_projection(image)
        angle = view.angle
    else:
        view, rows, angle = level_rows(image)
    lines = (
        [glyph for band in row for glyph in _glyphs(view, band.with_margin(), row[0], cut)]
        for row in rows
    )
    return [line for line in lines if line], angle


def _rows_by_projection(image: Image.Image) -> tuple[View, list[list[Band]]]:
    view, level = bare_page(image)
    view = view.straightened(fourier_skew(view.grey < level))
    profile = (view.grey < level).sum(1)
    bands = runs(profile > 0.004 * profile.max())
    heights = bands[:, 1] - bands[:, 0]
    usual = float(np.median(np.repeat(heights, heights))) if len(bands) else 0
    # What is far lower than a line is its dots and accents, which the margin takes in.
    lines = [
        (min(top, bottom - 0.85 * usual), bottom)
        for top, bottom in bands.tolist()
        if bottom - top > 0.4 * usual
    ]
    return view, [[Band(0, top, view.grey.shape[1], bottom)] for top, bottom in lines]


def _glyphs(view: View, band: Band, first: Band, cut: str) -> list[Glyph]:
    line = cut_band(view.grey, band, height=LINE_HEIGHT).astype(np.float32)
    dark, paper = np.percentile(line, (0.3, 70))
    line = ((line - dark) * (255 / max(paper - dark, 24))).clip(0, 255).astype(np.uint8)
    ink, scale = _own_ink(ink_of(line)), band.height / LINE_HEIGHT
    across = (min(view.grey.shape[1], np.ceil(band.right)) - max(0, int(band.left))) / line.shape[1]
    glyphs = []
    for start, end in CUTTERS[cut](ink).tolist():
        if ink[:, start:end].sum() >= SMALLEST_GLYPH:
            rows = np.flatnonzero(ink[:, start:end].any(1))
            grey = np.pad(
                line[rows[0] : rows[-1] + 1, start:end],
                ((MARGIN, MARGIN), (0, 0)),
                constant_values=255,
            )
            xs = max(0, int(band.left)) + across * np.array([start, end, end, start])
            ys = (
                band.top
                + scale * np.array([rows[0], rows[0], rows[-1] + 1, rows[-1] + 1])
                + band.slope * (xs[0] - band.left)
            )
            drop = first.slope * (xs[0] - first.left)
            place = (xs[0], ys[0] - drop, xs[1], ys[2] - drop)
            glyphs.append(Glyph(grey, scale, place, view.original_boxes(xs[None], ys[None])[0]))
    return glyphs


def _own_ink(ink: np.ndarray) -> np.ndarray:
    """Without the tips of the neighbouring lines' letters."""
    labels, _ = ndimage.label(ink, np.ones((3, 3)))
    cut_off = np.setdiff1d(labels[[0, -1]], labels[LINE_HEIGHT // 3 : -LINE_HEIGHT // 3])
    return ink & ~np.isin(labels, cut_off)
