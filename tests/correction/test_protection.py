"""What no method changes: numbers, spellings of other times and places, and written speech."""

import unicodedata

import pytest

from ocrspell import Corrector, correct
from ocrspell.correction.editor import editor_for
from ocrspell.correction.pipeline import protect
from ocrspell.correction.protect.changes import withhold
from ocrspell.correction.selection import Proposal
from ocrspell.correction.settings import make_settings


@pytest.fixture(params=["context", "norvig", "thorough"])
def any_method(request):
    if request.param == "thorough":
        request.getfixturevalue("weights")
    return Corrector("en", method=request.param)


def allowed(old, *changes, source="ocr"):
    """What is left of (replacement, probability) pairs that are proposed for one string."""
    resources = editor_for(make_settings(lang="en", source=source)).pipeline("en").resources
    proposals = [Proposal(0, len(old), new, chance, False) for new, chance in changes]
    (kept,) = withhold(protect([f"{old} word"], resources), [proposals])
    return {proposal.replacement: proposal.probability for proposal in kept}


@pytest.mark.parametrize(
    "text",
    [
        "The antient custom drew a croud to the chace, and the publick was pleased.",
        "She shewed him the colour of the centre panel, and a chearful fire.",
        unicodedata.normalize("NFD", "The café and the naïve fiancée had a rôle in the début."),
        "The order was entered nunc pro tunc by the court, mutatis mutandis.",
        "I d-don't know w-what the m-man wanted, or th-th-the other one.",
        'Our na\\"ive model was drawn up in the caf\\\'e at Z\\"urich, by Fran\\c{c}ois.',
        "He was jus' sittin' by the ol' mill, and he used printf.",
    ],
)
def test_every_method_leaves_it_amid_errors(any_method, text):
    wrong, right = "It is a goverument qucstion. ", "It is a government question. "
    assert any_method.correct(wrong + text) == right + text


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("fr", "Il estoit en colere, et vostre frere ne le sçavoit pas."),
        ("fr", "Les enfans avoient peur, mais leurs parens étoient contens."),
        ("de", "Er gieng durch das Thor, um seyn Theil zu thun."),
    ],
)
def test_old_spelling_is_not_modernised(lang, text):
    assert correct(text, lang=lang) == text


def test_a_decomposed_word_is_corrected_in_its_own_form():
    text = unicodedata.normalize("NFD", "La société a été fondée par le {} du comité.")
    wrong, right = (unicodedata.normalize("NFD", word) for word in ("présidcnt", "président"))
    assert correct(text.format(wrong), lang="fr") == text.format(right)


@pytest.mark.parametrize(
    ("text", "year"),
    [
        ("Tbe railway was opened in 1S78, two years after the Act of 1876.", "1878"),
        ("Tbe theatre was opened in 1S78, two years after the plague of 1576.", "1578"),
        ("Tbe firm had 2S0 men on its books.", "2S0"),
    ],
)
def test_a_letter_that_may_be_either_of_two_digits_needs_evidence(text, year):
    assert f" {year}" in correct(text) and correct(text).startswith("The")


@pytest.mark.parametrize(
    "pair", "1893:1898 3:13 53d:58d loth:15th 18S9:1839 lSbO:1880 l8:118".split()
)
def test_a_digit_is_neither_changed_nor_guessed(pair):
    old, new = pair.split(":")
    assert not allowed(old, (new, 0.9))


@pytest.mark.parametrize(
    "pair",
    "l893:1893 1:I loth:10th 18S9:1889 lSbO:1860 fid:6d modem:modern tho:the four:for hero:here"
    " lather:father bean:been publlc:public Colour:colour".split(),
)
def test_a_misreading_is_not_withheld(pair):
    old, new = pair.split(":")
    assert allowed(old, (new, 0.9)) == {new: 0.9}


@pytest.mark.parametrize(
    "pair", "honour:honor color:colour connexion:connection centre:center realise:realize".split()
)
def test_one_spelling_is_not_changed_for_another(pair):
    old, new = pair.split(":")
    assert not allowed(old, (new, 0.9))


def test_a_likely_withheld_change_speaks_against_its_rivals():
    assert allowed("honour", ("honor", 0.6), ("hour", 0.3)) == pytest.approx({"hour": 0.12})


def test_an_old_spelling_is_a_mistake_in_typing():
    assert correct("It is a publick duty.", source="typed") == "It is a public duty."


def test_a_note_mark_a_bracket_or_what_was_typed_is_no_speck():
    assert [old for old in ("*", " (", '"', " •", " j") if allowed(old, ("", 1))] == [" •", " j"]
    assert not allowed(" j", ("", 1), source="typed")
