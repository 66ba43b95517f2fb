"""Correct one file, whatever its format, into the same format or into a list of changes."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import tee

from ocrspell.batch.jobs import Outcome, Unchanged, Write, name_of, open_source
from ocrspell.batch.planning import Task
from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.correction.editor import Editor, editor_for
from ocrspell.correction.settings import Settings
from ocrspell.correction.text.sections import sections
from ocrspell.formats.changes import Position, as_json, diff_hunks
from ocrspell.formats.opening import TextInput, open_text
from ocrspell.formats.report import Report

BYTES_A_SECOND = 100_000


@dataclass(frozen=True)
class CorrectJob:
    settings: Settings
    show: str = "text"  # or "diff" or "json"
    colour: bool = False
    report: bool = False
    field: str | None = None
    encoding: str | None = None
    line_buffered: bool = False
    shared_list: bool = False  # the JSON of many files goes into one list, which the caller closes

    def seconds(self, size: int) -> float:
        return 0.02 + size / BYTES_A_SECOND

    def __call__(self, task: Task, write: Write, outcome: Outcome) -> None:
        editor = editor_for(self.settings)
        with open_source(task) as file:
            source = open_text(
                file, name_of(task), editor.model.lang, self.encoding, self.line_buffered
            )
            if source.kind == "xml" and task.from_folder and not self.field:
                outcome.notes.append(f"{source.name}: passed over, as it is not hOCR, ALTO or PAGE")
                raise Unchanged
            run = _Run(self, editor, source, write, outcome)
            run.correct()
        if task.target == task.source and not outcome.change_count:
            raise Unchanged


class _Run:
    def __init__(
        self, job: CorrectJob, editor: Editor, source: TextInput, write: Write, outcome: Outcome
    ) -> None:
        self.job, self.editor, self.source, self.write, self.outcome = (
            job,
            editor,
            source,
            write,
            outcome,
        )
        self.position, self.report = Position(), Report()
        self.sample = ""

    def correct(self) -> None:
        job, source = self.job, self.source
        own_list = job.show == "json" and not job.shared_list and not job.line_buffered
        self._write(b"[" * own_list + source.encoding.mark * (job.show == "text"))
        if job.field is not None:
            pieces = self._fields(job.field)
        else:
            pieces = self._markup() if source.kind and not job.line_buffered else self._text()
        for piece in pieces:
            if job.show == "text":
                self._write(source.encoding.encode(piece))
        self._write(b"\n]\n" * own_list)
        self.outcome.changes = self.report.changes()
        if other := self.editor.other_language(self.sample):
            advice = (
                "choose its language with --lang"
                if " " in other or other == "la"
                else f"use --lang {other}"
            )
            self.outcome.notes.append(
                f"{source.name}: this does not look like {self.editor.model.lang!r} text, so it is "
                f"left alone; {advice}"
            )

    def _write(self, data: bytes) -> None:
        if data:
            self.write(data)

    def _text(self) -> Iterator[str]:
        if self.job.line_buffered:
            corrected: Iterable[tuple[str, list[Edit]]] = (
                (line, self.editor.edits(line)) for line in self.source.pieces
            )
        else:
            corrected = self.editor.edits_of_sections(sections(self.source.pieces))
        return (self._applied(section, edits) for section, edits in corrected)

    def _fields(self, field: str) -> Iterator[str]:
        from ocrspell.formats.fields import cells

        records, ahead = tee(cells(self.source.pieces, field, self.source.name))
        for cell, (text, edits) in zip(
            records, self.editor.edits_of_each(c.text for c in ahead), strict=True
        ):
            line = self.position.line
            yield cell.with_text(self._applied(text, edits))
            self.position.offset, self.position.line = (
                0,
                line + len(re.findall("\r\n?|\n", cell.with_text(text))),
            )

    def _markup(self) -> Iterator[str]:
        from ocrspell.correction.boxed.confidences import confidence_evidence
        from ocrspell.formats.markup.units import corrected

        # The halves of a word keep their own boxes, so they are never joined.
        editor = editor_for(replace(self.job.settings, dehyphenate=False))
        text = corrected(
            self.source.layered(),
            lambda laid, given: editor.edits(laid.text, confidence_evidence(given, laid)),
            lambda page, edits, lines: self._note(page + "\n\f", edits),
        )
        encoding = self.source.encoding
        yield (
            text
            if encoding.holds(text)
            else "".join(c if encoding.holds(c) else f"&#{ord(c)};" for c in text)
        )

    def _applied(self, text: str, edits: list[Edit]) -> str:
        # A code page may lack a letter of the right word, and a question mark would be no gain.
        edits = [edit for edit in edits if self.source.encoding.holds(edit.replacement)]
        self._note(text, edits)
        return apply_edits(text, edits)

    def _note(self, text: str, edits: list[Edit]) -> None:
        job, name, first = self.job, self.source.name, not self.outcome.change_count
        if len(self.sample) < 5000:
            self.sample += text[:5000] + "\n"
        self.outcome.change_count += len(edits)
        if job.show == "text" and not job.report:
            return
        line, located = self.position.line, self.position.locate(text, edits)
        if job.report:
            self.report.add(name, located, len(located))
        if job.show == "diff" and edits:
            heading = f"--- {name}\n+++ {name}\n" * first
            self._write(
                (heading + "".join(diff_hunks(text, edits, line, job.colour))).encode(
                    "utf-8", "replace"
                )
            )
        elif job.show == "json":
            rows = [as_json(change, name if job.shared_list else None) for change in located]
            if job.line_buffered:
                self._write(f"[{', '.join(rows)}]\n".encode() * bool(text))
            elif rows:
                self._write(
                    ("," * (job.shared_list or not first) + "\n" + ",\n".join(rows)).encode()
                )
