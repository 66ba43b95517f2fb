"""Plain-text corpora: one paragraph a line, a blank line between documents."""

import lzma
from collections.abc import Iterable, Iterator
from pathlib import Path

from ocrspell.errors import InputError
from ocrspell.formats.opening import lines_of, open_text
from ocrspell.storage.files import open_input


def text_files(paths: Iterable[Path]) -> list[Path]:
    """The given files, and the .txt and .txt.xz files under the given folders."""
    found: list[Path] = []
    for path in paths:
        found += (
            sorted([*path.rglob("*.txt"), *path.rglob("*.txt.xz")]) if path.is_dir() else [path]
        )
    return found


def paragraphs(path: Path, lang: str = "en") -> Iterator[str]:
    """Each line without its end; an empty one marks the end of a document."""
    with open_input(path) as file:
        try:
            with lzma.open(file) if path.suffix == ".xz" else file as plain:
                source = open_text(plain, str(path), lang)  # type: ignore[arg-type]
                yield from map(str.strip, lines_of(source.pieces))
        except (lzma.LZMAError, EOFError) as error:
            raise InputError(f"{path}: the archive is damaged") from error


def documents(path: Path, lang: str = "en", most_lines: int = 2000) -> Iterator[str]:
    """The file's documents. One that runs on for too long is given in pieces."""
    lines: list[str] = []
    for line in paragraphs(path, lang):
        if line:
            lines.append(line)
        if lines and (not line or len(lines) == most_lines):
            yield "\n".join(lines)
            lines = []
    if lines:
        yield "\n".join(lines)
