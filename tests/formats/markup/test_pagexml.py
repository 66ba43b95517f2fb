import re

import pytest

from .making import edited, page_page, reading, text_in


def region(lines, text=None, tags="", name="TextRegion"):
    rows = "".join(f'<TextLine custom="{tags}">{reading(line)}</TextLine>' for line in lines)
    return f"<{name}>{rows}{reading(text) if text else ''}</{name}>"


def texts(source):
    return re.findall("<Unicode>(.*?)</Unicode>", source, re.S)


FIXES = {"Tbe": "The", "rnorn": "morn", "tbe": "the", "j": "", "goverment": "government"}


@pytest.mark.parametrize(
    ("whole", "right"),
    [
        ("Tbe rnorning tbe j goverment", "The morning the government"),
        ("Tbe rnorn-\r\ning  tbe j goverment", "The morn-\r\ning  the government"),
        ("Tbe rnorn¬ ing tbe j goverment", "The morn¬ ing the government"),
        ("The morning tbe government", "The morning the government"),
        ("Page 7\nTbe rnorning tbey j goverment", "Page 7\nThe morning tbey government"),
        ("ing tbe j goverment", "ing the government"),
        ("Quite another jolly text", "Quite another jolly text"),
    ],
)
def test_a_regions_text_follows_its_lines(whole, right):
    source = page_page(region(["Tbe rnorn-", "ing tbe j goverment"], whole))
    assert texts(edited(source, FIXES)) == ["The morn-", "ing the government", right]


def test_nested_regions_and_table_cells():
    inner = region(["Tbe end"], "Tbe end") + region([], "of tbe day")
    table = f"<TableRegion>{region(['tbe cell'], name='TableCell')}</TableRegion>"
    source = page_page(f"<TextRegion>{inner}{reading('Tbe end of tbe day')}</TextRegion>{table}")
    assert text_in(source) == "Tbe end\n\nof tbe day\n\ntbe cell"
    assert edited(source, FIXES) == source.replace("Tbe", "The").replace("tbe", "the")


def test_the_lines_of_a_region_without_line_elements():
    assert text_in(page_page(region([], "the gar-\r\nden"))) == "the gar-\nden"


def test_plain_text_follows_and_other_readings_stay():
    readings = (
        '<TextEquiv index="2"><Unicode>tbe cafe</Unicode></TextEquiv><TextEquiv index="1">'
        "<PlainText>{0} cafe</PlainText><Unicode><![CDATA[{0} café]]></Unicode></TextEquiv>"
    )
    before, after = (
        page_page(f"<TextRegion>{readings.format(w)}</TextRegion>") for w in ("tbe", "the")
    )
    assert edited(before, FIXES) == after


def tagged(text, *marked):
    spans = (f"place {{offset:{text.index(part)}; length:{len(part)};}}" for part in marked)
    return " ".join(("readingOrder {index:0;}", *spans))


@pytest.mark.parametrize(
    ("marked", "right"),
    [
        ("Bristol", ["Bristol"]),
        ("rnorning", ["morning"]),
        ("tlie rnorning j we", ["the morning we"]),
        ("rode", ["rode"]),
        ("to", ["to"]),
        ("ath", ["Bath"]),
        ("j", []),
    ],
)
def test_tags_follow_their_text(marked, right):
    old, new = (
        " In tlie rnorning j we rode toBristol &amp; ath",
        " In the morning we rode to Bristol & Bath",
    )
    source = page_page(region([old], tags=tagged(old.replace("&amp;", "&"), marked)))
    fixes = {
        "tlie": "the",
        "rnorning": "morning",
        "j": "",
        "toBristol": "to Bristol",
        "ath": "Bath",
    }
    assert edited(source, fixes) == page_page(
        region([new.replace("&", "&amp;")], tags=tagged(new, *right))
    )


def test_what_is_tagged_as_printed_so_stays():
    source = page_page(region(["tbe goverment"], tags="sic {offset:4; length:9;}"))
    assert texts(edited(source, FIXES)) == ["the goverment"]


def test_words_keep_their_tags_numbers_style_and_relations():
    words = "".join(
        f'<Word id="w{i}" custom="readingOrder {{index:{i};}}{tags}">{reading(text)}'
        '<TextStyle bold="true"/></Word>'
        for i, (text, tags) in enumerate(
            [
                ("toBath", " place {offset:2; length:4;}"),
                ("we", ""),
                ("ro", ""),
                ("de", " b {offset:0; length:2;}"),
            ]
        )
    )
    source = page_page(
        f'<RegionRef regionRef="w3"/><TextRegion><TextLine>{words}</TextLine></TextRegion>'
    )
    result = edited(source, {"toBath": "to Bath", "ro de": "rode"})
    assert re.findall('id="(.*?)" custom="(.*?)"', result) == [
        ("w0", "readingOrder {index:0;}"),
        ("w0_2", "readingOrder {index:1;} place {offset:0; length:4;}"),
        ("w1", "readingOrder {index:2;}"),
        ("w2", "readingOrder {index:3;} b {offset:2; length:2;}"),
    ]
    assert result.count("<TextStyle") == 4
    assert 'regionRef="w2"' in result
