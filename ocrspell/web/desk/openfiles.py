"""Keep the last few files of many pages open, since opening one costs more the longer it is."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from ocrspell.imaging.sources import Pages, pages_of

MOST_IDLE = 4


class _OpenFile(NamedTuple):
    path: Path
    pages: Pages
    closer: ExitStack


_idle: list[_OpenFile] = []
_lock = threading.Lock()


@contextmanager
def borrowed_pages(path: Path, name: str) -> Iterator[Pages]:
    """The pages of a file that never changes, for this thread alone until the block ends."""
    with _lock:
        if own := next((file for file in _idle if file.path == path), None):
            _idle.remove(own)
    if own is None:
        closer = ExitStack()
        own = _OpenFile(path, closer.enter_context(pages_of(path, name)), closer)
    try:
        yield own.pages
    except BaseException:
        own.closer.close()
        raise
    with _lock:
        _idle.append(own)
        if own.pages.count == 1 or len(_idle) > MOST_IDLE:
            _idle.pop(-1 if own.pages.count == 1 else 0).closer.close()


def close_files_in(folder: Path) -> None:
    with _lock:
        for file in [file for file in _idle if file.path.is_relative_to(folder)]:
            _idle.remove(file)
            file.closer.close()
