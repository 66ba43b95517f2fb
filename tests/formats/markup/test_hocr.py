import json
import re
from pathlib import Path

import pytest

from .making import edited, hocr_page, text_in


def line(*words, title=""):
    spans = (
        f'<span class="ocrx_word" id="w{i}" title="bbox {100 * i} 0 {100 * i + 90} 20">{w}</span>'
        for i, w in enumerate(words)
    )
    return hocr_page(f'<span class="ocr_line" id="l" title="{title}">{" ".join(spans)}</span>')


def insides(source):
    return re.findall(
        r'class="ocrx_word"[^>]*>(.*?)</span>(?= <span class="ocrx_w|</span></d)', source
    )


def either(first, second):
    readings = f'<ins class="alt">{first}</ins><del class="alt">{second}</del>'
    return f'<span class="alternatives">{readings}</span>'


def test_the_first_alternative_is_the_text_and_the_others_stay(cli):
    source = line("to", either("tbe", "tbc"), "old", f"h{either('o', 'c')}use")
    assert text_in(source) == "to tbe old house"
    assert cli("correct", stdin=source).out == source.replace(">tbe<", ">the<")


def test_alternatives_that_hold_whole_words():
    word = '<span class="ocrx_word">{}</span>'.format
    source = hocr_page(
        f'<span class="ocr_line">{word("to")} {either(word("tbe"), word("tbe"))}</span>'
    )
    assert edited(source, {"tbe": "the"}) == source.replace("tbe", "the", 1)


def test_a_split_or_join_keeps_the_other_readings_once():
    source = line(either("ofthe", "often"), "govern", either("ment", "meat"))
    result = edited(source, {"ofthe": "of the", "govern ment": "government"})
    assert text_in(result) == "of the government"
    assert re.findall("<del.*?>(.*?)</del>", result) == ["often", "meat"]


def test_tesseracts_choices_are_not_text():
    choices = "<span class='ocrx_cinfo' id='lstm_choices_1'><span id='choice_1'>Y</span></span>"
    symbols = "<span class='ocr_symbol'><span class='ocrx_cinfo'>T</span></span>"
    assert text_in(line(f"To\n {choices}", f"us\n {symbols}")) == "To us"


@pytest.mark.parametrize(
    "holder", ['<span class="ocr_line">{}</span>', '<p class="ocr_par">{}</p>']
)
def test_styling_entities_and_spacing_stay_in_a_line_without_words(holder):
    text = (
        "\r\n  Tbe caf&eacute;&nbsp;<em>Marigold</em>  in <strong>tlie <i>rn</i>orning</strong>\r\n"
    )
    result = edited(hocr_page(holder.format(text)), {"Tbe": "The", "tlie rnorning": "the morning"})
    right = text.replace("Tbe", "The").replace("tlie", "the").replace(">rn<", ">m<")
    assert result == hocr_page(holder.format(right))


def test_a_line_break_parts_words():
    source = hocr_page('<p class="ocr_par">the gar-<br>den<BR/>gate</p>')
    assert text_in(source) == "the gar-\nden\ngate"


def test_styling_follows_a_split_and_a_join():
    source = line('<em id="e">of<b>the</b></em>', "govern", "<i>ment</i>")
    result = edited(source, {"ofthe": "of the", "govern ment": "government"})
    assert insides(result) == [
        '<em id="e">of</em>',
        '<em id="e_2"><b>the</b></em>',
        "govern<i>ment</i>",
    ]


def test_characters_keep_their_own_boxes():
    spelt = "".join(
        f"\n <span class='ocrx_cinfo' title='x_bboxes {i}'>{c}</span>"
        for i, c in enumerate("torne")
    )
    result = edited(line(spelt), {"torne": "to me"})
    assert text_in(result) == "to me"
    assert re.findall(r"x_bboxes (\d)'>(\w*)", result)[:2] == [("0", "t"), ("1", "o")]
    assert "></span>" not in result.replace("</span></span>", "").replace("></span></div", "")


def test_names_in_capitals():
    source = line("ofthe", "end").replace("span", "SPAN").replace(" id=", " ID=")
    source = source.replace(" title=", " TITLE=").replace("class=", "CLASS=")
    assert re.findall(
        r'ID="(w\w+)" TITLE="bbox (\d+) 0 (\d+)', edited(source, {"ofthe": "of the"})
    ) == [
        ("w0", "0", "33"),
        ("w0_2", "40", "90"),
        ("w1", "100", "190"),
    ]


def test_a_word_on_a_turned_line_is_divided_along_it():
    source = line("ofthe", title="textangle 90").replace("0 0 90 20", "0 0 20 90")
    assert re.findall(r"bbox ([\d ]+)", edited(source, {"ofthe": "of the"})) == [
        "0 57 20 90",
        "0 0 20 50",
    ]


def test_what_a_line_says_of_each_character_goes_when_they_shift():
    source = line("tlie", "tbe", title="cuts 1 2 3; bbox 0 0 9 9")
    assert 'title="cuts 1 2 3; bbox 0 0 9 9"' in edited(source, {"tbe": "the"})
    assert 'title="bbox 0 0 9 9"' in edited(source, {"tlie": "the"})


def test_links_follow_a_join():
    source = line("govern", "ment") + '<a href="#w1">see</a>'
    assert edited(source, {"govern ment": "government"}).endswith('<a href="#w0">see</a>')


def test_words_are_not_joined_over_loose_text():
    source = line("govern", "ment").replace("</span> <", "</span>, <")
    assert text_in(source) == "govern , ment"
    assert edited(source, {"govern , ment": "government"}) == source


@pytest.mark.parametrize(
    "body",
    [
        '<p><span class="ocr_line">Tbe end</span>\n' * 1500,
        '<span class="ocr_line">Tbe end\n' * 1500,
        *("<div>" * depth + '<span class="ocr_line">Tbe end</span>' for depth in (300, 30_000)),
        '<span class="ocrx_word">' + "<b>" * 1500 + "Tbe",
    ],
    ids=range(5),
)
def test_elements_left_open_and_deep_nesting(cli, body):
    source = '<html><body><div class="ocr_page">' + body
    assert edited(source, {"Tbe": "The"}) == source.replace("Tbe", "The")
    Path("a.hocr").write_text(source)
    assert json.loads(cli("evaluate", "a.hocr", "a.hocr", "--json").out)["words"] > 0
