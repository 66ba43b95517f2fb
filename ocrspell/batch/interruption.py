"""Let Ctrl-C stop a batch only where that leaves the account of it true.

Between a file's being replaced and its changes' being noted for the report, it has to wait.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class _State:
    asked: bool = False
    may_stop: bool = False
    impatient: bool = False  # a second Ctrl-C does not wait


_state = _State()


def _on_signal(*_: object) -> None:
    stop_now = _state.may_stop or (_state.asked and _state.impatient)
    _state.asked = True
    if stop_now:
        _state.may_stop = False
        raise KeyboardInterrupt


def hold_in_worker() -> None:
    """For good. A worker may hear it twice: from the terminal, and from the main process."""
    _state.asked = _state.may_stop = _state.impatient = False
    signal.signal(signal.SIGINT, _on_signal)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})


@contextmanager
def blocked() -> Iterator[None]:
    """A worker that is started inside hears no Ctrl-C until it is ready, where the system allows.

    One that is spawned, as on macOS, would else print a traceback of its imports.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def held() -> Iterator[None]:
    """Inside, Ctrl-C takes effect at the next `allowed` stretch, or else at the end."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    _state.asked, _state.may_stop, _state.impatient = False, False, True
    signal.signal(signal.SIGINT, _on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        asked, _state.asked = _state.asked, False
    if asked:
        raise KeyboardInterrupt


@contextmanager
def allowed() -> Iterator[None]:
    before, _state.may_stop = _state.may_stop, True
    try:
        if _state.asked:
            raise KeyboardInterrupt
        yield
    finally:
        _state.may_stop = before
