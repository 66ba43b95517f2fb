import json
import random
from pathlib import Path

import pytest
from helpers import refused

from ocrspell import Corrector, OcrspellError
from ocrspell.training.corrector.confusions import count_confusions
from ocrspell.training.corrector.pairs import Pair, load_pairs

FIELD = "The glomwort grows beside the frandle. A frandle needs glomwort in its soil.\n" * 5


def invented_language():
    rng = random.Random(0)
    words = [
        "".join(rng.choice("ptkmnlrsh") + rng.choice("aeiou") for _ in range(rng.randint(2, 4)))
        for _ in range(150)
    ]
    return "\n".join(" ".join(rng.choices([*words, "mahoturi"], k=12)) + "." for _ in range(300))


def test_adapting_to_a_field_and_an_engine(cli):
    Path("field.txt").write_text(FIELD)
    pair = {
        "ocr": "The#e i# #ome #and on the #hore. " * 9,
        "truth": "These is some sand on the shore. " * 9,
    }
    Path("pairs.jsonl").write_text(json.dumps(pair))
    assert (
        cli(
            "train", "corrector", "--text", "field.txt", "--pairs", "pairs.jsonl", "-o", "own.model"
        ).status
        == 0
    )
    own, text = Corrector(model="own.model"), "Tbe glornwort i# beside the frandle."
    assert own.correct(text) == "The glomwort is beside the frandle." != Corrector().correct(text)
    assert own.suggest("gla##")[0].word == "glass"


def test_a_new_language_from_plain_text(cli):
    Path("text.txt").write_text(invented_language())
    assert (
        "new language"
        in cli("train", "corrector", "--lang", "xq", "--text", "text.txt", "-o", "xq.model").err
    )
    assert cli("correct", "--model", "xq.model", stdin="rnahoturi").out == "mahoturi"


def test_too_little_to_train_on(cli):
    Path("few.txt").write_text("one two")
    Path("bad.jsonl").write_text('{"ocr": "a"}')
    assert refused(
        cli("train", "corrector", "--lang", "xq", "--text", "few.txt", "-o", "m"), "too few"
    )
    assert refused(
        cli("train", "corrector", "--pairs", "bad.jsonl", "-o", "m"), "bad.jsonl", "line 1"
    )
    assert refused(cli("train", "corrector", "-o", "m"), "--text", status=2)
    assert refused(cli("train", "reader", "-o", "m"), "LINES", status=2)


def test_pairs_as_a_spreadsheet_saves_them(cli, tmp_path):
    path = tmp_path / "pairs.tsv"
    path.write_bytes('My pairs\t\r\n"tbe"\t"the"\t\r\ncafè\tcafé\tp. 4\r\n'.encode("utf-16"))
    assert load_pairs(path) == [("tbe", "the"), ("cafè", "café")]
    path.write_bytes(b"tbe\tthe\r\nrnan,man\r\n")
    assert refused(cli("train", "corrector", "--pairs", path, "-o", tmp_path / "model"), "line 2")


@pytest.mark.parametrize(
    "text",
    [
        "ocr\ttruth\ntbe\tthe\n",
        '\ufeff"Misspelling"\t"Correction"\r\ntbe\tthe\r\n',
        "Our pairs\nid\tGround truth\tOCR text\n1\tthe\ttbe\n",
    ],
)
def test_a_header_row_names_the_columns(text):
    Path("pairs.tsv").write_bytes(text.encode())
    assert load_pairs(Path("pairs.tsv")) == [("tbe", "the")]


@pytest.mark.parametrize("text", ['{"ocr": ' + "[" * 100_000, "only words"], ids=["deep", "plain"])
def test_what_is_not_pairs_gets_one_line(text):
    Path("pairs").write_text(text)
    with pytest.raises(OcrspellError, match="line 1"):
        load_pairs(Path("pairs"))


def test_a_quoted_cell_may_hold_tabs_and_line_ends():
    Path("pairs").write_text('"tbe\tend"\t"the\n""end"""\n"Wbat\t"What\nwbo\twho')
    assert load_pairs(Path("pairs")) == [
        ("tbe\tend", 'the\n"end"'),
        ('"Wbat', '"What'),
        ("wbo", "who"),
    ]


def test_a_short_word_that_is_wholly_misread_is_counted():
    counts = count_confusions([Pair("Il va il Paris et a Lyon", "Il va à Paris et à Lyon")], 0)
    assert counts.pairs == {("à", "il"): 1, ("à", "a"): 1}


def test_a_header_alone_is_no_pairs():
    Path("pairs").write_text("ocr\ttruth\n")
    with pytest.raises(OcrspellError, match="no pairs"):
        load_pairs(Path("pairs"))
