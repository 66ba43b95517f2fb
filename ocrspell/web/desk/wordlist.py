"""The word list that the desk adds to. It may be the user's own, so the rest stays as it is."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ocrspell.errors import InputError, describe
from ocrspell.storage.encoding import Encoding, detect
from ocrspell.storage.files import atomic_output, read_bytes
from ocrspell.web.desk.locking import locked


def add_word(path: Path, word: str, lang: str) -> bool:
    """Add the word, and tell whether it was new."""
    with _editing(path, lang) as (text, encoding):
        if word in text.splitlines():
            return False
        if not encoding.holds(word):
            raise InputError(f"{path}: its encoding cannot hold {word}; save it as UTF-8")
        end = found[0] if (found := re.search(r"\r\n?|\n", text)) else "\n"
        _save(path, text + end * (text[-1:] not in "\r\n") + word + end, encoding)
    return True


def remove_word(path: Path, word: str, lang: str) -> None:
    with _editing(path, lang) as (text, encoding):
        kept = [line for line in text.splitlines(keepends=True) if line.rstrip("\r\n") != word]
        _save(path, "".join(kept), encoding)


@contextmanager
def _editing(path: Path, lang: str) -> Iterator[tuple[str, Encoding]]:
    """The list, which no other thread or server changes until the block ends."""
    try:
        with locked(path):
            yield load(path, lang)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {describe(error)}") from error


def load(path: Path, lang: str) -> tuple[str, Encoding]:
    data = read_bytes(path) if path.exists() else b""
    encoding = detect(data, str(path), lang)
    return encoding.decode(data), encoding


def _save(path: Path, text: str, encoding: Encoding) -> None:
    with atomic_output(path) as file:
        file.write(encoding.mark + encoding.encode(text))
