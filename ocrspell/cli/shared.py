"""Options and steps that several commands have in common."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

import click

from ocrspell.batch.jobs import Job, Outcome, Write, name_of
from ocrspell.batch.planning import Task, check_not_an_input
from ocrspell.batch.running import run
from ocrspell.cli import say
from ocrspell.common.options import METHODS, SOURCES
from ocrspell.storage.files import atomic_output

if TYPE_CHECKING:
    from ocrspell.formats.report import Report

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


language_options = together(
    click.option(
        "--lang",
        default="en",
        show_default=True,
        metavar="CODE",
        help="The language: de, deu and de-DE are alike.",
    ),
    click.option(
        "--words",
        metavar="FILE",
        help="Your own words, one a line, counts optional: never changed, and offered.",
    ),
)
corrector_options = together(
    language_options,
    click.option("--model", metavar="FILE", help="A model from `ocrspell train corrector`."),
    click.option(
        "--source",
        type=click.Choice(SOURCES),
        default="ocr",
        show_default=True,
        help="The kind of errors to expect.",
    ),
    click.option(
        "--method",
        type=click.Choice(METHODS),
        default="context",
        show_default=True,
        help="norvig works word by word.",
    ),
)
batch_options = together(
    click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
    click.option(
        "--output-dir", metavar="DIR", help="Write a file for each input; folders are mirrored."
    ),
    click.option(
        "--skip-existing", is_flag=True, help="Pass over the inputs whose output is there already."
    ),
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Processes to use.  [default: all cores, where that pays]",
    ),
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on a Dask cluster whose workers share the files.",
    ),
)


def at_most_one(**given: object) -> None:
    if len(names := [f"--{name.replace('_', '-')}" for name, value in given.items() if value]) > 1:
        raise click.UsageError(f"{names[0]} and {names[1]} cannot be used together.")


class _NothingDoneError(Exception):
    """Every input failed, so an earlier output is worth more than the new one."""


def run_batch(
    job: Job,
    tasks: Sequence[Task],
    output: str | None,
    skip_existing: bool,
    jobs: int | None,
    scheduler: str | None,
    report: "Report | None" = None,
    framed: Callable[[Write], Any] = nullcontext,
) -> int:
    """Do the tasks, report those that fail, and give the exit status.

    `framed` makes a context around the shared output, and gives the function that writes to it.
    """
    output = None if output == "-" else output
    if output:
        check_not_an_input(output, tasks)
    if skip_existing:
        if not output and not all(task.target and task.target != task.source for task in tasks):
            raise click.UsageError("--skip-existing needs --output-dir or --output.")
        tasks = [t for t in tasks if t.refusal or not os.path.exists(t.target or output or "")]
    failures = 0
    try:
        with (
            _shared_output(output) if tasks else nullcontext(print) as plain,
            framed(plain) as write,
        ):
            on_screen = (
                sys.stdout.isatty() and not output and not all(task.target for task in tasks)
            )
            for task, outcome in _with_progress(
                run(job, tasks, write, jobs, scheduler), 0 if on_screen else len(tasks)
            ):
                failures += outcome.error is not None
                if report:
                    report.add(name_of(task), outcome.changes, outcome.change_count)
            if output and tasks and failures == len(tasks):
                raise _NothingDoneError
    except _NothingDoneError:
        pass
    return int(failures > 0)


@contextmanager
def _shared_output(path: str | None) -> Iterator[Write]:
    def to_stdout(data: bytes) -> None:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()

    if path is None:
        yield to_stdout
    else:
        with atomic_output(path) as file:
            yield file.write


def _with_progress(
    results: Iterator[tuple[Task, Outcome]], count: int
) -> Iterator[tuple[Task, Outcome]]:
    """Also prints each outcome's messages, clear of the bar."""
    clear: Callable[[], Any] = nullcontext
    if count > 1 and sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.monitor_interval = 0  # its thread would keep the workers from being forked
        results, clear = (
            iter(tqdm(results, total=count, unit="file", leave=False)),
            tqdm.external_write_mode,
        )
    for task, outcome in results:
        for message in filter(None, (*outcome.notes, outcome.error)):
            with clear():
                say(message)
        yield task, outcome
