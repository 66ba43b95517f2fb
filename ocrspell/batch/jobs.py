"""The work on one file. A job is picklable, so any process or machine can do it."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, BinaryIO, Protocol

from ocrspell.batch.planning import STDIN, Task
from ocrspell.errors import OcrspellError
from ocrspell.storage.files import atomic_output, open_input

if TYPE_CHECKING:
    from ocrspell.formats.changes import Located

Write = Callable[[bytes], object]


@dataclass
class Outcome:
    error: str | None = None
    output: bytes = b""  # unless it went straight to a file or a stream
    notes: list[str] = field(default_factory=list)  # for standard error
    changes: "list[Located]" = field(default_factory=list)  # for the report
    change_count: int = 0


class Job(Protocol):
    def __call__(self, task: Task, write: Write, outcome: Outcome) -> None: ...

    def seconds(self, size: int) -> float:
        """A rough guess at the time for a file of so many bytes."""


class Unchanged(Exception):  # noqa: N818
    """Ends a job without touching its target."""


def name_of(task: Task) -> str:
    return "stdin" if task.source == STDIN else task.source


def open_source(task: Task) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdin.buffer) if task.source == STDIN else open_input(task.source)


def perform(job: Job, task: Task, write: Write | None = None, folder: str | None = None) -> Outcome:
    """Do the job, and turn whatever goes wrong into one line. Paths start from `folder`."""
    outcome, buffer = Outcome(task.refusal), io.BytesIO()
    try:
        if folder:
            os.chdir(folder)
        if task.refusal:
            return outcome
        if task.target:
            with atomic_output(task.target) as file:
                job(task, file.write, outcome)
        else:
            job(task, write or buffer.write, outcome)
            outcome.output = buffer.getvalue()
    except Unchanged:
        pass
    except OcrspellError as error:
        outcome.error = str(error)
    except MemoryError:
        outcome.error = f"{name_of(task)}: out of memory"
    except Exception as error:
        if write and isinstance(error, OSError):
            raise  # the shared output has failed, so nothing more can be done
        outcome.error = f"{name_of(task)}: failed unexpectedly ({type(error).__name__}: {error})"
    return outcome


def held_back(pieces: Iterator[str]) -> Iterator[str]:
    """So that a format's opening is not written for a file that turns out to be unreadable."""
    opening = next(pieces, "")
    yield opening + next(pieces, "")
    yield from pieces
