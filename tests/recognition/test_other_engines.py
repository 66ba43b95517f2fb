import sys

import numpy as np
import pytest
from helpers import EXAMPLES, PAGE, drawn, needs, needs_program, refused
from PIL import Image, ImageDraw

from ocrspell import read
from ocrspell.recognition.engines import Reading
from ocrspell.recognition.outside import read_any_way_up


@pytest.mark.parametrize("engine", ["tesseract", "rapidocr"])
def test_other_engines_feed_the_same_corrector(engine):
    needs_program(engine) if engine == "tesseract" else needs(engine)
    document = read(EXAMPLES / "word.png", engine=engine)
    assert (document.raw_text, document.text) == ("speling", "spelling")
    page = read(drawn(PAGE), engine=engine).pages[0]
    assert page.text == PAGE
    assert all(
        0.3 < word.confidence <= 1 and word.box.width > 0
        for line in page.lines
        for word in line.words
    )


def test_a_missing_engine_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    assert refused(
        cli("x.png", "--engine", "tesseract", "--lang", "fr"), "apt install tesseract-ocr"
    )
    assert refused(
        cli("x.png", "--engine", "rapidocr", "--lang", "fr"), "pip install 'ocrspell[rapidocr]'"
    )


@pytest.mark.parametrize(
    ("engine", "angle"), [*(("tesseract", a) for a in (90, 180, -90, 12)), ("rapidocr", -90)]
)
def test_turned_pages_are_read_and_boxes_follow(engine, angle):
    needs_program(engine) if engine == "tesseract" else needs(engine)
    image = drawn(PAGE).rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    (page,) = read(image, engine=engine).pages
    assert page.text.split() == PAGE.split()
    assert abs((page.angle - angle + 180) % 360 - 180) < 0.5
    ink = np.asarray(image) < 100
    total = ink.sum()
    for left, top, right, bottom in (word.box for line in page.lines for word in line.words):
        ink[top:bottom, left:right] = False
    assert ink.sum() < 0.15 * total


def test_a_page_that_gives_no_text_is_unread_unless_it_is_blank():
    def unread(image):
        return read_any_way_up(lambda *_: Reading([]), image, "auto").unread

    blank = Image.new("L", (300, 200), 240)
    ImageDraw.Draw(blank).point((50, 50), 0)
    assert unread(blank) == ()
    assert unread(drawn(PAGE)) == ((0, 0, *drawn(PAGE).size),)


@pytest.mark.parametrize("levels", [2, 256])
def test_noise_is_not_handed_to_the_engine(levels):
    noise = np.random.default_rng(0).integers(0, levels, (600, 600)) * (255 // (levels - 1))
    reading = read_any_way_up(pytest.fail, Image.fromarray(noise.astype(np.uint8)), "auto")
    assert (reading.words, reading.unread) == ([], ((0, 0, 600, 600),))
