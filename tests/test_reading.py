import subprocess
import sys

import pytest
from helpers import EXAMPLES, drawn

from ocrspell import Box, OcrspellError, read
from ocrspell.recognition.engines import Reading, RecognizedWord


def test_a_misprint_is_corrected_unless_raw(cli):
    word = EXAMPLES / "word.png"
    assert (cli(word).out, cli(word, "--raw").out) == ("spelling\n", "speling\n")
    assert "read:\nspeling\ncorrected:\nspelling" in cli("-v", word).err
    assert cli("-", stdin=word.read_bytes()).out == "spelling\n"


@pytest.mark.parametrize(
    ("printed", "meant"),
    [("Speling", "Spelling"), ("Goverment", "Government"), ("5pel1in9", "spelling")],
)
def test_a_misprint_with_a_capital_or_digits(printed, meant):
    assert read(drawn(printed)).text in (meant, meant.capitalize())


def test_a_line_may_open_with_half_a_word():
    line = "mittee of the House had recom-"
    assert read(drawn(line)).text == line


@pytest.mark.parametrize("script", ["read_image.sh", "correct_pipe.sh", "correct_in_python.py"])
def test_the_example_scripts(script):
    program = sys.executable if script.endswith(".py") else "sh"
    output = subprocess.run(
        [program, EXAMPLES / script], capture_output=True, check=True, text=True
    ).stdout
    assert {
        "read_image.sh": "careful record of",
        "correct_pipe.sh": "The government was formed in 1905",
    }.get(script, "in the morning") in " ".join(output.split())


def test_the_runtimes_telemetry_is_off(monkeypatch):
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY")
    script = "import os, ocrspell; print(os.environ['ORT_DISABLE_TELEMETRY'])"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"1"


@pytest.mark.parametrize("given", [{"lang": None}, {"model": 5}, {"model": [5]}, {"layout": None}])
def test_a_bad_argument_is_named(given):
    with pytest.raises((OcrspellError, TypeError), match=next(iter(given))):
        read(drawn("harbour"), **given)


def test_the_method_of_correction_can_be_chosen():
    assert read(drawn("islnad"), method="norvig").text == "island"


def test_a_removed_speck_stays_in_the_raw_reading(monkeypatch):
    lines = ["The committee met on Monday and |", "j discussed tbe report of wbich we spoke"]
    seen = [
        [
            RecognizedWord(word, Box(60 * i, 30 * row, 60 * i + 50, 30 * row + 20), 0.5)
            for i, word in enumerate(line.split())
        ]
        for row, line in enumerate(lines)
    ]
    monkeypatch.setattr("ocrspell.reading.read_square", lambda *_: Reading([seen]))
    document = read(drawn("x"))
    assert (
        document.text == "The committee met on Monday and\ndiscussed the report of which we spoke"
    )
    assert document.raw_text == "\n".join(lines)
