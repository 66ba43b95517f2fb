from string import ascii_lowercase

import numpy as np
import pytest
from helpers import PAGE, drawn
from PIL import Image, ImageFilter
from typesetting import PROSE, lines, pdf, picture, shade, text

from ocrspell import read

MISPRINT = "Tlie ferry leaves the barbour at seven each morning."
BODY = lines(PROSE, 200)


def words_of(document):
    return [word for line in document.pages[0].lines for word in line.words]


def test_own_words_are_not_corrected_unless_ocr_is_forced():
    data = pdf(text(MISPRINT, 72, 200, 12))
    assert read(data).text == MISPRINT
    assert read(data, force_ocr=True).text.startswith("The ferry")


@pytest.mark.parametrize("rotate", [0, 90])
def test_own_words_lie_where_ocr_finds_them(rotate):
    data = pdf(BODY, rotate=rotate)
    own, seen = read(data), read(data, force_ocr=True)
    assert own.text == "\n".join(PROSE)
    assert own.pages[0].angle == pytest.approx(seen.pages[0].angle, abs=0.5)
    assert (own.pages[0].width, own.pages[0].height) == (seen.pages[0].width, seen.pages[0].height)
    for mine, theirs in zip(words_of(own), words_of(seen), strict=True):
        assert mine.box == pytest.approx(theirs.box, abs=8)


def test_columns_are_read_in_order_whatever_the_order_of_the_file():
    left = ["The ferry leaves the harbour at seven", "each morning and reaches the island"] * 4
    right = ["deck is crowded with people and their", "bicycles, and a second boat is hired"] * 4
    data = pdf(lines(right, 200, x=320) + lines(left, 200))
    assert read(data).text.split() == " ".join(left + right).split()


@pytest.mark.parametrize(
    "hidden",
    [
        text("secret words", 72, 400, state="3 Tr"),
        text("secret words", 72, 400, state="1 g"),
        text("secret words", 72, 400) + shade(60, 380, 300, 420, grey=0),
        text("secret words", 900, 400),
    ],
    ids=["invisible", "white", "covered", "off the page"],
)
def test_text_that_does_not_show_is_left_out(hidden):
    assert read(pdf(BODY + hidden)).text == "\n".join(PROSE)


@pytest.mark.parametrize("state", ["3 Tr", ""], ids=["invisible", "under the scan"])
def test_a_hidden_ocr_layer_is_not_trusted(state):
    scan = text("Tbe wrong wordz", 80, 220, state=state) + picture(72, 200, 272, 230)
    assert read(pdf(scan, image=drawn("The right words"))).text == "The right words"


def test_a_picture_of_text_is_read_in_its_place():
    page = BODY + picture(72, 300, 272, 340) + text(MISPRINT, 72, 400)
    found = read(pdf(page, image=drawn("Tickets are sold on board"))).text
    assert found.split("\n\n") == ["\n".join(PROSE), "Tickets are sold on board", MISPRINT]


@pytest.mark.parametrize(
    "claimed",
    [
        lambda letter: chr(ord(letter) - 29),
        lambda letter: ascii_lowercase[ascii_lowercase.index(letter) - 7],
        lambda letter: chr(0xE000 + ord(letter)),
        lambda letter: chr(0x4E00 + ord(letter)),
        lambda letter: chr(0x80 + ord(letter)),
    ],
    ids=["shifted", "permuted", "private", "Chinese", "accented"],
)
def test_a_broken_encoding_is_read_from_pixels(claimed):
    data = pdf(BODY, to_unicode={letter: claimed(letter) for letter in ascii_lowercase})
    assert read(data).text == "\n".join(PROSE)


def test_a_language_that_no_reader_knows_is_trusted():
    czech = dict(zip("dhlt", "ďȟľť", strict=True))
    assert read(pdf(BODY, to_unicode=czech)).text == "\n".join(PROSE).translate(
        str.maketrans(czech)
    )


def test_a_slanted_word_stays_whole():
    watermark = "q .7 .7 -.7 .7 150 250 cm .8 g BT /plain 70 Tf (DRAFT) Tj ET Q"
    assert read(pdf(BODY + watermark)).text.endswith("\n\nDRAFT")


def test_a_pale_blurred_scan_with_a_stamp_of_real_text_is_read():
    scan = drawn(PAGE, size=14, ink=150).filter(ImageFilter.GaussianBlur(0.5))
    page = picture(72, 200, 72 + scan.width, 200 + scan.height) + text("Copy 12 of 40", 72, 60)
    stamp, *scanned = read(pdf(page, image=scan)).pages[0].lines
    assert (stamp.text, len(scanned)) == ("Copy 12 of 40", PAGE.count("\n") + 1)


def test_a_picture_without_text_is_not_reported_as_unread():
    noise = Image.fromarray(np.random.default_rng(0).integers(0, 256, (30, 40), np.uint8))
    (page,) = read(pdf(BODY + picture(72, 300, 272, 450), image=noise)).pages
    assert (page.text, page.unread) == ("\n".join(PROSE), ())
