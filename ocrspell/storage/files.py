"""Reading and writing files so that failures are clear and nothing is left half written."""

import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from ocrspell.errors import InputError, describe

PathLike = str | os.PathLike[str]
PARTIAL_SUFFIX = ".ocrspell-partial"
RENAME_PAUSES = (0.05, 0.2, 0.75)  # seconds
_OPEN_FILES = "/proc/self/fd"
_OPENED_BY_THE_SHELL = ("/dev/stdout", "/dev/stderr", "/dev/fd/", _OPEN_FILES)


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


def is_stream(path: PathLike) -> bool:
    """A pipe, a device, or a name for something that the shell has opened."""
    return os.path.abspath(path).startswith(_OPENED_BY_THE_SHELL) or (
        os.path.exists(path) and not os.path.isfile(path)
    )


def check_replaceable(path: PathLike) -> None:
    """A rename would get round a file's protection, and the superuser round any."""
    if os.path.isfile(path) and not (os.access(path, os.W_OK) and os.stat(path).st_mode & 0o222):
        raise InputError(f"{path}: the file is read-only, so it is left as it is")


@contextmanager
def atomic_output(path: PathLike) -> Iterator[BinaryIO]:
    """Write beside the target and rename when done, so the target is either old or whole."""
    try:
        if is_stream(path):
            with open(path, "ab") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        # File systems limit a name's bytes, of which a character may take four.
        partial = target.with_name(f".{target.name[:25]}.{os.urandom(4).hex()}{PARTIAL_SUFFIX}")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            nameless = _nameless_file(target.parent)
            with open(partial, "xb") if nameless is None else open(nameless, "wb") as file:
                if nameless is None and target.exists():
                    partial.chmod(0o600)  # the target may be private
                yield file
                check_replaceable(path)
                file.flush()
                if target.exists():
                    _take_over(target, partial if nameless is None else nameless)
                os.fsync(file.fileno())
                if nameless is not None:
                    os.link(f"{_OPEN_FILES}/{nameless}", partial, src_dir_fd=nameless)
            rename(partial, target)
        finally:
            with suppress(OSError):
                partial.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {describe(error)}") from error


def rename(old: Path, new: Path) -> None:
    """Rename, with patience on Windows, where a virus scanner may hold a new file for a moment."""
    for pause in RENAME_PAUSES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            return os.replace(old, new)
        time.sleep(pause)
    os.replace(old, new)


def _take_over(old: Path, new: Path | int) -> None:
    """The owner, group, extended attributes and mode, as far as the system allows."""
    status = old.stat()
    if sys.platform == "linux":
        with suppress(OSError):  # the folder may have handed down rights that the old file lacks
            os.removexattr(new, "system.posix_acl_access")
        with suppress(OSError):
            for name in os.listxattr(old):
                with suppress(OSError):
                    os.setxattr(new, name, os.getxattr(old, name))
    if sys.platform != "win32":
        for owner in (-1, status.st_uid):  # the group may be ours to give, and the owner not
            with suppress(OSError):
                os.chown(new, owner, status.st_gid)
    with suppress(PermissionError):  # some file systems have no modes
        os.chmod(new, stat.S_IMODE(status.st_mode))


@dataclass
class Listing:
    """What is below a folder. Paths are relative to it, and in order."""

    found: list[Path] = field(default_factory=list)
    other_files: list[Path] = field(default_factory=list)  # hidden, or of another kind
    other_folders: list[Path] = field(default_factory=list)  # hidden, or links
    unreadable: dict[Path, str] = field(default_factory=dict)  # with the cause


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A sort key that puts page before page2, and that before Page10."""
    parts = re.split(r"(\d+)", os.path.splitext(name)[0].casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], name


def survey(folder: str, suffixes: set[str], skipped: str | None = None) -> Listing:
    """`skipped` is the real path of a folder that is none of the input."""
    listing, waiting = Listing(), [Path()]
    while waiting:
        below, folders = waiting.pop(), []
        try:
            with os.scandir(Path(folder, below)) as found:
                entries = sorted(found, key=lambda entry: natural_order(entry.name))
        except OSError as error:
            listing.unreadable[below] = describe(error)
            continue
        for entry in entries:
            path, hidden = below / entry.name, entry.name.startswith(".")
            if not (os.path.isdir(entry) if entry.is_symlink() else entry.is_dir()):
                wanted = not hidden and path.suffix.lower() in suffixes and not _is_special(entry)
                (listing.found if wanted else listing.other_files).append(path)
            elif skipped and os.path.realpath(entry) == skipped:
                continue
            elif hidden or entry.is_symlink():
                listing.other_folders.append(path)
            else:
                folders.append(path)
        waiting += reversed(folders)
    return listing


def _is_special(entry: os.DirEntry[str]) -> bool:
    """A pipe would be waited on for ever. A broken link is kept, to be reported when opened."""
    is_file = os.path.isfile(entry) if entry.is_symlink() else entry.is_file()
    return not is_file and os.path.exists(entry)


def walk(folder: str, suffixes: set[str]) -> list[Path]:
    """The files below the folder, relative to it, in order. Hidden ones are passed over."""
    listing = survey(folder, suffixes)
    for below, cause in listing.unreadable.items():
        raise InputError(f"{Path(folder, below)}: {cause}")
    return listing.found
