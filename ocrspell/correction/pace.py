"""What a caller may say about long work: how many cores it gets, and whom to tell as it goes."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

CHARACTERS_A_SECOND = 1000  # on one core, roughly


class Pace(NamedTuple):
    threads: int
    progress: Callable[[int], object]
    fail: Callable[[str], object]


_asked: ContextVar[Pace | None] = ContextVar("pace", default=None)


@contextmanager
def pace(
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
    fail: Callable[[str], object] | None = None,
) -> Iterator[None]:
    """`progress` is called in the caller's thread with each further number of characters done.

    `fail` is told of each passage that got only the default method. Otherwise that is logged.
    """
    usual = current_pace()
    own = Pace(threads or usual.threads, progress or usual.progress, fail or usual.fail)
    token = _asked.set(own)
    try:
        yield
    finally:
        _asked.reset(token)


def current_pace() -> Pace:
    return _asked.get() or Pace(_free_cores(), lambda characters: None, _log)


def _log(message: str) -> None:
    import logging  # slow to import, and seldom needed

    logging.getLogger("ocrspell").warning(message)


def _free_cores() -> int:
    multiprocessing = sys.modules.get("multiprocessing")  # slow to import; a worker has it already
    if multiprocessing and multiprocessing.parent_process():  # its siblings have the other cores
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1
