"""What `read` and `correct` do with their tasks: check the outputs, run, report, give a status."""

import os
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from ocrspell.batch import interruption
from ocrspell.batch.jobs import Job, Means, Write
from ocrspell.batch.joining import Join
from ocrspell.batch.planning import Task, check_not_an_input, check_not_an_output
from ocrspell.batch.running import Results, run
from ocrspell.cli.progress import Progress
from ocrspell.errors import OcrspellError, SettingError
from ocrspell.storage.files import atomic_output, check_replaceable

if TYPE_CHECKING:
    from ocrspell.formats.report import Report


@dataclass(frozen=True)
class Batch:
    """The options of `batch_options`, and what else concerns the files of a batch."""

    output: str | None
    output_dir: str | None
    skip_existing: bool
    jobs: int | None
    scheduler: str | None
    report: str | None = None
    also_read: Sequence[str | None] = ()  # word lists and models
    live: bool = False  # standard output gets each piece at once, even of an input that then fails

    @property
    def file(self) -> str | None:
        """The one output that all share, unless that is standard output."""
        return None if self.output == "-" else self.output


class _NothingDoneError(Exception):
    """Every input failed, so an earlier output is worth more than the new one."""


def run_batch(job: Job, tasks: Sequence[Task], batch: Batch, join: Join) -> int:
    """Do the tasks, report those that fail, and give the exit status."""
    _check_outputs(tasks, batch)
    if batch.skip_existing:
        tasks = _not_yet_done(tasks, batch)
        if batch.file and not tasks:
            return 0
    for path in filter(None, (batch.file, batch.report)):
        check_replaceable(path)
    with interruption.held(), _reporting(batch) as report, closing(Progress()) as progress:
        tally = _Tally(progress, report, len(tasks))
        with suppress(_NothingDoneError), _shared_output(batch.file, progress) as write:
            stream = write if len(tasks) == 1 or (batch.live and not batch.file) else None
            means = Means(progress=progress.start)
            results = run(job, tasks, batch.jobs, batch.scheduler, stream, means, progress.say)
            with closing(results):
                for note in join(tally.counted(results), write) or ():
                    progress.say(note)
            with interruption.allowed():
                if batch.file and not tally.done:
                    raise _NothingDoneError
    return int(tally.failed > 0)


class _Tally:
    def __init__(self, progress: Progress, report: "Report | None", total: int) -> None:
        self._progress, self._report = progress, report
        self._advance = progress.start(total, "file") if total > 1 else lambda done: None
        self.done = self.failed = 0

    def counted(self, results: Results) -> Results:
        for task, outcome in results:
            yield task, outcome  # first, since joining it to the others may fail
            for message in filter(None, (*outcome.notes, outcome.error)):
                self._progress.say(message)
            self.failed += outcome.error is not None or outcome.fell_short
            self.done += outcome.error is None or outcome.output is not None
            if self._report:
                self._report.add(task.name, outcome.changes, outcome.change_count)
            self._advance(1)


def _check_outputs(tasks: Sequence[Task], batch: Batch) -> None:
    others = list(filter(None, batch.also_read))
    inputs, targets = [task.source for task in tasks], [t.target for t in tasks if t.target]
    for path in filter(None, (batch.file, batch.report)):
        check_not_an_input(path, inputs + others)
        if os.path.isdir(path) or path.endswith((os.sep, "/")):
            raise SettingError(f"{path}: this is a folder; name a file, or use --output-dir")
    for path in others:
        check_not_an_output(path, targets)
    if batch.report:
        check_not_an_output(batch.report, [*targets, *filter(None, [batch.file])])
    if not batch.file and not targets:
        for path in filter(_is_standard_output, [*inputs, *filter(None, [batch.report])]):
            raise SettingError(f"{path}: standard output goes there too; name another file")


def _is_standard_output(path: str) -> bool:
    try:
        output = os.fstat(sys.stdout.fileno())
        return stat.S_ISREG(output.st_mode) and os.path.samestat(output, os.stat(path))
    except (OSError, ValueError):
        return False


def _not_yet_done(tasks: Sequence[Task], batch: Batch) -> list[Task]:
    if not (batch.file or batch.output_dir):
        raise click.UsageError("--skip-existing needs --output-dir or --output.")
    if batch.file:
        return [] if os.path.exists(batch.file) else list(tasks)
    return [task for task in tasks if task.refusal or not os.path.exists(task.target or "")]


@contextmanager
def _reporting(batch: Batch) -> Iterator["Report | None"]:
    """Opened first, so no file is changed if it cannot be, and written even after Ctrl-C."""
    if not batch.report:
        yield None
        return
    from ocrspell.formats.report import Report

    report, stopped = Report(), None
    with atomic_output(batch.report) as file:
        try:
            yield report
        except (KeyboardInterrupt, OSError, OcrspellError) as error:
            stopped = error
        # The one shared file is all or nothing, so a report of a part of it would mislead.
        if stopped and batch.file:
            raise stopped
        file.write(report.page(whole=not stopped).encode("utf-8", "replace"))
    if stopped:
        raise stopped


@contextmanager
def _shared_output(path: str | None, progress: Progress) -> Iterator[Write]:
    on_screen = sys.stdout.isatty()

    def to_stdout(data: bytes) -> None:
        if on_screen and not data.endswith(b"\n"):
            progress.close()  # the bar would be drawn over the unfinished line
        with progress.cleared() if on_screen else nullcontext():
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()

    if path is None:
        yield to_stdout
    else:
        with atomic_output(path) as file:
            yield file.write
