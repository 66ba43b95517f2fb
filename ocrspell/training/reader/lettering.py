"""Make training strips of lettering: words on signs, badges, posters and packets."""

import random
from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from ocrspell.recognition.framing import HEIGHT, STRIDE, to_strip
from ocrspell.training.reader import degrade
from ocrspell.training.reader.fonts import FontSet
from ocrspell.training.reader.texts import TextSource
from ocrspell.training.reader.typeset import typeset

SIZE = 40
LONGEST = 16  # characters
ARC_SHARE, TILTED_SHARE, INVERTED_SHARE = 0.2, 0.4, 0.04


@dataclass(frozen=True)
class LetteringSource:
    texts: TextSource
    fonts: FontSet

    def sample(self, rng: random.Random) -> tuple[np.ndarray, str]:
        """A strip and what it says."""
        while True:
            font, text = self.fonts.choose(rng, evenly=True), self.texts.sign(rng)
            text = text.upper() if font.capitals_only else text
            if not 0 < len(text) <= LONGEST or not font.characters.issuperset(text):
                continue
            setting = typeset(text, font, SIZE, rng, False)
            if setting and min(setting.ink.shape) > 3:
                break
        scene = _photographed(*_placed(setting.ink / np.float32(255), rng), rng)
        scene = 1 - scene if rng.random() < INVERTED_SHARE else scene
        width = round(scene.shape[1] * HEIGHT / len(scene) * rng.lognormvariate(0.03, 0.22))
        width = max(width, round(1.5 * STRIDE * len(text)))
        grey = degrade.to_image(1 - scene).resize((width, HEIGHT), Image.Resampling.BICUBIC)
        return to_strip(np.asarray(grey)), text


def _placed(word: np.ndarray, rng: random.Random) -> tuple[np.ndarray, np.ndarray]:
    """The word bent or tilted and cropped closely, and the ink of whatever the crop catches."""
    height, width = word.shape
    pad = height + SIZE
    plane = np.pad(word, pad)
    around = _surroundings(word, pad, rng)
    kind, bend = rng.random(), 1e-5
    if kind < ARC_SHARE and width > 1.5 * height:
        bend = rng.choice((-1, 1)) * min(rng.uniform(0.3, 2) / width, 0.6 / height)
    steep = 0.45 if kind < ARC_SHARE else 0.22 if kind < ARC_SHARE + TILTED_SHARE else 0.03
    turn = np.exp(1j * rng.gauss(0, steep) * min(1, 2.5 * height / width))
    shear = rng.gauss(0, 0.14)

    def seen(points: np.ndarray) -> np.ndarray:
        """From the word's plane, about its middle, onto a circle of that curvature."""
        points = points - shear * points.imag
        return turn * (1j / bend + (points.imag - 1 / bend) * 1j * np.exp(1j * bend * points.real))

    ys, xs = np.nonzero(word[::2, ::2] > 0.25 * word.max())
    inked = seen(np.r_[2 * xs - width / 2 + 1j * (2 * ys - height / 2), 0])
    low, high = (complex(end(inked.real), end(inked.imag)) for end in (np.min, np.max))
    margins = [max(height, SIZE / 2) * rng.triangular(-0.02, 0.33, 0.1) + 1 for _ in range(4)]
    low, high = low - complex(*margins[:2]), high + complex(*margins[2:])
    grid = np.arange(low.real, high.real) + 1j * np.arange(low.imag, high.imag)[:, None]
    polar = 1 + 1j * bend * grid / turn
    down = (1 - np.abs(polar)) / bend
    across = np.angle(polar) / bend + shear * down
    places = (down + pad + height / 2, across + pad + width / 2)
    letters, others = (ndimage.map_coordinates(each, places, order=1) for each in (plane, around))
    return letters, others


def _surroundings(word: np.ndarray, pad: int, rng: random.Random) -> np.ndarray:
    """Rims, other lines, an emblem and the edge of a neighbouring word, around the padded word."""
    height, width = word.shape
    around = np.zeros((height + 2 * pad, width + 2 * pad), np.float32)
    for side in (around, around[::-1]):
        kind, edge = rng.random(), pad - 1 - round(SIZE * rng.uniform(0.05, 0.35))
        if kind < 0.2:
            side[max(edge - round(SIZE * 30 ** rng.random() / 20), 0) : edge] = 1
        elif kind < 0.33:
            other = np.roll(word[:, ::-1], rng.randrange(width), 1)[-edge:]
            side[edge - len(other) : edge, pad:-pad] = other
        elif kind < 0.43:
            side[:edge] = degrade.noise(side[:edge].shape, rng.choice((8, 16, 32)), rng) > 0.4
    for side in (around, around[:, ::-1]):
        kind, edge = rng.random(), pad - round(SIZE * rng.uniform(0.15, 0.35))
        if kind < 0.08:
            side[:, max(edge - round(SIZE * 30 ** rng.random() / 20), 0) : edge] = 1
        elif kind < 0.16:
            side[pad:-pad, edge - min(width, edge) : edge] = word[:, : min(width, edge)]
    return around


def _photographed(ink: np.ndarray, others: np.ndarray, rng: random.Random) -> np.ndarray:
    """With faces that are shaded, worn or raised, and then as a camera sees it."""
    kind = rng.random()
    if kind < 0.15:  # lit from above or below, or polished
        rows = np.linspace(0, rng.choice((1, 1, 2, 3)) * np.pi, len(ink), dtype=np.float32)
        ink = ink * (1 - rng.uniform(0.1, 0.35) * (1 + np.cos(rows + rng.random() * 6)))[:, None]
    elif kind < 0.25:
        ink = ink * (1 - (degrade.noise(ink.shape, rng.choice((1, 2, 4)), rng) * 0.3).clip(0, 0.9))
    elif kind < 0.33:  # letters of several colours
        ink = ink * (0.7 + 0.25 * degrade.noise((1, ink.shape[1]), 16, rng)).clip(0.3, 1)
    ink = np.maximum(ink, others * rng.uniform(0.4, 1))
    if rng.random() < 0.35 or len(ink) > 2 * SIZE:  # the strip will make its letters small enough
        ground = degrade.noise(ink.shape, rng.choice((2, 8, 32)), rng) * rng.uniform(0, 0.07)
        scene = 0.2 + ground + 0.6 * degrade.blur(ink, rng.uniform(0, 1))
    else:
        scene = rng.choice((degrade.banner, degrade.photograph, degrade.photograph))(ink, rng)
    if 0.33 < kind < 0.45:  # embossed or engraved
        slope = np.roll(scene, (rng.choice((-1, 1)), rng.choice((-1, 1))), (0, 1)) - scene
        scene = 0.3 + rng.uniform(0.05, 0.5) * scene + rng.uniform(0.2, 0.6) * slope
    return scene
