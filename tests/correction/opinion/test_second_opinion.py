import json
from pathlib import Path

import pytest
from helpers import refused
from hypothesis import given
from hypothesis import strategies as st

from ocrspell import Corrector, correct
from ocrspell.correction.edit import apply_edits
from ocrspell.correction.opinion.given import GivenOpinion
from ocrspell.errors import SettingError

from .texts import PRINTED, READ


def test_it_mends_what_the_default_method_cannot(corrector):
    assert "deficit" not in corrector.correct(READ)
    assert corrector.correct(READ, second_opinion=PRINTED) == PRINTED
    edits = corrector.edits(READ, second_opinion=PRINTED)
    assert ("dc ti cjt", "deficit") in [(edit.original, edit.replacement) for edit in edits]
    assert all(0.5 <= edit.confidence <= 1 for edit in edits)


@pytest.mark.parametrize(
    "opinion",
    [
        "",
        READ,
        "I'm sorry, but I cannot help with that request.",
        "A committee heard that the revenue had risen, with no deficit, and a house is for sale.",
        "Le comité s'est réuni jeudi dans l'ancien hôtel de ville, où M. Harrington a lu le "
        "rapport. Il montrait que le revenu du port avait atteint 1840 livres, et que la promenade "
        "publique était en bon état. Le président a dit qu'il ne voyait aucun déficit.",
    ],
    ids=["empty", "unchanged", "refusal", "summary", "translation"],
)
def test_what_is_no_correction_gives_our_own_edits(corrector, opinion):
    assert corrector.edits(READ, second_opinion=opinion) == corrector.edits(READ)


@pytest.mark.parametrize(
    "right, wrong",
    [
        ("The committee", "Sure! Here is the corrected text:\n\n```\nThe committee"),
        ("had passed.\n", "had passed.\n\nLet me know if you need anything else."),
        ("old town hall", "fine old town hall"),
        ("read the report", "read out the whole report"),
        ("in good repair", "in repair"),
        ("Mrs. Smyth asked whether", "Mrs. Smyth whether"),
        ("big house", "large home"),
        ("said", "stated"),
        ("answered", "replied to"),
        ("shewed", "showed"),
        ("publick", "public"),
        ("harbour", "harbor"),
        ("1840", "1846"),
        ("1840", "1,840"),
        ("twelve", "12"),
        ("twelve", "twenty"),
        ("Smyth", "Smith"),
        ("Harrington", "Barrington"),
        ("Thursday", "Tuesday"),
        ("accounts, and\n", "accounts; and "),
    ],
)
def test_editing_leaves_no_trace(corrector, right, wrong):
    assert right in PRINTED
    assert corrector.correct(READ, second_opinion=PRINTED.replace(right, wrong)) == PRINTED


@pytest.mark.parametrize(
    "sentence, old, new",
    [
        ("They may {} a clerk.", "chuse", "choose"),
        ("A {} came from London.", "despatch", "dispatch"),
        ("He {} no word of it.", "spake", "spoke"),
        ("She {} the song well.", "sung", "sang"),
        ("He was {} at the gate.", "stopt", "stopped"),
        ("He came {} the dawn.", "ere", "before"),
        ("She {} gone home.", "has", "had"),
        ("He saw Mr. {} there.", "Pettigrue", "Pettigrew"),
        ("He saw Mr. {} there.", "Pellingham", "Bellingham"),
    ],
)
def test_an_old_form_or_a_name_that_no_list_knows_stays(corrector, sentence, old, new):
    text, opinion = READ + sentence.format(old), PRINTED + sentence.format(new)
    assert corrector.correct(text, second_opinion=opinion) == PRINTED + sentence.format(old)


@pytest.mark.parametrize("last", ["in the accoun", "the governm", "had answe", "before the wint"])
def test_an_answer_that_is_cut_off_counts_as_far_as_it_goes(corrector, last):
    opinion = PRINTED[: PRINTED.index(last) + len(last)]
    assert corrector.correct(READ, second_opinion=opinion) == PRINTED


def test_the_layout_stays_that_of_the_input(corrector):
    def laid_out(text):
        return text.replace("chairman", "chair-\nman").replace("\n", "\r\n")

    opinion = " ".join(PRINTED.split())
    assert corrector.correct(laid_out(READ), second_opinion=opinion) == laid_out(PRINTED)


def test_the_user_s_words_and_code_stay():
    text = READ + "Run `tlie --help` or see www.tbe-harbour.org for more.\n"
    opinion = PRINTED + "Run `the --help` or see www.the-harbour.org for more.\n"
    fixed = Corrector(words=["wonld"]).correct(text, second_opinion=opinion)
    assert fixed == PRINTED.replace("would", "wonld") + text[len(READ) :]


