"""An engine misreads a word in the same way on every page. A name repeats too, and must stay."""

from pathlib import Path

import pytest

CLEAN = (Path(__file__).parent / "corpus.txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("word", "misread"),
    [("prisoner", "prlsoner"), ("house", "hou5e"), (" the ", " tbe "), ("morning", "rnorning")],
)
def test_one_word_that_is_always_misread_in_a_good_text(corrector, word, misread):
    text = CLEAN * 8
    assert corrector.correct(text.replace(word, misread)) == text


def test_the_same_misreading_in_every_row(corrector):
    rows = "".join(f"{{0}} {4100 + n} {{1}} due {7 * n}.50\n" for n in range(40))
    assert corrector.correct(rows.format("lnvoice", "Arnount")) == rows.format("Invoice", "Amount")


@pytest.mark.parametrize("name", ["Harrold", "Marlen", "Wintor"])
def test_a_repeated_name_near_a_common_word_stays(corrector, name):
    text = CLEAN.replace("The prisoner", name).replace("the prisoner", name) * 4
    assert corrector.edits(text) == []
