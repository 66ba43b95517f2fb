"""What scripts ask of a corrector besides corrections, and the examples of docs/corrector.md."""

import json
import math
import re
from pathlib import Path

import pytest
from helpers import refused
from hypothesis import given
from hypothesis import strategies as st

from ocrspell import Corrector, Edit, original_span
from ocrspell.correction.edit import apply_edits

CLEAN = (Path(__file__).parent / "corpus.txt").read_text("utf-8").split("\n\n")[3]
NOISY = CLEAN.replace("the ", "tbe ").replace("watch", "wxq#h")
GUIDE = Path(__file__).parents[2] / "docs" / "corrector.md"


def test_known_words(corrector):
    assert all(map(corrector.known, ["house", "House", "don't", "well-known", "Ann's", "colour"]))
    assert not any(map(corrector.known, ["hou5e", "recieve", "Zorbl", "", "two words", "?"]))
    assert Corrector(words=["Zorbl"]).known("zorbl")
    assert Corrector("fr").known("l'église") and not Corrector("fr").known("l'égllse")


def test_a_check_estimates_the_share_of_wrong_words(corrector):
    wrong = (NOISY.count("tbe ") + NOISY.count("wxq#h")) / len(NOISY.split())
    clean, noisy = corrector.check(CLEAN), corrector.check(NOISY)
    assert (clean.lang, clean.suspects) == ("en", ())
    assert clean.error_rate < 0.02
    assert noisy.error_rate == pytest.approx(wrong, abs=0.04)


def test_a_space_beside_an_apostrophe_is_no_wrong_word(corrector):
    text = "Le chef d'état dit qu'il viendra à l'heure avec les autres. " * 5
    assert corrector.check(text.replace("'", " ' ")).error_rate < 0.03


def test_suspects_have_offsets_and_need_no_correction(corrector):
    text = "<b>Tbe</b> man saw a xqzvtk#j in tbe road.\fLa maison est très bclle."
    suspects = corrector.check(text).suspects
    assert [s.word for s in suspects] == ["Tbe", "xqzvtk#j", "tbe", "bclle"]
    assert all(text[s.start : s.end] == s.word and s.probability >= 0.5 for s in suspects)
    assert [s.suggestions[0].word for s in suspects if s.suggestions] == ["The", "the", "belle"]


@pytest.mark.parametrize("text", ["", " \n", "```\ntbe\n```"])
def test_a_text_without_words_has_no_errors(corrector, text):
    assert (corrector.check(text).error_rate, corrector.check(text).lang) == (0, "en")


def test_the_users_words_are_not_suspect():
    assert not Corrector(words=["xqzvtk"]).check("The man saw a xqzvtk in the road.").suspects


def test_the_command_checks_each_file_of_any_format(cli):
    Path("clean.txt").write_text(CLEAN)
    Path("noisy.json").write_text(json.dumps({"text": NOISY}))
    words = " ".join(f"<span class='ocrx_word'>{word}</span>" for word in NOISY.split())
    page = f"<div class='ocr_page'><span class='ocr_line'>{words}</span></div>"
    Path("noisy.hocr").write_text(f"<html><body>{page}</body></html>")
    done = cli("check", "--json", "clean.txt", "noisy.json", "noisy.hocr")
    clean, as_json, as_hocr = json.loads(done.out)
    assert (clean["file"], clean["lang"], clean["suspects"]) == ("clean.txt", "en", [])
    assert as_json["error_rate"] == as_hocr["error_rate"] > 0.1
    assert {s["word"]: s["suggestions"] for s in as_hocr["suspects"]}["tbe"][0]["word"] == "the"
    assert re.match(r"noisy.hocr: en, 1\d\.\d% of \d+ words", cli("check", "noisy.hocr").out)
    assert refused(cli("check", "absent.txt"), "absent.txt")


def test_missing_values_pass_through(corrector):
    first, none, nan, last = corrector.correct_many(["tbe end", None, math.nan, ""])
    assert (first, none, last) == ("the end", None, "") and math.isnan(nan)
    with pytest.raises(TypeError, match="not int"):
        list(corrector.correct_many([3]))


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(1, 3), st.integers(0, 3)), max_size=4))
def test_a_span_maps_back_to_what_it_came_from(shapes):
    text, edits, sources = "", [], []  # the source of each character of the corrected text
    for gap, old, new in (*shapes, (2, 0, 0)):
        sources += [(at, at + 1) for at in range(len(text), len(text) + gap)]
        text += "." * gap + "a" * old
        sources += [(len(text) - old, len(text))] * new
        edits += [Edit(len(text) - old, len(text), "a" * old, "b" * new, 1)] * bool(old)
    assert len(sources) == len(apply_edits(text, edits))
    for start in range(len(sources)):
        for end in range(start + 1, len(sources) + 1):
            assert original_span(edits, start, end) == (sources[start][0], sources[end - 1][1])


@pytest.mark.parametrize("library", ["pandas", "spacy"])
def test_the_guides_example_prints_what_it_says(library, capsys):
    pytest.importorskip(library)
    examples = re.findall(r"(?s)```python\n(.*?)```", GUIDE.read_text("utf-8"))
    (example,) = (code for code in examples if f"import {library}" in code)
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"# prints: (.*)", example)
