"""Decide what is read and where each result goes, before anything is written."""

import os
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ocrspell.errors import SettingError
from ocrspell.storage.files import Listing, is_stream, survey

STDIN = "-"
TEXT_SUFFIXES = {".txt", ".text", ".hocr", ".html", ".htm", ".xhtml", ".xml", ".alto", ".tsv"}
TABLE_SUFFIXES = {".csv", ".tsv", ".jsonl", ".ndjson"}
NAMED = 3  # of the files that are passed over


@dataclass(frozen=True)
class Task:
    source: str
    target: str | None = None  # None: the result goes to the one shared output
    refusal: str | None = None  # why it must not be done
    from_folder: bool = False
    folder: str = ""  # where the paths start, for a process that stands elsewhere
    opinion: str | None = None  # the file of its second opinion

    @property
    def name(self) -> str:
        return "stdin" if self.source == STDIN else self.source

    @property
    def path(self) -> str:
        return os.path.join(self.folder, self.source)


def plan(
    inputs: Sequence[str],
    suffixes: set[str],
    rename: Callable[[Path], Path],
    output_dir: str | None = None,
    in_place: bool = False,
    say: Callable[[str], object] = str,
) -> list[Task]:
    """`rename` gives the name of the result from the input's path below its folder.

    `say` is told what is passed over in each folder.
    """
    if in_place and STDIN in inputs:
        raise SettingError("--in-place needs files, not standard input")
    found: list[tuple[Task, Path]] = []
    for name in inputs:
        if name == STDIN or not os.path.isdir(name):
            found.append((Task(name), Path(Path(Task(name).name).name or "_")))
            continue
        listing = survey(name, suffixes, output_dir and os.path.realpath(output_dir))
        found += _tasks_in(name, listing, suffixes)
        if listing.found and (note := passed_over(name, listing)):
            say(note)
    if in_place:
        unique = {os.path.realpath(task.source): task for task, _ in found}
        return [_in_place(task) for task in unique.values()]
    if not output_dir:
        return [task for task, _ in found]
    tasks = (
        task if task.refusal else replace(task, target=str(Path(output_dir, rename(path))))
        for task, path in found
    )
    once = {(os.path.realpath(task.source), task.target): task for task in tasks}
    return _without_clashes(list(once.values()), {source for source, _ in once})


def _tasks_in(folder: str, listing: Listing, suffixes: set[str]) -> Iterator[tuple[Task, Path]]:
    for below, cause in listing.unreadable.items():
        name = str(Path(folder, below))
        yield Task(name, refusal=f"{name}: the folder cannot be read: {cause}"), below
    if not listing.found and not listing.unreadable:
        kinds = " ".join(sorted(suffixes))
        yield Task(folder, refusal=f"{folder}: the folder holds no {kinds} file"), Path()
    yield from ((Task(str(Path(folder, p)), from_folder=True), p) for p in listing.found)


def passed_over(folder: str, listing: Listing) -> str | None:
    def counted(paths: list[Path], noun: str, why: str) -> str:
        names = ", ".join(map(str, paths[:NAMED])) + ", ..." * (len(paths) > NAMED)
        return f"{len(paths):,} {noun}{'s' * (len(paths) > 1)} ({why}: {names})" * bool(paths)

    parts = (
        counted(listing.other_files, "file", "of another kind, or hidden"),
        counted(listing.other_folders, "folder", "hidden, or linked"),
    )
    return f"{folder}: passed over {' and '.join(filter(None, parts))}" if any(parts) else None


def _in_place(task: Task) -> Task:
    if not task.refusal and is_stream(task.source):
        return replace(task, refusal=f"{task.source}: --in-place needs a file, and this is none")
    return replace(task, target=task.source)


def _folded(path: str) -> str:
    """Many file systems ignore case, and how accents are composed."""
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()


def _without_clashes(tasks: list[Task], sources: set[str]) -> list[Task]:
    uses = Counter(task.target.casefold() for task in tasks if task.target)
    owners: dict[str, Task] = {}
    planned = []
    for task in tasks:
        if task.target:
            target, own, new = task.target, Path(task.source).suffix, Path(task.target)
            if uses[target.casefold()] > 1 and own != new.suffix:  # scan.png and scan.tif
                target = str(new.with_suffix(own + new.suffix))
            owner, fault = owners.setdefault(_folded(target), task), None
            if owner is not task:
                fault = f"is already that of {owner.source}; give their common folder instead"
            elif os.path.realpath(target) in sources:
                fault = "is one of the inputs; choose another folder"
            refusal = fault and f"{task.source}: its output {target} {fault}"
            task = replace(task, target=target, refusal=refusal)
        planned.append(task)
    return planned


def check_not_an_input(output: str, inputs: Iterable[str]) -> None:
    if os.path.isfile(output) and any(
        os.path.isfile(path) and os.path.samefile(path, output) for path in inputs
    ):
        raise SettingError(f"{output}: this is also an input; name another file")


def check_not_an_output(path: str, outputs: Iterable[str]) -> None:
    """However the two are spelt, and whether or not they are there yet."""
    if os.path.exists(path) and not os.path.isfile(path):
        return
    own = _folded(path)
    for other in outputs:
        linked = os.path.isfile(path) and os.path.isfile(other) and os.path.samefile(path, other)
        if linked or f"{_folded(other)}{os.sep}".startswith(own + os.sep):
            raise SettingError(f"{path}: another output goes there too; name another file")
