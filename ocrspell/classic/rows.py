"""The detector's lines as the classic methods want them: level bands on a clean page."""

import cmath
import math
from itertools import chain

import numpy as np
from PIL import Image

from ocrspell.classic.marks import BOTTOM, LEFT, RIGHT, TOP, Marks, find_marks
from ocrspell.imaging.cleaning import flattened, ink_level
from ocrspell.imaging.grey import ink_is_light
from ocrspell.imaging.skew import find_skew
from ocrspell.imaging.view import View
from ocrspell.layout.finding import find_lines
from ocrspell.layout.mending import without_doubles
from ocrspell.layout.order import arrange
from ocrspell.layout.outline import Outline
from ocrspell.recognition.framing import Band
from ocrspell.recognition.scan import grey_view

STEEPEST_UNTURNED = 1.5  # degrees; up to here each line is levelled on its own
END_MARGIN = 0.6  # in line heights


def clean_page(view: View) -> View:
    """With dark ink on white paper."""
    return view.with_pixels(flattened(255 - view.grey if ink_is_light(view.grey) else view.grey))


def level_rows(image: Image.Image) -> tuple[View, list[list[Band]], float]:
    """The clean page, the bands of each row on it in reading order, and the page's angle."""
    view = clean_page(grey_view(image))
    marks = find_marks(view.grey < ink_level(view.grey))
    angle = skew = _text_angle(marks)
    if abs(angle) > STEEPEST_UNTURNED:
        view, skew = view.straightened(angle), 0
        marks = find_marks(view.grey < ink_level(view.grey))
    direction = cmath.exp(-1j * math.radians(skew))
    found = find_lines(Image.fromarray(view.grey)).outlines
    outlines = [outline.turned(direction) for outline in found if outline.direction.real > 0.9]
    worths = [outline.strength**4 * outline.length for outline in outlines]
    outlines = [outlines[i] for i in without_doubles(outlines, worths)]
    outlines = [outline for outline in outlines if not _is_stray(outline, outlines)]
    # Nothing is read yet, so each line stands for as many letters as it has room for.
    texts = ["x" * (1 + round(2.2 * outline.length / outline.height)) for outline in outlines]
    rows: list[list[Outline]] = []
    for row in chain.from_iterable(arrange(outlines, texts, direction)):
        pieces = [outlines[i] for i in row]
        if rows and _are_level(rows[-1], pieces):  # handwriting wanders, and is found in pieces
            pieces += rows.pop()
        rows.append(sorted(pieces, key=lambda each: each.spine[0].real))
    return view, [[_band(run, marks) for run in _runs(row)] for row in rows], round(angle, 2)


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
    return outline.length < 3 * outline.height and any(
        other.length > max(3 * other.height, outline.length)
        and abs((other.middle - outline.middle).imag) / other.height > 0.25
        and other.grown(0.55, 0.45, 1).holds(np.array(outline.middle))
        for other in others
    )


def _are_level(first: list[Outline], second: list[Outline]) -> bool:
    a, b = (max(row, key=lambda each: each.length) for row in (first, second))
    return abs(((a.middle - b.middle) / a.direction).imag) < 0.7 * max(a.height, b.height)


def _runs(row: list[Outline]) -> list[list[Outline]]:
    """Pieces that are near are cut as one, so that no glyph is cut twice or left between them."""
    runs = [row[:1]]
    for piece in row[1:]:
        if piece.spine[0].real > max(o.spine[-1].real for o in runs[-1]) + 3 * piece.height:
            runs.append([])
        runs[-1].append(piece)
    return runs


def _band(run: list[Outline], marks: Marks) -> Band:
    """Tight on its letters, since the height of a band sets the scale of its glyphs."""
    main = max(run, key=lambda each: each.length)
    slope, height = main.direction.imag / main.direction.real, main.height
    left = max(run[0].spine[0].real - END_MARGIN * height, 0)
    right = max(each.spine[-1].real for each in run) + END_MARGIN * height
    middle = main.middle.imag + slope * (left - main.middle.real)
    xs = marks.boxes[:, [LEFT, RIGHT]].mean(1)
    tops, bottoms = (marks.boxes[:, side] - slope * (xs - left) for side in (TOP, BOTTOM))
    own = (left < xs) & (xs < right) & (tops < middle) & (middle < bottoms)
    own &= marks.heights < 1.5 * height
    if not own.any():
        return Band(left, middle - height / 2, right, middle + height / 2, slope)
    return Band(left, tops[own].min(), right, bottoms[own].max(), slope)
