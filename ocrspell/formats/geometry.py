"""How a line of text lies on its page, worked out from the upright boxes of its words.

A document keeps only upright boxes and the page's main angle. Whatever lays text over the image
needs more: the direction of each line, its baseline, and the size that each word has along it.
"""

import math
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from statistics import fmean, median
from typing import NamedTuple

from ocrspell.document import Line, Word

# The shape of ordinary type, in shares of the height of its tall letters.
SMALL_LETTERS, DESCENT, ADVANCE = 0.7, 0.28, 0.65
_DESCENDING = frozenset("gjpqyJQ()[]{}|/@,;βγζημξρςφχψµþдруфцщ")
_SMALL = frozenset("acegmnopqrsuvwxyzæøœαγεηικμνοπρςστυφχψωµавгдежзиклмнопрстухцчшщъыьэюя.,:;")
# Near 45 degrees a word's upright box is square whatever its shape, so it hides its height.
LEAST_TELLING = 0.3
LEAST_TILT = 0.5  # how far, in letter heights, a line's end must stray from the page's direction
FEWEST_LETTERS_TO_STAND = 4


class Placed(NamedTuple):
    """A word's baseline: it starts at (x, y) and runs for `length` in the line's direction."""

    x: float
    y: float
    length: float


class LineGeometry(NamedTuple):
    """In the image's pixels, where y grows downwards."""

    angle: float  # degrees anticlockwise, from -180 to 180
    ascent: float  # how far the tall letters rise above the baseline
    descent: float
    words: tuple[Placed, ...]  # on a curled line they need not be in a straight row


class Rect(NamedTuple):
    """A box on a page that has been turned level."""

    left: float
    top: float
    right: float
    bottom: float


def level_rect(word: Word, angle: float) -> Rect:
    """Where a word lies once text that rises at this angle is turned level about the origin."""
    if not angle:
        return Rect(*word.box)
    (cos, sin), (x, y) = _unit(angle), _middle(word)
    length, height = _size(word, cos, sin)
    x, y = x * cos - y * sin, x * sin + y * cos
    return Rect(x - length / 2, y - height / 2, x + length / 2, y + height / 2)


def is_sideways(line: Line, page_angle: float) -> bool:
    """Whether the line runs across the page's direction, as a stamp in the margin does."""
    if len(line.words) == 1:
        return _stands(line, page_angle)
    first, last = (level_rect(line.words[i], page_angle) for i in (0, -1))
    return (
        abs(last.bottom - first.bottom)
        > 2 * max(last.right - first.left, first.right - last.left) / 3
    )


def line_geometry(line: Line, page_angle: float = 0.0) -> LineGeometry:
    """The line must have a word. It follows the page's angle unless its words show another."""
    along_page = _at_angle(line.words, page_angle)
    if len(line.words) == 1:
        return _at_angle(line.words, page_angle + 90) if _stands(line, page_angle) else along_page
    if any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in line.text):
        return along_page  # its words run leftwards, and the line is not upside down for that
    angle = _direction([_middle(word) for word in line.words])
    angle = _direction(_baseline_middles(_at_angle(line.words, angle)))
    own = _at_angle(line.words, angle)
    reach = math.dist(_middle(line.words[0]), _middle(line.words[-1]))
    turn = abs((angle - page_angle + 180) % 360 - 180)
    return own if reach * math.radians(turn) > LEAST_TILT * own.ascent else along_page


def _middle(word: Word) -> tuple[float, float]:
    return (word.box.left + word.box.right) / 2, (word.box.top + word.box.bottom) / 2


def _baseline_middles(geometry: LineGeometry) -> list[tuple[float, float]]:
    cos, sin = _unit(geometry.angle)
    return [(x + cos * length / 2, y - sin * length / 2) for x, y, length in geometry.words]


def _unit(angle: float) -> tuple[float, float]:
    return math.cos(math.radians(angle)), math.sin(math.radians(angle))