@pytest.mark.parametrize(
    "printed, right, wrong",
    [
        ("Le train est arrivé à la gare avec deux heures de retard.", "heures", "lie ur3s"),
        ("Der Zug kam mit zwei Stunden Verspätung am Bahnhof an.", "Stunden", "Stnn dcu"),
        ("El tren llegó a la estación con dos horas de retraso.", "estación", "cst ac1ou"),
        ("Pociąg przyjechał na stację z dużym opóźnieniem.", "przyjechał", "pizy jccbał"),
        ("Το τρένο έφτασε στον σταθμό με δύο ώρες καθυστέρηση.", "καθυστέρηση", "καθν στέοηοη"),
    ],
)
def test_it_serves_every_trained_language(corrector, printed, right, wrong):
    assert corrector.correct(printed.replace(right, wrong), second_opinion=printed) == printed


def test_each_page_finds_its_part_of_a_long_opinion(corrector):
    other = Path(__file__).parent.parent.joinpath("corpus.txt").read_text("utf-8")
    opinion = f"{other}\n{PRINTED}\n{other}"
    assert len(GivenOpinion(opinion).part_for(READ)) < 2 * len(READ)
    assert corrector.correct(f"{other}\f{READ}", second_opinion=opinion).endswith(f"\f{PRINTED}")


WORDS = st.sampled_from([*READ.split()[:12], "\n", "\n\n", "\f", "-\n", "j", "^", "é", "`x`", "12"])


@given(st.lists(WORDS).map(" ".join) | st.text(), st.lists(WORDS).map(" ".join) | st.text())
def test_any_two_texts_give_sound_edits(corrector, text, noise):
    for opinion in (noise, text.replace("b", "h").replace(" j", "")):
        edits = corrector.edits(text, second_opinion=opinion)
        assert all(text[edit.start : edit.end] == edit.original for edit in edits)
        assert all(a.end <= b.start for a, b in zip(edits, edits[1:], strict=False))
        assert apply_edits(text, edits).count("\n") == text.count("\n")


def test_what_cannot_take_an_opinion_says_so(corrector):
    with pytest.raises(TypeError, match="second_opinion must be a str"):
        corrector.correct(READ, second_opinion=Path("other.txt"))
    with pytest.raises(SettingError, match="norvig"):
        Corrector(method="norvig").correct(READ, second_opinion=PRINTED)


@pytest.fixture
def files():
    Path("ocr.txt").write_text(READ)
    Path("other.txt").write_text(PRINTED, "utf-16")


def test_the_command_line_takes_a_file_or_standard_input(cli, files):
    assert cli("correct", "ocr.txt", "--second-opinion", "other.txt").out == PRINTED
    assert cli("correct", "--second-opinion", "other.txt", stdin=READ).out == PRINTED
    assert cli("correct", "ocr.txt", "--second-opinion", "-", stdin=PRINTED).out == PRINTED
    listed = cli("correct", "ocr.txt", "--second-opinion", "other.txt", "--json").out
    assert "deficit" in [edit["replacement"] for edit in json.loads(listed)]


def test_markup_takes_plain_text_as_its_opinion(cli, files):
    words = "".join(f"<span class='ocrx_word'>{word}</span> " for word in READ.split())
    page = f"<div class='ocr_page'><span class='ocr_line'>{words}</span></div>"
    Path("page.hocr").write_text(f"<html><body>{page}</body></html>")
    done = cli("correct", "page.hocr", "--second-opinion", "other.txt")
    assert ">deficit</span>" in done.out and "jit" not in done.out


def test_folders_are_paired_by_stem(cli):
    files = {"in/a/1.txt": READ, "in/b/1.txt": READ, "in/2.txt": READ}
    for name, text in (files | {"other/a/1.md": PRINTED, "other/2.txt": PRINTED}).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    done = cli("correct", "in", "--second-opinion", "other", "--output-dir", "out")
    assert (done.status, done.err.count("\n")) == (1, 1) and "1.txt: no second opinion" in done.err
    assert Path("out/a/1.txt").read_text() == Path("out/2.txt").read_text() == PRINTED
    assert Path("out/b/1.txt").read_text() == correct(READ)


def test_a_wrong_opinion_is_refused_in_one_line(cli, files):
    def run(*arguments):
        return cli("correct", "--second-opinion", *arguments)

    assert refused(run("absent.txt", "ocr.txt"), "absent.txt", "no such file")
    assert refused(run("other.txt", "ocr.txt", "other.txt"), "folder", status=2)
    assert refused(run("-"), "standard input", status=2)
    assert refused(run("other.txt", "ocr.txt", "-o", "other.txt"), "also an input", status=2)
