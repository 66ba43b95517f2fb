"""Users' own models. The files in stored/ were written by earlier releases: never remake them."""

from pathlib import Path

from helpers import STORED, drawn, refused, spaced_out

from ocrspell import Corrector, Document, read
from ocrspell.storage import modelfile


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
