"""Exact repairs, which every method makes, and the look-alikes that are no damage."""

import pytest

from ocrspell import Corrector, correct

REPAIRS = [
    (
        "Founded under Edward Ill and closed by Henry Vlll.",
        "Founded under Edward III and closed by Henry VIII.",
    ),
    (
        "See Chapter XVlll, and Louis XlV in World War ll.",
        "See Chapter XVIII, and Louis XIV in World War II.",
    ),
    (
        "Dated 1O/O3/2O24, paid on 2O24-1l-O7 at l0:3O.",
        "Dated 10/03/2024, paid on 2024-11-07 at 10:30.",
    ),
    (
        "The Сouncil met in Мarch to repаir thе bridge.",
        "The Council met in March to repair the bridge.",
    ),
    (
        "The sta� found it di�cult to con�rm the �nal sum.",
        "The staff found it difficult to confirm the final sum.",
    ),
    ("Her naÃ¯ve rÃ©sumÃ© wasnâ€™t there.", "Her naïve résumé wasn’t there."),
    ("The na¨ıve caf´e of Franc¸ois in Z¨urich", "The naïve café of François in Zürich"),
    (
        "I N T R O D U C T I O N\nIt was a v e r y high tide.",
        "INTRODUCTION\nIt was a very high tide.",
    ),
    ("Thegovernmentwasformedin 1905.", "The government was formed in 1905."),
    (
        "So itwasthebestoftimesanditwastheworstoftimes.",
        "So it was the best of times and it was the worst of times.",
    ),
]


@pytest.mark.parametrize("method", ["context", "norvig"])
@pytest.mark.parametrize(("damaged", "right"), REPAIRS)
def test_damage_with_one_reading_is_repaired(method, damaged, right):
    assert correct(damaged, lang="en", method=method) == right


@pytest.mark.parametrize(
    "text",
    [
        "He lived in Chicago, Ill., among the Mentally Ill. Ill winds blew, and we'll go.",
        "Il Trovatore was sung in size XL, version V1 or X11.",
        "Part 10/AO/2024 and code 9O:7O are on shelf I/O.",
        "Он сказал, что это сoвсем не так, и пoшёл домой.",
        "It is 5 μm wide, or αβ in all, said O’Neill of `an apple'.",
        "Let a b c d be points, with grades B A D and axes x y z.",
        "Call getElementByIdOrName at example.org/thegovernmentwasformedin now.",
        "He said �no� and left.",
    ],
)
def test_what_only_resembles_such_damage_stays(text):
    assert correct(text, lang="en") == text


def test_detached_accents_in_french():
    damaged = "Cet ´et´e, la soci´et´e a ferm´e son hˆotel pr`es de la forˆet, `a Paris."
    assert correct(damaged) == "Cet été, la société a fermé son hôtel près de la forêt, à Paris."


def test_a_repair_is_an_ordinary_edit_and_spares_the_users_words():
    (edit,) = Corrector().edits("King Henry Vlll died.")
    assert (edit.start, edit.original, edit.replacement) == (11, "Vlll", "VIII")
    assert not Corrector(words=["Vlll"]).edits("King Henry Vlll died.")


def test_the_hyphen_of_fraktur_is_restored_but_not_a_quotation_mark():
    text = "Die Regie{}\nrung hat den Vor{}\nschlag »nicht gut«\nund zu teuer genannt."
    assert correct(text.format("»", " «"), lang="de") == text.format("-", "-")


def test_errors_in_ass_subtitles_are_corrected_beside_their_tags():
    line = "Dialogue: 0,0:00:01.20,0:00:03.00,Default,,0,0,0,,{{\\an8}}{} think it has\\N{} now.\n"
    assert correct(line.format("l", "lcft")) == line.format("I", "left")


@pytest.mark.parametrize(
    "text",
    [
        "It compares pre-\nand post-war housing, let for short-\nor long-term use.",
        "It was then that the govern-\nHISTORICAL SKETCHES 14\nment fell.",
        "It was then that the govern-\n14 HISTORICAL SKETCHES\nment fell.",
        "It was then that the govern-\nHistorical Sketches 14\nment fell.",
        "Die Stadt hat viele Haupt-\nund Nebenstraßen.",
    ],
)
def test_a_suspended_hyphen_or_a_running_head_is_not_joined(text):
    assert correct(text, dehyphenate=True) == text


def test_a_word_that_ends_like_a_conjunction_is_joined():
    assert correct("a thous-\nand men", dehyphenate=True) == "a thousand\nmen"
