import sys

import pytest
from helpers import EXAMPLES, PAGE, drawn, needs, needs_program, refused

from ocrspell import read


@pytest.mark.parametrize("engine", ["tesseract", "rapidocr"])
def test_other_engines_feed_the_same_corrector(engine):
    needs_program(engine) if engine == "tesseract" else needs(engine)
    document = read(EXAMPLES / "word.png", engine=engine)
    assert (document.raw_text, document.text) == ("speling", "spelling")
    page = read(drawn(PAGE), engine=engine).pages[0]
    assert page.text == PAGE
    assert all(
        0.3 < word.confidence <= 1 and word.box.width > 0
        for line in page.lines
        for word in line.words
    )


def test_a_missing_engine_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    assert refused(
        cli("x.png", "--engine", "tesseract", "--lang", "fr"), "apt install tesseract-ocr"
    )
    assert refused(
        cli("x.png", "--engine", "rapidocr", "--lang", "fr"), "pip install 'ocrspell[rapidocr]'"
    )
