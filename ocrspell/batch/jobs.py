"""The work on one file. A job is picklable, so any process or machine can do it."""

import io
import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, BinaryIO, Protocol

from ocrspell.batch import interruption
from ocrspell.batch.planning import STDIN, Task
from ocrspell.correction.pace import pace
from ocrspell.errors import OcrspellError, ServerError, describe
from ocrspell.storage.files import atomic_output, open_input

if TYPE_CHECKING:
    from ocrspell.formats.changes import Located
    from ocrspell.storage.encoding import Encoding

Write = Callable[[bytes], object]
Advance = Callable[[int], object]


@dataclass
class Outcome:
    error: str | None = None
    output: IO[bytes] | None = None  # whole, unless it went straight to a file or a stream
    encoding: "Encoding | None" = None  # of the output, where that is the input's
    stands_alone: bool = False  # the output is no longer valid with anything before or after it
    notes: list[str] = field(default_factory=list)  # for standard error
    changes: "list[Located]" = field(default_factory=list)  # for the report
    change_count: int = 0
    fell_short: bool = False  # the output is whole, but not all was corrected as was asked

    def fall_short(self, note: str) -> None:
        self.notes.append(note)
        self.fell_short = True


def _no_progress(total: int | None, unit: str) -> Advance:
    return lambda done: None


@dataclass(frozen=True)
class Means:
    """What the work on one file has to itself."""

    cores: int = 1
    progress: Callable[[int | None, str], Advance] = _no_progress  # starts a count towards a total


class Job(Protocol):
    def __call__(self, task: Task, write: Write, outcome: Outcome, means: Means) -> None: ...

    def seconds(self, size: int) -> float:
        """A rough guess at the time for a file of so many bytes."""

    def can_share(self, task: Task, cores: int) -> bool:
        """Whether this one file is enough to keep so many cores busy."""


class Unchanged(Exception):  # noqa: N818
    """Ends a job without touching its target."""


def open_source(task: Task) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdin.buffer) if task.source == STDIN else open_input(task.path)


def perform(
    job: Job,
    task: Task,
    means: Means | None = None,
    stream: Write | None = None,
    buffer: IO[bytes] | None = None,
) -> Outcome:
    """Do the job, and turn whatever goes wrong into one line.

    The result goes to the task's target, or to the stream, or else into the outcome's output.
    """
    outcome, own = Outcome(task.refusal), means or Means()

    def fail(message: str) -> None:
        outcome.fall_short(f"{task.name}: {message}")

    def work(write: Write) -> None:
        with interruption.allowed(), pace(threads=own.cores, fail=fail):
            job(task, write, outcome, own)

    try:
        if task.refusal:
            return outcome
        if task.target:
            with atomic_output(os.path.join(task.folder, task.target)) as file:
                work(file.write)
        elif stream:
            work(stream)
        else:
            held = buffer or io.BytesIO()
            work(held.write)
            held.seek(0)
            outcome.output = held
    except Unchanged:
        pass
    except ServerError:
        raise  # it would be the same for every file
    except OcrspellError as error:
        return Outcome(str(error))
    except MemoryError:
        return Outcome(f"{task.name}: out of memory")
    except OSError as error:
        if stream:
            raise  # the shared output has failed, so nothing more can be done
        return Outcome(f"{task.name}: {describe(error)}")
    except Exception as error:
        return Outcome(f"{task.name}: failed unexpectedly ({type(error).__name__}: {error})")
    return outcome
