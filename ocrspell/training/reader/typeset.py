"""Set a text in a font, with the habits of real compositors and machines."""

import random
import re
from dataclasses import dataclass

import numpy as np

from ocrspell.training.reader.fonts import LONG_S_FROM_F, SHAPES, Font, FontSet, Glyph, glyph
from ocrspell.training.reader.texts import SUPERSCRIPTS

LIGATURES = {"fi": "ﬁ", "fl": "ﬂ", "ff": "ﬀ"}
BLACKLETTER_PAIRS = ("ch", "ck", "tz", "ſt", LONG_S_FROM_F + "t")  # cast as one piece


@dataclass(frozen=True)
class Setting:
    """Ink coverage (0-255) cut tight around the text, and the row of its baseline."""

    ink: np.ndarray
    baseline: int
    dividers: tuple[int, ...] = ()  # the columns where a form's or a table's rules cross it


def can_set(text: str, font: Font, fonts: FontSet) -> bool:
    return all(
        c in SUPERSCRIPTS + "ſ" or (c in SHAPES and fonts.lenders[c])
        for c in set(text) - font.characters
    )


def typeset(
    text: str,
    font: Font,
    size: int,
    rng: random.Random,
    worn: bool,
    fonts: FontSet | None = None,
) -> Setting | None:
    """Set one line. `worn` gives each letter its own force and place, as a typewriter does.

    `fonts` lend it their bullets and check boxes.
    """
    tracking = (
        size
        * rng.choices(
            (0, rng.uniform(-0.06, 0.04), rng.uniform(0.04, 0.14), rng.uniform(0.14, 0.35)),
            (53, 36, 8, 3 * (not font.monospaced)),
        )[0]
    )
    if text.isupper() and not font.monospaced and rng.random() < 0.06:  # a running head
        tracking = size * rng.uniform(0.25, 0.8)
    space = glyph(font.path, size, " ").advance
    space *= 1 if font.monospaced else rng.uniform(0.75, 1.7)
    space = max(space, 0.19 * size) + 1.5 * max(tracking, 0)
    spaced_marks = rng.random() < 0.25  # older print: a thin space before ; : ! ?
    small_capitals = size > 30 and not text.islower() and rng.random() < 0.035
    raised = rng.uniform(0.58, 0.76)  # the size of superscripts
    placed = []
    x, previous = 0.0, ""
    shapes = _shapes(text, font, rng, tracking < 0.02 * size and not small_capitals)
    stressed = _stressed(shapes, 0.15 if font.blackletter else 0.015, rng)
    for i, character in enumerate(shapes):
        if i in stressed and not font.monospaced:
            x += 0.2 * size
        if character == " ":
            x += space + (rng.uniform(0, 2.5 * size) if rng.random() < 0.03 else 0)
            continue
        if spaced_marks and character in ";:!?”»":
            x += 0.15 * size
        if fonts and character in SHAPES:
            drawn = rng.choice([c for c in SHAPES[character] if fonts.lenders[c]])
            shape = glyph(rng.choice(fonts.lenders[drawn]).path, size, drawn)
        elif character in SUPERSCRIPTS:
            small = glyph(font.path, round(raised * size), str(SUPERSCRIPTS.index(character)))
            lift = round((1.02 - raised) * size)
            shape = Glyph(small.pixels, small.left, small.top - lift, small.advance)
        elif small_capitals and character.upper() in font.characters and character.islower():
            shape = glyph(font.path, round(0.76 * size), character.upper())
        else:
            shape = _variant(character, font, size, rng)
        if character == "’" and tracking <= 0 and not font.monospaced:
            x -= rng.uniform(0, 0.08 * size)
        if font.blackletter and previous + character in BLACKLETTER_PAIRS:
            x -= tracking + 0.07 * size
        previous = character
        pixels, left, top = shape.pixels, round(x) + shape.left, shape.top
        if worn:
            pixels = (pixels * rng.uniform(0.5, 1)).astype(np.uint8)
            left += round(rng.gauss(0, 0.02 * size))
            top += round(rng.gauss(0, 0.025 * size))
        placed.append((pixels, left, top))
        x += shape.advance + tracking + (0.15 * size if spaced_marks and character in "“«" else 0)
        if character in "TVWYPF" and tracking <= 0:  # kerning
            x -= rng.uniform(0, 0.07 * size)
    return pasted(placed) if placed else None


def _stressed(text: str, chance: float, rng: random.Random) -> range:
    """The places of a word that is letter-spaced for emphasis, with the spaces around it."""
    words = list(re.finditer(r"\S{3,}", text))
    if not words or rng.random() > chance:
        return range(0)
    word = rng.choice(words)
    return range(max(word.start() - 1, 0), word.end() + 2)


def _variant(character: str, font: Font, size: int, rng: random.Random) -> Glyph:
    """The glyph, or one of blackletter's own forms: a double hyphen, or an e as an umlaut."""
    shape = glyph(font.path, size, character)
    if not font.blackletter:
        return shape
    if character == "-":
        stroke = glyph(font.path, size, "x")
        rows, columns = np.indices((-stroke.top, size // 4))
        heights = (rows + 0.6 * columns) / -stroke.top
        bars = (np.abs(heights - 0.42) < 0.09) | (np.abs(heights - 0.78) < 0.09)
        return Glyph(bars * np.uint8(255), size // 20, stroke.top, 0.33 * size)
    if character in "äöü" and rng.random() < 0.3:
        base = glyph(font.path, size, "aou"["äöü".index(character)])
        e = glyph(font.path, size // 2, "e")
        left = (base.pixels.shape[1] - e.pixels.shape[1]) // 2
        both = pasted([(base.pixels, 0, base.top), (e.pixels, left, base.top + e.top - 1)])
        return Glyph(both.ink, base.left, -both.baseline, base.advance)
    return shape


def _shapes(text: str, font: Font, rng: random.Random, joined: bool) -> str:
    minus_signs = [sign for sign in "−−–" if sign in font.characters]
    if minus_signs and rng.random() < 0.6:  # all are read as the hyphen that programs take for one
        text = re.sub(r"(?<![^ (=])-(?=[\d.$£€])", rng.choice(minus_signs), text)
    if joined and rng.random() < 0.8:
        for letters, ligature in LIGATURES.items():
            if ligature in font.characters and glyph(font.path, 12, "i").advance < 5:
                text = text.replace(letters, ligature)
    return text if "ſ" in font.characters else text.replace("ſ", LONG_S_FROM_F)


def pasted(placed: list[tuple[np.ndarray, int, int]]) -> Setting:
    left = min(x for _, x, _ in placed)
    top = min(y for _, _, y in placed)
    width = max(x + pixels.shape[1] for pixels, x, _ in placed) - left
    height = max(y + pixels.shape[0] for pixels, _, y in placed) - top
    ink = np.zeros((height, width), np.uint8)
    for pixels, x, y in placed:
        area = ink[y - top : y - top + pixels.shape[0], x - left : x - left + pixels.shape[1]]
        np.maximum(area, pixels, out=area)
    return Setting(ink, -top)
