import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrspell.correction.boxed.wordedits import divide, lay_words, word_changes
from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.document import Box


def laid_out(text):
    return lay_words([line.split() for line in part.split("\n")] for part in text.split("\n\n"))


def changes(text, *replaced):
    edits = [
        Edit(text.index(old), text.index(old) + len(old), old, new, 0.9) for old, new in replaced
    ]
    return [(c.first, c.stop, c.words) for c in word_changes(laid_out(text), edits)]


@pytest.mark.parametrize("speck", ["|", "| ", " |"])
def test_a_speck_is_removed_and_its_neighbours_stay_their_own(speck):
    assert changes("to | Tbe end", (speck, ""), ("Tbe", "The")) == [(1, 2, []), (2, 3, ["The"])]


@pytest.mark.parametrize("speck", ["|", "|\n", "\n|"])
def test_a_speck_on_a_line_of_its_own(speck):
    assert changes("to\n|\nthe end", (speck, "")) == [(1, 2, [])]


def test_a_speck_inside_a_longer_edit():
    assert changes("to the | end", ("the | end", "the end")) == [(2, 3, [])]
    assert changes("govern | ment", (" | ", "")) == [(0, 3, ["government"])]


def test_an_edit_of_the_space_alone_joins():
    assert changes("so , then", (" ,", ",")) == [(0, 2, ["so,"])]
    assert changes("govern ment", (" ", "")) == [(0, 2, ["government"])]


@settings(max_examples=400)
@given(st.data())
def test_any_edits_give_the_words_of_the_edited_text(data):
    text = data.draw(st.from_regex(r"[ab]{1,3}(( |\n|\n\n)[ab]{1,3}){0,5}", fullmatch=True))
    cuts = sorted(data.draw(st.lists(st.integers(0, len(text)), max_size=6)))
    edits = [
        Edit(start, end, text[start:end], data.draw(st.text("ax \n", max_size=3)), 0.9)
        for start, end in zip(cuts[::2], cuts[1::2], strict=False)
        if not re.fullmatch(r"\n\n", text[start - 1 : end + 1])
    ]
    laid = laid_out(text)
    words = [[word] for word in text.split()]
    for change in word_changes(laid, edits):
        assert laid.lines[change.first] == laid.lines[change.stop - 1]
        words[change.first : change.stop] = [change.words] + [[]] * (change.stop - change.first - 1)
    assert sum(words, []) == apply_edits(text, edits).split()


@pytest.mark.parametrize(
    ("angle", "first"),
    [(0, (0, 0, 20, 90)), (92, (0, 70, 90, 90)), (180, (70, 0, 90, 90)), (-90, (0, 0, 90, 20))],
)
def test_a_box_is_divided_along_its_line(angle, first):
    assert divide(Box(0, 0, 90, 90), ["a", "cat"], angle)[0] == pytest.approx(first, abs=1)
