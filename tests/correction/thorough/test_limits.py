"""What the method never does."""

from functools import cache

import numpy as np
import pytest

pytest.importorskip("gguf")
pytest.importorskip("numba")

from ocrspell.correction.loading import open_model
from ocrspell.correction.methods.context import ContextMethod
from ocrspell.correction.thorough.constraints import changes_a_number, is_withheld, untouchable
from ocrspell.correction.thorough.dictionary import Dictionary
from ocrspell.correction.thorough.method import _shared_among_rivals
from ocrspell.correction.thorough.window import Replacement, windows


@cache
def dictionary(source="ocr"):
    return Dictionary(ContextMethod(open_model("en"), source), [b" a"])


@pytest.mark.parametrize(
    "text, kept",
    [
        ("in 1893 he paid £5 or 3.5 and 6d for 1 of", "1893£53.56d"),
        ("| a | b |\nsalt & pepper", "|||&"),
        ("list:\n* one\nb) two", "*b)"),
    ],
)
def test_numbers_and_layout_are_untouchable(text, kept):
    (window,) = windows(text, np.zeros(len(text), bool), [], [])
    assert "".join(np.array(list(window.read))[untouchable(window)]).strip() == kept


@pytest.mark.parametrize(
    "old, new, changed",
    [("1893", "1898", True), ("3", "13", True), ("53d", "58d", True)]
    + [("l893", "1893", False), ("the20th", "the 20th", False), ("1", "I", False)],
)
def test_a_number_keeps_its_digits(old, new, changed):
    assert changes_a_number(old, new) == changed


def test_a_letter_becomes_only_a_digit_that_it_looks_like():
    pairs = "loth:10th loth:15th 18S9:1889 18S9:1839 lSbO:1880 lSbO:1860 fid:6d l8:118".split()
    made = [pair for pair in pairs if not is_withheld(*pair.split(":"), dictionary())]
    assert made == ["loth:10th", "18S9:1889", "lSbO:1860", "fid:6d"]


@pytest.mark.parametrize(
    "pair",
    "honour:honor color:colour shewed:showed connexion:connection centre:center enquire:inquire"
    " publick:public intirely:entirely antient:ancient chearfull:cheerful haue:have"
    " himselfe:himself M'Gowan:McGowan croud,:crowd. Soe:So desart:desert".split(),
)
def test_a_spelling_of_another_time_or_land_is_kept(pair):
    assert is_withheld(*pair.split(":"), dictionary())


@pytest.mark.parametrize(
    "pair",
    "modem:modern tho:the four:for hero:here lather:father bean:been shal:shall hous:house"
    " thc:the publlc:public Colour:colour toe:to".split(),
)
def test_a_misreading_is_not_taken_for_one(pair):
    assert not is_withheld(*pair.split(":"), dictionary())


@pytest.mark.parametrize("pair", ["publick:public", "controul:control"])
def test_an_unlisted_spelling_is_mended_in_typing(pair):
    assert not is_withheld(*pair.split(":"), dictionary("typed"))


def test_a_likely_withheld_change_speaks_against_its_rivals_alone():
    changes = [Replacement(0, 5, "crowd"), Replacement(0, 5, "cloud"), Replacement(6, 9, "the")]
    right, allowed = np.array([0.6, 0.9, 0.9]), np.array([False, True, True])
    assert _shared_among_rivals(changes, right, allowed) == pytest.approx([0, 0.36, 0.9])


def test_a_note_mark_or_a_bracket_is_never_taken_for_dirt():
    removed = [
        old for old in ("*", " (", '"', " •", " j") if not is_withheld(old, "", dictionary())
    ]
    assert removed == [" •", " j"]


def test_nothing_that_was_typed_is_taken_for_dirt():
    assert all(is_withheld(old, "", dictionary("typed")) for old in (" •", " j", "''"))
