import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import EXAMPLES, LINES, PAGE, drawn, encoded, font, needs, needs_program, refused
from PIL import Image, ImageDraw, ImageOps

from ocrspell import Document, read
from ocrspell.formats.opening import text_of
from ocrspell.imaging import sources


def test_a_misprint_is_corrected_unless_raw(cli):
    word = EXAMPLES / "word.png"
    assert (cli(word).out, cli(word, "--raw").out) == ("spelling\n", "speling\n")
    assert "read:\nspeling\ncorrected:\nspelling" in cli("-v", word).err
    assert cli("-", stdin=word.read_bytes()).out == "spelling\n"


@pytest.mark.parametrize(
    ("printed", "meant"),
    [("Speling", "Spelling"), ("Goverment", "Government"), ("5pel1in9", "spelling")],
)
def test_a_misprint_with_a_capital_or_digits(printed, meant):
    assert read(drawn(printed)).text in (meant, meant.capitalize())


def test_a_line_may_open_with_half_a_word():
    line = "mittee of the House had recom-"
    assert read(drawn(line)).text == line


@pytest.mark.parametrize("script", ["read_image.sh", "correct_pipe.sh", "correct_in_python.py"])
def test_the_example_scripts(script):
    program = sys.executable if script.endswith(".py") else "sh"
    output = subprocess.run(
        [program, EXAMPLES / script], capture_output=True, check=True, text=True
    ).stdout
    assert {
        "read_image.sh": "careful record of",
        "correct_pipe.sh": "The government was formed in 1905",
    }.get(script, "in the morning") in " ".join(output.split())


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


def test_table_rows_stay_on_one_line():
    rows = [
        ("Apples", "12", "3.50"),
        ("Pears", "40", "2.75"),
        ("Plums", "85", "4.20"),
        ("Lemons", "36", "1.95"),
    ]
    image = Image.new("L", (760, 260), 255)
    draw = ImageDraw.Draw(image)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            draw.rectangle(
                (20 + 240 * j, 20 + 54 * i, 260 + 240 * j, 74 + 54 * i), outline=0, width=2
            )
            draw.text((34 + 240 * j, 30 + 54 * i), cell, 0, font(28))
    assert read(image).text.split("\n") == [" ".join(row) for row in rows]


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


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_every_page_or_the_chosen_ones(cli, kind):
    first, *rest = (drawn(line) for line in LINES[:3])
    Path("book").write_bytes(
        encoded(first, kind, save_all=True, append_images=rest, resolution=200)
    )
    assert cli("book").out == "\n\f".join(LINES[:3]) + "\n"
    assert [(page.number, page.text) for page in read("book", pages="1,3-").pages] == [
        (1, LINES[0]),
        (3, LINES[2]),
    ]
    assert refused(cli("book", "--pages", "4"), "book", "no page 4")
    assert refused(cli("book", "--pages", "3-1"), "3-1", status=2)


def test_a_locked_pdf(cli):
    pikepdf = needs("pikepdf")
    document = pikepdf.new()
    document.add_blank_page()
    document.save("locked.pdf", encryption=pikepdf.Encryption(user="key", owner="key"))
    assert refused(cli("locked.pdf"), "locked.pdf", "password")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (encoded(drawn(PAGE))[:2000], "truncated"),
        (encoded(drawn(PAGE), "JPEG")[:2000], "truncated"),
        (b"%PDF-1.4\n", "truncated"),
        (b"just some words\n", "ocrspell correct"),
        (bytes(range(200)), "not an image"),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("kind", ["text", "alto"])
def test_bad_files_get_one_line(cli, content, cause, kind):
    if content is not None:
        Path("scan.png").write_bytes(content)
    assert refused(cli("scan.png", "--format", kind), "scan.png", cause)


def test_a_huge_image_is_refused_before_it_is_decoded(cli):
    assert sources.MAX_PIXELS > 7016 * 9921  # A3 at 600 dpi
    assert refused(cli("-", stdin=b"P5 9000 9000 255\n"), "9000 x 9000", "limit")
    assert refused(cli("-", stdin=b"P5 90000 90000 255\n"), "limit")


@pytest.mark.parametrize("kind", ["json", "hocr", "alto", "tsv"])
def test_each_format_holds_the_text(cli, kind):
    text = 'Fish & chips < 5 "pounds"\n' + PAGE
    drawn(text).save("a&b.png")
    assert cli("a&b.png", "--format", kind, "-o", "out").status == 0
    assert text_of("out") == read("a&b.png").text
    assert "Fish & chips <" in text_of("out")


def test_json_is_known_with_its_keys_in_any_order(cli):
    data = json.loads(cli(EXAMPLES / "word.png", "--format", "json").out)
    Path("turned.json").write_text(json.dumps(dict(reversed(data.items())), indent=2))
    assert text_of("turned.json") == "spelling"


def test_json_loads_back_with_the_raw_reading(cli):
    document = read(EXAMPLES / "word.png")
    assert Document.from_json(cli(EXAMPLES / "word.png", "--format", "json").out) == document
    assert (document.raw_text, document.text) == ("speling", "spelling")
    assert (
        '<ALTERNATIVE PURPOSE="raw">speling<' in cli(EXAMPLES / "word.png", "--format", "alto").out
    )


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


def test_a_searchable_pdf_through_ocrmypdf():
    needs("ocrmypdf")
    needs_program("tesseract")
    drawn(PAGE.replace("morning", "mornlng"), 40, 100).save("scan.pdf", resolution=200)
    plugin = ["--plugin", "ocrspell.ocrmypdf_plugin", "--output-type", "pdf", "--optimize", "0"]
    subprocess.run([sys.executable, "-m", "ocrmypdf", *plugin, "scan.pdf", "out.pdf"], check=True)
    document = needs("pypdfium2").PdfDocument("out.pdf")
    assert document[0].get_textpage().get_text_bounded().split() == PAGE.split()
    assert "ocrspell" in document.get_metadata_value("Creator")


def test_the_runtimes_telemetry_is_off(monkeypatch):
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY")
    script = "import os, ocrspell; print(os.environ['ORT_DISABLE_TELEMETRY'])"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"1"
