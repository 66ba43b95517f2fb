"""A bar with the time left, on a terminal only, and messages that stay clear of it."""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from ocrspell.batch.jobs import Advance
from ocrspell.cli import say


class Progress:
    """The first count that is started is shown: of the files, or else of the work on one."""

    def __init__(self) -> None:
        self._bar: Any = None

    def start(self, total: int | None, unit: str) -> Advance:
        if self._bar is not None or not sys.stderr.isatty():
            return lambda done: None
        from tqdm import tqdm

        tqdm.monitor_interval = 0  # its thread would keep the workers from being forked
        bar = self._bar = tqdm(total=total, unit=unit, unit_scale=unit == "char", leave=False)
        # A total may be an estimate.
        return lambda done: bar.update(done if total is None else min(done, total - bar.n))

    def cleared(self) -> AbstractContextManager[Any]:
        return nullcontext() if self._bar is None else self._bar.external_write_mode(sys.stderr)

    def say(self, message: str) -> None:
        with self.cleared():
            say(message)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
