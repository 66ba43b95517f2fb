import csv
import io
import json
from pathlib import Path

import pytest
from helpers import refused
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrspell.correction.edit import Edit
from ocrspell.formats.csvtext import table_cells
from ocrspell.formats.opening import lines_of


def cells(table, *fields):
    found = list(table_cells(lines_of([table]), fields, "file"))
    assert "".join(cell.before + cell.source for cell in found) == table
    return [cell for cell in found if cell.source]


@pytest.mark.parametrize(
    "table",
    [
        'id,"Shelf\nmark",text\n1,A4,right\n',
        "id;text;size (width, height, depth, cm)\n1;right;3\n",
        "id;note (a,text,b);text\n1;wrong;right\n",
        "id;price,eur;text\n1;3,50;right\n",
        "Text\n\nid,text\n1,right\n",
        "Text,,\nid,text,note\n1,right,wrong\n",
        '"Survey of 1901\nid,text\n1,right\n',
        "kind,Text\ntext,right\n",
        "sep=;\nid,no;text\n1,2;right\n",
        'id, " text " \r1, "right"\r',
        'id\tnote\ttext\n1\t"Never closed\tright\n',
        "text\nright\n",
        "id|text|a|b\n1|right\n",
    ],
)
def test_the_column_is_found(table):
    assert [cell.text for cell in cells(table, "text")] == ["right"]


def test_a_single_column_may_hold_commas():
    assert [cell.text for cell in cells('text\none, two\n"a; b"\n', "text")] == ["one, two", "a; b"]


def test_a_header_is_named_without_its_line_break():
    assert cells('id,"Shelf\r\nmark"\n1,right\n', "shelf mark")[0].text == "right"


def test_quotations_in_a_table_that_knows_no_quoting():
    table = 'id\ttext\n1\t"Come in\n2\tand sit," she said\n3\t"No" was all\n'
    assert len(cells(table, "text")) == 3


def test_a_name_inside_another_cell_is_no_column(cli):
    done = cli("correct", "--field", "text", stdin="id;note (a,text,b)\n1;tbe end\n")
    assert refused(done, "no column 'text'")


def test_fields_add_up_and_edits_name_them(cli):
    table = 'a,b,c\n"one\ntbe end",tbe end,in tlie end\n'
    both = ("correct", "--field", "a", "--field", "c")
    assert cli(*both, stdin=table).out == 'a,b,c\n"one\nthe end",tbe end,in the end\n'
    edits = json.loads(cli(*both, "--json", stdin=table).out)
    assert [(e["field"], e["line"], e["start"]) for e in edits] == [("a", 3, 4), ("c", 3, 3)]
    assert refused(cli(*both, "--field", "d", stdin=table), "'d'")


def test_without_a_field_every_cell_is_corrected_on_its_own(cli):
    Path("a.csv").write_text("recieved,note\ntbe govern,ment\n")
    assert cli("correct", "a.csv").out == "recieved,note\nthe govern,ment\n"


def test_a_cell_never_becomes_a_formula():
    (cell,) = cells("id,text\n1,j =SUM(A1)\n", "text")
    assert cell.edited(cell.source, [Edit(0, 2, "j ", "", 1)]) is None


TEXT = st.text('ab ,;\t"\n', min_size=1, max_size=6).map("x{}".format)


@settings(max_examples=150)
@given(st.lists(st.tuples(TEXT, TEXT), min_size=1, max_size=4), TEXT, st.sampled_from(",;\t"))
def test_any_change_to_a_cell_reads_back(rows, new, delimiter):
    table = io.StringIO()
    csv.writer(table, delimiter=delimiter).writerows([("id", "text"), *rows])
    result = "".join(
        cell.before
        + (cell.source and cell.edited(cell.source, [Edit(0, len(cell.text), cell.text, new, 1)]))
        for cell in table_cells(lines_of([table.getvalue()]), ["text"], "file")
    )
    read_back = list(csv.reader(io.StringIO(result, newline=""), delimiter=delimiter))
    assert read_back == [["id", "text"], *([first, new] for first, _ in rows)]


def test_lines_of_prose_are_not_taken_for_a_title():
    table = "text\none\ntwo, three\nfour, five\nsix\n"
    assert [cell.text.strip() for cell in cells(table)][:2] == ["one", "two, three"]
