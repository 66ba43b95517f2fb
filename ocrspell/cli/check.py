"""`ocrspell check`"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from ocrspell.batch.jobs import Means, Outcome, Write, open_source
from ocrspell.batch.joining import one_after_another, one_list
from ocrspell.batch.planning import STDIN, TABLE_SUFFIXES, TEXT_SUFFIXES, Task, plan
from ocrspell.cli import say
from ocrspell.cli.batches import Batch, run_batch
from ocrspell.cli.shared import all_words, language_options, single, text_options

if TYPE_CHECKING:
    from ocrspell.correction.quality import Check
    from ocrspell.correction.settings import Settings
    from ocrspell.formats.opening import TextInput

BYTES_A_SECOND = 80_000
SHOWN_SUSPECTS, SHOWN_SUGGESTIONS = 10, 3  # unless the output is JSON


@click.command("check")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@language_options
@single("--model", metavar="FILE", help="A model from `ocrspell train corrector`.")
@click.option("--json", "as_json", is_flag=True, help="Give each file's figures and all suspects.")
@text_options
@single("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Cores to use.  [default: all, where that pays]",
)
def command(
    files: tuple[str, ...],
    as_json: bool,
    fields: tuple[str, ...],
    words: tuple[str, ...],
    encoding: str | None,
    output: str | None,
    jobs: int | None,
    **keywords: Any,
) -> int:
    """Give each file's language, its likely share of wrong words, and those words.

    Takes whatever `correct` takes, and changes nothing.
    """
    from ocrspell.correction.editor import editor_for
    from ocrspell.correction.settings import make_settings
    from ocrspell.storage.encoding import codec_name

    settings = make_settings(all_words(words, keywords["lang"]), **keywords)
    editor_for(settings)
    suffixes = TABLE_SUFFIXES if fields else TEXT_SUFFIXES
    tasks = plan(files or [STDIN], suffixes, lambda path: path, None, False, say)
    listed = as_json and len(tasks) > 1
    job = CheckJob(settings, as_json, listed, fields, encoding and codec_name(encoding))
    batch = Batch(output, None, False, jobs, None, also_read=(*words, keywords["model"]))
    return run_batch(job, tasks, batch, one_list if listed else one_after_another)


@dataclass(frozen=True)
class CheckJob:
    settings: "Settings"
    as_json: bool
    listed: bool  # its row is joined to those of other files
    fields: tuple[str, ...]
    encoding: str | None

    def seconds(self, size: int) -> float:
        return 0.01 + size / BYTES_A_SECOND

    def can_share(self, task: Task, cores: int) -> bool:
        return False

    def __call__(self, task: Task, write: Write, outcome: Outcome, means: Means) -> None:
        from ocrspell.correction.editor import editor_for
        from ocrspell.formats.opening import open_text

        editor = editor_for(self.settings)
        with open_source(task) as file:
            source = open_text(file, task.name, editor.lang, self.encoding)
            if source.kind == "xml" and task.from_folder and not self.fields:
                outcome.notes.append(f"{source.name}: passed over, as it is not hOCR, ALTO or PAGE")
                return
            check = editor.check(_texts(source, self.fields))
        if self.as_json:
            row = json.dumps(_row(task.name, check))
            write((f",\n{row}" if self.listed else f"[\n{row}\n]\n").encode())
        else:
            write("".join(_lines(task.name, check)).encode("utf-8", "replace"))


def _texts(source: "TextInput", fields: tuple[str, ...]) -> Iterable[str]:
    """Give a file's text in sections: its pages, or each of its cells as a line."""
    from ocrspell.correction.text.sections import sections
    from ocrspell.document import Document
    from ocrspell.formats import csvtext, jsontext
    from ocrspell.formats.markup.units import plain_text
    from ocrspell.formats.opening import is_document, lines_of

    name, is_json = source.name, jsontext.is_json(source.head, source.name)
    if source.kind and not fields:
        return sections([plain_text(source.layered())])
    if is_json and fields:
        cells = jsontext.record_cells(lines_of(source.pieces), fields, name)
    elif is_json and is_document(source.head):
        return sections([Document.from_json("".join(source.pieces)).text])
    elif is_json:
        cells = jsontext.string_cells(source.pieces, name)
    elif fields or name.lower().endswith(csvtext.SUFFIXES):
        cells = csvtext.table_cells(lines_of(source.pieces), fields, name)
    else:
        return sections(source.pieces)
    return (section for cell in cells if cell.text for section in sections([cell.text + "\n"]))


def _row(name: str, check: "Check") -> dict[str, Any]:
    suspects = [
        vars(suspect) | {"suggestions": [own._asdict() for own in suspect.suggestions]}
        for suspect in check.suspects
    ]
    figures = {"lang": check.lang, "error_rate": check.error_rate, "words": check.words}
    return {"file": name, **figures, "suspects": suspects}


def _lines(name: str, check: "Check") -> Iterator[str]:
    yield f"{name}: {check.lang}, {check.error_rate:.1%} of {check.words} words likely wrong\n"
    for suspect in check.suspects[:SHOWN_SUSPECTS]:
        guesses = [" ".join(own.word.split()) or "(nothing)" for own in suspect.suggestions]
        offered = " -> " * bool(guesses) + ", ".join(guesses[:SHOWN_SUGGESTIONS])
        yield f"  {suspect.start}: {' '.join(suspect.word.split())}{offered}\n"
    if more := check.suspects[SHOWN_SUSPECTS:]:
        yield f"  and {len(more)} more, which --json lists\n"
