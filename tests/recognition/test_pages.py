"""One small picture of each kind that page analysis is known to get wrong."""

import textwrap

import numpy as np
import pytest
from helpers import LINES, PAGE, drawn, encoded, font
from PIL import Image, ImageDraw, ImageOps

from ocrspell import Document, read

FIRST = (
    "The bakery on the corner has been run by one family for sixty years. It opens at six, when "
    "the market traders arrive, and the first loaves are usually gone before the shutters are "
    "fully up. The owner grinds the flour herself in a shed behind the kitchen, using a stone "
    "that her father bought from a mill that had closed for good."
)
SECOND = (
    "Little has changed inside. The tables are of marble, the chairs do not match, and the clock "
    "above the counter runs four minutes fast so that nobody misses a train. Regular customers "
    "have their own cups, which hang on hooks beside the mirror, and they are quick to notice "
    "when a stranger has been given one of them by mistake."
)


def blank(width, height, paper=255, mode="L"):
    image = Image.new(mode, (width, height), paper)
    return image, ImageDraw.Draw(image)


def column(draw, text, x, y, letters=34, size=24, ink=0):
    """Gives the height that it reached."""
    for line in textwrap.wrap(text, letters):
        draw.text((x, y), line, ink, font(size))
        y += round(1.35 * size)
    return y


