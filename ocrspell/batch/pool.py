"""Apply a function to items on several cores: in order, with flat memory, outliving a worker."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from ocrspell.batch import interruption

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

Item = TypeVar("Item")
Value = TypeVar("Value")
AHEAD = 8  # items in flight for each worker
SECONDS_TO_STOP = 3  # after Ctrl-C, before the workers are killed
MOST_ON_WINDOWS = 61  # workers; it cannot wait for more handles at once
WAKE_SECONDS = 0.2
DIED = "the process working on it died, perhaps for lack of memory"
_function: Callable[[Any], Any]  # in a worker. It is sent once, so it may keep a file open.


class Result(NamedTuple, Generic[Item, Value]):
    item: Item
    value: Value | None  # None if its worker died, and died again when it had this item alone
    after_a_death: bool = False  # the last of the items that were done again, all with success


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(
    function: Callable[[Item], Value], items: Iterable[Item], workers: int, lasting: bool = False
) -> Iterator[Result[Item, Value]]:
    """Where the work has `lasting` effects, Ctrl-C first gives the results of all that was done."""
    from concurrent.futures import BrokenExecutor

    waiting, pool = iter(items), _new_pool(function, workers)
    running: deque[tuple[Item, Future[Value]]] = deque()
    try:
        while True:
            for item in islice(waiting, AHEAD * workers - len(running)):
                running.append((item, _submit(pool, item)))
            if not running:
                return
            try:
                with interruption.allowed():
                    value = _finished(running[0][1]).result()
            except BrokenExecutor:
                pool.shutdown()
                yield from _second_try(function, running)
                pool = _new_pool(function, workers)
            else:
                yield Result(running.popleft()[0], value)
    except KeyboardInterrupt:
        if lasting:
            _ask_to_stop([future for _, future in running])
            yield from (Result(item, done.result()) for item, done in running if _succeeded(done))
        raise
    finally:
        _shut(pool, kill=bool(running))


def _second_try(
    function: Callable[[Item], Value], running: "deque[tuple[Item, Future[Value]]]"
) -> Iterator[Result[Item, Value]]:
    """Any item in flight may have killed the worker, so each is tried again on its own."""
    from concurrent.futures import BrokenExecutor

    explained = False
    while running:
        item, future = running[0]
        if not _succeeded(future):
            pool = _new_pool(function, 1)
            future = _submit(pool, item)
            running[0] = item, future
            with interruption.allowed():
                error = _finished(future).exception()
            pool.shutdown()  # not on an interruption, which must not wait for the item
            if isinstance(error, BrokenExecutor):
                explained = True
                yield Result(running.popleft()[0], None)
                continue
        running.popleft()
        yield Result(item, future.result(), not running and not explained)


def _finished(future: "Future[Value]") -> "Future[Value]":
    """Wait in short spells, since on Windows Ctrl-C does not end a wait."""
    from concurrent.futures import wait

    while wait([future], WAKE_SECONDS).not_done:
        pass
    return future


def _succeeded(future: "Future[Value]") -> bool:
    return future.done() and not future.cancelled() and not future.exception()


def _submit(pool: "ProcessPoolExecutor", item: Any) -> "Future[Any]":
    from concurrent.futures import BrokenExecutor, Future

    try:
        with interruption.blocked():  # it may start a worker
            return pool.submit(_apply, item)
    except BrokenExecutor as error:
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed


def _ask_to_stop(futures: "list[Future[Value]]") -> None:
    import multiprocessing
    from concurrent.futures import wait

    # On Windows os.kill ends a process outright, and the console has told the workers already.
    for child in () if sys.platform == "win32" else multiprocessing.active_children():
        with suppress(OSError):
            if child.pid:
                os.kill(child.pid, signal.SIGINT)
    wait(futures, SECONDS_TO_STOP)


def _shut(pool: "ProcessPoolExecutor", kill: bool) -> None:
    import multiprocessing

    for child in multiprocessing.active_children() if kill else ():
        child.terminate()
    pool.shutdown(cancel_futures=True)


def _start_method() -> str:
    """A forked worker has the models open already, but only a lone thread can fork safely."""
    try:
        return "fork" if len(os.listdir("/proc/self/task")) == 1 else "spawn"
    except OSError:  # not Linux
        return "spawn"


def _new_pool(function: Callable[[Item], Value], size: int) -> "ProcessPoolExecutor":
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    context = multiprocessing.get_context(_start_method())
    size = min(size, MOST_ON_WINDOWS) if sys.platform == "win32" else size
    return ProcessPoolExecutor(size, context, _start_worker, (function,))


def _start_worker(function: Callable[[Any], Any]) -> None:
    import multiprocessing

    global _function
    _function = function
    interruption.hold_in_worker()

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


def _apply(item: Any) -> Any:
    return _function(item)
