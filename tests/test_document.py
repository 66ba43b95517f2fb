import json

import pytest

from ocrspell import Box, Document, OcrspellError, Page, Word
from ocrspell.document import blocks_of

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
