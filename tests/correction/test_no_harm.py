"""Code, markup and dialect stay as they are, and the prose beside them is mended."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrspell import correct
from ocrspell.correction.normalize.code import is_code
from ocrspell.correction.normalize.prose import prose_of
from ocrspell.correction.text.sections import MAX_SECTION

METHODS = ["context", "norvig"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "code",
    [
        "```\nwnte tbe\n```",
        "~~~text\r\nwnte tbe\r\n~~~",
        "    wnte tbe\n    aud rnore",
        "\tcp -rf tmp tbe",
        "$ wnte tbe",
        ">>> wnte(tbe)",
        "tbe = wnte(aud, rnore)",
        "2024-03-05 09:14:02,113 ERROR tbe rnorning job failed",
        '<img alt="tbe rnorning" hidden src=wnte>',
        "<pre>tbe rnorning</pre>",
        "<!-- tbe rnorning -->",
        "Use ``tbe rnorning`` or <code>wnte</code> or :func:`aud`.",
    ],
)
def test_code_is_left_and_the_prose_around_it_mended(code, method):
    text = "Type this in the {}:\n\n{}\n\nThen close the {}.\n"
    wrong, right = text.format("wiudow", code, "wiudow"), text.format("window", code, "window")
    assert correct(wrong, method=method) == right


@pytest.mark.parametrize(
    "line",
    [
        "import duties on tea were raised in the spring",
        "find the man -he said- and bring him here",
        "P = the pressure of the gas in the vessel",
        "for all in need:  bread, and a bed",
        "make haste; the boat (a small one) is gone;",
        "The train left at 10:05:30 and was late.",
    ],
)
def test_prose_is_not_taken_for_code(line):
    assert not is_code(line)


@pytest.mark.parametrize(
    "text",
    [
        "He wrote:\n\n    All is well in {} house.\n",
        "    and so {} day ended\n",
        "A heading\n~~~~~~~~~\n\nIt is {} first.\n\nAnother\n~~~~~~~~~\n",
        "`Hello,' said {} man. `Go away.'",
        '<p class="x">It is <a href="tbe.html">{}</a>&nbsp;end.</p>',
        "See [{} notes](http://example.org/tbe) first.",
        "WEBVTT\n\n00:01.000 --> 00:03.000 align:start\n<v Ann>It is <c.red>{}</c> end.\n",
        "1\r\n00:00:01,200 --> 00:00:03,000\r\n{{\\an8}}It is {} end.\r\n",
    ],
)
def test_prose_in_and_beside_markup_is_mended(text):
    assert correct(text.format("tbe")) == text.format("the")


def test_no_edit_takes_in_a_tag():
    assert "<b>govern</b>" in correct("It was the <b>govern</b> ment of the day.")


def test_code_is_not_dehyphenated():
    text = "```\ninfor-\nmation\n```\n"
    assert correct(text + "infor-\nmation", dehyphenate=True) == text + "information"


def test_a_long_text_is_not_cut_inside_a_fence(corrector):
    filler = "It is so.\n\n" * (MAX_SECTION // 11 - 5)
    text = filler + "```\n" + "tbe end\n\n" * 20 + "```\n\nIt is {} end.\n"
    assert corrector.correct(text.format("tbe")) == text.format("the")


PIECES = [*"<b> </b> <p> </p> ` ``` [3] tbe . x=1 \x1b[0m <!-- -->".split(), " ", "\n", "\n\n    "]


@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
def test_each_place_in_the_prose_leads_back(text):
    prose = prose_of(text)
    for place, character in enumerate(prose.text):
        if change := prose.restored(place, place + 1, "x"):
            assert text[change[0] : change[1]] == character
            assert prose.shows(change[0])
            assert prose.span(*change[:2]) == (place, place + 1)


@pytest.mark.parametrize("apostrophe", "'’")
@pytest.mark.parametrize(
    "text",
    [
        "He was jus' sittin' by the ol' mill, a cup o' tea in his han'.",
        "I s'pose they hain't seen 'im, an' I b'lieve he's 'fraid.",
    ],
)
def test_dropped_letters_are_the_authors(text, apostrophe):
    text = text.replace("'", apostrophe)
    assert correct(f"{text} It was tbe end.") == f"{text} It was the end."


@pytest.mark.parametrize(
    "text",
    [
        "https://a.example/de/la/el/en?un=le&de=la&et=les&des=du&que=qui",
        "de = la(el, en)\nle = un(de, la)\nles = du(et, que)\nqui = des(de, la)\n",
        "de la de la de la de la de la de la de la",
    ],
)
def test_no_hint_about_the_language_of_what_is_not_prose(cli, text):
    assert cli("correct", stdin=text).err == ""


@pytest.mark.parametrize(
    "text",
    [
        "Use the ProgressBar class with printf in a venv, and read its stdout.",
        "Run rm -rf tmp to clean up. The shop opens on Tue",
        "Åse and Bjørn went to Tromsø. The forests¹ cover 48 m² in all.² ≥ 5 µm",
        '"I was goin\' fer a walk," he said, "an\' I seen a light in de winder."',
        "Then Harrold came in. We all liked Harrold, and Harrold liked us. " * 2,
        "Martin Carnoy is an economist. In his books, Carnoy has argued for better schools.",
        "She went to the Musée d'Orsay to see the paintings.",
    ],
)
def test_what_only_looks_wrong_is_left(text):
    assert correct(text) == text


def test_a_plausible_word_is_doubted_more_where_there_is_damage():
    text = (
        "The men went home in the evening, when all of the work in the fields had been done. " * 30
    )
    text += "They arc by the fire."
    assert correct(text) == text
    noisy = text.replace("went", "wcnt", 2).replace("home", "h0me", 2).replace("work", "wovk", 2)
    noisy = (
        noisy.replace("when", "wben", 3).replace("fields", "fie1ds", 2).replace("been", "bcen", 2)
    )
    assert correct(noisy) == text.replace(" arc ", " are ")


def test_a_lost_space_beside_a_function_word_is_restored_in_a_good_text():
    text = "The men went home in the evening, when all of the work had been done. " * 30
    read = text.replace("work", "wovk", 2).replace("home", "h0me", 2)
    assert correct(f"{read}He saw thatthe fire was out.") == f"{text}He saw that the fire was out."


def test_l_for_i_in_subtitles():
    lines = ["l see.", "Do l?", "<i>lmpossible! l'll ask the FBl.</i>", "WHAT lS THlS?"]
    cues = "".join(f"{n}\n00:00:0{n},000 --> 00:00:0{n},900\n{{}}\n\n" for n in range(1, 5))
    right = ["I see.", "Do I?", "<i>Impossible! I'll ask the FBI.</i>", "WHAT IS THIS?"]
    assert correct(cues.format(*lines)) == cues.format(*right)
