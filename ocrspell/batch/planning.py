"""Decide what is read and where each result goes, before anything is written."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ocrspell.errors import SettingError
from ocrspell.storage.files import walk

STDIN = "-"
TEXT_SUFFIXES = {".txt", ".text", ".hocr", ".html", ".htm", ".xhtml", ".xml", ".alto", ".tsv"}
TABLE_SUFFIXES = {".csv", ".tsv", ".jsonl", ".ndjson"}


@dataclass(frozen=True)
class Task:
    source: str
    target: str | None = None  # None: the result goes to the one shared output
    refusal: str | None = None  # why it must not be done
    from_folder: bool = False


def plan(
    inputs: Sequence[str],
    suffixes: set[str],
    rename: Callable[[Path], Path],
    output_dir: str | None = None,
    in_place: bool = False,
) -> list[Task]:
    """`rename` gives the name of the result from the input's path below its folder."""
    tasks, below = [], []
    for name in inputs:
        if not os.path.isdir(name):
            tasks.append(Task(name))
            below.append(Path("stdin" if name == STDIN else Path(name).name or "_"))
        elif found := list(walk(name, suffixes, output_dir and os.path.realpath(output_dir))):
            tasks += [Task(str(Path(name, path)), from_folder=True) for path in found]
            below += found
        else:
            tasks.append(
                Task(name, refusal=f"{name}: the folder holds no {' '.join(sorted(suffixes))} file")
            )
            below.append(Path(Path(name).resolve().name or "_"))
    if not output_dir and not in_place:
        return tasks
    if in_place and STDIN in inputs:
        raise SettingError("--in-place needs files, not standard input")
    unique = {
        os.path.realpath(task.source): (task, path) for task, path in zip(tasks, below, strict=True)
    }
    targets = [
        task.source if in_place else str(Path(output_dir or "", rename(path)))
        for task, path in unique.values()
    ]
    if in_place:
        return [Task(t.source, t.source, t.refusal, t.from_folder) for t, _ in unique.values()]
    return _without_clashes([task for task, _ in unique.values()], targets, set(unique))


def _without_clashes(tasks: list[Task], targets: list[str], sources: set[str]) -> list[Task]:
    # Many file systems ignore case.
    uses = Counter(target.casefold() for target in targets)
    for i, (task, target) in enumerate(zip(tasks, targets, strict=True)):
        own, new = Path(task.source).suffix, Path(target)
        if uses[target.casefold()] > 1 and own != new.suffix:  # scan.png and scan.tif
            targets[i] = str(new.with_suffix(own + new.suffix))
    owners: dict[str, str] = {}
    planned = []
    for task, target in zip(tasks, targets, strict=True):
        refusal, owner = (
            task.refusal,
            owners.setdefault(os.path.realpath(target).casefold(), task.source),
        )
        if owner != task.source:
            refusal = (
                f"{task.source}: its output {target} is already that of {owner}; give their common "
                "folder instead"
            )
        elif os.path.realpath(target) in sources:
            refusal = (
                f"{task.source}: its output {target} is one of the inputs; choose another folder"
            )
        planned.append(Task(task.source, target, refusal, task.from_folder))
    return planned


def check_not_an_input(output: str, tasks: Sequence[Task]) -> None:
    if os.path.isfile(output) and any(
        os.path.isfile(t.source) and os.path.samefile(t.source, output) for t in tasks
    ):
        raise SettingError(f"{output}: this is also an input; name another file")
