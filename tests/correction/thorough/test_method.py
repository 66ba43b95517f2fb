"""The thorough method as its users meet it, with the default weights."""

import importlib.util
import json
import pickle
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ocrspell
from ocrspell import Corrector
from ocrspell.correction.edit import apply_edits
from ocrspell.correction.language_model.llama.network import Network
from ocrspell.correction.pace import pace
from ocrspell.correction.thorough import window
from ocrspell.errors import MissingExtraError, ModelError, SettingError

# Each has plain damage too: without it, the text would be given the benefit of the doubt.
DAMAGED = {
    "Tbe prisoner said that be had never seen tbe man before, aud that his lather was dead.": (
        "The prisoner said that he had never seen the man before, and that his father was dead."
    ),
    "Tbe Chancellor hoped that there would be no deti jit in tbe revenue for tbe year.": (
        "The Chancellor hoped that there would be no deficit in the revenue for the year."
    ),
    "Tbe house was sold by auction on Monday, aud tbe j\nfurniture on tbe. following day.": (
        "The house was sold by auction on Monday, and the\nfurniture on the following day."
    ),
}
CLEAN = [
    "The known fields are [\n    'AutoField', 'BigField', and the message is _(\n    'missing').",
    "She shewed him the colour of the centre panel, and enquired after his connexions.",
    "In 1893 the firm paid £1,250 for 48 acres, or 26s. 6d. a rood, on the 3rd of May.",
    "\"I ain't goin' fishin' wi' yer,\" said he, \"an' that's the end o' it.\"",
    "Run `ln -s tbe src` in a venv, then see https://example.org/tbe/rnap for printf and stdin.",
    "| name | area |\n| Leeds | 551 km² |\n\n* salt & pepper\n* a + b = c",
    "Turn a value into a bytestring, as the map of Plimmouth from this era has it.",
]


@pytest.mark.parametrize("text", DAMAGED)
def test_it_mends_real_words_runs_specks_and_marks(thorough, text):
    assert thorough.correct(text) == DAMAGED[text]


@pytest.mark.parametrize("text", CLEAN)
def test_clean_text_stays(thorough, text):
    assert thorough.edits(text) == []


@pytest.mark.parametrize("text", CLEAN[1:3])
def test_spellings_and_numbers_stay_amid_damage(thorough, text):
    noise = "Tbe meeting was beld in tbe hall, aud tbere was a good attendauce. "
    corrected = "The meeting was held in the hall, and there was a good attendance. "
    assert thorough.correct(noise + text) == corrected + text


def test_an_old_spelling_gives_way_neither_to_the_new_nor_to_another_word(thorough):
    old = "a great croud gave chace to him, as was their antient custom.* Soe they"
    assert thorough.correct(f"Tbe thief ran, aud {old} lost hiin.") == (
        f"The thief ran, and {old} lost him."
    )


def test_digits_that_were_read_as_letters_are_restored(thorough):
    text = "In 1S78 tbe rate of wages was Is. 8d. a day, aud tbe rent 3s. Gd. a week."
    assert thorough.correct(text) == (
        "In 1878 the rate of wages was 1s. 8d. a day, and the rent 3s. 6d. a week."
    )


def test_long_text_without_damage_is_not_shown_to_the_model(thorough, monkeypatch):
    monkeypatch.delattr(Network, "run")
    assert thorough.edits("The council met on Monday, and spoke for the new plan. " * 50) == []


def test_the_user_s_words_are_kept_and_offered(weights):
    own = Corrector(method="thorough", words=["lather", "Zorblatt"])
    text = "Tbe boy told Mr. Zorhlatt that his lather aud mother were dead."
    assert own.correct(text) == "The boy told Mr. Zorblatt that his lather and mother were dead."


def test_edits_have_confidences_and_alternatives(thorough):
    edits = thorough.edits("He bought a new c0at and a h#t in tbe market.")
    assert {"coat", "the"} <= {edit.replacement for edit in edits}
    assert all(0.3 < edit.confidence <= 1 for edit in edits)
    unsure = Corrector(method="thorough", min_confidence=0.05).edits("Tbe b#ll was in tbe room.")
    (edit,) = [edit for edit in unsure if edit.original == "b#ll"]
    assert {edit.replacement, *(other.word for other in edit.alternatives)} >= {"ball", "bell"}


