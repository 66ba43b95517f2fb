"""The word list that the desk adds to. It may be the user's own, so the rest stays as it is."""

import re
from pathlib import Path

from ocrspell.errors import InputError
from ocrspell.storage.encoding import Encoding, detect
from ocrspell.storage.files import atomic_output, read_bytes


def add_word(path: Path, word: str, lang: str) -> bool:
    """Whether it was new."""
    text, encoding = load(path, lang)
    if word in text.splitlines():
        return False
    if not encoding.holds(word):
        raise InputError(f"{path}: its encoding cannot hold {word}; save it as UTF-8")
    end = found[0] if (found := re.search(r"\r\n?|\n", text)) else "\n"
    _save(path, text + end * (text[-1:] not in "\r\n") + word + end, encoding)
    return True


def remove_word(path: Path, word: str, lang: str) -> None:
    text, encoding = load(path, lang)
    kept = [line for line in text.splitlines(keepends=True) if line.rstrip("\r\n") != word]
    _save(path, "".join(kept), encoding)


def load(path: Path, lang: str) -> tuple[str, Encoding]:
    data = read_bytes(path) if path.exists() else b""
    encoding = detect(data, str(path), lang)
    return encoding.decode(data), encoding


def _save(path: Path, text: str, encoding: Encoding) -> None:
    with atomic_output(path) as file:
        file.write(encoding.mark + encoding.encode(text))
