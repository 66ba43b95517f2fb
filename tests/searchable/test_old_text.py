import io
from dataclasses import replace

import pikepdf
import pytest
from helpers import LINES
from pikepdf import Dictionary, Name
from PIL import Image

from ocrspell.document import Box, Word, blocks_of
from ocrspell.searchable.writing import Scan, write_pdf

from .tools import (
    SIZE,
    WORDS,
    pixels,
    printed,
    reworded,
    run,
    saved,
    scanned_pdf,
    searchable,
    tagged,
    words_in,
    written,
)

IMAGE, PAGE = printed()
STALE = b"BT /Old 20 Tf 50 300 Td (stale) Tj ET"
STAMP = b"BT /Old 20 Tf 700 20 Td 0 Tr (Stamped) Tj ET"
STAMPED = replace(
    PAGE, blocks=(*PAGE.blocks, *blocks_of([[[Word("Stamped", "", Box(700, 365, 780, 385), 1)]]]))
)


def with_text(before=b"", after=b"", image=IMAGE, pages=1):
    pdf = scanned_pdf(image, pages)
    fonts = Dictionary(Old=Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))
    form = pdf.make_stream(
        STALE, Subtype=Name.Form, BBox=[0, 0, *SIZE], Resources=Dictionary(Font=fonts)
    )
    for page in pdf.pages:
        page.Resources.Font, page.Resources.XObject.Layer = fonts, form
        page.Resources.ExtGState = Dictionary(Clear=Dictionary(ca=0))
        page.contents_add(before + b"\n", prepend=True)
        page.contents_add(b"\n" + after)
    return saved(pdf)


def result(source, page=PAGE):
    path = searchable((source, [page]))
    assert (pixels(path) == pixels(source)).all()
    return words_in(path, "-raw")


@pytest.mark.parametrize(
    "layer",
    [
        {"after": b"q 3 Tr " + STALE + b" Q"},
        {"after": b"q 3 Tr /Layer Do Q"},
        {"after": b"q /Clear gs " + STALE + b" Q"},
        {"after": b"q 7 Tr " + STALE + b" Q"},
        {"before": STALE},
        {"before": b"/Layer Do"},
    ],
    ids=[
        "invisible",
        "in a form",
        "transparent",
        "clipping nothing",
        "under the scan",
        "in a form under the scan",
    ],
)
def test_an_older_layer_is_replaced_and_a_stamp_is_kept(layer):
    assert result(with_text(**layer)) == WORDS
    stamped = layer | {"after": layer.get("after", b"") + b" " + STAMP}
    assert result(with_text(**stamped), STAMPED) == [*WORDS, "Stamped"]


def test_visible_text_keeps_its_place_after_unseen_text():
    mixed = b"BT /Old 20 Tf 24 TL 50 90 Td 3 Tr (a) ' 0 Tr (seen) ' 3 Tr (b ) Tj 0 Tr (too) Tj ET"
    assert result(with_text(after=mixed)) == [*WORDS, "seen", "too"]


def test_an_inline_picture_comes_through():
    inline = b"q 90 0 0 40 9 9 cm BI /W 2 /H 1 /BPC 8 /CS /G ID \x40\xc0 EI Q"
    assert result(with_text(after=inline + b" 3 Tr /Layer Do")) == WORDS


def test_damaged_content_is_not_written_out_again():
    source = with_text(after=b"3 Tr " + STALE + b" <zz> ) 0 0 50 50 re f")
    with open("out.pdf", "wb") as file:
        notes = write_pdf([Scan(source, [PAGE], "a.pdf")], file.write)
    assert notes == ["a.pdf: the content of page 1 is damaged, so its older text stays"]
    assert (pixels("out.pdf") == pixels(source)).all()


def test_a_layer_stays_where_nothing_new_was_read():
    source = with_text(after=b"3 Tr /Layer Do", pages=3)
    path = searchable((source, [PAGE, replace(PAGE, number=2, blocks=())]))
    assert words_in(path) == [*WORDS, "stale", "stale"]


def test_a_second_run_replaces_the_first():
    once = searchable((saved(scanned_pdf(IMAGE)), [PAGE])).read_bytes()
    twice = searchable((once, [PAGE]))
    assert words_in(twice) == WORDS
    assert twice.stat().st_size < len(once) + 100


def test_real_text_is_not_doubled():
    source = with_text(after=STAMP, image=Image.new("L", SIZE, 255))
    assert result(source, replace(PAGE, blocks=STAMPED.blocks[1:])) == ["Stamped"]


def test_text_that_shows_through_a_picture_is_real():
    pdf = pikepdf.open(io.BytesIO(with_text(before=STAMP + b" /Clear gs")))
    pdf.pages[0].Resources.ExtGState.Clear = Dictionary(BM=Name.Multiply)
    assert result(saved(pdf), STAMPED) == [*WORDS, "Stamped"]


def test_words_under_a_watermark_still_get_their_text():
    mark = b"q 0.8 g BT /Old 250 Tf 50 150 Td (COPY) Tj ET Q"
    assert result(with_text(after=mark)) == [*WORDS, "COPY"]


