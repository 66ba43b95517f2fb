import random
from pathlib import Path

from helpers import STORED, drawn, font, needs

from ocrspell import read
from ocrspell.storage import modelfile

FIELD = "The glomwort grows beside the frandle. A frandle needs glomwort in its soil.\n" * 5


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
