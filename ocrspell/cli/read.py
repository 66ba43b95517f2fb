"""`ocrspell read`"""

from typing import Any

import click

from ocrspell.batch.planning import plan
from ocrspell.cli.shared import at_most_one, batch_options, language_options, run_batch
from ocrspell.common.options import ENGINES, FORMAT_SUFFIXES, LAYOUTS
from ocrspell.storage.signatures import IMAGE_SUFFIXES


@click.command("read")
@click.argument("images", nargs=-1, required=True, metavar="IMAGE...")
@click.option("--raw", is_flag=True, help="Give the text as it is printed, without correction.")
@language_options
@click.option(
    "--layout",
    type=click.Choice(LAYOUTS),
    default="auto",
    show_default=True,
    help="What each image holds.",
)
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="builtin",
    show_default=True,
    help="The OCR engine.",
)
@click.option(
    "--model",
    multiple=True,
    metavar="FILE",
    help="A model from `ocrspell train`. Give it twice for a reader and a corrector.",
)
@click.option("--pages", metavar="LIST", help="Which pages of a PDF or TIFF, as in 1-3,7,10-")
@click.option(
    "--format",
    "kind",
    type=click.Choice(list(FORMAT_SUFFIXES)),
    default="text",
    show_default=True,
    help="All but text have boxes and confidences.",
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
    pages: str | None,
    kind: str,
    output: str | None,
    output_dir: str | None,
    skip_existing: bool,
    jobs: int | None,
    scheduler: str | None,
    verbose: bool,
    **settings: Any,
) -> int:
    """Read images, PDFs or folders of them (- for standard input), and correct the text."""
    from ocrspell.batch.transcribing import ReadJob
    from ocrspell.imaging.page_choice import PageChoice
    from ocrspell.reading import make_reader

    at_most_one(output=output, output_dir=output_dir)
    PageChoice(pages)
    tasks = plan(
        images, IMAGE_SUFFIXES, lambda path: path.with_suffix(FORMAT_SUFFIXES[kind]), output_dir
    )
    if len(tasks) > 1 and kind != "text" and not output_dir:
        raise click.UsageError(f"Several inputs make several {kind} files: give --output-dir.")
    reader = make_reader(**settings)
    reader.check()
    return run_batch(
        ReadJob(reader, kind, pages, verbose), tasks, output, skip_existing, jobs, scheduler
    )
