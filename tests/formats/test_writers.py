import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import EXAMPLES, PAGE, drawn
from test_document import table

from ocrspell import Block, Document, Page, read
from ocrspell.formats.opening import text_of
from ocrspell.formats.writers import write_pages

from .test_geometry import turned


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


@pytest.mark.parametrize(
    ("angle", "turn", "slope"),
    [
        (0, None, 0),
        (5, None, -0.0875),
        (-5, None, 0.0875),
        (90, "90", 0),
        (-85, "270", -0.0875),
        (180, "180", 0),
    ],
)
def test_hocr_gives_each_lines_turn_and_baseline(angle, turn, slope):
    line = turned(angle)
    page = Page((Block((line,), line.box),), 1000, 1000, angle=angle)
    hocr = "".join(write_pages([page], "hocr", "a.png"))
    found = re.search(r'ocr_line"[^>]*?(?:textangle (\d+); )?baseline (\S+) (-?\d+)"', hocr)
    assert (found[1], float(found[2])) == (turn, slope)
    # The baseline starts at (500, 500), and the offset is from the box's edge below the text.
    left, top, right, bottom = line.box
    below = {None: 500 - bottom, "90": 500 - right, "180": top - 500, "270": left - 500}[turn]
    assert int(found[3]) == pytest.approx(below, abs=2)
    assert (f'ROTATION="{angle % 360}"' in "".join(write_pages([page], "alto", "a"))) == bool(angle)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.json", b'{"format'),
        ("a.HOCR", b"<?xml"),
        ("a.tsv", b"level"),
        ("a.pdf", b"%PDF"),
        ("a.md", b"spelling"),
    ],
)
def test_the_outputs_suffix_chooses_the_format(cli, name, start):
    assert cli(EXAMPLES / "word.png", "-o", name).status == 0
    assert Path(name).read_bytes().startswith(start)
    cli(EXAMPLES / "word.png", "-o", name, "--format", "text")
    assert Path(name).read_text() == "spelling\n"


def test_kinds_and_cells_go_into_hocr_and_alto():
    heading = replace(table(), kind="heading", level=2, cells=())
    document = Document((Page((heading, table()), 600, 800),))
    Path("a.hocr").write_text(hocr := document.to_hocr())
    Path("a.xml").write_text(alto := document.to_alto())
    assert text_of("a.hocr") == text_of("a.xml") == document.text
    assert "x_kind heading; x_level 2" in hocr and 'class="ocr_table"' in hocr
    assert 'x_cell 0 0 1 2">Tides<' in hocr
    assert (
        'TAGREFS="heading_2"' in alto and '<StructureTag ID="heading_2" LABEL="heading"/>' in alto
    )
    assert re.search('<ComposedBlock [^>]*TYPE="table">', alto)


@pytest.mark.parametrize("kind", ["text", "markdown", "json", "hocr", "alto", "tsv"])
def test_a_document_gives_what_the_command_writes(cli, kind):
    drawn(PAGE).save("a.png")
    name = ["a.png"] * (kind in ("hocr", "alto"))
    assert getattr(read("a.png"), f"to_{kind}")(*name) == cli("a.png", "--format", kind).out