def _direction(points: Sequence[tuple[float, float]]) -> float:
    """From the first half of the points to the second; the median resists a raised mark."""
    pairs = list(zip(points, points[(len(points) + 1) // 2 :], strict=False))
    whole = _bearing(points[0], points[-1])
    return whole + median((_bearing(*pair) - whole + 180) % 360 - 180 for pair in pairs)


def _bearing(start: tuple[float, float], end: tuple[float, float]) -> float:
    return math.degrees(math.atan2(start[1] - end[1], end[0] - start[0]))


def _stands(line: Line, page_angle: float) -> bool:
    """Whether a lone word is far too narrow to run with the page, as the label of an axis is."""
    cos, sin = _unit(page_angle)
    along, across = line.box.width, line.box.height
    if abs(sin) > abs(cos):
        along, across = across, along
    return len(line.text) >= FEWEST_LETTERS_TO_STAND and across > 1.5 * along


@lru_cache(maxsize=4096)
def letter_extent(text: str) -> tuple[float, float]:
    """How far the letters reach above and below the baseline, if the tall ones reach 1."""
    letters = unicodedata.normalize("NFD", text)
    above = SMALL_LETTERS if _SMALL.issuperset(letters) else 1.0
    return above, 0.0 if _DESCENDING.isdisjoint(letters) else DESCENT


def _size(word: Word, cos: float, sin: float) -> tuple[float, float]:
    """The length and height of the turned rectangle that just fills the word's upright box."""
    cos, sin = abs(cos), abs(sin)
    both = (word.box.width + word.box.height) / (cos + sin)
    telling = cos * cos - sin * sin
    height = (word.box.height * cos - word.box.width * sin) / telling if telling else 0
    if abs(telling) < LEAST_TELLING or not 0 < height < both:
        tall = sum(letter_extent(word.text))
        height = both * tall / (tall + ADVANCE * max(len(word.text), 1))
    return both - height, height


def _at_angle(words: Sequence[Word], angle: float) -> LineGeometry:
    cos, sin = _unit(angle)
    sizes = [_size(word, cos, sin) for word in words]
    extents = [letter_extent(word.text) for word in words]
    lettered = [i for i, word in enumerate(words) if any(map(str.isalnum, word.text))]
    ascent = max(median(sizes[i][1] / sum(extents[i]) for i in lettered or range(len(words))), 1)
    middles = [_middle(word) for word in words]
    # How far each baseline lies across the line's direction, downwards.
    levels = [
        x * sin + y * cos + ascent * (above - below) / 2
        for (x, y), (above, below) in zip(middles, extents, strict=True)
    ]
    placed = []
    for i, ((x, y), (length, _)) in enumerate(zip(middles, sizes, strict=True)):
        level = levels[i]
        if lettered and i not in lettered:  # a dash or a star floats, so it follows its neighbours
            level = fmean(levels[j] for j in sorted(lettered, key=lambda j: abs(j - i))[:2])
        start = x * cos - y * sin - length / 2
        placed.append(Placed(start * cos + level * sin, level * cos - start * sin, length))
    return LineGeometry((angle + 180) % 360 - 180, ascent, DESCENT * ascent, tuple(placed))


def straight_baseline(geometry: LineGeometry) -> tuple[float, float]:
    """A point of the one straight baseline, in the line's direction, that fits its words best."""
    cos, sin = _unit(geometry.angle)
    levels = [x * sin + y * cos for x, y, _ in geometry.words]
    shift = median(levels) - levels[0]
    return geometry.words[0].x + shift * sin, geometry.words[0].y + shift * cos


def quarter_turn(angle: float) -> tuple[int, float]:
    """As hOCR tells an angle: 0, 90, 180 or 270 degrees, and the downward slope that is left."""
    turn = 90 * round(angle / 90)
    return turn % 360, round(math.tan(math.radians(turn - angle)), 4) + 0.0


def unturned(x: float, y: float, turn: int) -> tuple[float, float]:
    """Where a point comes to lie when text that is turned by so much is turned back."""
    cos, sin = map(round, _unit(turn))
    return x * cos - y * sin, x * sin + y * cos
