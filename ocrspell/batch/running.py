"""Run a job on every task, here, in a pool of processes, or on a Dask cluster."""

import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ocrspell.batch.jobs import Job, Outcome, Write, perform
from ocrspell.batch.planning import STDIN, Task
from ocrspell.errors import InputError, missing_extra

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

WORTH_A_POOL = 3.0  # seconds of work; starting a worker takes up to one
AHEAD = 8  # tasks in flight for each worker
CONNECT_SECONDS = 10
Results = Iterator[tuple[Task, Outcome]]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run(
    job: Job, tasks: Sequence[Task], write: Write, jobs: int | None, scheduler: str | None
) -> Results:
    """The outcomes in the order of the tasks, with any shared output already written."""
    if jobs is None:
        work = sum(
            job.seconds(os.path.getsize(t.source)) for t in tasks if os.path.isfile(t.source)
        )
        jobs = available_cores() if work > WORTH_A_POOL else 1
    workers = min(jobs, len(tasks))
    if (workers < 2 and not scheduler) or any(task.source == STDIN for task in tasks):
        yield from ((task, perform(job, task, write)) for task in tasks)
        return
    for task, outcome in (
        _on_cluster(job, tasks, scheduler) if scheduler else _in_pool(job, tasks, workers)
    ):
        if outcome.output:
            write(outcome.output)
        yield task, outcome


def _died(task: Task) -> Outcome:
    return Outcome(f"{task.source}: the process working on it died, perhaps for lack of memory")


def _start_method() -> str:
    """A forked worker has the models open already, but only a lone thread can fork safely."""
    try:
        return "fork" if len(os.listdir("/proc/self/task")) == 1 else "spawn"
    except OSError:  # not Linux
        return "spawn"


def _start_worker() -> None:
    import multiprocessing

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process decides when to stop

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


def _new_pool(size: int) -> "ProcessPoolExecutor":
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    return ProcessPoolExecutor(size, multiprocessing.get_context(_start_method()), _start_worker)


def _second_try(job: Job, running: "Sequence[tuple[Task, Future[Outcome]]]") -> Results:
    """Any task in flight may have killed the worker, so each is tried again on its own."""
    from concurrent.futures import BrokenExecutor

    results = []
    for task, future in running:
        if future.done() and not future.exception():
            results.append((task, future.result()))
            continue
        pool = _new_pool(1)
        try:
            results.append((task, pool.submit(perform, job, task).result()))
        except BrokenExecutor:
            results.append((task, _died(task)))
        pool.shutdown()  # not on an interruption, which must not wait for the task
    if results and not any(outcome.error for _, outcome in results):
        results[-1][1].error = "a worker process died; its files were done again, and are whole"
    yield from results


def _in_pool(job: Job, tasks: Sequence[Task], workers: int) -> Results:
    import multiprocessing
    from concurrent.futures import BrokenExecutor

    waiting, pool = deque(tasks), _new_pool(workers)
    running: deque[tuple[Task, Future[Outcome]]] = deque()
    try:
        while waiting or running:
            try:
                while waiting and len(running) < AHEAD * workers:
                    running.append((waiting[0], pool.submit(perform, job, waiting[0])))
                    waiting.popleft()
                yield running[0][0], running[0][1].result()
                running.popleft()
            except BrokenExecutor:
                pool.shutdown()
                yield from _second_try(job, running)
                running.clear()
                pool = _new_pool(workers)
    finally:
        for child in multiprocessing.active_children() if running else ():
            child.terminate()
        pool.shutdown(cancel_futures=True)


def _on_cluster(job: Job, tasks: Sequence[Task], address: str) -> Results:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise missing_extra("--scheduler", "dask") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there") from error
    with client:
        waiting = deque(tasks)
        running: deque[tuple[Task, Any]] = deque()
        while waiting or running:
            room = AHEAD * max(sum(client.nthreads().values()), 2) - len(running)
            for _ in range(min(room, len(waiting))):
                running.append(
                    (
                        waiting[0],
                        client.submit(
                            perform, job, waiting.popleft(), None, os.getcwd(), pure=False
                        ),
                    )
                )
            task, future = running.popleft()
            try:
                yield task, future.result()
            except KilledWorker:
                yield task, _died(task)
            except Exception as error:
                raise InputError(
                    f"{address}: the cluster failed ({type(error).__name__}: {error})"
                ) from error