def test_a_text_gives_the_same_alone_in_a_batch_and_on_any_cores(thorough, monkeypatch):
    monkeypatch.setattr(window, "SIZE", 90)
    text, done = "\n".join(DAMAGED), []
    with pace(threads=1):
        alone = thorough.edits(text)
    with pace(threads=3, progress=done.append):
        assert thorough.edits(text) == alone
    assert len(done) > 2 and sum(done) == len(text)
    batch = pickle.loads(pickle.dumps(thorough)).correct_many([CLEAN[0], "", text])
    assert list(batch) == [CLEAN[0], "", apply_edits(text, alone)]


def test_decomposed_accents_give_the_same_edits(weights):
    text = "Tbe old man wbo lived tbere saw tbe boat. Goë Mögâ-Beçdômâ\nand tben he went home."
    eager = Corrector(method="thorough", min_confidence=0.05)
    composed, decomposed = (
        [
            (unicodedata.normalize("NFC", edit.original), edit.confidence)
            for edit in eager.edits(own)
        ]
        for own in (text, unicodedata.normalize("NFD", text))
    )
    assert composed == decomposed and composed[-1][0] == "tben"


def test_any_text_gives_sound_edits_and_keeps_its_lines(thorough):
    pieces = "tbe|the|a|i|1|con-|struction|ſo|ﬁ|e\u0301|.|,|;|'s|’|^|•|½|日本|\udc80|\0|\u00ad|_"
    spaces = [" ", " ", " ", "\n", "\r\n", "\n\n", "\t", "\f", "\u00a0", "|"]

    @settings(max_examples=30)
    @given(st.lists(st.sampled_from(pieces.split("|") + 2 * spaces), max_size=25).map("".join))
    def sound(text):
        done = 0
        for edit in (edits := thorough.edits(text)):
            assert done <= edit.start < edit.end and text[edit.start : edit.end] == edit.original
            done = edit.end
        corrected = apply_edits(text, edits)
        assert all(corrected.count(end) == text.count(end) for end in "\r\n\f")

    sound()


def test_the_command_line_lists_its_edits(weights, cli):
    text = next(iter(DAMAGED))
    done = cli("correct", "--method", "thorough", "--json", stdin=text)
    changes = {(row["original"], row["replacement"]) for row in json.loads(done.out)}
    assert done.status == 0 and changes >= {("lather", "father"), ("be", "he")}


def test_the_pixels_veto_a_change_to_what_is_clearly_printed(thorough):
    from PIL import Image, ImageDraw, ImageFont

    text = "Tbe prisoner told tbe court that his lather aud mother were both dead."
    image = Image.new("L", (1300, 70), 255)
    ImageDraw.Draw(image).text((20, 12), text, 0, ImageFont.load_default(36))
    assert "his father and" in thorough.correct(text)
    page = ocrspell.read(image, method="thorough").pages[0]
    assert page.raw_text.strip() == text
    assert "the court that his lather" in page.text


def test_another_model_serves_another_language(weights):
    from .tiny import tiny_model

    other = Corrector("de", method="thorough", language_model=tiny_model(Path("tiny.gguf")))
    assert "Straße" in other.correct("Die Straße war leer, uud der Mann ging nach Hause.")


def test_the_default_model_refuses_another_language():
    with pytest.raises(SettingError, match="only English: for 'fr', .* --language-model"):
        Corrector("fr", method="thorough")


@pytest.mark.parametrize("missing", ["gguf", "huggingface_hub"])
def test_what_is_missing_is_named(monkeypatch, missing):
    present = importlib.util.find_spec("json")
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: name != missing and present)
    with pytest.raises(MissingExtraError, match=r"pip install 'ocrspell\[thorough\]'"):
        Corrector(method="thorough", min_confidence=0.123)  # which no other test has opened


def test_the_extra_is_asked_for_before_any_of_it_is_imported():
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['filelock', 'gguf', 'numba', 'onnx']));"
        "from ocrspell.cli import main; sys.exit(main(['correct', '--method', 'thorough']))"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], input="tbe", capture_output=True, text=True
    )
    (line,) = done.stderr.splitlines()
    assert done.returncode and "pip install 'ocrspell[thorough]'" in line


@pytest.mark.parametrize(
    "name, cause", [("absent.gguf", "no such file"), (".", "directory"), ("page", "GGUF format")]
)
def test_a_wrong_file_is_named(weights, name, cause):
    Path("page").write_text("<html>Not found</html>")
    with pytest.raises(ModelError, match=cause):
        Corrector(method="thorough", language_model=name)


def test_the_default_method_imports_none_of_it():
    program = (
        "import sys, ocrspell; ocrspell.correct('tbe cat');"
        "print([m for m in sys.modules if 'thorough' in m or m in ('gguf', 'onnx', 'onnxruntime')])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
