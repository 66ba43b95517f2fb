"""The script is found unasked. The pictures are drawn in free fonts that tests cannot rely on."""

from pathlib import Path

import pytest
from helpers import LINES, PAGE, drawn
from PIL import Image

from ocrspell import Document, read
from ocrspell.recognition.homoglyphs import in_one_script

FOLDER = Path(__file__).parent / "scripts"
UNREAD = ["Arabic", "Hebrew", "Han", "Devanagari"]


def picture(name):
    return Image.open(FOLDER / f"{name}.png").convert("L")


def truth(name):
    return (FOLDER / f"{name}.gt.txt").read_text("utf-8").strip()


def stacked(*images):
    page = Image.new("L", (max(i.width for i in images), sum(i.height + 30 for i in images)), 255)
    top = 0
    for image in images:
        page.paste(image, (0, top))
        top += image.height + 30
    return page


@pytest.mark.parametrize(
    ("name", "script", "lang"),
    [
        ("russian", "Cyrillic", "ru"),
        ("russian-1910", "Cyrillic", "ru"),
        ("ukrainian", "Cyrillic", "uk"),
        ("serbian", "Cyrillic", "sr"),
        ("greek", "Greek", "el"),
    ],
)
def test_a_script_is_read_and_recorded_with_no_language_given(name, script, lang):
    (page,) = Document.from_json(read(picture(name)).to_json()).pages
    assert (page.text, page.script, page.lang) == (truth(name), script, lang)


@pytest.mark.parametrize("lang", ["ru", "rus+eng", "en"])
def test_a_named_language_reads_the_same(lang):
    assert read(picture("russian"), lang=lang).text == truth("russian")


@pytest.mark.parametrize("layout", ["auto", "line"])
def test_one_line_of_cyrillic(layout):
    line = picture("russian").crop((0, 5, 700, 52))
    assert read(line, layout=layout).text == truth("russian").splitlines()[0]


def test_cyrillic_upside_down():
    assert read(picture("russian").rotate(180)).text == truth("russian")


def test_each_block_has_its_own_script_and_language():
    (page,) = read(stacked(drawn(PAGE), picture("russian"), picture("greek"))).pages
    assert [(block.text, block.script, block.lang) for block in page.blocks] == [
        (PAGE, "Latin", "en"),
        (truth("russian"), "Cyrillic", "ru"),
        (truth("greek"), "Greek", "el"),
    ]
    assert (page.script, page.lang) == ("Latin", "en")


@pytest.mark.parametrize("script", UNREAD)
def test_a_script_that_we_lack_is_reported_and_gives_no_text(cli, script):
    path = FOLDER / f"{script.lower()}.png"
    (page,) = read(path).pages
    assert (page.text, page.unread_scripts) == ("", (script,)) and page.unread
    done = cli(path)
    assert not done.out.strip() and done.err.count("\n") == 1
    assert script in done.err and "--engine tesseract" in done.err


@pytest.mark.parametrize("script", UNREAD)
def test_the_rest_of_such_a_page_is_read(script):
    (page,) = read(stacked(drawn(PAGE), picture(script.lower()))).pages
    assert (page.text, page.unread_scripts) == (PAGE, (script,))
    assert all(box.top > drawn(PAGE).height for box in page.unread)


def test_a_greek_word_in_an_english_line():
    start = drawn("The word for harbour is", margin=14)
    page = stacked(drawn(LINES[0]), start)
    word = picture("greek").crop((20, 8, 205, 52))
    page.paste(word, (start.width, drawn(LINES[0]).height + 30))
    assert read(page).text.splitlines()[-1] == "The word for harbour is Το πλοίο φεύγει"


def test_homoglyphs_take_the_script_of_their_word():
    mixed = "M\u043eсквa Wind\u043ews \u0441\u043ep"
    assert in_one_script(mixed) == "Москва Windows сор"
