"""Print that no font gives: dot-matrix, seven-segment digits, and one letter to a box."""

import random

import numpy as np
from PIL import Image, ImageDraw

from ocrspell.training.reader.fonts import Font, face, glyph
from ocrspell.training.reader.typeset import Setting, pasted

CAPITAL_HEIGHT = 0.72  # of a font's size
# The segments in their usual naming: a is the top one, b to f go clockwise, and g is the middle.
SEGMENTS = {
    "a": (0, 0, 1, 0),
    "b": (1, 0, 1, 0.5),
    "c": (1, 0.5, 1, 1),
    "d": (0, 1, 1, 1),
    "e": (0, 0.5, 0, 1),
    "f": (0, 0, 0, 0.5),
    "g": (0, 0.5, 1, 0.5),
}
DIGITS = "abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg".split()
OTHER_DIGITS = {"6": "cdefg", "7": "abcf", "9": "abcfg"}
READINGS = "9.9 99.9 999.9 9999.9 9.99 99.99 0.999 -9.9 -99.9 99:99 9:99 99:99:99 99 999 99999 9999"
FINE = 3  # shapes are drawn this much larger, so that their edges are soft


def dot_matrix(text: str, font: Font, size: int, rng: random.Random) -> Setting | None:
    """Round dots on a grid, as an impact or ink-jet printer or a sign of lamps makes them."""
    small = face(font.path, rng.choice((9, 10, 10, 10, 11, 12, 13, 14)))
    bitmap = Image.new("1", (round(small.getlength(text)) + 2 * len(text) + 8, 24))
    draw, x, spacing = ImageDraw.Draw(bitmap), 2, rng.choice((0, 0, 1))
    for character in text:
        draw.text((x, 17), character, 1, small, anchor="ls")
        x += round(small.getlength(character)) + spacing
    if not (box := bitmap.getbbox()):
        return None
    pitch = size / small.size
    ys, xs = np.indices((8, 8)) - 3.5
    dot = (rng.uniform(2.2, 4.6) + 0.5 - np.hypot(ys, xs)).clip(0, 1) * 255
    dots = Image.fromarray(np.kron(np.asarray(bitmap.crop(box)), dot).astype(np.uint8))
    width, height = (max(1, round(side * pitch / 8)) for side in dots.size)
    ink = np.asarray(dots.resize((width, height), Image.Resampling.BOX))
    return Setting(ink, round((17 - box[1]) * pitch))


def display_reading(rng: random.Random) -> str:
    """What a meter, a scale or a clock shows."""
    return "".join(str(rng.randrange(10)) if c == "9" else c for c in rng.choice(READINGS.split()))


def seven_segment(text: str, size: int, rng: random.Random) -> Setting:
    """Of digits, minus signs, points and colons. A point may take no room of its own."""
    height = FINE * CAPITAL_HEIGHT * size
    stroke, width = height * rng.uniform(0.07, 0.16), height * rng.uniform(0.38, 0.55)
    gap, joint = stroke * rng.uniform(1.7, 3.6), stroke * rng.uniform(0.1, 0.8)
    pointed, slant = rng.random() < 0.6, rng.choice((0, 0, rng.uniform(0.04, 0.18)))
    unlit = rng.choice((0, 0, 0, rng.randint(10, 40)))
    point_room = rng.choice((0, 0, 1.5)) * stroke
    lit = dict(zip("0123456789", DIGITS, strict=True)) | {"-": "g"}
    lit |= {digit: other for digit, other in OTHER_DIGITS.items() if rng.random() < 0.3}
    image = Image.new("L", (round((len(text) + 2) * (width + gap)), round(height + 3 * stroke)))
    draw, x = ImageDraw.Draw(image), stroke

    def fill(points: np.ndarray, shade: int) -> None:
        leaning = points + slant * (height - points.imag) + 1j * stroke
        draw.polygon(leaning.view(float).tolist(), shade)

    for character in text:
        if character in lit:
            for name, (x0, y0, x1, y1) in SEGMENTS.items():
                ends = complex(x + x0 * width, y0 * height), complex(x + x1 * width, y1 * height)
                shade = 255 if name in lit[character] else unlit
                fill(_segment(*ends, stroke, joint, pointed), shade)
            x += width + gap
            continue
        room = point_room if character == "." else 2 * stroke
        ring = 0.62 * stroke * np.exp(2j * np.pi * (np.arange(8) + 0.5) / 8)
        for y in (1,) if character == "." else (0.3, 0.7):
            fill(ring + complex(x + (room - gap) / 2, y * height), 255)
        x += room
    image = image.reduce(FINE)
    box = image.point(lambda shade: 255 * (shade > 60)).getbbox() or (0, 0, *image.size)
    return Setting(np.asarray(image.crop(box)), round((height + 1.5 * stroke) / FINE) - box[1])


def _segment(
    start: complex, end: complex, stroke: float, joint: float, pointed: bool
) -> np.ndarray:
    along = (end - start) / abs(end - start)
    start, end = start + joint * along, end - joint * along
    side, tip = 0.5j * stroke * along, pointed * 0.5 * stroke * along
    return np.array(
        (start, start + tip + side, end - tip + side, end, end - tip - side, start + tip - side)
    )


def comb(text: str, font: Font, size: int, rng: random.Random) -> Setting:
    """A form's comb field: each character in a box of its own, and a space as an empty box."""
    pitch, unsteady = size * rng.uniform(0.95, 1.7), rng.choice((0, 0, 0.06)) * size
    placed = []
    for i, character in enumerate(text):
        if character != " ":
            shape = glyph(font.path, size, character)
            x = (i + 0.5) * pitch - shape.pixels.shape[1] / 2 + rng.gauss(0, unsteady)
            placed.append((shape.pixels, round(x), shape.top))
    setting, left = pasted(placed), min(x for _, x, _ in placed)
    dividers = tuple(round(i * pitch) - left for i in range(len(text) + 1))
    return Setting(setting.ink, setting.baseline, dividers)
