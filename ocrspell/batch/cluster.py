"""Run a job on a Dask cluster, whose workers may serve other people at the same time."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from ocrspell.batch import interruption
from ocrspell.batch.jobs import Job, Outcome, perform
from ocrspell.batch.planning import Task
from ocrspell.batch.pool import AHEAD, DIED
from ocrspell.errors import InputError, missing_extra

CONNECT_SECONDS = 10
PATIENCE = 3  # seconds without a result, before asking whether there is any worker


def on_cluster(
    job: Job, tasks: Sequence[Task], address: str, say: Callable[[str], None]
) -> Generator[tuple[Task, Outcome], None, None]:
    try:
        from distributed import Client
    except ImportError as error:
        raise missing_extra("--scheduler", "dask") from error
    try:
        with interruption.allowed():
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there") from error
    waiting, folder = iter(tasks), os.getcwd()
    running: deque[tuple[Task, Any]] = deque()
    with client:
        try:
            while True:
                room = AHEAD * max(sum(client.nthreads().values()), 2) - len(running)
                for task in islice(waiting, max(room, 0)):
                    placed = replace(task, folder=folder)
                    running.append((task, client.submit(perform, job, placed, pure=False)))
                if not running:
                    return
                with interruption.allowed():
                    outcome = _outcome(client, *running[0], address, say)
                yield running.popleft()[0], outcome
        except KeyboardInterrupt:
            done = [
                (t, future) for t, future in running if t.target and future.status == "finished"
            ]
            yield from ((task, future.result()) for task, future in done)
            raise
        except Exception as error:
            raise InputError(
                f"{address}: the cluster failed ({type(error).__name__}: {error})"
            ) from error


def _outcome(
    client: Any, task: Task, future: Any, address: str, say: Callable[[str], None]
) -> Outcome:
    from distributed import KilledWorker

    had_workers = True
    while True:
        try:
            outcome: Outcome = future.result(PATIENCE)
            return outcome
        except KilledWorker:
            return Outcome(f"{task.source}: {DIED}")
        except TimeoutError:
            has_workers = bool(client.nthreads())
        if had_workers and not has_workers:
            say(f"{address}: the cluster has no workers; waiting for one to join")
        had_workers = has_workers
