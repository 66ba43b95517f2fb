"""`ocrspell correct`"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import click

from ocrspell.batch.jobs import Write
from ocrspell.batch.planning import STDIN, TABLE_SUFFIXES, TEXT_SUFFIXES, check_not_an_input, plan
from ocrspell.cli import say
from ocrspell.cli.shared import at_most_one, batch_options, corrector_options, run_batch
from ocrspell.storage.files import atomic_output


@click.command("correct")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@corrector_options
@click.option(
    "--min-confidence",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="Change only what is at least this likely right.  [default: 0.5]",
)
@click.option(
    "--dehyphenate", is_flag=True, help="Join the words that are hyphenated over a line end."
)
@click.option("--diff", is_flag=True, help="Show the changed lines, not the text.")
@click.option("--json", "as_json", is_flag=True, help="List the edits as JSON, not the text.")
@click.option("--report", metavar="FILE.html", help="Also write a page for reviewing the changes.")
@click.option("--field", metavar="NAME", help="Correct this column of CSV or JSON Lines.")
@click.option("--encoding", metavar="NAME", help="The input's encoding.  [default: detected]")
@click.option(
    "--line-buffered",
    is_flag=True,
    help="Answer each line at once, without the context of the others.",
)
@click.option("--in-place", is_flag=True, help="Replace each input with its correction.")
@batch_options
def command(
    files: tuple[str, ...],
    diff: bool,
    as_json: bool,
    report: str | None,
    field: str | None,
    encoding: str | None,
    line_buffered: bool,
    in_place: bool,
    output: str | None,
    output_dir: str | None,
    skip_existing: bool,
    jobs: int | None,
    scheduler: str | None,
    **keywords: Any,
) -> int:
    """Correct text, hOCR, ALTO, PAGE or Tesseract TSV, and write the same format.

    Takes files and folders, or standard input.
    """
    from ocrspell.batch.correcting import CorrectJob
    from ocrspell.correction.editor import editor_for
    from ocrspell.correction.settings import make_settings
    from ocrspell.formats.report import Report
    from ocrspell.storage.encoding import codec_name

    at_most_one(output=output, output_dir=output_dir, in_place=in_place)
    at_most_one(diff=diff, json=as_json, in_place=in_place)
    at_most_one(field=field, line_buffered=line_buffered)
    settings = make_settings(**keywords)
    editor_for(settings)
    show = "diff" if diff else "json" if as_json else "text"

    def rename(path: Path) -> Path:
        return path.with_suffix(f".{show}" if show != "text" else path.suffix or ".txt")

    tasks = plan(
        files or [STDIN], TABLE_SUFFIXES if field else TEXT_SUFFIXES, rename, output_dir, in_place
    )
    if report:
        check_not_an_input(report, tasks)
    if not files and sys.stdin.isatty():
        say("reading standard input; end it with Ctrl-D")
    shared_list = as_json and len(tasks) > 1 and not output_dir and not line_buffered
    colour = sys.stdout.isatty() and not (output or output_dir or os.environ.get("NO_COLOR"))
    job = CorrectJob(
        settings,
        show,
        colour,
        bool(report),
        field,
        encoding and codec_name(encoding),
        line_buffered,
        shared_list,
    )
    changes = Report() if report else None
    status = run_batch(
        job,
        tasks,
        output,
        skip_existing,
        jobs,
        scheduler,
        changes,
        _one_list if shared_list else nullcontext,
    )
    if report and changes:
        with atomic_output(report) as file:
            file.write(changes.page().encode("utf-8", "replace"))
    return status


@contextmanager
def _one_list(write: Write) -> Iterator[Write]:
    """Each file's rows begin with a comma, and the very first of those becomes the bracket."""
    started = False

    def write_rows(rows: bytes) -> None:
        nonlocal started
        write(rows if started else b"[" + rows[1:])
        started = True

    yield write_rows
    write(b"\n]\n" if started else b"[]\n")
