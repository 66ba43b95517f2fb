from dataclasses import replace

import pytest

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.correction.settings import make_settings
from ocrspell.document import Box, Page, Word, blocks_of
from ocrspell.web.desk.doubts import USUAL, alternatives, fast_editor, with_doubts
from ocrspell.web.desk.places import filled, place_for, places_of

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
    return filled(replace(page, blocks=()), places)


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
