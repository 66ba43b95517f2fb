"""Removed specks in every way of showing changes."""

import json

from ocrspell.correction.edit import Edit, Suggestion
from ocrspell.formats.changes import as_json, diff_hunks, lines_of_edits, locate
from ocrspell.formats.report import Report

TEXT = "one\r\nj two {} |\nthree\n"
EDITS = [Edit(5, 7, "j ", "", 0.9, (Suggestion("", 0.1),)), Edit(13, 15, " |", "", 0.8)]
LINES = lines_of_edits(TEXT, EDITS, 1)


def test_a_diff():
    assert (
        "".join(diff_hunks(TEXT, EDITS, LINES, False)) == "@@ -2,1 +2,1 @@\n-j two {} |\n+two {}\n"
    )


def test_json():
    row = json.loads(as_json(locate(TEXT, EDITS, LINES, 100)[0], None, None))
    assert (row["start"], row["replacement"], row["line"]) == (105, "", 2)


def test_a_report():
    report = Report()
    report.add("a.txt", locate(TEXT, EDITS, LINES, 0), 2)
    assert "<del>j </del>two" in report.page()
    assert "<td>a.txt:2</td>" in report.page()
