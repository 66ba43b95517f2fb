"""Users' own models. The files in stored/ were written by earlier releases: never remake them."""

import json
import random
from pathlib import Path

from helpers import STORED, drawn, font, needs, refused, spaced_out

from ocrspell import Corrector, Document, modelfile, read
from ocrspell.training.corrector.pairs import load_pairs

FIELD = "The glomwort grows beside the frandle. A frandle needs glomwort in its soil.\n" * 5


def invented_language():
    rng = random.Random(0)
    words = [
        "".join(rng.choice("ptkmnlrsh") + rng.choice("aeiou") for _ in range(rng.randint(2, 4)))
        for _ in range(150)
    ]
    return "\n".join(" ".join(rng.choices([*words, "mahoturi"], k=12)) + "." for _ in range(300))


def test_stored_models_and_documents_still_open():
    assert Corrector(model=STORED / "corrector-1.model").suggest("mabotnri")[0].word == "mahoturi"
    assert Corrector(model=STORED / "corrector-1.model").correct("rnahoturi") == "mahoturi"
    assert read(drawn("2507"), model=STORED / "reader-1.model", raw=True).text == "2507"
    assert read(spaced_out(["box"]), model=STORED / "glyphs-1.model", raw=True).text == "box"
    word = Document.from_json((STORED / "document-1.json").read_bytes()).pages[0].lines[0].words[0]
    assert (word.text, word.raw) == ("spelling", "speling")
    assert word.box.width > word.box.height


def test_bad_model_files_get_one_line(cli, monkeypatch):
    data = (STORED / "corrector-1.model").read_bytes()
    Path("short").write_bytes(data[: len(data) // 2])
    Path("flipped").write_bytes(data[:-99] + bytes([data[-99] ^ 1]) + data[-98:])
    Path("text").write_text("hello")
    with monkeypatch.context() as patch:
        patch.setattr(modelfile, "FORMAT_VERSION", modelfile.FORMAT_VERSION + 1)
        modelfile.save_model("newer", modelfile.ModelFile("corrector", {}, {}))
    causes = {
        "short": "damaged",
        "flipped": "damaged",
        "text": "not an ocrspell model",
        "newer": "upgrade",
        "gone": "no such file",
    }
    for name, cause in causes.items():
        assert refused(cli("correct", "--model", name), name, cause)
    assert refused(
        cli("correct", "--model", STORED / "reader-1.model"), "a reader model", "a corrector model"
    )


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


def test_a_reader_grows_its_alphabet_and_resumes(cli, monkeypatch):
    needs("torch")
    from ocrspell.training.reader import custom

    Path("lines").mkdir()
    for n in range(20):
        drawn(text := f"{n * 37}%").save(f"lines/{n}.png")
        Path(f"lines/{n}.gt.txt").write_text(text + "\n")
    command = (
        "train",
        "reader",
        "lines",
        "--base",
        STORED / "reader-1.model",
        "--minutes",
        0.03,
        "-o",
        "own.model",
    )
    reviews, measure = [], custom.character_error

    def interrupted(*arguments):
        reviews.append(measure(*arguments))
        if len(reviews) == 3:
            raise KeyboardInterrupt
        return reviews[-1]

    monkeypatch.setattr(custom, "character_error", interrupted)
    first = cli(*command)
    second = cli(*command) if first.status else None
    assert first.status == 130 or len(reviews) == 2  # a very slow machine is done by then
    assert second is None or (second.status, "resuming" in second.err) == (0, True)
    assert modelfile.load_model("own.model", "reader").settings["alphabet"].endswith("%")
    assert not Path("own.model.checkpoint").exists()


def test_renderings_come_from_the_given_font_and_text(tmp_path):
    needs("torch")
    from ocrspell.training.reader.batches import Material
    from ocrspell.training.reader.fonts import FontSet, find_fonts
    from ocrspell.training.reader.texts import LATIN, TextSource

    (tmp_path / "face.ttf").write_bytes(font(10).font_bytes)
    (tmp_path / "field.txt").write_text(FIELD)
    material = Material(
        [], TextSource([(tmp_path / "field.txt", 1)], LATIN), FontSet(find_fonts([tmp_path], LATIN))
    )
    rng = random.Random(0)
    samples = [material.sample(rng) for _ in range(60)]
    assert any("glomwort" in sample.text for sample in samples)
    assert {sample.strip.shape[0] for sample in samples} == {32}
    legible = [
        read(255 - sample.strip, raw=True, layout="line").text == sample.text for sample in samples
    ]
    assert sum(legible) > 30


def test_pairs_as_a_spreadsheet_saves_them(cli, tmp_path):
    path = tmp_path / "pairs.tsv"
    path.write_bytes('My pairs\t\r\n"tbe"\t"the"\t\r\ncafè\tcafé\tp. 4\r\n'.encode("utf-16"))
    assert load_pairs(path) == [("tbe", "the"), ("cafè", "café")]
    path.write_bytes(b"tbe\tthe\r\nrnan,man\r\n")
    assert refused(cli("train", "corrector", "--pairs", path, "-o", tmp_path / "model"), "line 2")
