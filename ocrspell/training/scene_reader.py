"""What the scene reader is taught from. Its signs are those that the scene detector learns on."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from PIL import Image

from ocrspell.layout.outline import Outline
from ocrspell.recognition.cutting import cut_outline
from ocrspell.recognition.framing import HEIGHT, STRIDE, to_strip
from ocrspell.training.detector.pictures import load_photos
from ocrspell.training.detector.scenes import close_up
from ocrspell.training.detector.sheet import Label
from ocrspell.training.detector.supplies import Supplies
from ocrspell.training.reader import degrade
from ocrspell.training.reader.batches import Material
from ocrspell.training.reader.fonts import FontSet
from ocrspell.training.reader.lettering import LetteringSource
from ocrspell.training.reader.recipe import latin_material

LOWEST = 12  # pixels; a lower line is seldom legible in a photograph
LONGEST = 24  # characters
LETTERING_SHARE, STREET_SHARE = 0.4, 0.27  # of the scene reader's lines
SCENE_MEDIA = {
    "scan": 5,
    "clean": 3,
    "screen": 9,
    "till": 3,
    "fax": 52,
    "banner": 18,
    "photograph": 10,
}


def scene_material(data: Path, font_folders: Sequence[Path], photos: Sequence[Path]) -> Material:
    """For the second Latin reader, which is asked about short lines that the first one doubts."""
    latin = latin_material(data, font_folders)
    assert latin.texts and latin.fonts
    line_sets = [replace(each, share=each.share / 2) for each in latin.line_sets]
    display = FontSet([font for font in latin.fonts.fonts if not font.monospaced])
    lettering = LetteringSource(latin.texts, display)
    street = StreetSource(Supplies(latin.texts, latin.fonts, load_photos(photos)))
    sources = (lettering.sample, LETTERING_SHARE), (street.sample, STREET_SHARE)
    return Material(line_sets, latin.texts, latin.fonts, SCENE_MEDIA, sources=sources)


@dataclass(frozen=True)
class StreetSource:
    """Lines of signs in made-up photographs, cut as the detector would cut them."""

    supplies: Supplies
    waiting: list[tuple[np.ndarray, str]] = field(default_factory=list)  # a sign has several lines

    def sample(self, rng: random.Random) -> tuple[np.ndarray, str]:
        """A strip and what it says."""
        while not self.waiting:
            sheet = close_up(self.supplies, rng)
            values = degrade.to_values(sheet.image)
            values = values + degrade.noise(values.shape, 1, rng) * 0.02 * rng.random() ** 2
            image = degrade.to_image(degrade.jpeg(values, rng) if rng.random() < 0.15 else values)
            for label in sheet.labels:
                outline = _detected(label, rng)
                if outline.height >= LOWEST and len(label.text) <= LONGEST:
                    self.waiting.append((_strip(image, outline, label, rng), label.text))
        return self.waiting.pop()


def _detected(label: Label, rng: random.Random) -> Outline:
    """The line's outline, with the errors that the detector makes."""
    a, b, c, d = label.corners @ (1, 1j)
    spine = np.array((a + d, b + c)) / 2
    direction = (spine[1] - spine[0]) / abs(spine[1] - spine[0])
    height = abs(((d - a + c - b) / 2 / direction).imag)
    spine += [1j * direction * height * rng.gauss(0, 0.035) for _ in range(2)]
    return Outline(spine, np.full(2, height))


def _strip(image: Image.Image, outline: Outline, label: Label, rng: random.Random) -> np.ndarray:
    below = rng.uniform(-0.12 if label.text.isupper() else -0.03, 0.2)
    framed = outline.grown(rng.uniform(0.02, 0.25), below, rng.uniform(0.08, 0.4))
    narrowest = 1.6 * STRIDE * len(label.text) * framed.height / (HEIGHT * framed.length)
    grey = cut_outline(image, framed, max(rng.lognormvariate(0.12, 0.17), narrowest))
    return to_strip(255 - grey if label.light else grey)
