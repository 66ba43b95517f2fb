import json
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from inspect import signature
from itertools import islice, repeat
from pathlib import Path

import pytest
from helpers import STORED
from hypothesis import given
from hypothesis import strategies as st

from ocrspell import Corrector, OcrspellError, correct
from ocrspell.correction.edit import apply_edits
from ocrspell.correction.text import sections

CASES = [
    json.loads(line) for line in (Path(__file__).parent / "cases.jsonl").read_bytes().splitlines()
]
PIECES = [
    *"tbe the rnorning govern ment inthe house l9O5 | I gar- dcn H0USE a 1 's don't".split(),
    *("ﬁrst", "é", "«"),
    *(
        "",
        " ",
        " ",
        " ",
        " ",
        "\n",
        "\r\n",
        "\n\n",
        "\f",
        "\t",
        "-\n",
        "¬\n",
        ",",
        ".",
        "-",
        "(",
        "}'",
        "—",
    ),
]
texts = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=25).map("".join)
NOISY = "Tbe comrnittee met on Mondav, and tlie chairman read tho report of the trea surer."


@pytest.mark.parametrize("case", CASES, ids=[case["kind"] for case in CASES])
def test_reported_cases(cli, case):
    done = cli("correct", stdin=case["input"])
    assert (done.out, done.err) == (case["output"], "")


def test_a_noisy_sentence():
    assert (
        correct(NOISY)
        == "The committee met on Monday, and the chairman read the report of the treasurer."
    )


@pytest.mark.parametrize(
    "settings", [{}, {"method": "norvig"}, {"dehyphenate": True}, {"min_confidence": 0}]
)
@given(text=texts)
def test_edits_are_ordered_and_all_else_survives(settings, text):
    corrector = Corrector(**settings)
    kept, done = [], 0
    for edit in corrector.edits(text):
        assert done <= edit.start < edit.end
        assert text[edit.start : edit.end] == edit.original != edit.replacement
        assert 0 <= edit.confidence <= 1
        kept += text[done : edit.start], edit.replacement
        done = edit.end
    corrected = corrector.correct(text)
    assert corrected == "".join(kept) + text[done:]
    assert corrected.count("\f") == text.count("\f")
    assert "dehyphenate" in settings or corrected.count("\n") == text.count("\n")


@given(st.lists(texts, max_size=6))
def test_texts_in_a_batch_do_not_affect_each_other(corrector, batch):
    assert list(corrector.correct_many(batch)) == [corrector.correct(text) for text in batch]


def test_correct_many_is_lazy(corrector):
    assert list(islice(corrector.correct_many(repeat("tbe end")), 2)) == ["the end"] * 2


@given(texts, st.integers(1, 9))
def test_a_stream_is_cut_as_the_whole_text_is(text, size):
    text = (text + "some words here\n") * (sections.MAX_SECTION // (len(text) + 10))
    size *= 7001
    whole = list(sections.sections([text]))
    assert whole == list(sections.sections(text[i : i + size] for i in range(0, len(text), size)))
    assert "".join(whole) == text
    assert max(map(len, whole)) <= sections.MAX_SECTION


@pytest.mark.parametrize("piece", ["x", "a-", "tbe,", "é", "'", "1."])
def test_one_huge_token_is_left(corrector, piece):
    assert corrector.edits(piece * 150_000) == []


def test_an_edit_says_what_else_it_might_be(corrector):
    (edit,) = Corrector(min_confidence=0.1).edits("It was a very fne day.")
    assert edit.replacement == "fine"
    assert edit.confidence + sum(other.probability for other in edit.alternatives) <= 1.01


@pytest.mark.parametrize(("text", "word"), [("5tudent", "student"), ("0pt10n", "option")])
def test_doubt_about_the_case_does_not_stop_a_change(corrector, text, word):
    assert corrector.correct(text).lower() == word


def test_min_confidence_only_removes_edits():
    bold, shy = (Corrector(min_confidence=p).edits(NOISY) for p in (0.2, 1))
    assert set(shy) < set(bold)


def test_a_word_that_lost_its_hyphen_stays_on_its_lines(corrector):
    assert corrector.correct("the com\nmittee was tbere") == "the com-\nmittee was there"


def test_the_text_teaches_its_own_names(corrector):
    text = (
        "Mr. Vantrosky spoke first. Then Mr. Vantrosky left, and tbe house cheered Mr. Vantrosky. "
        "We met Mr. Vantroskv later."
    )
    assert corrector.correct(text).count("Vantrosky") == 4


def test_ligatures_and_decomposed_accents_are_words(corrector):
    text = "The ﬁrst ofﬁce was in a cafe\u0301 near tbe river."
    assert corrector.correct(text) == text.replace("tbe", "the")


@pytest.mark.parametrize("method", ["context", "norvig"])
def test_own_words_are_kept_and_offered(method):
    corrector = Corrector(words=["Zorbl", "tbe"], method=method)
    assert corrector.correct("Ask Zorb1 about tbe plan.") == "Ask Zorbl about tbe plan."
    assert corrector.suggest("Zorbi")[0].word == "Zorbl"


def test_counts_rank_own_words(tmp_path):
    (tmp_path / "words").write_text("# ours\r\nzorbla\t2\r\nzorble 9,000\r\n", "utf-16")
    assert [s.word for s in Corrector(words=tmp_path / "words", method="norvig").suggest("zorblx")][
        :2
    ] == ["zorble", "zorbla"]


def test_suggestions_are_ranked_probabilities():
    ranked = Corrector(source="typed").suggest("recieve")
    probabilities = [suggestion.probability for suggestion in ranked]
    assert ranked[0].word == "receive"
    assert probabilities == sorted(probabilities, reverse=True)
    assert sum(probabilities) <= 1.001


@pytest.mark.parametrize("word", ["", " ", "-", "東京", "x" * 500, "a b", "\u00ad"])
@pytest.mark.parametrize("method", ["context", "norvig"])
def test_anything_can_be_asked_about(word, method):
    assert all(s.word for s in Corrector(method=method).suggest(word))


def test_typed_text():
    assert (
        correct("I definately beleive the goverment.", source="typed")
        == "I definitely believe the government."
    )


@pytest.mark.parametrize(
    ("text", "joined"),
    [
        ("the infor-\nmation, as given", "the information,\nas given"),
        ("a beautiful gar-\r\ndcn in spring", "a beautiful garden\r\nin spring"),
        ("a well-\nknown fact", "a well-known\nfact"),
        ("the pre¬\nsent\nstate", "the present\nstate"),
    ],
)
def test_dehyphenation(text, joined):
    assert correct(text, dehyphenate=True) == joined


def test_threads_and_processes_agree():
    corrector, lines = Corrector(words=["Zorbl"]), [f"{NOISY} Zorb1 {n}" for n in range(8)]
    expected = [apply_edits(line, corrector.edits(line)) for line in lines]
    assert len(pickle.dumps(corrector)) < 500
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(Corrector(words=["Zorbl", "fresh"]).correct, lines)) == expected
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(corrector.correct, lines) == expected


