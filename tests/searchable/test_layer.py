from dataclasses import replace

import pypdfium2
import pytest
from helpers import encoded

from ocrspell.searchable.bidi import visual_order

from .tools import (
    WORDS,
    misplaced,
    pixels,
    printed,
    reworded,
    saved,
    scanned_pdf,
    searchable,
    words_in,
)


@pytest.mark.parametrize("angle", [0, 1, -4, 90, 180, -90, 93])
def test_the_words_lie_on_their_print_in_order(angle):
    image, page = printed(angle=angle)
    path = searchable((encoded(image, dpi=(200, 200)), [page]))
    assert misplaced(path, page) == []
    assert words_in(path, "-raw") == WORDS


def test_a_slightly_skewed_line_stays_one_line():
    image, page = printed(angle=1.8)
    assert words_in(searchable((encoded(image), [page]))) == WORDS


def test_steep_text_is_laid_at_its_angle():
    image, page = printed(angle=30)
    text = pypdfium2.PdfDocument(searchable((encoded(image, dpi=(72, 72)), [page])))[0]
    letters = text.get_textpage()
    assert letters.get_text_range().split() == WORDS
    left, bottom, right, top = letters.get_charbox(letters.count_chars() - 2)
    box = page.lines[-1].words[-1].box
    assert box.left < (left + right) / 2 < box.right
    assert box.top < page.height - (top + bottom) / 2 < box.bottom


@pytest.mark.parametrize("turn", [0, 90, 180, 270, -90])
def test_a_page_that_the_pdf_turns_and_crops(turn):
    image, page = printed()
    stored = image.rotate(turn, expand=True)
    pdf = scanned_pdf(stored.crop((-30, -20, stored.width + 50, stored.height + 70)))
    pdf.pages[0].CropBox = [30, 70, 30 + stored.width, 70 + stored.height]
    pdf.Root.Pages.Rotate = turn  # for its pages to inherit
    path = searchable((source := saved(pdf), [page]))
    assert (misplaced(path, page), words_in(path)) == ([], WORDS)
    assert (pixels(path) == pixels(source)).all()


def test_content_that_leaves_its_state_behind_does_not_move_the_text():
    image, page = printed()
    pdf = scanned_pdf(image)
    pdf.pages[0].contents_add(b"q 0.5 0 0 0.5 99 0 cm q")
    assert misplaced(searchable((saved(pdf), [page])), page) == []


def test_every_script_and_sign_comes_back():
    image, page = printed(["one two three four five six seven"])
    texts = ["Łódź", "ἄνθρωπος", "(a\\b)", "Straße", "“Œuvre”", "книга", "𝔄€"]
    path = searchable((encoded(image), [reworded(page, " ".join(texts))]))
    assert words_in(path) == texts
    assert pypdfium2.PdfDocument(path)[0].get_textpage().get_text_range().split() == texts


@pytest.mark.parametrize("text", ["שומר הנמל ספר 1,250 סירות", "كتب حارس الميناء 17 قاربا"])
def test_words_that_run_from_right_to_left_can_be_searched(text):
    image, page = printed(["north south river stone house"])
    page = replace(page, blocks=(page.blocks[0].with_words([page.lines[0].words[::-1]]),))
    path = searchable((encoded(image), [reworded(page, text)]))
    poppler, pdfium = " ".join(words_in(path)), pypdfium2.PdfDocument(path)[0].get_textpage()
    for wanted in (" ".join(text.split()[:3]), *text.split()[3:]):
        assert wanted in poppler
        assert pdfium.search(wanted).get_next()


def test_a_number_or_latin_within_such_a_word_keeps_its_order():
    assert [visual_order(word) for word in ("ב-1948.", "והDNA")] == [".1948-ב", "DNAהו"]
