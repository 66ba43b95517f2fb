"""`ocrspell correct`"""

import os
import sys
from pathlib import Path
from typing import Any

import click

from ocrspell.batch.joining import one_after_another, one_list, one_text
from ocrspell.batch.planning import STDIN, TABLE_SUFFIXES, TEXT_SUFFIXES, plan
from ocrspell.cli import say
from ocrspell.cli.batches import Batch, run_batch
from ocrspell.cli.shared import (
    all_words,
    at_most_one,
    batch_options,
    corrector_options,
    single,
    text_options,
)

FOREIGN_SUFFIXES = {".doc", ".docx", ".epub", ".odt", ".ods", ".pdf", ".rtf", ".xls", ".xlsx"}


@click.command("correct")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@corrector_options
@single(
    "--second-opinion",
    metavar="FILE",
    help="Another version of the text, such as a model's rewrite, to take corrections from. "
    "With a folder, files are paired by stem.",
)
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
@single("--report", metavar="FILE.html", help="Also write a page for reviewing the changes.")
@text_options
@click.option(
    "--line-buffered",
    is_flag=True,
    help="Answer each line at once, without the context of the others.",
)
@click.option("--in-place", is_flag=True, help="Replace each input with its correction.")
@batch_options
def command(
    files: tuple[str, ...],
    second_opinion: str | None,
    diff: bool,
    as_json: bool,
    report: str | None,
    fields: tuple[str, ...],
    words: tuple[str, ...],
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
    """Correct text, hOCR, ALTO, PAGE, Tesseract TSV, CSV or JSON, and write the same format.

    Takes files and folders, or standard input.
    """
    from ocrspell.batch.correcting import CorrectJob
    from ocrspell.batch.opinions import with_opinions
    from ocrspell.batch.showing import Display
    from ocrspell.correction.editor import editor_for
    from ocrspell.correction.settings import make_settings
    from ocrspell.storage.encoding import codec_name

    at_most_one(output=output, output_dir=output_dir, in_place=in_place)
    at_most_one(diff=diff, json=as_json, in_place=in_place)
    at_most_one(field=fields, line_buffered=line_buffered)
    settings = make_settings(all_words(words, keywords["lang"]), **keywords)
    editor_for(settings)
    show = "diff" if diff else "json" if as_json else "text"

    def rename(path: Path) -> Path:
        return path.with_suffix(f".{show}" if show != "text" else path.suffix or ".txt")

    suffixes = TABLE_SUFFIXES if fields else TEXT_SUFFIXES
    tasks = plan(files or [STDIN], suffixes, rename, output_dir, in_place, say)
    if second_opinion is not None:
        settings.check_takes_opinion()
        tasks = with_opinions(tasks, files or [STDIN], second_opinion)
    if not files and sys.stdin.isatty():
        end = "Ctrl-Z and Enter" if sys.platform == "win32" else "Ctrl-D"
        say(f"reading standard input; end it with {end}")
    if (suffix := Path(output or "").suffix.lower()) in FOREIGN_SUFFIXES:
        say(f"{output}: {suffix} is no format that `correct` writes; it keeps that of its input")
    shared = len(tasks) > 1 and not (output_dir or in_place)
    colour = _shows_colour() and not (output or output_dir)
    display = Display(show, colour, bool(report), line_buffered, shared)
    codec = encoding and codec_name(encoding)
    job = CorrectJob(settings, display, tuple(dict.fromkeys(fields)), codec, bool(second_opinion))
    opinions = (task.opinion for task in tasks)
    also_read = (*words, keywords["model"], keywords["language_model"], *opinions)
    batch = Batch(
        output, output_dir, skip_existing, jobs, scheduler, report, also_read, line_buffered
    )
    if shared and show == "text":
        return run_batch(job, tasks, batch, one_text)
    one_json = shared and as_json and not line_buffered
    return run_batch(job, tasks, batch, one_list if one_json else one_after_another)


def _shows_colour() -> bool:
    """The older console of Windows would print the codes as text."""
    is_able = sys.platform != "win32" or bool({"WT_SESSION", "TERM_PROGRAM"} & os.environ.keys())
    return is_able and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
