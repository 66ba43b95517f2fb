"""`ocrspell read`"""

import os
import sys
from functools import partial
from typing import Any

import click

from ocrspell.batch.joining import Join, one_after_another
from ocrspell.batch.planning import STDIN, Task, plan
from ocrspell.cli import say
from ocrspell.cli.batches import Batch, run_batch
from ocrspell.cli.shared import all_words, at_most_one, batch_options, reader_options
from ocrspell.common.options import FORMAT_SUFFIXES, LAYOUTS
from ocrspell.storage.files import is_stream
from ocrspell.storage.signatures import IMAGE_SUFFIXES

FORMAT_OF = {suffix: kind for kind, suffix in FORMAT_SUFFIXES.items()} | {
    ".alto": "alto",
    ".markdown": "markdown",
    ".text": "text",
    "": "text",
}


@click.command("read")
@click.argument("images", nargs=-1, required=True, metavar="IMAGE...")
@click.option("--raw", is_flag=True, help="Give the text as it is printed, without correction.")
@reader_options
@click.option(
    "--layout",
    type=click.Choice(LAYOUTS),
    default="auto",
    show_default=True,
    help="What each image holds.",
)
@click.option(
    "--pages", multiple=True, metavar="LIST", help="Which pages of a PDF or TIFF, as in 1-3,7,10-"
)
@click.option(
    "--format",
    "kind",
    type=click.Choice(list(FORMAT_SUFFIXES)),
    help="markdown has headings and tables; pdf is searchable; json, hocr, alto and tsv have "
    "boxes and confidences.  "
    "[default: by the suffix of -o, or else text]",
)
@batch_options
@click.option(
    "-v",
    "--verbose",
    is_flag=True,
    help="Show the text before and after correction on standard error.",
)
def command(
    images: tuple[str, ...],
    words: tuple[str, ...],
    pages: tuple[str, ...],
    kind: str | None,
    output: str | None,
    output_dir: str | None,
    skip_existing: bool,
    jobs: int | None,
    scheduler: str | None,
    verbose: bool,
    **settings: Any,
) -> int:
    """Read images, PDFs or folders of them (- for standard input), and correct the text."""
    from ocrspell.batch.transcribing import ReadJob, one_markdown, one_pdf
    from ocrspell.imaging.page_choice import PageChoice
    from ocrspell.reading import make_reader

    at_most_one(output=output, output_dir=output_dir)
    chosen = ",".join(part.removesuffix(",") for part in pages) if pages else None
    PageChoice(chosen)
    kind = kind or _format_for(output or "")
    suffix = FORMAT_SUFFIXES[kind]
    tasks = plan(images, IMAGE_SUFFIXES, lambda path: path.with_suffix(suffix), output_dir, say=say)
    also_read = (*words, *settings["model"], settings["language_model"])
    batch = Batch(output, output_dir, skip_existing, jobs, scheduler, also_read=also_read)
    if not output_dir:
        _check_one_output(tasks, kind, batch)
    reader = make_reader(words=all_words(words, settings["lang"]), **settings)
    reader.check()
    joins: dict[str, Join] = {
        "markdown": one_markdown,
        "pdf": partial(one_pdf, force=reader.force_ocr),
    }
    if kind in joins and len(tasks) > 1 and not output_dir:
        return run_batch(ReadJob(reader, "json", chosen, verbose), tasks, batch, joins[kind])
    as_pages = partial(one_after_another, separator=b"\f")
    return run_batch(ReadJob(reader, kind, chosen, verbose), tasks, batch, as_pages)


def _format_for(output: str) -> str:
    suffix = os.path.splitext(output)[1].lower()
    if suffix not in FORMAT_OF:
        ours = " ".join(FORMAT_SUFFIXES.values())
        say(f"{output}: {suffix} is no format of ours, so this is plain text; they are {ours}")
    return FORMAT_OF.get(suffix, "text")


def _check_one_output(tasks: list[Task], kind: str, batch: Batch) -> None:
    if kind == "pdf" and not batch.file and sys.stdout.isatty():
        raise click.UsageError("A PDF cannot be shown on a terminal: give -o FILE.pdf.")
    if len(tasks) > 1 and kind not in ("text", "markdown", "pdf"):
        raise click.UsageError(f"Several inputs make several {kind} files: give --output-dir.")
    piped = (t.source == STDIN or is_stream(t.source) for t in tasks if not t.refusal)
    if len(tasks) > 1 and kind == "pdf" and any(piped):
        raise click.UsageError("One PDF of several inputs needs files, not pipes.")
