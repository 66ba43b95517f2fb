"""Printed rules part columns and stories, and are never read as text."""

import textwrap

import pytest
from helpers import font
from PIL import Image, ImageDraw

from ocrspell import read
from ocrspell.layout.finding import find_lines

WORDS = (
    "the council met on the first day of the month to hear what the harbour master had to say "
    "about the new wall and the price of coal which has risen again since the winter storms"
)
WIDTH, SIZE, PITCH = 300, 20, 24


def justified(draw, words, left, top, lines):
    """Fills the measure, so that only the rule parts it from the next column. Gives the text."""
    wrapped = textwrap.wrap(" ".join(words * 9), 29)[:lines]
    for i, line in enumerate(wrapped):
        own, x = line.split(), left
        space = (WIDTH - sum(map(font(SIZE).getlength, own))) / (len(own) - 1)
        for word in own:
            draw.text((x, top + PITCH * i), word, 0, font(SIZE))
            x += font(SIZE).getlength(word) + space
    return " ".join(wrapped)


def newspaper(gutter, stories):
    image = Image.new("L", (3 * (WIDTH + gutter) + 50, 40 + 265 * stories), 255)
    draw, texts = ImageDraw.Draw(image), []
    for story in range(stories):
        top = 20 + 265 * story
        if story:
            draw.line((25, top - 11, image.width - 30, top - 11), 0, 2)
        for i in range(3):
            left = 25 + i * (WIDTH + gutter)
            texts.append(justified(draw, WORDS.split()[5 * (3 * story + i) :], left, top, 10))
            if i:
                draw.line((left - gutter / 2, top, left - gutter / 2, top + 240), 0)
    return image, " ".join(texts)


@pytest.mark.parametrize("gutter", [8, 20])
@pytest.mark.parametrize("turn", [0, 1.5])
def test_a_vertical_rule_parts_columns_however_narrow_the_gutter(gutter, turn):
    image, text = newspaper(gutter, 1)
    image = image.rotate(turn, Image.Resampling.BICUBIC, True, fillcolor=255)
    assert read(image).text.split() == text.split()


def test_a_horizontal_rule_ends_the_stories_above_it():
    image, text = newspaper(14, 2)
    assert read(image).text.split() == text.split()


def test_rules_are_given_in_the_pixels_of_the_image():
    image, _ = newspaper(14, 2)
    rules = find_lines(image.convert("L")).graphics.rules
    (across,) = [rule for rule in rules if abs((rule.end - rule.start).real) > WIDTH]
    assert abs(across.start - (25 + 274j)) < 12 and abs(across.end.real - image.width + 30) < 12


def test_the_edges_of_tight_boxes_are_not_read_but_a_typed_bar_is():
    rows = [("Item", "Ill", "11"), ("Milk", "lid", "17"), ("Mill", "Isle", "1")]
    image = Image.new("L", (420, 230), 255)
    draw = ImageDraw.Draw(image)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            draw.rectangle((30 + 70 * j, 20 + 40 * i, 100 + 70 * j, 60 + 40 * i), None, 0, 2)
            draw.text((36 + 70 * j, 25 + 40 * i), cell, 0, font(26))
    draw.text((30, 170), "Home | News | Contact", 0, font(26))
    *cells, menu = (line.text for line in read(image).pages[0].lines)
    assert len(cells) == 3 and "|" not in "".join(cells) and menu == "Home | News | Contact"


def test_a_blank_to_fill_in_is_no_underscore_but_a_typed_one_is():
    image = Image.new("L", (620, 260), 255)
    draw, labels = ImageDraw.Draw(image), ["Address", "Zip code", "Date of birth"]
    for i, label in enumerate(labels):
        draw.text((20, 50 + 50 * i), label, 0, font(26), anchor="ls")
        draw.line((21 + font(26).getlength(label), 54 + 50 * i, 590, 54 + 50 * i), 0, 2)
    draw.text((20, 210), "_open or class_", 0, font(26), anchor="ls")
    assert read(image).text.split() == " ".join([*labels, "_open or class_"]).split()
