"""Signs, points and dashes, whose loss changes a value; and print that no font gives."""

import numpy as np
import pytest
from helpers import LINES, PAGE, font
from PIL import Image, ImageDraw

from ocrspell import read


def lines_of(image):
    return [line.text for line in read(image).pages[0].lines]


def table(rows, size, ruled=False):
    """A leading hyphen is drawn as a minus sign, which the font lacks."""
    width, pitch = 7 * size, 1.8 * size
    image = Image.new("L", (width * len(rows[0]) + 2 * size, round(pitch * (len(rows) + 1))), 255)
    draw = ImageDraw.Draw(image)
    for i, row in enumerate(rows):
        y = pitch * (i + 1.2)
        for j, cell in enumerate(row):
            digits, right = cell[1:] if cell[:1] == "-" and cell[1:] else cell, width * (j + 1)
            draw.text((right, y), digits, 0, font(size), "rs")
            if digits != cell:
                end = right - font(size).getlength(digits) - 0.06 * size
                draw.line((end - 0.45 * size, y - 0.3 * size, end, y - 0.3 * size), 0, size // 14)
            if ruled:
                draw.rectangle(
                    (right - width + size, y - 1.2 * size, right + size, y + 0.6 * size), None, 0
                )
    return image


FIGURES = [
    ("Station", "Lowest", "Change"),
    ("Harbour", "-3.5", "-0.1"),
    ("Airport", "-14.0", "0.7"),
    ("Castle", "0.25", "-1"),
]
DASHES = [
    ("Room", "Monday", "Friday"),
    ("Library", "-", "open"),
    ("Kitchen", "closed", "-"),
    ("Garden", "-", "-"),
]


@pytest.mark.parametrize("ruled", [False, True])
@pytest.mark.parametrize("size", [18, 30, 56])
@pytest.mark.parametrize("rows", [FIGURES, DASHES], ids=["minus signs", "lone dashes"])
def test_a_table_keeps_its_signs(rows, size, ruled):
    assert lines_of(table(rows, size, ruled)) == [" ".join(row) for row in rows]


# Five by seven dots: a row of five bits for each character of the string, in base 32.
DOTS = {"A": "ehhvhhh", "C": "ehggghe", "D": "uhhhhhu", "E": "vgguggv", "K": "hikokih"}
DOTS |= {"L": "ggggggv", "O": "ehhhhhe", "P": "uhhuggg", "S": "fgge11u", "T": "v444444"}
DOTS |= {"1": "4c4444e", "2": "eh1248v", "5": "vgu11he", "8": "ehhehhe", " ": "0"}


@pytest.mark.parametrize("pitch", [4, 7])
def test_dot_matrix_print(pitch):
    lines = ["PACKED 28 OCT", "SEALED AT DOCK 15"]
    image = Image.new("L", (115 * pitch, 30 * pitch), 235)
    for i, line in enumerate(lines):
        for j, character in enumerate(line):
            bits = [
                [int(row, 32) >> bit & 1 for bit in range(4, -1, -1)] for row in DOTS[character]
            ]
            for y, x in (pitch * (np.argwhere(bits) + (5 + 12 * i, 5 + 6 * j))).tolist():
                ImageDraw.Draw(image).ellipse((x, y, x + 0.7 * pitch, y + 0.7 * pitch), 20)
    assert lines_of(image) == lines


@pytest.mark.parametrize("reading", ["308.5", "-27.9", "6.42"])
def test_a_seven_segment_display(reading):
    segments = {"a": (6, 0, 34, 7), "b": (33, 7, 40, 36), "c": (33, 43, 40, 72)}
    segments |= {
        "d": (6, 72, 34, 79),
        "e": (0, 43, 7, 72),
        "f": (0, 7, 7, 36),
        "g": (6, 36, 34, 43),
    }
    lit = "abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg".split()
    image, x = Image.new("L", (330, 130), 190), 40
    draw = ImageDraw.Draw(image)
    for character in reading:
        if character == ".":
            draw.rectangle((x - 15, 97, x - 8, 104), 25)
            continue
        for name in "g" if character == "-" else lit[int(character)]:
            draw.rectangle(np.add(segments[name], (x, 25, x, 25)).tolist(), 25)
        x += 62
    assert read(image).text == reading


def test_turned_column_heads_come_before_their_rows():
    heads = ["Morning", "Afternoon", "Evening"]
    rows = [("Museum", "yes", "yes", "no"), ("Theatre", "no", "yes", "yes")]
    image = Image.new("L", (520, 340), 255)
    draw = ImageDraw.Draw(image)
    for j, head in enumerate(heads):
        label = Image.new("L", (150, 40), 255)
        ImageDraw.Draw(label).text((6, 4), head, 0, font(26))
        image.paste(label.rotate(90, expand=True), (225 + 90 * j, 30))
        draw.line((200 + 90 * j, 20, 200 + 90 * j, 310), 0)
    for i, row in enumerate(rows):
        draw.line((20, 190 + 60 * i, 470, 190 + 60 * i), 0)
        for cell, x in zip(row, (30, 222, 312, 402), strict=True):
            draw.text((x, 204 + 60 * i), cell, 0, font(26))
    assert lines_of(image) == [" ".join(row) for row in (heads, *rows)]


def test_struck_through_words():
    image = Image.new("L", (760, 210), 255)
    draw = ImageDraw.Draw(image)
    for i, line in enumerate(LINES):
        draw.text((20, 44 + 44 * i), line, 0, font(28), "ls")
    for i, start, end in ((0, 10, 28), (2, 0, len(LINES[2]))):
        left, right = (20 + font(28).getlength(LINES[i][:n]) for n in (start, end))
        draw.line((left, 36 + 44 * i, right, 36 + 44 * i), 0, 2)
    assert read(image).text == PAGE


def test_one_letter_to_a_box():
    fields = [("Name", "MARGARET"), ("Number", "5903127")]
    image = Image.new("L", (700, 190), 255)
    draw = ImageDraw.Draw(image)
    for i, (label, value) in enumerate(fields):
        draw.text((24, 64 + 76 * i), label, 0, font(26), "ls")
        for j, character in enumerate(value.ljust(10)):
            draw.rectangle((200 + 42 * j, 32 + 76 * i, 242 + 42 * j, 76 + 76 * i), None, 0)
            draw.text((221 + 42 * j, 65 + 76 * i), character, 0, font(30), "ms")
    assert lines_of(image) == [" ".join(field) for field in fields]


@pytest.mark.parametrize("tracking", [0.3, 0.6, 0.9])
def test_a_letter_spaced_running_head_loses_no_letter(tracking):
    head, x = "A VISIT TO THE ISLAND", 60.0
    image = Image.new("L", (820, 300), 255)
    draw = ImageDraw.Draw(image)
    for character in head:
        draw.text((x, 30), character, 0, font(20))
        x += font(20).getlength(character) + 20 * tracking
    draw.text((40, 100), PAGE, 0, font(28), spacing=14)
    assert lines_of(image)[0].replace(" ", "") == head.replace(" ", "")
