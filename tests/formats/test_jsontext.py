import json
from pathlib import Path

import pytest
from helpers import EXAMPLES, refused
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrspell.correction.edit import Edit
from ocrspell.document import Box, Document, Page, Word, blocks_of
from ocrspell.formats.jsontext import is_json, string_cells

RECORDS = (
    '{"recieved": "May", "text": "Tbe ship left\\nwith the tide"}\n{"a": [{"b": "tbe end"}]}\n'
)


@pytest.mark.parametrize("flags", [(), ("--line-buffered",)])
@pytest.mark.parametrize(
    "text",
    [
        RECORDS,
        '"Tbe ship left\\nwith the tide"\n"tbe end"\n',
        '[\n {\n  "recieved" : "tbe end", "n": [1e5, null]\n }\n]',
        '["tbe end", "\\/\\u0041"]',
    ],
)
def test_without_a_field_only_string_values_change(cli, text, flags):
    right = text.replace("Tbe", "The").replace("tbe", "the")
    assert cli("correct", *flags, stdin=text).out == right


@pytest.mark.parametrize(
    "text", ["[1] Smith, tbe end", '["Hello"] he said', "{sic} tbe", "[1] Smith", '"tbe end"']
)
def test_prose_is_not_taken_for_json(text):
    assert not is_json(text, "stdin")


def test_broken_json_is_refused_with_its_line(cli):
    Path("a.json").write_text(RECORDS + '{"text": "cut sho')
    assert refused(cli("correct", "a.json", "--in-place"), "a.json", "line 3")
    assert refused(cli("correct", stdin='{"a": 1,\n b: "tbe end"}'), "line 2")


@pytest.mark.parametrize("flags", [(), ("--field", "text")])
@pytest.mark.parametrize("escape", ["\\ud83d", "\\udc9c", "\\ud83d\\ude00", "\\u00E9"])
def test_an_escape_stays_an_escape(cli, escape, flags):
    line = f'{{"text": "{escape} Tbe café was in tlie town {escape}"}}\n'
    right = line.replace("Tbe", "The").replace("tlie", "the")
    assert cli("correct", *flags, stdin=line).out == right


def test_fields_add_up_and_reach_into_lists(cli):
    line = '{"a": ["tbe end"], "b": "tbe end", "c": "one\\ntbe end", "n": %s}\n' % ("9" * 5000)
    both = ("correct", "--field", "a", "--field", "c")
    assert cli(*both, stdin=line).out == line.replace("tbe", "the").replace('b": "the', 'b": "tbe')
    assert [edit["line"] for edit in json.loads(cli(*both, "--json", stdin=line * 2).out)] == [
        1,
        1,
        2,
        2,
    ]


def test_deep_nesting(cli):
    text = '{"text": ' + "[" * 50_000 + '"tbe end"' + "]" * 50_000 + "}"
    assert cli("correct", stdin=text).out == text.replace("tbe", "the")
    assert refused(cli("correct", "--field", "text", stdin=text), "nested too deeply")


def test_a_documents_raw_readings_are_not_overwritten(cli):
    document = cli(EXAMPLES / "word.png", "--format", "json").out
    assert cli("correct", stdin=document).out == document


STRINGS = st.text('a"\\\n: é😀\ud83d', max_size=5)
VALUES = st.recursive(
    STRINGS | st.none() | st.booleans() | st.floats() | st.integers(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(STRINGS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=200)
@given(VALUES, st.booleans(), st.sampled_from([None, 1]), st.integers(1, 9))
def test_any_json_in_any_pieces(value, ascii_only, indent, size):
    def changed(item):
        if isinstance(item, dict):
            return {key: changed(inner) for key, inner in item.items()}
        if isinstance(item, list):
            return list(map(changed, item))
        return item[:-1] + '"\n' if isinstance(item, str) and item else item

    text = json.dumps(value, ensure_ascii=ascii_only, indent=indent)
    result = ""
    for cell in string_cells([text[i : i + size] for i in range(0, len(text), size)], "file"):
        end = len(cell.text)
        edits = [Edit(end - 1, end, cell.text[-1:], '"\n', 1)]
        result += cell.before + (cell.source and cell.edited(cell.source, edits))
    assert result == json.dumps(changed(value), ensure_ascii=ascii_only, indent=indent)


def test_a_line_that_was_typed_on_the_desk_outlives_correction(cli):
    lines = [
        [
            Word(text, text * (row == 0), Box(9 * i, row, 9 * i + 8, row + 1), 1)
            for i, text in enumerate(own.split())
        ]
        for row, own in enumerate(["it was tbe end", "of our road"])
    ]
    source = Document((Page(tuple(blocks_of([lines])), 99, 9),)).to_json()
    assert (
        Document.from_json(cli("correct", stdin=source).out).text == "it was the end\nof our road"
    )
