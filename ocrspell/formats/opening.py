"""Open a text file of any kind that can be corrected."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any, BinaryIO

from ocrspell.errors import InputError, describe
from ocrspell.storage.encoding import Encoding, detect
from ocrspell.storage.files import PathLike, open_input
from ocrspell.storage.signatures import layered_format

if TYPE_CHECKING:
    from ocrspell.formats.markup.units import Layered

BLOCK_BYTES = 1 << 20
_PROBE = b"<a>\\u0041 " + b"b" * 70 + b"</a>\n"
_DECLARED = re.compile(
    rb"""\s*<(?:\?xml[^>]*encoding|[^\0]{0,1000}?<meta[^>]*charset)\s*=\s*["']?([\w.-]+)""", re.I
)


@dataclass
class TextInput:
    name: str
    encoding: Encoding
    head: str
    pieces: Iterator[str]  # the whole text, head included
    size: int | None = None  # about how many characters it has, where that can be told

    @cached_property
    def kind(self) -> str | None:
        return layered_format(self.head)

    def layered(self) -> "Layered[Any]":
        from ocrspell.formats.markup import alto, hocr, pagexml, tsv

        readers = {"alto": alto.Alto, "hocr": hocr.Hocr, "page": pagexml.PageXml, "tsv": tsv.Tsv}
        if self.kind not in readers:
            raise InputError(
                f"{self.name}: markup that is not hOCR, ALTO or PAGE; take its text out first"
            )
        document: Layered[Any] = readers[self.kind]("".join(self.pieces), self.name)  # type: ignore[assignment]
        return document


def open_text(
    file: BinaryIO, name: str, lang: str = "en", encoding: str | None = None, by_line: bool = False
) -> TextInput:
    """`by_line` hands on each line as it arrives, without waiting for more."""
    blocks = _blocks(file, name, by_line)
    head = next(blocks, b"")
    found = detect(head, name, lang, encoding or _declared(head))
    pieces = found.decode_stream(chain([head], blocks))
    first = next(pieces)
    size = len(head) if len(head) < BLOCK_BYTES and not by_line else _bytes_in(file)
    characters = size and size * len(first) // max(len(head), 1)
    return TextInput(name, found, first, chain([first], pieces), characters)


def _bytes_in(file: BinaryIO) -> int | None:
    try:
        return os.fstat(file.fileno()).st_size or None
    except OSError:
        return None


def _blocks(file: BinaryIO, name: str, by_line: bool) -> Iterator[bytes]:
    try:
        yield from iter(partial(file.readline if by_line else file.read, BLOCK_BYTES), b"")
    except OSError as error:
        raise InputError(f"{name}: {describe(error)}") from error


def _declared(head: bytes) -> str | None:
    """A code page that markup names for itself. Files that say UTF-8 do not always mean it."""
    match = _DECLARED.match(head)
    name = match[1].decode().lower() if match else "utf"
    try:
        # Python also knows codecs such as unicode_escape, which would rewrite the markup.
        keeps_ascii = (
            _PROBE.decode(name) == _PROBE.decode() and _PROBE.decode().encode(name) == _PROBE
        )
    except (LookupError, UnicodeError):
        return None
    return name if keeps_ascii and not name.startswith("utf") else None


def lines_of(pieces: Iterable[str]) -> Iterator[str]:
    """Each with its own end: LF, CRLF or CR."""
    pending: list[str] = []
    for piece in pieces:
        pending.append(piece)
        if "\n" in piece or "\r" in piece:
            lines = io.StringIO("".join(pending), newline="").readlines()
            pending = [] if lines[-1].endswith("\n") else [lines.pop()]
            yield from lines
    yield from io.StringIO("".join(pending), newline="")


def is_document(text: str) -> bool:
    """Whether this is the JSON that `read` writes."""
    return bool(re.search(r'"format"\s*:\s*"ocrspell-document"', text))


def text_of(path: PathLike) -> str:
    """The running text of a file in any format that ocrspell reads or writes."""
    with open_input(path) as file:
        return running_text(open_text(file, str(path)))


def running_text(source: TextInput) -> str:
    if source.kind:
        from ocrspell.formats.markup.units import plain_text

        return plain_text(source.layered())
    text = "".join(source.pieces)
    if is_document(text):
        from ocrspell.document import load_document

        return load_document(text, source.name).text
    return text
