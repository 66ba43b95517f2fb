import pytest

NOISY = (
    "The committee met on Monday and{}\ndiscussed tbe report of the{}\n"
    "treasurer, which was adopted{}\n{}after a long debate in wbich\nseveral members took part.\n"
)
SPECKS = (" |", " i", " ^", "j ")
MENDED = NOISY.format(*[""] * 4).replace("tbe", "the").replace("wbich", "which")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_specks_go_with_one_space_and_no_line_end(corrector, line_end):
    text = NOISY.format(*SPECKS).replace("\n", line_end)
    assert corrector.correct(text) == MENDED.replace("\n", line_end)
    assert tuple(e.original for e in corrector.edits(text) if not e.replacement) == SPECKS


def test_specks_are_found_in_any_text_of_a_batch(corrector):
    texts = ["^ a line that opens with a mark", NOISY.format(*SPECKS), "one that ends with one ~"]
    assert list(corrector.correct_many(texts)) == [texts[0], MENDED, texts[2]]


@pytest.mark.parametrize(
    "text",
    [
        "Let the row be called i\nand the column be called j\nso that each cell has a name.",
        "He told tbe man that it was I\nwho had opeued the door, and a\nlittle later he left.",
        "Tbe report was read by Mr. A\nJ Taylor, wbo then took vitamin C\nand went home.",
        "Tbe totals of each rnonth:\nJanuary and February   1\nMarch and April   7\ni\n",
    ],
)
def test_letters_and_figures_that_mean_something_stay(corrector, text):
    assert all(edit.replacement for edit in corrector.edits(text))


def test_a_speck_is_removed_from_markup(cli):
    lines = "".join(
        "<span class='ocr_line'>"
        + " ".join(f"<span class='ocrx_word'>{word}</span>" for word in line.split())
        + "</span>\n"
        for line in NOISY.format(*SPECKS).splitlines()
    )
    out = cli("correct", stdin=f"<html><body><div class='ocr_page'>{lines}</div></body></html>").out
    assert out.count("ocrx_word") == len(MENDED.split())
