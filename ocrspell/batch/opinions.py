"""Pair each input with the file of its second opinion, and read that."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ocrspell.batch.jobs import open_source
from ocrspell.batch.planning import STDIN, TABLE_SUFFIXES, TEXT_SUFFIXES, Task
from ocrspell.errors import InputError, SettingError
from ocrspell.formats.opening import open_text, running_text
from ocrspell.storage.files import survey

SUFFIXES = TEXT_SUFFIXES | TABLE_SUFFIXES | {".json", ".md"}


def with_opinions(tasks: Sequence[Task], inputs: Sequence[str], opinion: str) -> list[Task]:
    """`opinion` is a file for one input, or a folder whose files share the inputs' stems."""
    if opinion == STDIN and STDIN in inputs:
        raise SettingError("the text and its second opinion cannot both be standard input")
    if opinion != STDIN and not os.path.exists(opinion):
        raise InputError(f"{opinion}: no such file or directory")
    if not os.path.isdir(opinion):
        if len(tasks) > 1:
            raise SettingError(f"{opinion}: several inputs need a folder of second opinions")
        return [replace(task, opinion=opinion) for task in tasks]
    by_stem: dict[str, list[Path]] = defaultdict(list)
    for path in survey(opinion, SUFFIXES).found:
        by_stem[path.stem].append(path)
    paired = []
    for task in tasks:
        source = Path(task.source)
        folders = [name for name in inputs if task.from_folder and source.is_relative_to(name)]
        below = source.relative_to(folders[0]) if folders else Path(source.name)
        own = _match(below, by_stem[source.stem])
        paired.append(replace(task, opinion=str(Path(opinion, own)) if own else None))
    return paired


def _match(path: Path, same_stem: list[Path]) -> Path | None:
    """Choose a file in the same subfolder. Other subfolders may hold other books' pages."""
    beside = [other for other in same_stem if other.parent == path.parent]
    if not beside and len(same_stem) == 1 and path.parent == Path():
        return same_stem[0]
    return min(beside, key=lambda other: other.suffix != path.suffix, default=None)


def read_opinion(path: str, folder: str, lang: str) -> str:
    task = Task(path, folder=folder)
    with open_source(task) as file:
        return running_text(open_text(file, task.name, lang))
