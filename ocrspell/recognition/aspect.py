"""Read an image whose pixels are not square, such as a fax, as it is meant to look."""

import math
from collections.abc import Callable
from dataclasses import replace

from PIL import Image

from ocrspell.document import Box
from ocrspell.imaging.grey import opaque
from ocrspell.imaging.sources import MAX_PIXELS, squaring
from ocrspell.recognition.engines import Reading

SURE = 0.85  # the mean confidence of a reading that needs no second opinion


def read_square(read: Callable[[Image.Image], Reading], image: Image.Image) -> Reading:
    """The boxes and the angle are in the image's own pixels."""
    across, down = squaring(image)
    size = round(image.width * across), round(image.height * down)
    if size == image.size or size[0] * size[1] > MAX_PIXELS:
        return read(image)
    stretched = read(opaque(image).resize(size, Image.Resampling.BICUBIC))
    reading = _shrunk(stretched, image.width / size[0], image.height / size[1])
    # Letters that are stretched too far look like others that lie on their side.
    if mean_confidence(reading) >= SURE and abs(reading.angle) < 45:
        return reading
    # Programs that resample an image do not always renew its tags.
    return max(reading, read(image), key=sure_letters)


def sure_letters(reading: Reading) -> float:
    """Of two readings of one image, the better has more."""
    return sum(len(word.text) * word.confidence**2 for word in reading.words)


def mean_confidence(reading: Reading) -> float:
    letters = sum(len(word.text) for word in reading.words)
    return sum(len(word.text) * word.confidence for word in reading.words) / max(letters, 1)


def _shrunk(reading: Reading, across: float, down: float) -> Reading:
    def shrunk(box: Box) -> Box:
        return Box(
            math.floor(box.left * across),
            math.floor(box.top * down),
            math.ceil(box.right * across - 1e-6),
            math.ceil(box.bottom * down - 1e-6),
        )

    turn = math.radians(reading.angle)
    angle = math.degrees(math.atan2(math.sin(turn) * down, math.cos(turn) * across))
    return replace(
        reading,
        paragraphs=[
            [[replace(word, box=shrunk(word.box)) for word in line] for line in lines]
            for lines in reading.paragraphs
        ],
        angle=round(angle, 2) + 0.0,
        unread=tuple(map(shrunk, reading.unread)),
        graphics=reading.graphics.mapped(lambda p: complex(p.real * across, p.imag * down)),
    )