def photo(size, seed=1):
    blobs = np.random.default_rng(seed).integers(20, 220, (size[1] // 30, size[0] // 30), np.uint8)
    return Image.fromarray(blobs).resize(size, Image.Resampling.BICUBIC)


def lines_of(image, **options):
    return [line.text for line in read(image, **options).pages[0].lines]


def prose_of(image):
    return " ".join(lines_of(image))


ROWS = [
    ("Fruit", "Boxes", "Price"),
    ("Apples and quinces", "12", "3.50"),
    ("Pears", "1", "2.75"),
    ("Plums", "85", "4.20"),
    ("Lemons", "7", "1.95"),
]


@pytest.mark.parametrize("ruled", [True, False], ids=["ruled with a dark header", "borderless"])
def test_a_table_row_is_one_line(ruled):
    image, draw = blank(1000, 320)
    for i, row in enumerate(ROWS):
        for j, cell in enumerate(row):
            dark = ruled and i == 0
            if ruled:
                box = (20 + 320 * j, 20 + 54 * i, 340 + 320 * j, 74 + 54 * i)
                draw.rectangle(box, 50 if dark else 255, 0, 2)
            draw.text((34 + 320 * j, 30 + 54 * i), cell, 255 * dark, font(28))
    assert lines_of(image) == [" ".join(row) for row in ROWS]


def test_a_contents_entry_keeps_its_page_number():
    entries = [("Preface", "3"), ("Buying a bicycle", "17"), ("Mending a chain", "42")]
    image, draw = blank(900, 260)
    for i, (title, number) in enumerate(entries):
        y = 60 + 64 * i
        draw.text((40, y), title, 0, font(30), "ls")
        draw.text((860, y), number, 0, font(30), "rs")
        for x in range(52 + int(font(30).getlength(title)), 810, 12):
            draw.ellipse((x, y - 3, x + 2, y - 1), 0)
    assert lines_of(image) == [" ".join(entry) for entry in entries]


def test_lone_braces_are_lines():
    code = ["int count(char text)", "{", "    while (more)", "    {", "        step;", "    }", "}"]
    assert lines_of(drawn("\n".join(code), 26), raw=True) == [line.strip() for line in code]


def test_a_terminal():
    text = "$ python make_index.py --dry-run\nskipped_files: 14\n$ grep --count warning error_log"
    image, draw = blank(560, 130, 25)
    for row, line in enumerate(text.split("\n")):
        for place, character in enumerate(line):  # at a fixed pitch, as a terminal sets them
            draw.text((26 + 14 * place, 38 + 32 * row), character, 220, font(22), "ms")
    assert read(image).text == text


def test_a_dropped_capital_joins_its_word():
    image, draw = blank(760, 260)
    draw.text((24, 132), "T", 0, font(140), "ls")
    lines = textwrap.wrap(FIRST[1:], 48)[:6]
    for i, line in enumerate(lines):
        draw.text((118 if i < 3 else 30, 56 + 38 * i), line, 0, font(26), "ls")
    assert lines_of(image) == ["T" + lines[0], *lines[1:]]


def test_huge_letters_over_small_ones():
    image, draw = blank(1500, 800)
    draw.text((750, 480), "FAIR", 0, font(520), "ms")
    draw.text((750, 640), LINES[0], 0, font(30), "ms")
    assert lines_of(image) == ["FAIR", LINES[0]]


def test_spaced_letters_are_one_word():
    assert lines_of(drawn("C O N T E N T S\n" + PAGE))[0] == "CONTENTS"


def test_letters_as_bright_as_their_ground():
    image, draw = blank(1100, 600, "white", "RGB")
    image.paste(drawn(PAGE))
    draw.rectangle((20, 300, 520, 370), "red")
    draw.text((40, 316), "Tickets at the door", "blue", font(32))
    assert lines_of(image) == [*LINES, "Tickets at the door"]


def test_small_print_on_a_large_and_nearly_empty_screen():
    image, draw = blank(3840, 2160)
    draw.text((100, 100), "Welcome", 0, font(120))
    draw.text((2000, 1900), "Last saved two minutes ago", 0, font(13))
    assert lines_of(image) == ["Welcome", "Last saved two minutes ago"]


def test_tiny_letters():
    text = "Save a copy\nCheck for updates every week\nOpen the last folder"
    assert read(drawn(text, 10, 8, paper=240)).text == text


def test_outlined_subtitles_over_a_picture():
    image, lines = photo((960, 540)), ["We should have turned back there.", "Do you know the way?"]
    for i, line in enumerate(lines):
        options = {"stroke_width": 3, "stroke_fill": 0}
        ImageDraw.Draw(image).text((480, 440 + 52 * i), line, 255, font(42), "ms", **options)
    assert lines_of(image) == lines


def test_a_raised_number_does_not_break_its_word():
    image, draw = blank(900, 150)
    draw.text((20, 60), "The room is 48 m", 0, font(36), "ls")
    x = 21 + font(36).getlength("The room is 48 m")
    draw.text((x, 47), "2", 0, font(23), "ls")
    draw.text((x + 26, 60), "and is kept at 21 °C ± 2", 0, font(36), "ls")
    draw.text((20, 116), LINES[0], 0, font(36), "ls")
    assert lines_of(image) == ["The room is 48 m² and is kept at 21 °C ± 2", LINES[0]]


@pytest.mark.parametrize("mark", ["•", "■", "☐"])
def test_bullets_and_check_boxes_stay_with_their_items(mark):
    items = ["Water the garden", "Return the books", "Lock the back door"]
    image, draw = blank(460, 220)
    for i, item in enumerate(items):
        y = 60 + 58 * i
        if mark == "•":
            draw.ellipse((42, y - 17, 54, y - 5), 0)
        else:
            draw.rectangle((36, y - 21, 56, y - 1), 0 if mark == "■" else 255, 0, 2)
        draw.text((76, y), item, 0, font(30), "ls")
    assert lines_of(image) == [f"{mark} {item}" for item in items]


def test_underlined_links():
    image = drawn(PAGE, 20).convert("RGB")
    for row in (0, 2):
        y = 37 + row * (font(20).getbbox("A")[3] + 10)
        ImageDraw.Draw(image).line((110, y, 330, y), "blue")
    assert read(image).text == PAGE


def test_a_stamp_across_a_paragraph():
    stamp = drawn("URGENT", 90, 14, (225, 70, 70), "white", "RGB").rotate(
        14, expand=True, fillcolor="white"
    )
    page = np.array(drawn(PAGE, 30, 60).convert("RGB"))
    area = page[30 : 30 + stamp.height, 220 : 220 + stamp.width]
    np.minimum(area, stamp, out=area)
    assert [line for line in lines_of(page) if line != "URGENT"] == LINES


def test_the_capital_o_and_the_zero_of_a_code():
    text = "Order: PO-100420\nModel: RO50-B\nKeep this label"
    assert read(drawn(text, 36)).text == text


def test_rings_and_strokes_on_letters():
    image, draw = blank(620, 160)
    for y, text in ((70, "Ake sailed from Bodo in May"), (126, "and came home in the autumn")):
        draw.text((20, y), text, 0, font(40), "ls")
    middle = 20 + font(40).getlength("A") / 2
    draw.ellipse((middle - 4, 33, middle + 4, 41), None, 0, 2)
    x = 20 + font(40).getlength("Ake sailed from Bod")
    draw.line((x + 3, 73, x + 20, 46), 0, 3)
    assert lines_of(image)[0] == "Åke sailed from Bodø in May"


def test_headings_side_by_side_belong_to_their_columns():
    image, draw = blank(960, 480)
    for x, heading, text in ((30, "The bakery", FIRST), (500, "The room", SECOND)):
        draw.text((x, 24), heading, 0, font(34))
        column(draw, text, x, 90)
    assert prose_of(image) == f"The bakery {FIRST} The room {SECOND}"


def test_columns_that_wrap_round_a_picture():
    image, draw = blank(980, 620)
    image.paste(photo((330, 200)), (320, 140))
    for text, wide, narrow in ((FIRST, 30, 30), (SECOND, 510, 680)):
        words, y = text.split(), 30
        while words:
            beside = 110 < y < 350
            line = textwrap.wrap(" ".join(words), 22 if beside else 38)[0]
            draw.text((narrow if beside else wide, y), line, 0, font(24))
            words, y = words[len(line.split()) :], y + 32
    assert prose_of(image) == f"{FIRST} {SECOND}"


def test_a_dark_sidebar():
    menu = ["Home", "Bread", "Cakes", "Contact"]
    image, draw = blank(900, 340)
    draw.rectangle((0, 0, 220, 340), 40)
    for i, item in enumerate(menu):
        draw.text((30, 30 + 56 * i), item, 235, font(24))
    column(draw, FIRST, 260, 30, 52)
    assert prose_of(image) == " ".join([*menu, FIRST])


def test_slanted_labels_do_not_turn_the_page():
    image, draw = blank(820, 480)
    image.paste(drawn(PAGE, 26), (10, 0))
    for i, month in enumerate(["January", "February", "September", "October", "November"]):
        draw.rectangle((130 + 130 * i, 240 - 9 * i, 190 + 130 * i, 330), 120)
        image.paste(
            drawn(month, 24, 4).rotate(45, Image.Resampling.BICUBIC, True, fillcolor=255),
            (70 + 130 * i, 345),
        )
    (page,) = read(image).pages
    assert page.text.startswith(PAGE) and "September" in page.text and abs(page.angle) < 1


def test_a_phone_photo_of_a_curled_page_on_a_desk():
    paper, draw = blank(800, 700, 215)
    column(draw, FIRST, 70, 90, 48, 28)
    pixels = np.array(paper)
    for x in range(paper.width):
        pixels[:, x] = np.roll(pixels[:, x], round(26 * (x / 800 - 0.3) ** 2 * 2))
    corners = (-170, -70, -20, 760, 860, 800, 930, -130)
    seen = (
        Image.fromarray(pixels)
        .convert("LA")
        .transform((1000, 900), Image.Transform.QUAD, corners, Image.Resampling.BICUBIC)
    )
    desk = photo(seen.size).point(lambda shade: shade // 3)
    desk.paste(seen.getchannel("L"), mask=seen.getchannel("A"))
    assert prose_of(np.uint8(np.asarray(desk) * np.linspace(0.6, 1, 1000))) == FIRST


def test_a_halftone_beside_a_paragraph_gives_no_text():
    image, draw = blank(1000, 420)
    ys, xs = np.indices((360, 420))
    screen = 128 + 63 * (np.sin((xs + ys) * 0.8) + np.sin((xs - ys) * 0.8))
    image.paste(Image.fromarray(np.asarray(photo((420, 360))) > screen), (30, 30))
    column(draw, SECOND, 490, 30, 40)
    assert prose_of(image) == SECOND


@pytest.mark.parametrize("levels", [2, 256])
def test_noise_gives_no_text_and_says_so(levels):
    noise = np.random.default_rng(0).integers(0, levels, (1300, 1300)) * (255 // (levels - 1))
    (page,) = read(noise.astype(np.uint8)).pages
    assert page.text == "" and page.unread


def test_a_line_that_cannot_be_read_is_reported(cli):
    image = drawn(PAGE)
    # Lines printed over each other look like text, and are none.
    overprint = drawn(LINES[1], 28, 8)
    for shift, text in enumerate(LINES[2:]):
        overprint.paste(0, (3 * shift, 0), ImageOps.invert(ImageOps.mirror(drawn(text, 28, 8))))
    page, _ = blank(image.width, image.height + 90)
    page.paste(image)
    page.paste(overprint, (12, image.height + 10))
    done = cli("-", "--format", "json", stdin=encoded(page))
    (seen,) = Document.from_json(done.out).pages
    assert seen.text.startswith(PAGE)
    assert seen.unread[0].top > image.height and seen.unread[0].width > image.width / 2
    assert done.err.count("\n") == 1 and "page 1" in done.err
