"""What is written of one file's correction: its text, a diff or a list, and rows for a report."""

from dataclasses import dataclass

from ocrspell.batch.jobs import Outcome, Write
from ocrspell.correction.edit import Edit
from ocrspell.formats.changes import as_json, diff_hunks, locate
from ocrspell.formats.opening import TextInput, is_document
from ocrspell.formats.report import Report

SAMPLE_CHARACTERS = 5000


@dataclass(frozen=True)
class Display:
    show: str = "text"  # or "diff" or "json"
    colour: bool = False
    report: bool = False
    by_line: bool = False  # each line is answered at once
    shared: bool = False  # other inputs go to the same output; their JSON makes one list


class Shown:
    """Nothing is written before there is a result, so an input that is refused leaves no trace."""

    def __init__(self, display: Display, source: TextInput, write: Write, outcome: Outcome) -> None:
        self.display, self.source, self.outcome = display, source, outcome
        self.sample = ""  # the start of the text
        self._write, self._report = write, Report()
        self._mark = source.encoding.mark
        self._rows: list[str] = []  # of the line that is being answered
        outcome.encoding = source.encoding
        outcome.stands_alone = source.kind in ("alto", "page", "hocr") or is_document(source.head)

    def text(self, corrected: str) -> None:
        if self.display.show == "text" and corrected:
            self._write(self._mark + self.source.encoding.encode(corrected))
            self._mark = b""

    def edits(
        self, text: str, edits: list[Edit], lines: list[int], offset: int, field: str = ""
    ) -> None:
        """`text` stands at `offset`, and each edit on its line of the file."""
        display, name, first = self.display, self.source.name, not self.outcome.change_count
        if len(self.sample) < SAMPLE_CHARACTERS and text:
            self.sample += text[:SAMPLE_CHARACTERS] + "\n"
        self.outcome.change_count += len(edits)
        if not edits or (display.show == "text" and not display.report):
            return
        located = locate(text, edits, lines, offset)
        if display.report:
            self._report.add(name, located, len(located))
        if display.show == "diff":
            hunks = "".join(diff_hunks(text, edits, lines, display.colour))
            self._write((f"--- {name}\n+++ {name}\n" * first + hunks).encode("utf-8", "replace"))
        elif display.show == "json":
            rows = [as_json(row, name if display.shared else None, field) for row in located]
            if display.by_line:
                self._rows += rows
            else:
                opening = "[" if first and not display.shared else ","
                self._write((opening + "\n" + ",\n".join(rows)).encode())

    def end_line(self) -> None:
        if self.display.show == "json":
            self._write(f"[{', '.join(self._rows)}]\n".encode())
            self._rows = []

    def finish(self) -> None:
        display = self.display
        if display.show == "json" and not (display.shared or display.by_line):
            self._write(b"[" * (not self.outcome.change_count) + b"\n]\n")
        elif display.show == "text" and self._mark:
            self._write(self._mark)
        self.outcome.changes = self._report.changes()
