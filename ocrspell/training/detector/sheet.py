"""A page being drawn, which remembers where each line of text, rule, table and picture went."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from ocrspell.document import Box
from ocrspell.training.reader.fonts import Font, Glyph, glyph
from ocrspell.training.reader.typeset import Setting

Ends = tuple[float, float, float, float]  # x and y of one end, then of the other
SIDE = 640  # pixels, of most made-up pages
DESCENT = 0.28  # of the tall letters' height. A line's band has it whatever its letters are.


@dataclass(frozen=True)
class Label:
    corners: np.ndarray  # of the band: clockwise from above the first letter
    light: bool  # the letters are lighter than their ground
    text: str = ""  # if a reader may learn from it


@dataclass(frozen=True)
class Pen:
    font: Font
    size: int
    shade: int
    light: bool
    tracking: float = 0.0  # pixels between letters
    outline: int = 0  # pixels, in the opposite shade

    def sized(self, factor: float) -> "Pen":
        size = max(7, round(self.size * factor))
        # Few distinct large sizes, so that their glyphs are drawn once.
        return replace(self, size=size if size < 24 else round(size / 6) * 6)

    def shape(self, character: str) -> Glyph:
        if character not in self.font.characters:
            character = "-" if character in "−–—" else "e"
        return glyph(self.font.path, self.size, character)

    def width(self, word: str) -> float:
        return sum(self.shape(c).advance for c in word) + self.tracking * len(word)

    @property
    def space(self) -> float:
        return max(self.width(" "), 0.22 * self.size) + max(self.tracking, 0)

    @property
    def ascent(self) -> int:
        return max(-self.shape("H").top, -self.shape("d").top, 3)


@dataclass
class Sheet:
    image: Image.Image
    rng: random.Random
    labels: list[Label] = field(default_factory=list)
    rules: list[Ends] = field(default_factory=list)
    tables: list[Box] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    # Whether those lists are complete. The loss leaves out what is not known.
    knows_rules: bool = True
    knows_regions: bool = True

    @property
    def draw(self) -> ImageDraw.ImageDraw:
        return ImageDraw.Draw(self.image)

    def shade_in(self, box: Ends) -> int:
        """The grey level at its middle."""
        x, y = round((box[0] + box[2]) / 2), round((box[1] + box[3]) / 2)
        return int(np.asarray(self.image.crop((x, y, x + 1, y + 1)))[0, 0])

    def rule(self, ends: Ends, shade: int, thickness: int = 1) -> None:
        self.draw.line(ends, shade, thickness)
        self.rules.append(ends)

    def frame(self, box: Ends, fill: int, rim: int | None = None, thickness: int = 1) -> None:
        """A box. Its edges count as rules wherever they can be seen."""
        left, top, right, bottom = box
        if rim is not None or abs(fill - self.shade_in(box)) > 15:
            self.rules += [(left, y, right, y) for y in (top, bottom)]
            self.rules += [(x, top, x, bottom) for x in (left, right)]
        self.draw.rectangle(box, fill, rim, thickness)

    def picture(self, image: Image.Image, box: Box) -> None:
        self.image.paste(image, box[:2])
        self.pictures.append(box)

    def place(
        self,
        setting: Setting,
        ascent: int,
        shade: int,
        x: float,
        baseline: float,
        light: bool = False,
        text: str = "",
    ) -> None:
        """Draw and label a line that is already set."""
        if (inked := np.flatnonzero(setting.ink.any(0))).size:
            left, right = x + inked[0], x + inked[-1] + 1
            top, bottom = baseline - ascent, baseline + DESCENT * ascent
            place = round(x), round(baseline) - setting.baseline
            self.image.paste(shade, place, Image.fromarray(setting.ink))
            self.labels.append(Label(_corners(left, top, right, bottom), light, text))

    def write(
        self,
        pen: Pen,
        words: Sequence[str],
        x: float,
        baseline: float,
        space: float | None = None,
        turn: float = 0.0,
    ) -> float:
        """Draw and label one line, `turn` degrees anticlockwise about its start. Gives its end."""
        gap, origin = pen.space if space is None else space, pen.size
        advance = sum(map(pen.width, words)) + gap * (len(words) - 1)
        ink = np.zeros((2 * pen.size + 4, round(max(advance, 0)) + 2 * origin), np.uint8)
        row, at = round(1.4 * pen.size), float(origin)
        for word in words:
            for character in word:
                _stamp(ink, shape := pen.shape(character), round(at), row)
                at += shape.advance + pen.tracking
            at += gap
        inked = np.flatnonzero(ink.any(0))
        if len(inked):
            left, right = inked[0], inked[-1] + 1
            top, bottom = row - pen.ascent, row + DESCENT * pen.ascent
            corners = _corners(left, top, right, bottom)
            self._paste(pen, Image.fromarray(ink), corners, (origin, row), (x, baseline), turn)
        return x + advance

    def _paste(
        self,
        pen: Pen,
        mask: Image.Image,
        corners: np.ndarray,
        start: tuple[int, int],
        place: tuple[float, float],
        turn: float,
    ) -> None:
        points = np.vstack((corners, start))
        if turn:
            cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
            points = (points - np.array(mask.size) / 2) @ np.array(((cos, -sin), (sin, cos)))
            mask = mask.rotate(turn, Image.Resampling.BILINEAR, expand=True)
            points += np.array(mask.size) / 2
        x, y = np.rint(place - points[-1]).astype(int).tolist()
        if pen.outline:
            rim = mask.filter(ImageFilter.BoxBlur(pen.outline)).point(lambda v: min(255, 5 * v))
            self.image.paste(0 if pen.light else 255, (x, y), rim)
        self.image.paste(pen.shade, (x, y), mask)
        self.labels.append(Label(points[:4] + (x, y), pen.light))


def projected(points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """Points, with x and y on the last axis, under a homography."""
    seen = points @ matrix[:, :2].T + matrix[:, 2]
    return seen[..., :2] / seen[..., 2:]


def _corners(left: float, top: float, right: float, bottom: float) -> np.ndarray:
    return np.array(((left, top), (right, top), (right, bottom), (left, bottom)), float)


def _stamp(ink: np.ndarray, shape: Glyph, x: int, baseline: int) -> None:
    x, y = max(x + shape.left, 0), max(baseline + shape.top, 0)
    area = ink[y : y + shape.pixels.shape[0], x : x + shape.pixels.shape[1]]
    np.maximum(area, shape.pixels[: area.shape[0], : area.shape[1]], out=area)
