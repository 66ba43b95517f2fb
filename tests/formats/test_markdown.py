import html
import re
from dataclasses import replace
from itertools import count, islice

import pytest
from helpers import needs
from hypothesis import given, settings
from hypothesis import strategies as st
from test_document import table

from ocrspell import Block, Box, Cell, Document, Page, Word
from ocrspell.document import line_of, union
from ocrspell.formats.writers import write_pages

FULL = "The ferry leaves the harbour at seven each morning"


def block(*texts, kind="paragraph", level=0, left=0, top=0):
    """In characters ten pixels wide."""
    lines = tuple(
        line_of(
            [
                Word(m[0], m[0], Box(left + 10 * m.start(), y, left + 10 * m.end(), y + 16), 1.0)
                for m in re.finditer(r"\S+", text)
            ]
        )
        for text, y in zip(texts, count(top, 20))
    )
    return Block(lines, union(line.box for line in lines), kind, level)


def markdown(*pages):
    numbered = (Page(tuple(blocks), 1200, 800, n) for n, blocks in enumerate(pages, 1))
    return Document(tuple(numbered)).to_markdown()


def rendered(source):
    parser = needs("markdown_it").MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return parser.render(source)


@pytest.mark.parametrize(
    ("head", "tail", "joined"),
    [
        ("cross-", "ing", "crossing"),
        ("coal-", "laden", "coal-laden"),
        ("Anglo-", "Norse", "Anglo-Norse"),
        ("1884-", "1962", "1884-1962"),
        ("pre-", "and", "pre- and"),
    ],
)
def test_lines_are_unwrapped_and_words_made_whole(head, tail, joined):
    assert markdown([block(f"{FULL} {head}", f"{tail} so on.")]) == f"{FULL} {joined} so on.\n"


def test_a_paragraph_goes_on_across_columns_pages_and_what_interrupts_it():
    first = [
        block(FULL, FULL, top=600),
        block("and comes back from the island just after the after-", left=600),
        block("1 A note.", kind="footnote", top=700),
        block("17", kind="page_footer", top=760),
    ]
    second = [block("Ferries", kind="page_header"), block("noon tide has turned.", top=50)]
    assert markdown(first, second) == (
        f"{FULL} {FULL} and comes back from the island just after the afternoon tide has turned."
        "\n\n1 A note.\n"
    )


def test_a_finished_paragraph_does_not_go_on():
    assert markdown([block(FULL, "and returns.")], [block(FULL, "again.")]).count("\n\n") == 1


@pytest.mark.parametrize(
    "lines",
    [
        ["Ada Keeper", "12 Harbour Road", "Gannet Point", "ada@example.org"],
        [
            "The tide comes in across the level sand at evening,",
            "And all the boats that lay aground begin to swing,",
            "While one by one the harbour lamps are being lit",
            "For those who sail and those who only wait and sit.",
        ],
        ["the tide", "comes in across the level sand", "and boats", "begin to swing", "at last"],
    ],
    ids=["address", "verse", "free verse"],
)
def test_verse_and_addresses_keep_their_lines(lines):
    assert rendered(markdown([block(*lines)])) == "<p>" + "<br />\n".join(lines) + "</p>\n"


def test_items_keep_their_numbers():
    texts = ["3. Three", "4. Four", "9. Nine", "(a) Letter", "• Bullet"]
    items = [block(text, kind="list_item", level=1) for text in texts]
    assert markdown(items) == "3. Three\n4. Four\n- 9\\. Nine\n- (a) Letter\n- Bullet\n"


def test_a_table_with_spans_is_html():
    assert markdown([table()]).splitlines() == [
        "<table>",
        '<tr><th colspan="2">Tides</th></tr>',
        "<tr><td>High water</td><td>6:10</td></tr>",
        "<tr><td>Low</td><td></td></tr>",
        "</table>",
    ]


def one_cell(text, span):
    own = block(text)
    return replace(own, kind="table", cells=(Cell(own.lines, own.box, 0, 0, 1, span),))


PIECES = [
    *"*#|<>_`~\\[]()!&=+:-a1",
    " ",
    " ",
    "**",
    "```",
    "1.",
    "2.",
    "<b>",
    "&amp;",
    "---",
    "x y",
]
MARKED = st.lists(st.sampled_from(PIECES), min_size=1, max_size=9).map("".join).filter(str.strip)
WRITTEN_AS = {
    "paragraph": (block, {"p"}),
    "lines": (lambda text: block("A", text.strip(), "B | C"), {"p", "br"}),
    "heading": (lambda text: block(text, kind="heading", level=2), {"h2"}),
    "item": (lambda text: block(f"• {text}", kind="list_item"), {"ul", "li"}),
    "code": (lambda text: block(text, kind="code"), {"pre", "code"}),
    "pipe table": (lambda text: one_cell(text, 1), {"table", "thead", "tr", "th"}),
    "HTML table": (lambda text: one_cell(text, 2), {"table", "tr", "td"}),
}


@pytest.mark.parametrize("name", WRITTEN_AS)
@settings(max_examples=150)
@given(text=MARKED)
def test_the_documents_own_marks_stay_text(name, text):
    make, tags = WRITTEN_AS[name]
    page = rendered(markdown([own := make(text)]))
    assert set(re.findall(r"<(\w+)", page)) <= tags
    shown = html.unescape(re.sub("<[^>]*>", "", page))
    if name == "lines":  # a hyphen at a line's end may join it to the next
        assert re.sub(r"[\s-]", "", shown) == re.sub(r"[\s-]", "", own.text)
    else:
        assert shown.split() == text.split()


def test_marks_that_mean_nothing_are_not_escaped():
    text = "p < 0.05** for snake_case & #1 [2]"
    assert markdown([block(text)]) == text + "\n"


@pytest.mark.parametrize(
    "each", [block(FULL.lower(), FULL.lower()), table()], ids=["prose", "table"]
)
def test_pages_are_written_as_they_come(each):
    endless = (Page((each,), 600, 800, number) for number in count(1))
    assert len(list(islice(write_pages(endless, "markdown", ""), 3))) == 3
