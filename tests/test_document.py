import json
from dataclasses import replace

import pytest
from helpers import needs

from ocrspell import Block, Box, Document, OcrspellError, Page, Word
from ocrspell.document import Cell, blocks_of, line_of

WORD = Word("harbour", "barbour", Box(1, 2, 30, 12), 0.9)
PAGE = Page(tuple(blocks_of([[[WORD] * 9] * 40])), 600, 800, 3, unread=(Box(5, 6, 70, 80),))


def test_unread_areas_go_into_json_and_back():
    text = Document((PAGE,)).to_json()
    assert json.loads(text)["pages"][0]["unread"] == [[5, 6, 70, 80]]
    assert Document.from_json(text).pages == (PAGE,)


def test_a_repr_is_a_summary():
    assert repr(PAGE).startswith("<Page 3: 600 x 800 pixels, 40 lines, 1 unread, 'harbour harbour")
    assert repr(Document((PAGE,) * 50)).startswith("<Document: 50 pages, 'harbour harbour")
    assert max(len(repr(PAGE)), len(repr(Document((PAGE,) * 50)))) < 120
    assert repr(Document(())) == "<Document: 0 pages>"


@pytest.mark.parametrize(
    "text", ["[" * 100_000, Document((PAGE,)).to_json().replace('"harbour"', "7")], ids=range(2)
)
def test_other_json_is_refused(text):
    with pytest.raises(OcrspellError, match="not the JSON"):
        Document.from_json(text)


def word(text, left, top):
    return Word(text, text, Box(left, top, left + 40, top + 10), 1.0)


def table():
    lines = (
        line_of([word("Tides", 50, 0)]),
        line_of([word("High", 0, 20), word("6:10", 100, 20)]),
        line_of([word("water", 0, 32)]),
        line_of([word("Low", 0, 50)]),
    )
    high, time = (line_of([each]) for each in lines[1].words)
    cells = (
        Cell(lines[:1], Box(0, 0, 140, 15), 0, 0, column_span=2, is_header=True),
        Cell((high, lines[2]), Box(0, 15, 70, 45), 1, 0),
        Cell((time,), Box(70, 15, 140, 45), 1, 1),
        Cell(lines[3:], Box(0, 45, 70, 60), 2, 0),
        Cell((), Box(70, 45, 140, 60), 2, 1),
    )
    return Block(lines, Box(0, 0, 140, 60), "table", cells=cells)


def test_a_tables_rows_make_a_data_frame():
    rows = table().rows
    assert rows == [["Tides", "Tides"], ["High water", "6:10"], ["Low", ""]]
    assert needs("pandas").DataFrame(rows).shape == (3, 2)


def test_kinds_cells_and_languages_go_into_json_and_back():
    heading = replace(PAGE.blocks[0], kind="heading", level=2, script="Latn", lang="en")
    page = Page((heading, table()), 600, 800, script="Latn", lang="en", unread_scripts=("Cyrl",))
    text = Document((page,)).to_json()
    assert json.loads(text)["pages"][0]["blocks"][1]["rows"] == table().rows
    assert Document.from_json(text).pages == (page,)


def test_cells_follow_edits_of_their_words():
    title, (high, time), _, low = (line.words for line in table().lines)
    halves = [
        replace(time, text=text, box=Box(x, 20, x + 18, 30))
        for text, x in (("6", 100), ("am", 122))
    ]
    edited = table().with_words([title, [high, *halves], [], [*low, word("0:25", 100, 50)]])
    assert edited.rows == [["Tides", "Tides"], ["High", "6 am"], ["Low", "0:25"]]
