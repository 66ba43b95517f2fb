"""Signs in photographs."""

import random

import pytest
from helpers import LINES, drawn
from PIL import Image, ImageDraw, ImageFilter

from ocrspell import read


def shop(seed):
    """A dim place that is full of things."""
    rng, image = random.Random(seed), Image.new("L", (1000, 620), 60)
    draw = ImageDraw.Draw(image)
    for _ in range(500):
        x, y = rng.randint(-50, 1000), rng.randint(-50, 620)
        box = (x, y, x + 6 * 25 ** rng.random(), y + 6 * 25 ** rng.random())
        rng.choice((draw.rectangle, draw.ellipse))(box, int(255 * rng.random() ** 2))
    return image


def hang(image, sign, place, tilt):
    """As on a wall that runs away from the camera."""
    size = sign.width, sign.height + round(abs(tilt) * sign.width)
    shear = (1, 0, 0, tilt, 1, -max(tilt, 0) * sign.width)
    seen = sign.convert("LA").transform(size, Image.Transform.AFFINE, shear, Image.BICUBIC)
    image.paste(seen.getchannel("L"), place, seen.getchannel("A"))


def photographed(image):
    return image.filter(ImageFilter.GaussianBlur(1.1))


@pytest.mark.parametrize("seed", [0, 1])
def test_dim_and_slanted_signs_are_read(seed):
    image = shop(seed)
    hang(image, drawn("BAKERY", 44, 8, ink=70, paper=25), (60, 60), 0.25)
    hang(image, drawn("FRESH\nBREAD", 30, 8, ink=230, paper=90, spacing=0.05), (700, 120), -0.2)
    hang(image, drawn("MARTHA'S CORNER", 26, 6, ink=20, paper=75), (330, 420), 0.1)
    words = read(photographed(image)).text.replace("’", "'").split()
    assert sorted(words) == ["BAKERY", "BREAD", "CORNER", "FRESH", "MARTHA'S"]


@pytest.mark.parametrize("seed", [2, 4, 7])
def test_a_place_without_signs_gives_no_text(seed):
    assert read(photographed(shop(seed))).text == ""


def test_a_note_in_such_a_place_is_read_whole():
    image = shop(3)
    hang(image, drawn("\n".join(LINES), 20), (200, 200), 0.02)
    assert read(image).text.split() == " ".join(LINES).split()
