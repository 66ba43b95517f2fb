"""What every OCR engine gives back, and the interface of those that are not built in."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np
from PIL import Image

from ocrspell.document import Box
from ocrspell.imaging.cleaning import is_blank
from ocrspell.imaging.view import View
from ocrspell.layout.graphics import Graphics


@dataclass(frozen=True)
class Frames:
    """The network's log-probabilities over one word, and over the space after it."""

    classes: dict[str, int]
    word: np.ndarray
    gap: np.ndarray | None  # None where the word ends a band
    long_s: bool = False  # its line was printed with one, and so in an old spelling


@dataclass(frozen=True)
class RecognizedWord:
    """A word as an engine saw it."""

    text: str
    box: Box
    confidence: float
    frames: Frames | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Reading:
    paragraphs: list[list[list[RecognizedWord]]]  # the words of each line of each paragraph
    angle: float = 0.0
    unread: tuple[Box, ...] = ()  # areas that look like text and gave none
    graphics: Graphics = Graphics()  # in the image's pixels, as the words' boxes are
    unread_scripts: tuple[str, ...] = ()  # those among the unread areas that no reader knows

    @property
    def words(self) -> list[RecognizedWord]:
        return [word for paragraph in self.paragraphs for line in paragraph for word in line]


def with_loss_reported(reading: Reading, view: View) -> Reading:
    """An image that is not blank and gave nothing is unread as a whole."""
    if reading.words or reading.unread or (not reading.unread_scripts and is_blank(view.grey)):
        return reading
    return replace(reading, unread=(Box(0, 0, *view.size),))


class OcrEngine(Protocol):
    """An engine that finds, recognizes and orders the lines in one step."""

    def read(self, image: Image.Image, layout: str) -> Reading:
        """`layout` is "auto", "word", "line" or "page"."""
