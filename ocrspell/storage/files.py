"""Reading and writing files so that failures are clear and nothing is left half written."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ocrspell.errors import InputError, describe

PathLike = str | os.PathLike[str]
PARTIAL_SUFFIX = ".ocrspell-partial"
_OPEN_FILES = "/proc/self/fd"


def open_input(path: PathLike) -> BinaryIO:
    try:
        return open(path, "rb")
    except OSError as error:
        raise InputError(f"{path}: {describe(error)}") from error


def read_bytes(path: PathLike) -> bytes:
    with open_input(path) as file:
        return file.read()


def _nameless_file(folder: Path) -> int | None:
    """Where Linux offers one: even a process that is killed outright leaves nothing of it."""
    with suppress(OSError):
        if sys.platform == "linux" and os.path.isdir(_OPEN_FILES):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None


@contextmanager
def atomic_output(path: PathLike) -> Iterator[BinaryIO]:
    """Write beside the target and rename when done, so the target is either old or whole."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}{PARTIAL_SUFFIX}")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            nameless = _nameless_file(target.parent)
            with open(partial, "xb") if nameless is None else open(nameless, "wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
                if nameless is not None:
                    os.link(f"{_OPEN_FILES}/{nameless}", partial, src_dir_fd=nameless)
            if target.exists():
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            partial.replace(target)
        finally:
            with suppress(OSError):
                partial.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {describe(error)}") from error


def walk(folder: str, suffixes: set[str], skipped: str | None = None) -> Iterator[Path]:
    """The files below the folder, relative to it, in order. Hidden ones are passed over."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(
            f for f in folders if f[0] != "." and os.path.realpath(Path(parent, f)) != skipped
        )
        wanted = (
            name
            for name in sorted(names)
            if name[0] != "." and Path(name).suffix.lower() in suffixes
        )
        yield from (Path(parent, name).relative_to(folder) for name in wanted)
