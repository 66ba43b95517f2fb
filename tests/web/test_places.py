import math
from dataclasses import replace

import pytest

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.correction.settings import make_settings
from ocrspell.document import Box, Cell, Page, Word, blocks_of
from ocrspell.web.desk.doubts import alternatives, fast_editor, joined_over_line_end, with_doubts
from ocrspell.web.desk.places import USUAL, filled, place_for, places_of

from .scripted import PAGES, UNREAD


def page_of(*lines, confidence=1.0):
    rows = [
        [
            Word(text, text, Box(100 * i, 50 * n, 100 * i + 90, 50 * n + 30), confidence)
            for i, text in enumerate(line.split())
        ]
        for n, line in enumerate(lines)
    ]
    return Page(tuple(blocks_of([rows])), 1000, 1000)


def with_fixes(page, fixes):
    places = [replace(place, fix=fixes.get(i)) for i, place in enumerate(places_of(page))]
    return filled(page, places)


@pytest.mark.parametrize("page", PAGES)
def test_a_page_without_decisions_comes_back_as_it_was(page):
    assert with_fixes(page, {}) == page


def test_a_split_word_is_one_place():
    boxes = divide(Box(0, 0, 200, 30), ["of", "the"])
    words = [Word("of", "ofthe", boxes[0], 0.9), Word("the", "", boxes[1], 0.9)]
    page = Page(tuple(blocks_of([[words]])), 200, 30)
    assert [(place.text, place.raw) for place in places_of(page)] == [("of the", "ofthe")]
    assert with_fixes(page, {}) == page


def test_joining_and_removing_keep_the_raw_reading():
    page = page_of("| follow ing day ^")
    done = with_fixes(page, {0: "", 1: "following", 2: "", 4: ""})
    assert (done.text, done.raw_text) == ("following day", page.raw_text)
    assert [word.box for word in done.lines[0].words] == [(100, 0, 290, 30), (300, 0, 390, 30)]


def test_what_is_typed_into_an_unread_area_fills_it_line_by_line():
    done = with_fixes(PAGES[1], {13: "one two\nthree"})
    assert (done.text, done.unread) == (PAGES[1].text + "\n\none two\nthree", ())
    first, second = done.blocks[-1].lines
    assert first.box.bottom <= second.box.top
    assert done.blocks[-1].box == UNREAD


def test_an_area_between_two_lines_stays_in_their_paragraph():
    places = places_of(page_of("one two", "five six"))
    index, place = place_for(Box(0, 32, 190, 48), places, 0)
    places.insert(index, replace(place, fix="three four"))
    assert filled(Page((), 1000, 1000), places).text == "one two\nthree four\nfive six"


def test_on_a_page_that_is_upside_down_a_lower_area_comes_first():
    page = replace(page_of("one two"), unread=(Box(0, 100, 190, 130),))
    assert [places_of(replace(page, angle=angle))[0].raw for angle in (0, 180)] == ["one", ""]


def doubted(page, **settings):
    places = with_doubts(places_of(page), fast_editor(make_settings(**settings)))
    return [place.text for place in places if place.urgency >= USUAL]


def test_a_word_that_no_list_has_needs_a_look():
    page = page_of("the sailor’s extraor-", "dinary Zorblat, didn't 42")
    assert doubted(page) == ["Zorblat,"]
    assert doubted(page, words=["Zorblat"]) == []
    assert doubted(page_of("l’ordre d'un arc-", "en-ciel aujourd'hui"), lang="fr") == []
    assert doubted(page_of("Leuchtturmfenster Leuchtturmfcnster"), lang="de") == [
        "Leuchtturmfcnster"
    ]


def test_a_number_is_doubted_sooner_than_a_common_word():
    assert doubted(page_of("about 1843 ships.", confidence=0.92)) == ["1843"]


