import json
from pathlib import Path

import pytest
from helpers import EXAMPLES, PAGE, drawn

from ocrspell import Document, read
from ocrspell.formats.opening import text_of


@pytest.mark.parametrize("kind", ["json", "hocr", "alto", "tsv"])
def test_each_format_holds_the_text(cli, kind):
    text = 'Fish & chips < 5 "pounds"\n' + PAGE
    drawn(text).save("a&b.png")
    assert cli("a&b.png", "--format", kind, "-o", "out").status == 0
    assert text_of("out") == read("a&b.png").text
    assert "Fish & chips <" in text_of("out")


def test_json_is_known_with_its_keys_in_any_order(cli):
    data = json.loads(cli(EXAMPLES / "word.png", "--format", "json").out)
    Path("turned.json").write_text(json.dumps(dict(reversed(data.items())), indent=2))
    assert text_of("turned.json") == "spelling"


def test_json_loads_back_with_the_raw_reading(cli):
    document = read(EXAMPLES / "word.png")
    assert Document.from_json(cli(EXAMPLES / "word.png", "--format", "json").out) == document
    assert (document.raw_text, document.text) == ("speling", "spelling")
    assert (
        '<ALTERNATIVE PURPOSE="raw">speling<' in cli(EXAMPLES / "word.png", "--format", "alto").out
    )
