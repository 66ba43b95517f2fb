"""Show edits rather than apply them: as a diff, as JSON, or kept for a report."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from ocrspell.correction.edit import Edit, apply_edits

CONTEXT = 60  # characters on each side
RED, GREEN, CYAN, MARKED, UNMARKED, PLAIN = (f"\x1b[{code}m" for code in (31, 32, 36, 7, 27, 0))
_LINE_END = re.compile(r"\r\n?|\n")


class Located(NamedTuple):
    """An edit with offsets in the whole text or its cell, its line, and the text around it."""

    edit: Edit
    line: int  # of the file
    before: str
    after: str


def count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def lines_of_edits(text: str, edits: list[Edit], first_line: int) -> list[int]:
    starts = [0, *(edit.start for edit in edits)]
    steps = (count_lines(text[start:end]) for start, end in pairwise(starts))
    return list(accumulate(steps, initial=first_line))[1:]


def locate(section: str, edits: list[Edit], lines: list[int], offset: int) -> list[Located]:
    """`offset` is that of the section in the whole text."""
    return [
        Located(
            edit.shifted(offset),
            line,
            section[max(edit.start - CONTEXT, 0) : edit.start],
            section[edit.end : edit.end + CONTEXT],
        )
        for edit, line in zip(edits, lines, strict=True)
    ]


def as_json(located: Located, file: str | None, field: str | None) -> str:
    edit = located.edit
    keys = vars(edit) | {"alternatives": [other._asdict() for other in edit.alternatives]}
    place = {"line": located.line, "field": field, "file": file}
    return json.dumps(keys | {key: value for key, value in place.items() if value})


def diff_hunks(section: str, edits: list[Edit], lines: list[int], colour: bool) -> Iterator[str]:
    """The changed lines in unified form, without context."""
    done = 0
    for start, end, inside in _changed_lines(section, edits):
        line, done = lines[done], done + len(inside)
        sides = []
        for sign, tint, side in (("-", RED, "original"), ("+", GREEN, "replacement")):
            marked = f"{MARKED}{{}}{UNMARKED}" if colour else "{}"
            shown = [
                replace(edit.shifted(-start), replacement=marked.format(getattr(edit, side)))
                for edit in inside
            ]
            rows = _LINE_END.split(apply_edits(section[start:end], shown))
            sides.append(
                [f"{tint}{sign}{row}{PLAIN}\n" if colour else f"{sign}{row}\n" for row in rows]
            )
        heading = f"@@ -{line},{len(sides[0])} +{line},{len(sides[1])} @@"
        yield "".join(
            (f"{CYAN}{heading}{PLAIN}\n" if colour else f"{heading}\n", *sides[0], *sides[1])
        )


def _changed_lines(text: str, edits: list[Edit]) -> list[tuple[int, int, list[Edit]]]:
    groups: list[tuple[int, int, list[Edit]]] = []
    for edit in edits:
        start, end, inside = groups[-1] if groups else (0, -1, [])
        if edit.start > end:
            start = max(text.rfind(mark, max(end, 0), edit.start) for mark in "\r\n") + 1
            groups.append((start, end, inside := []))
        if edit.end > end:
            end = match.start() if (match := _LINE_END.search(text, edit.end)) else len(text)
        inside.append(edit)
        groups[-1] = start, end, inside
    return groups