def test_alternatives_keep_the_marks_and_leave_numbers_alone():
    word, number = places_of(page_of("(wheather), 1543."))
    editor = fast_editor(make_settings())
    assert {"(weather),", "(whether),", "(wheather)."} <= set(alternatives(word, editor))
    assert alternatives(number, editor) == []


def with_areas(page, *areas):
    places = places_of(page)
    for box, text in areas:
        index, place = place_for(Box(*box), places, page.angle)
        places.insert(index, replace(place, fix=text))
    return filled(page, places)


def without(page, *texts):
    rows = [[word for word in line.words if word.text not in texts] for line in page.lines]
    return replace(page, blocks=tuple(blocks_of([rows])))


@pytest.mark.parametrize("angle", [0, 3, 90, 180, -90])
@pytest.mark.parametrize("missed", ["b c", "a d", "e f g", "g f e", "f h", "i", "h i j", "j i h"])
def test_areas_stand_where_they_are_on_the_page(missed, angle):
    def turned(word):
        x, y = (word.box.left + word.box.right) / 2, (word.box.top + word.box.bottom) / 2
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        x, y = round(500 + x * cos + y * sin), round(500 + y * cos - x * sin)
        across, down = (15, 45) if abs(angle) == 90 else (45, 15)
        return replace(word, box=Box(x - across, y - down, x + across, y + down))

    lines = page_of("a b c d", "e f g", "h i j").lines
    page = Page(
        tuple(blocks_of([[map(turned, line.words) for line in lines]])), 1000, 1000, 1, angle
    )
    boxes = {word.text: word.box for word in page.blocks[0].words}
    done = with_areas(without(page, *missed.split()), *((boxes[t], t) for t in missed.split()))
    assert [line.text for line in done.lines] == ["a b c d", "e f g", "h i j"]


def test_an_area_below_a_short_last_line_comes_after_it():
    page = page_of("one two three four five six", "seven.")
    lower, upper = ((500, 150, 590, 180), "nine"), ((500, 100, 590, 130), "eight")
    assert with_areas(page, lower, upper).text.split()[-3:] == ["seven.", "eight", "nine"]


def test_an_area_keeps_to_its_column():
    rows = [line.words for line in page_of("a b d e", "c c f g", "c c h i").lines]
    columns = [[row[:2] for row in rows], [rows[0][2:], rows[2][2:]]]
    page = Page(tuple(blocks_of(columns)), 1000, 1000)
    assert with_areas(page, ((200, 50, 390, 80), "f g")).blocks[1].text == "d e\nf g\nh i"
    left = replace(page, blocks=page.blocks[:1])
    assert with_areas(left, ((200, 0, 390, 130), "d\nh")).text == left.text + "\n\nd\nh"


def test_the_kinds_of_blocks_and_the_cells_of_tables_outlive_edits():
    table = page_of("Name Age", "Anne 3l").blocks[0]
    cells = tuple(
        Cell((replace(line, words=(word,)),), word.box, row, column)
        for row, line in enumerate(table.lines)
        for column, word in enumerate(line.words)
    )
    page = Page((replace(table, kind="table", cells=cells),), 1000, 1000)
    (done,) = with_fixes(page, {1: "", 2: "Anne Lee", 3: "31"}).blocks
    assert (done.kind, done.rows) == ("table", [["Name", ""], ["Anne Lee", "31"]])


@pytest.mark.parametrize(
    ("head", "tail", "whole"),
    [
        ("Home-", "owners", "Homeowners"),
        ("(self-", "made),", "(self-made),"),
        ("extraor¬", "dinary", "extraordinary"),
        ("Anglo-", "Saxon", "Anglo-Saxon"),
        ("1914-", "1918", "1914-1918"),
        ("mother-in-", "law", "mother-in-law"),
    ],
)
def test_a_hyphen_at_a_line_end_stays_if_it_is_the_words_own(head, tail, whole):
    assert joined_over_line_end(head, tail, fast_editor(make_settings())) == whole
