"""The detector's lines as the classic methods want them: level bands on a clean page."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from PIL import Image

from ocrspell.classic.marks import Marks, find_marks
from ocrspell.imaging.cleaning import flattened, ink_level
from ocrspell.imaging.grey import ink_is_light
from ocrspell.imaging.skew import find_skew
from ocrspell.imaging.view import View
from ocrspell.layout.finding import find_outlines
from ocrspell.layout.mending import without_doubles
from ocrspell.layout.order import arrange
from ocrspell.layout.outline import Outline
from ocrspell.recognition.builtin import grey_view
from ocrspell.recognition.framing import Band

STEEPEST_UNTURNED = 1.5  # degrees; up to here each line is levelled on its own
END_MARGIN = 0.6  # in line heights


def clean_page(view: View) -> View:
    """With dark ink on white paper."""
    return view.with_pixels(flattened(255 - view.grey if ink_is_light(view.grey) else view.grey))


def level_rows(image: Image.Image) -> tuple[View, list[list[Band]], float]:
    """The clean page, the bands of each row on it in reading order, and the page's angle."""
    view = clean_page(grey_view(image))
    angle = skew = _text_angle(find_marks(view.grey < ink_level(view.grey)))
    if abs(angle) > STEEPEST_UNTURNED:
        view, skew = view.straightened(angle), 0
    direction = cmath.exp(-1j * math.radians(skew))
    found = find_outlines(Image.fromarray(view.grey))
    outlines = [outline.turned(direction) for outline in found if outline.direction.real > 0.9]
    worths = [outline.strength**4 * outline.length for outline in outlines]
    outlines = [outlines[i] for i in without_doubles(outlines, worths)]
    outlines = [outline for outline in outlines if not _is_stray(outline, outlines)]
    # Nothing is read yet, so each line stands for as many letters as it has room for.
    texts = ["x" * (1 + round(2.2 * outline.length / outline.height)) for outline in outlines]
    paragraphs = arrange(outlines, texts, direction)
    rows = [row for rows in paragraphs for row in rows]
    return view, [list(_bands([outlines[i] for i in row])) for row in rows], round(angle, 2)


def _text_angle(marks: Marks) -> float:
    """From the letters' own ink: glyphs are told apart by a pixel or two of height on the line."""
    size = marks.letter_height()
    lesser, greater = np.sort((marks.heights, marks.widths), 0)
    letters = (lesser < 4 * size) & (greater > 0.5 * size) & (marks.areas < 40 * size**2)
    step = len(marks.xs) // 150_000 + 1
    on = letters[marks.owners[::step]]
    xs, ys = marks.xs[::step][on], marks.ys[::step][on]
    if not len(xs) or max(np.ptp(xs), np.ptp(ys)) < 3.5 * size:  # too short to have a direction
        return 0.0
    return find_skew(xs, ys, size, 0)[0]


def _is_stray(outline: Outline, others: list[Outline]) -> bool:
    """A quotation mark or a long descender, which only reading would tell from a short line."""
    return outline.length < 2 * outline.height and any(
        other.length > 3 * other.height
        and abs((other.middle - outline.middle).imag) > 0.25 * other.height
        and other.grown(0.5, 0.4, 1).holds(np.array(outline.middle))
        for other in others
    )


def _bands(row: list[Outline]) -> Iterator[Band]:
    """Where two pieces are near, they part midway, so that no glyph is cut twice."""
    limits = [(a.spine[-1].real + b.spine[0].real) / 2 for a, b in pairwise(row)]
    for outline, (low, high) in zip(row, pairwise([0, *limits, np.inf]), strict=True):
        start, end = outline.grown(0, 0, END_MARGIN).spine[np.array((0, -1))].tolist()
        top, slope = (
            start.imag - outline.height / 2,
            outline.direction.imag / outline.direction.real,
        )
        yield Band(max(start.real, low), top, min(end.real, high), top + outline.height, slope)
