"""Show edits rather than apply them: as a diff, as JSON, or kept for a report."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from ocrspell.correction.edit import Edit, apply_edits

CONTEXT = 60  # characters on each side
RED, GREEN, CYAN, MARKED, UNMARKED, PLAIN = (f"\x1b[{code}m" for code in (31, 32, 36, 7, 27, 0))
_LINE_END = re.compile(r"\r\n?|\n")


class Located(NamedTuple):
    """An edit with offsets in the whole text, its line, and the text around it."""

    edit: Edit
    line: int
    before: str
    after: str


class Position:
    """Follows a text that comes in sections."""

    def __init__(self) -> None:
        self.offset, self.line = 0, 1

    def locate(self, section: str, edits: list[Edit]) -> list[Located]:
        located, done = [], 0
        for edit in edits:
            self.line += count_lines(section[done : edit.start])
            before, after = (
                section[max(edit.start - CONTEXT, 0) : edit.start],
                section[edit.end : edit.end + CONTEXT],
            )
            located.append(Located(edit.shifted(self.offset), self.line, before, after))
            done = edit.start
        self.line += count_lines(section[done:])
        self.offset += len(section)
        return located


def count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def as_json(located: Located, file: str | None) -> str:
    edit = located.edit
    fields = vars(edit) | {"alternatives": [other._asdict() for other in edit.alternatives]}
    return json.dumps(fields | {"line": located.line} | ({"file": file} if file else {}))


def diff_hunks(section: str, edits: list[Edit], first_line: int, colour: bool) -> Iterator[str]:
    """The changed lines in unified form, without context."""
    line, done = first_line, 0
    for start, end, inside in _changed_lines(section, edits):
        line += count_lines(section[done:start])
        done, text = start, section[start:end]
        own = [edit.shifted(-start) for edit in inside]
        sides = []
        for sign, tint, side in (("-", RED, "original"), ("+", GREEN, "replacement")):
            shown = [
                Edit(
                    e.start,
                    e.end,
                    "",
                    f"{MARKED}{getattr(e, side)}{UNMARKED}" if colour else getattr(e, side),
                    0,
                )
                for e in own
            ]
            rows = _LINE_END.split(apply_edits(text, shown))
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
