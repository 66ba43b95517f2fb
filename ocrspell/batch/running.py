"""Run a job on every task: here, in a pool of processes, or on a Dask cluster."""

import os
from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from functools import partial

from ocrspell.batch import pool
from ocrspell.batch.jobs import Job, Means, Outcome, Write, perform
from ocrspell.batch.planning import STDIN, Task

WORTH_A_POOL = 3.0  # seconds of work; starting a worker takes up to one
FEW_FILES = 4  # for each core. Among so few, one long file would leave the other cores idle.
HELD_IN_MEMORY = 16 << 20  # bytes of one file's output, until it is known to be whole
Results = Generator[tuple[Task, Outcome], None, None]


def run(
    job: Job,
    tasks: Sequence[Task],
    jobs: int | None = None,
    scheduler: str | None = None,
    stream: Write | None = None,
    means: Means | None = None,
    say: Callable[[str], None] = print,
) -> Results:
    """The outcomes, in the order of the tasks. Work that is done here may go to the `stream`."""
    means = replace(means or Means(), cores=jobs or pool.available_cores())
    if any(task.source == STDIN for task in tasks):
        return _here(job, tasks, means, stream)
    if scheduler:
        from ocrspell.batch.cluster import on_cluster

        return on_cluster(job, tasks, scheduler, say)
    if len(tasks) < 2 or means.cores < 2 or not (jobs or _is_worth_a_pool(job, tasks)):
        return _here(job, tasks, means, stream)
    if len(tasks) < FEW_FILES * means.cores and any(job.can_share(t, means.cores) for t in tasks):
        return _here(job, tasks, means, stream)
    return _in_pool(job, tasks, min(means.cores, len(tasks)))


def _is_worth_a_pool(job: Job, tasks: Sequence[Task]) -> bool:
    sizes = (os.path.getsize(task.source) for task in tasks if os.path.isfile(task.source))
    return sum(map(job.seconds, sizes)) > WORTH_A_POOL


def _here(job: Job, tasks: Sequence[Task], means: Means, stream: Write | None) -> Results:
    for task in tasks:
        if stream or task.target:
            yield task, perform(job, task, means, stream)
            continue
        from tempfile import SpooledTemporaryFile

        with SpooledTemporaryFile(HELD_IN_MEMORY) as buffer:
            yield task, perform(job, task, means, buffer=buffer)


def _in_pool(job: Job, tasks: Sequence[Task], workers: int) -> Results:
    lasting = any(task.target for task in tasks)
    for task, done, after_a_death in pool.in_order(partial(perform, job), tasks, workers, lasting):
        outcome = done or Outcome(f"{task.source}: {pool.DIED}")
        if after_a_death and not outcome.error:
            outcome.error = "a worker process died; its files were done again, and are whole"
        yield task, outcome