def test_what_is_typed_on_the_page_is_not_doubled():
    pdf = pikepdf.open(io.BytesIO(with_text()))
    area, resources = [690, 10, 800, 40], pdf.pages[0].Resources
    look = Dictionary(N=pdf.make_stream(STAMP, Subtype=Name.Form, BBox=area, Resources=resources))
    note = Dictionary(Subtype=Name.FreeText, Rect=area, Contents="Stamped", AP=look, DA="")
    pdf.pages[0].Annots = [pdf.make_indirect(note)]
    assert result(saved(pdf), STAMPED) == [*WORDS, "Stamped"]


def test_text_that_clips_a_picture_stays_and_is_not_doubled():
    clip = STAMP.replace(b"0 Tr", b"7 Tr") + b" 0 0 900 400 re f"
    assert result(with_text(after=b"q " + clip + b" Q"), STAMPED) == [*WORDS, "Stamped"]


def with_layer(lines):
    """A scan whose older layer says this."""
    _, page = printed(["x " * len(line.split()) for line in lines])
    return searchable((saved(scanned_pdf(IMAGE)), [reworded(page, " ".join(lines))])).read_bytes()


RUSSIAN = ["Смотритель гавани насчитал семь лодок", "и записал их имена в зелёную книгу"]
MISREAD = reworded(PAGE, " ".join(WORDS).replace("island", "islancl"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (RUSSIAN, printed(["CMOTpHTeJIb raBaHH HaCYHTaJI ceMb JIOAOK"])[1]),
        (["người canh cảng đếm được bảy chiếc thuyền"], printed(["nguoi canh cang dem"])[1]),
        (LINES, printed(LINES[:2])[1]),
        (LINES, MISREAD),
        (["stale"], replace(PAGE, unread_scripts=("Arabic",))),
    ],
    ids=["another script", "other letters", "less text", "an error", "an unread script"],
)
def test_a_layer_is_not_replaced_by_a_worse_one_unless_that_is_asked_for(old, new):
    source = with_layer(old)
    (note,) = written((source, [new]))
    assert "the older text of page 1 stays" in note
    assert words_in("out.pdf", "-raw") == " ".join(old).split()
    (note,) = written((source, [new]), force=True)
    assert ("replaced" in note, words_in("out.pdf", "-raw")) == (True, new.text.split())


@pytest.mark.parametrize(
    "old",
    [MISREAD.text, "".join(c if c.isspace() else chr(ord(c) + 0x4E00) for c in PAGE.text)],
    ids=["an error", "a broken encoding"],
)
def test_a_worse_layer_is_replaced(old):
    assert written((with_layer(old.splitlines()), [PAGE])) == []
    assert words_in("out.pdf") == WORDS


def test_a_proofreader_may_remove_a_word_of_the_older_layer():
    new = reworded(PAGE, " ".join(WORDS).replace("island", "-"))
    assert written((with_layer(LINES), [new]), edits={1: [new.lines[1].box]}) == []
    assert "island" not in words_in("out.pdf")


def test_an_edit_to_real_text_is_not_left_out_in_silence():
    (note,) = written((with_text(after=STAMP), [PAGE]), edits={1: [STAMPED.blocks[-1].box]})
    assert "your edits to it are left out" in note


def test_new_text_in_a_tagged_pdf_is_tagged():
    assert written((saved(tagged(scanned_pdf(IMAGE))), [PAGE])) == []
    structure = run("pdfinfo", "-struct-text", "out.pdf").decode()
    assert structure.index("Figure") < structure.index("P (block)") < structure.index("ferry")


def test_a_tagged_layer_gives_way_only_to_a_proofread_one():
    source = saved(tagged(pikepdf.open(io.BytesIO(with_text(after=b"3 Tr " + STALE)))))
    assert written((source, [PAGE])) == ["0: the older text of page 1 stays, as it is tagged"]
    assert words_in("out.pdf") == ["stale"]
    (note,) = written((source, [PAGE]), edits={1: [PAGE.lines[0].box]})
    assert ("tags" in note, words_in("out.pdf")) == (True, WORDS)


@pytest.mark.parametrize("layer", [b"", b"3 Tr " + STALE])
def test_a_page_does_not_get_a_copy_of_the_resources_that_it_shares(layer):
    def growth(names):
        pdf = pikepdf.open(io.BytesIO(with_text(after=layer, pages=4)))
        shared = pdf.make_indirect(pdf.pages[0].Resources)
        for i in range(names):
            shared.XObject[f"/X{i}"], shared.ExtGState[f"/G{i}"] = shared.XObject.Layer, {"/ca": 1}
        for page in pdf.pages:
            page.Resources = shared
        pages = [replace(PAGE, number=n) for n in (1, 2, 3, 4)]
        return searchable((source := saved(pdf), pages)).stat().st_size - len(source)

    assert growth(1000) < growth(0) + 100


@pytest.mark.parametrize("parents", [None, Dictionary(Nums=[None, 3]), 7])
def test_a_page_without_tags_gets_them_even_if_the_tree_is_damaged(parents):
    pdf = tagged(scanned_pdf(IMAGE, 2))
    if parents is not None:
        pdf.Root.StructTreeRoot.ParentTree = parents
    assert written((saved(pdf), [replace(PAGE, number=2)])) == []
    assert "ferry" in run("pdfinfo", "-struct-text", "out.pdf").decode()
