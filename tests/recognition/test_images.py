import numpy as np
import pytest
from helpers import EXAMPLES, LINES, PAGE, drawn, encoded
from PIL import Image, ImageDraw, ImageOps

from ocrspell import read


@pytest.mark.parametrize("margin", [0, 5, 400])
@pytest.mark.parametrize("text", ["7", "harbour", LINES[0], PAGE])
def test_a_digit_a_word_a_line_and_a_page(text, margin):
    assert read(drawn(text, margin=margin)).text == text


@pytest.mark.parametrize("size", [12, 120])
def test_small_and_large_type(size):
    assert read(drawn(PAGE, size)).text == PAGE


def _shadowed(image):
    pixels = np.asarray(image) * np.linspace(0.35, 1, image.width)
    return pixels.astype(np.uint8)


def _speckled(image):
    chance = np.random.default_rng(0).random((image.height, image.width))
    return np.where(chance < 0.015, 0, np.where(chance > 0.985, 255, image)).astype(np.uint8)


def _transparent(image, colour):
    clear = Image.new("RGBA", image.size, colour)
    clear.putalpha(ImageOps.invert(image))
    return encoded(clear)


def _turned_by_exif(image):
    exif = Image.Exif()
    exif[0x0112] = 6
    return encoded(image.rotate(90, expand=True), "JPEG", exif=exif, quality=90)


FORMS = {
    **{
        kind: lambda image, kind=kind: encoded(image, kind)
        for kind in ("JPEG", "TIFF", "WEBP", "BMP", "GIF")
    },
    "palette": lambda image: encoded(image.convert("RGB").quantize(8)),
    "cmyk": lambda image: encoded(image.convert("CMYK"), "JPEG"),
    "1-bit": lambda image: encoded(
        image.point(lambda v: 255 * (v > 140)).convert("1"), "TIFF", compression="group4"
    ),
    "16-bit": lambda image: encoded(Image.fromarray(np.asarray(image).astype(np.uint16) * 257)),
    "floats": lambda image: np.asarray(image) / 255,
    "black on clear": lambda image: _transparent(image, "black"),
    "white on clear": lambda image: _transparent(image, "white"),
    "yellow": lambda image: ImageOps.colorize(image, "yellow", "white"),
    "inverted": ImageOps.invert,
    "exif": _turned_by_exif,
    "shadow": _shadowed,
    "speckle": _speckled,
}


@pytest.mark.parametrize("text", [LINES[0], PAGE], ids=["line", "page"])
@pytest.mark.parametrize("form", FORMS)
def test_images_as_people_have_them(form, text):
    assert read(FORMS[form](drawn(text))).text == text


@pytest.mark.parametrize("angle", [-44, -20, 0.7, 3, 30, 90, 180, 265])
def test_turned_pages_are_read_and_boxes_follow(angle):
    image = drawn(PAGE).rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    (page,) = read(image).pages
    assert page.text == PAGE
    assert abs((page.angle - angle + 180) % 360 - 180) <= 0.2
    ink = np.asarray(image) < 100
    total = ink.sum()
    for left, top, right, bottom in (word.box for line in page.lines for word in line.words):
        ink[top:bottom, left:right] = False
    assert ink.sum() < 0.02 * total


@pytest.mark.parametrize("height", [0.62, 1.0])
def test_struck_and_underlined_words(height):
    image = drawn("harbour lights", 40)
    ImageDraw.Draw(image).line((15, 20 + 32 * height, image.width - 15, 20 + 32 * height), 0, 2)
    assert read(image).text == "harbour lights"


def test_columns_and_headings_in_reading_order():
    blocks = [
        " ".join(block.text.split()[:3]) for block in read(EXAMPLES / "page.png").pages[0].blocks
    ]
    assert blocks == [
        "The Lighthouse at",
        "The lighthouse was",
        "Three keepers lived",
        "The light has",
        "Today the cottages",
    ]


@pytest.mark.parametrize("bottom", [62, 110])
def test_a_banner_is_read_and_does_not_decide_the_polarity(bottom):
    image = Image.new("L", (640, 300), 255)
    image.paste(75, (8, 8, 632, bottom))
    image.paste(drawn("Daily News", 30, 4, ink=255, paper=75), (20, 14))
    image.paste(drawn(PAGE, 13, 2), (8, bottom + 4))
    text = read(image).text
    assert text.startswith("Daily News\n") and "the island a little before noon" in text


def test_panels_are_read_and_pictures_are_not():
    image = Image.new("L", (900, 760), 255)
    image.paste(drawn("Winter timetable for the ferry", 36, 22, ink=255, paper=50), (40, 30))
    image.paste(drawn(PAGE), (20, 130))
    blobs = Image.fromarray(np.random.default_rng(1).integers(0, 200, (20, 40), np.uint8))
    image.paste(blobs.resize((600, 300), Image.Resampling.BICUBIC).convert("1"), (40, 380))
    ImageDraw.Draw(image).rectangle((0, 0, 899, 759), outline=0, width=9)
    assert read(image).text == "Winter timetable for the ferry\n\n" + PAGE


@pytest.mark.parametrize("size", [(1, 1), (300, 40), (2000, 1500), (1, 900)])
@pytest.mark.parametrize("shade", [0, 255])
def test_a_blank_image_gives_no_text(cli, size, shade):
    assert cli("-", stdin=encoded(Image.new("L", size, shade))) == (0, b"", "")
