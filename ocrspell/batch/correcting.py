"""Correct one file, whatever its format, into the same format or into a list of changes."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice, repeat, tee

from ocrspell.batch.jobs import Advance, Means, Outcome, Unchanged, Write, open_source
from ocrspell.batch.opinions import read_opinion
from ocrspell.batch.planning import Task
from ocrspell.batch.showing import Display, Shown
from ocrspell.correction.boxed.confidences import confidence_evidence
from ocrspell.correction.boxed.wordedits import WordText, lay_words, word_changes
from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.correction.editor import Editor, editor_for
from ocrspell.correction.pace import CHARACTERS_A_SECOND, pace
from ocrspell.correction.settings import Settings
from ocrspell.correction.text.sections import sections
from ocrspell.document import PAGE_BREAK, Document, Page, load_document
from ocrspell.formats import csvtext, jsontext
from ocrspell.formats.cells import Cell
from ocrspell.formats.changes import count_lines, lines_of_edits
from ocrspell.formats.opening import TextInput, is_document, lines_of, open_text
from ocrspell.storage.encoding import Encoding

BYTES_A_SECOND = 100_000
WORTH_A_COUNT = 2  # seconds of work


@dataclass(frozen=True)
class CorrectJob:
    settings: Settings
    display: Display = Display()
    fields: tuple[str, ...] = ()
    encoding: str | None = None
    with_opinions: bool = False  # each task should have one

    def seconds(self, size: int) -> float:
        return 0.02 + size / (CHARACTERS_A_SECOND if self.settings.is_slow else BYTES_A_SECOND)

    def can_share(self, task: Task, cores: int) -> bool:
        return self.settings.is_slow  # those methods spread each text over threads

    def __call__(self, task: Task, write: Write, outcome: Outcome, means: Means) -> None:
        lang = editor_for(self.settings).lang
        with open_source(task) as file:
            source = open_text(file, task.name, lang, self.encoding, self.display.by_line)
            if source.kind == "xml" and task.from_folder and not self.fields:
                outcome.notes.append(f"{source.name}: passed over, as it is not hOCR, ALTO or PAGE")
                raise Unchanged
            if self.with_opinions and not task.opinion:
                outcome.fall_short(f"{task.name}: no second opinion has its stem, so it got none")
            opinion = task.opinion and read_opinion(task.opinion, task.folder, lang)
            shown = Shown(self.display, source, write, outcome)
            _Run(self, source, shown, means, opinion).correct()
        if task.target == task.source and not outcome.change_count:
            raise Unchanged


class _Run:
    def __init__(
        self, job: CorrectJob, source: TextInput, shown: Shown, means: Means, opinion: str | None
    ) -> None:
        self.job, self.source, self.shown, self.means = job, source, shown, means
        self.opinion = opinion
        self.editor = self._editor(job.settings)
        self.line, self.offset = 1, 0
        self.advance: Advance = lambda characters: None

    def correct(self) -> None:
        with pace(progress=lambda characters: self.advance(characters)):
            for piece in self._pieces():
                self.shown.text(piece)
        self.shown.finish()
        if other := self.editor.other_language(self.shown.sample):
            known = " " not in other and other not in ("la", "be", "sr")
            self.shown.outcome.notes.append(
                f"{self.source.name}: this does not look like {self.editor.lang!r} text, so "
                "it is left alone; "
                + (f"use --lang {other}" if known else "choose its language with --lang")
            )

    def _editor(self, settings: Settings) -> Editor:
        editor = editor_for(settings)
        return editor.with_opinion(self.opinion) if self.opinion else editor

    @cached_property
    def _boxed_editor(self) -> Editor:
        """The halves of a word keep their own boxes, so they are never joined."""
        return self._editor(replace(self.job.settings, dehyphenate=False))

    def _pieces(self) -> Iterator[str]:
        source, fields, name = self.source, self.job.fields, self.source.name
        is_json = jsontext.is_json(source.head, name)
        if self.job.display.by_line:
            return self._by_line(is_json)
        if source.kind and not fields:
            return self._markup()
        self._start_count(source.size)
        if is_json and fields:
            return self._cells(jsontext.record_cells(lines_of(source.pieces), fields, name))
        if is_json and is_document(source.head):
            return self._document()
        if is_json:
            return self._cells(jsontext.string_cells(source.pieces, name))
        if fields or name.lower().endswith(csvtext.SUFFIXES):
            return self._cells(csvtext.table_cells(lines_of(source.pieces), fields, name))
        corrected = self.editor.edits_of_sections(sections(source.pieces))
        return (self._prose(section, edits) for section, edits in corrected)

    def _start_count(self, characters: int | None) -> None:
        if characters is None or self.job.seconds(characters) > WORTH_A_COUNT:
            self.advance = self.means.progress(characters, "char")

    def _done(self, text: str) -> None:
        if not self.job.settings.is_slow:  # those methods count by themselves, as they go
            self.advance(len(text))

    def _writable(self, edits: list[Edit]) -> list[Edit]:
        """A code page may lack a letter of the right word, and a question mark would be no gain."""
        return [edit for edit in edits if self.source.encoding.holds(edit.replacement)]

    def _prose(self, text: str, edits: list[Edit]) -> str:
        edits = self._writable(edits)
        self.shown.edits(text, edits, lines_of_edits(text, edits, self.line), self.offset)
        self.line, self.offset = self.line + count_lines(text), self.offset + len(text)
        self._done(text)
        return apply_edits(text, edits)

    def _by_line(self, is_json: bool) -> Iterator[str]:
        for line in filter(None, self.source.pieces):
            line += "\n" * (self.job.display.shared and line[-1] not in "\r\n")
            if is_json and jsontext.is_line_of_json(line):
                yield "".join(self._cells(jsontext.string_cells([line], self.source.name)))
            else:
                yield self._prose(line, self.editor.edits(line))
            self.shown.end_line()

    def _cells(self, cells: Iterable[Cell]) -> Iterator[str]:
        behind, ahead = tee(_packed(cells))
        corrected = self.editor.edits_of_each(cell.text for cell in ahead)
        for cell, (text, found) in zip(behind, corrected, strict=True):
            self.line += count_lines(cell.before)
            edits = self._writable(found)
            new = cell.edited(cell.source, edits) if edits else None
            edits = edits if new is not None else []
            breaks = count_lines(cell.source)  # JSON writes none, whatever its string holds
            lines = lines_of_edits(text, edits, self.line) if breaks else [self.line] * len(edits)
            self.shown.edits(text, edits, lines, 0, cell.field * (len(self.job.fields) != 1))
            self.line += breaks
            self.advance(len(cell.before))
            self._done(text)
            yield cell.before + (cell.source if new is None else new)

    def _word_edits(self, laid: WordText, confidences: Sequence[float | None]) -> list[Edit]:
        return self._boxed_editor.edits(laid.text, confidence_evidence(confidences, laid))

    def _note_page(self, page: str, edits: list[Edit], lines: list[int]) -> None:
        self.shown.edits(page + PAGE_BREAK, edits, lines, self.offset)
        self.offset += len(page + PAGE_BREAK)
        self._done(page)

    def _document(self) -> Iterator[str]:
        """Correct the words of the JSON that `read` writes, as those of markup."""
        from ocrspell.recognition.correcting import with_changes

        source, pages = "".join(self.source.pieces), []
        document, word_lines = load_document(source, self.source.name), jsontext.word_lines(source)
        for page in document.pages:
            words = [word for block in page.blocks for word in block.words]
            lines = list(islice(chain(word_lines, repeat(1)), len(words)))
            laid = lay_words(
                [[w.text for w in line.words] for line in b.lines] for b in page.blocks
            )
            edits = self._writable(self._word_edits(laid, [word.confidence for word in words]))
            self._note_page(laid.text, edits, [lines[laid.words_touched(e).start] for e in edits])
            pages.append(
                with_changes(_with_raw(page), word_changes(laid, edits)) if edits else page
            )
        text = Document(tuple(pages)).to_json() if self.shown.outcome.change_count else source
        yield text if self.source.encoding.holds(text) else json.dumps(json.loads(text))

    def _markup(self) -> Iterator[str]:
        from ocrspell.formats.markup.units import corrected, plain_text

        document, encoding = self.source.layered(), self.source.encoding
        has_references = self.source.kind != "tsv" and "<![CDATA[" not in document.source
        if self.source.kind == "hocr" and has_references and _leaves_encoding_open(document.source):
            encoding = Encoding("ascii")
        if self.job.seconds(len(document.source)) > WORTH_A_COUNT:
            self._start_count(len(plain_text(document)))

        def propose(laid: WordText, confidences: list[float | None]) -> list[Edit]:
            edits = self._word_edits(laid, confidences)
            return edits if has_references else self._writable(edits)

        text = corrected(document, propose, self._note_page)
        if not encoding.holds(text):
            text = "".join(c if encoding.holds(c) else f"&#{ord(c)};" for c in text)
        yield text


def _with_raw(page: Page) -> Page:
    """A line that was typed on the desk has no raw reading, so it takes its uncorrected text."""
    blocks = (
        block.with_words(
            line.words if line.raw_text else [replace(word, raw=word.text) for word in line.words]
            for line in block.lines
        )
        for block in page.blocks
    )
    return replace(page, blocks=tuple(blocks))


def _leaves_encoding_open(html: str) -> bool:
    """Its readers would each guess, so only references are safe for what is beyond ASCII."""
    return html.isascii() and not re.search(r"(?i)<\?xml|charset", html)


def _packed(cells: Iterable[Cell]) -> Iterator[Cell]:
    """Stretches with nothing to correct are put before the next cell, so batches fill with text."""
    before: list[str] = []
    for cell in cells:
        before.append(cell.before)
        if cell.source or len(before) > 100:
            yield cell._replace(before="".join(before))
            before = []
    yield Cell("".join(before))
