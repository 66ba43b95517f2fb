"""Reading order, on lines placed by hand. Each line is named by its first word."""

import cmath

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrspell.layout.order import arrange
from ocrspell.layout.outline import Outline

HEIGHT, PITCH = 20, 26


def line(name, left, right, y, height=HEIGHT, text=" and so it runs on and on"):
    return Outline(np.array((left, right)) + 1j * y, np.full(2, float(height))), name + text


def column(name, left, right, top, count, **options):
    return [line(name, left, right, top + PITCH * i, **options) for i in range(count)]


def rows_of(lines, direction=1):
    outlines, texts = [o.moved(direction) for o, _ in lines], [text for _, text in lines]
    paragraphs = arrange(outlines, texts, direction)
    return ["+".join(texts[i].split()[0] for i in row) for rows in paragraphs for row in rows]


def order_of(lines, direction=1):
    rows = rows_of(lines, direction)
    return " ".join(row for row, before in zip(rows, [None, *rows], strict=False) if row != before)


@pytest.mark.parametrize("turn", [0, 0.3, 3.1])
def test_paragraph_gaps_that_line_up_do_not_cut_the_columns(turn):
    lines = [line("Title", 100, 700, 0, 40)]
    for name, left in (("b", 420), ("a", 0)):
        lines += column(name + "1", left, left + 380, 80, 5) + column(
            name + "2", left, left + 380, 262, 5
        )
    assert order_of(lines, cmath.exp(1j * turn)) == "Title a1 a2 b1 b2"


def test_columns_go_on_past_a_picture_and_its_caption():
    lines = [line("Figure", 150, 650, 420, 17)]
    for name, left in (("a", 0), ("b", 420)):
        lines += column(name + "1", left, left + 380, 0, 6) + column(
            name + "2", left, left + 380, 470, 6
        )
    assert order_of(lines) == "a1 Figure a2 b1 b2"


def test_a_heading_across_the_columns_starts_them_anew():
    lines = [line("Heading", 150, 650, 200, 34)]
    for name, left in (("a", 0), ("b", 420)):
        lines += column(name + "1", left, left + 380, 0, 6) + column(
            name + "2", left, left + 380, 260, 6
        )
    assert order_of(lines) == "a1 b1 Heading a2 b2"


def test_a_short_headline_opens_the_next_story():
    lines = (
        column("a", 0, 380, 0, 6) + column("b", 420, 800, 0, 6) + [line("Next", 0, 300, 210, 40)]
    )
    assert (
        order_of(lines + column("c", 0, 380, 270, 6) + column("d", 420, 800, 270, 6))
        == "a b Next c d"
    )


def test_columns_flow_round_a_pulled_quotation():
    lines = [line("quote", 280, 520, 160 + 40 * i, 30) for i in range(3)]
    lines += column("a", 0, 380, 0, 5) + column("a", 0, 240, 130, 6) + column("a", 0, 380, 286, 5)
    lines += (
        column("b", 420, 800, 0, 5) + column("b", 560, 800, 130, 6) + column("b", 420, 800, 286, 5)
    )
    assert order_of(lines) == "a quote b"


def test_a_running_head_and_foot_are_in_no_column():
    lines = column("a", 0, 380, 60, 9) + column("b", 420, 800, 60, 9)
    lines += [line("Journal", 0, 100, 0, text=""), line("Smith", 720, 800, 0, text="")]
    assert order_of([*lines, line("17", 0, 24, 330, text="")]) == "Journal+Smith a b 17"


def test_a_table_inside_a_column_keeps_its_rows():
    lines = column("a", 0, 380, 0, 4) + column("c", 0, 380, 230, 4) + column("d", 420, 800, 0, 13)
    lines += column("Item", 0, 120, 120, 3, text="") + column("12.50", 320, 380, 120, 3, text="")
    assert order_of(lines) == "a Item+12.50 c d"


def test_a_table_of_long_phrases_keeps_its_rows():
    phrase = {"text": " Has As Many Words As A Line Of Prose"}
    lines = [
        line(name, x, x + 300, 44 * i, **phrase)
        for i in range(6)
        for name, x in (("A", 0), ("B", 360))
    ]
    assert rows_of(lines) == ["A+B"] * 6


def test_an_index_and_lists_with_bullets_are_read_by_columns():
    names = "Acre Barn Cart Dock Eel Farm Gate Hay Inn Jug Kiln Loom".split()
    lines = [
        line(name, 300 * (i // 6), 300 * (i // 6) + 90, PITCH * (i % 6), text=", 12")
        for i, name in enumerate(names)
    ]
    assert rows_of(lines) == [f"{name}," for name in names]
    lists = column("•a", 0, 120, 0, 3, text=" Item") + column("•b", 300, 420, 0, 3, text=" Item")
    assert order_of(lists) == "•a •b"


def test_a_letter_is_read_from_the_top():
    lines = [line("Date", 600, 760, 0, text=""), *column("Address", 0, 200, 60, 3, text="")]
    assert order_of(lines + column("body", 0, 800, 200, 4)) == "Date Address body"


places = st.integers(0, 40).map(lambda n: 20 * n)


@given(st.lists(st.tuples(places, st.integers(5, 400), places, st.integers(8, 60)), max_size=40))
def test_every_piece_comes_once(boxes):
    lines = [line(str(i), x, x + width, y, height) for i, (x, width, y, height) in enumerate(boxes)]
    assert sorted(int(name) for row in rows_of(lines) for name in row.split("+")) == list(
        range(len(boxes))
    )


def test_the_last_lines_of_widely_spaced_columns_are_no_running_foot():
    lines = [
        line(name, left, left + 380, 36 * i)
        for name, left in (("a", 0), ("b", 420))
        for i in range(12)
    ]
    assert order_of(lines) == "a b"


def test_the_answers_of_a_form_stay_with_their_questions():
    lines = column("Q", 0, 300, 0, 9, text=" and the rest of the question:")
    lines += [line("A", 500, 540, PITCH * i - 4 - i % 3 * 2, text="") for i in (0, 1, 2, 5, 7)]
    assert rows_of(lines) == ["Q+A"] * 3 + ["Q", "Q", "Q+A", "Q", "Q+A", "Q"]