@pytest.mark.parametrize(
    "settings",
    [{"lang": "xx"}, {"source": "pen"}, {"min_confidence": 2}, {"words": [3]}, {"model": "none"}],
)
def test_bad_settings(settings):
    with pytest.raises(OcrspellError):
        Corrector(**settings)


def test_correcting_loads_nothing_heavy():
    script = (
        "import sys, ocrspell.cli; ocrspell.cli.main(['correct']);"
        "print({'PIL', 'scipy', 'sklearn', 'onnxruntime', 'torch'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], input=b"speling\n", capture_output=True)
    assert done.stdout.split() == [b"spelling", b"set()"]


@pytest.mark.parametrize(
    "text",
    [
        "He came from Czecho-Slovakia and went to the North-West.",
        "It was made by a process of induc-",
        "They lived in the neigh-\n\nborhood of the town.",
        "It holds the stitch(es) as a P-pentomino would.",
        "Mr. M'Namara kept the user?s notes.",
    ],
)
def test_parts_of_words_are_left_alone(text):
    assert correct(text) == text


@pytest.mark.parametrize(
    ("text", "corrected"),
    [
        ("There are signs of improve-ent in trade.", "There are signs of improvement in trade."),
        ("He was under the spe,ll of her voice.", "He was under the spell of her voice."),
        ("They fought for free-\n' dom of speech.", "They fought for free-\ndom of speech."),
        ("The birds come ever}' j'ear to nest.", "The birds come every year to nest."),
        ("We met Mr. McOrath at tbe station.", "We met Mr. McGrath at the station."),
    ],
)
def test_words_in_pieces_are_mended(text, corrected):
    assert correct(text) == corrected


@pytest.mark.parametrize("source", ["ocr", "typed"])
def test_several_wrongly_doubled_letters(source):
    text = "The acomodation was an embarasment and a dissapointment."
    right = "The accommodation was an embarrassment and a disappointment."
    assert Corrector(source=source).correct(text) == right


def test_suggestions_reach_two_letters_dropped_far_apart(corrector):
    assert corrector.suggest("recomendaton")[0].word == "recommendation"


@pytest.mark.parametrize(
    ("text", "corrected"),
    [
        ("He left the room. lt was late.", "He left the room. It was late."),
        ("lntroduction", "Introduction"),
        ("0nce upon a time", "Once upon a time"),
        ("Please ca11 me tomorrow.", "Please call me tomorrow."),
        ("VVhen she came horne it was clark.", "When she came home it was dark."),
        ("a signi cant di erence in the e ect", "a significant difference in the effect"),
    ],
)
def test_well_known_confusions(text, corrected):
    assert correct(text) == corrected


def test_a_corrector_pickled_by_an_earlier_release_still_works():
    stored = pickle.loads((STORED / "corrector-1.pickle").read_bytes())
    assert stored.correct("Tbe Zorbl gar-\nden is here") == "The Zorbl garden\nis here"


@pytest.mark.parametrize(
    "given",
    [
        {"lang": None},
        {"min_confidence": "0.5"},
        {"min_confidence": float("nan")},
        {"model": 5},
        {"words": 5},
        {"dehyphenate": "no"},
        {"source": None},
        {"language_model": 5},
    ],
)
def test_a_bad_argument_is_named(given):
    with pytest.raises((OcrspellError, TypeError), match=next(iter(given))):
        Corrector(**given)


@pytest.mark.parametrize("value", [None, b"tbe"])
@pytest.mark.parametrize(
    ("call", "name"), [("suggest", "word"), ("correct", "text"), ("correct_many", "texts")]
)
def test_what_is_not_text_is_named(corrector, call, name, value):
    with pytest.raises(TypeError, match=f"^{name} must be"):
        getattr(corrector, call)(value)


def test_correct_has_the_keywords_of_a_corrector():
    assert list(signature(correct).parameters)[1:] == list(signature(Corrector).parameters)
