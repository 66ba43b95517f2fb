from collections import Counter

import pytest
from helpers import PAGE, drawn
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from typesetting import PROSE, lines, pdf, rule, text

from ocrspell import Box, Document, OcrspellError, Page, Word, read
from ocrspell.document import blocks_of
from ocrspell.layout.graphics import Graphics
from ocrspell.structure.labelling import label_page
from ocrspell.structure.repeats import with_repeats_marked

CODE = ["def fare(age):", "    if age < 16:", "        return price_of(child)", "    return 12.5"]
REPORT = (
    text("Journal of Island Transport, vol. 3", 72, 40, 8)
    + text("Ferries of the North", 72, 100, 20, "bold")
    + lines(PROSE, 125)
    + text("Tickets", 72, 190, 13, "bold")
    + lines(PROSE, 208)
    + lines(["• Single tickets", "• Return tickets"], 266)
    + lines(["1. For a day", "2. For a week"], 290, x=92)
    + text("Children", 72, 330, 10, "bold")
    + lines(PROSE, 342)
    + lines(CODE, 405, font="mono")
    + text("Figure 1: The harbour at dawn.", 72, 560)
    + lines(PROSE, 600)
    + rule(72, 690, 200, 690)
    + text("1 The timetable is that of last year.", 72, 702, 8)
    + text("17", 300, 755)
)
KINDS = [
    ("page_header", 0),
    ("heading", 1),
    ("paragraph", 0),
    ("heading", 2),
    ("paragraph", 0),
    *[("list_item", 1)] * 2,
    *[("list_item", 2)] * 2,
    ("heading", 3),
    ("paragraph", 0),
    ("code", 0),
    ("caption", 0),
    ("paragraph", 0),
    ("footnote", 0),
    ("page_footer", 0),
]


def kinds_of(page):
    return [block.kind for block in page.blocks]


@pytest.mark.parametrize("force_ocr", [False, True])
def test_each_part_of_a_page_gets_its_kind(force_ocr):
    (page,) = read(pdf(REPORT), force_ocr=force_ocr, raw=True).pages
    assert [(block.kind, block.level) for block in page.blocks] == KINDS


def test_markdown_leaves_out_the_margins_and_plain_text_keeps_them():
    document = read(pdf(REPORT))
    assert document.text.startswith("Journal") and document.text.endswith("17")
    markdown = document.to_markdown()
    assert markdown.startswith("# Ferries of the North\n\n" + " ".join(PROSE) + "\n\n## Tickets\n")
    assert "- Single tickets\n- Return tickets\n  1. For a day\n  2. For a week\n" in markdown
    assert "\n".join(("```", *CODE, "```")) in markdown
    assert markdown.endswith("\n\n1 The timetable is that of last year.\n")


@pytest.mark.parametrize(
    "edge",
    [
        text("and so the matter was closed.", 72, 50),
        text("3. Results", 72, 50, 10, "bold"),
        lines(["12 Harbour Road", "Gannet Point", "Tel. 555 0100"], 40, x=420),
        text("Yours sincerely,", 320, 700) + text("Ada Keeper", 320, 745),
        text("• the last of the items", 72, 745),
    ],
    ids=["end of a paragraph", "heading", "address", "signature", "item"],
)
def test_content_near_the_edge_is_no_running_head(edge):
    (page,) = read(pdf(lines(PROSE * 11, 110) + edge)).pages
    assert not {"page_header", "page_footer"} & set(kinds_of(page))


def test_a_label_over_the_title_is_a_running_head():
    label = text("ISLAND LIFE", 72, 35, 10, "bold")
    title = text("Ferries of the North", 72, 110, 24, "bold")
    (page,) = read(pdf(label + title + lines(PROSE * 11, 140))).pages
    assert kinds_of(page)[:2] == ["page_header", "heading"]


def test_a_table_does_not_take_in_the_running_foot():
    rows = [("Route", "Fare"), ("North", "12"), ("South", "9"), ("Island", "15")]
    table = text("Harbour timetable 2019", 72, 765) + text("17", 400, 765)
    for i, (name, fare) in enumerate(rows):
        table += text(name, 72, 685 + 15 * i) + text(fare, 400, 685 + 15 * i)
    (page,) = read(pdf(lines(PROSE * 11, 110) + table)).pages
    assert kinds_of(page)[-2:] == ["table", "page_footer"]
    assert page.blocks[-2].rows == [list(row) for row in rows]


def test_a_clipping_has_no_margins():
    assert "Notice 12" in read(drawn(f"Notice 12\n\n{PAGE}"), raw=True).to_markdown()


def test_a_typewritten_page_is_not_code():
    page = lines(PROSE, 120, size=9, font="mono") + lines(PROSE, 190, size=9, font="mono")
    assert kinds_of(read(pdf(page)).pages[0]) == ["paragraph"] * 2


def kinds_at_top(heads, bodies):
    pages = (text(h, 72, 80) + lines(body * 6, 110) for h, body in zip(heads, bodies, strict=True))
    return [kinds_of(page)[0] for page in read(pdf(*pages)).pages]


def test_what_repeats_on_neighbouring_pages_is_a_running_head():
    heads, bodies = ["The island boats", "A short history", "The island boats"], zip(PROSE[:3])
    assert kinds_at_top(heads, bodies) == ["page_header", "paragraph", "page_header"]


def test_copies_of_a_page_and_numbered_titles_do_not_count_as_repeats():
    assert "page_header" not in kinds_at_top(["The island boats"] * 2, [PROSE] * 2)
    assert "page_header" not in kinds_at_top(["Question 1", "Question 2"], zip(PROSE[:2]))


def test_the_pages_before_a_failure_are_not_held_back():
    def failing():
        yield from (Page((), 10, 10, number) for number in (1, 2, 3))
        raise OcrspellError("damaged")

    given = []
    with pytest.raises(OcrspellError, match="damaged"):
        given.extend(page.number for page in with_repeats_marked(failing()))
    assert given == [1, 2, 3]


@st.composite
def scattered_lines(draw):
    texts = st.sampled_from(["1.", "12.5", "•", "-", "Table", "2", "word", "Heading", "(a)", "x=1"])
    x, y, height = (
        draw(st.integers(0, 4)) * 60,
        draw(st.integers(0, 25)) * 14,
        draw(st.integers(1, 14)),
    )
    line = []
    for each in draw(st.lists(texts, min_size=1, max_size=5)):
        line.append(Word(each, each, Box(x, y, x + 5 * len(each), y + height), 1.0))
        x += draw(st.sampled_from([5 * len(each) + 3, 60]))
    return line


@given(
    st.lists(st.lists(scattered_lines(), min_size=1, max_size=6), max_size=6),
    st.sampled_from([0, 3, 45, 90]),
)
def test_labelling_keeps_every_word(paragraphs, angle):
    page = Page(tuple(blocks_of(paragraphs)), 560, 380, angle=angle)
    labelled = label_page(page, Image.new("L", (560, 380), 255), Graphics())
    before, after = (Counter(w for line in p.lines for w in line.words) for p in (page, labelled))
    assert before == after
    for block in labelled.blocks:
        if block.cells:
            assert Counter(word for cell in block.cells for word in cell.words) == Counter(
                block.words
            )
    assert Document.from_json(Document((labelled,)).to_json()).text == labelled.text
