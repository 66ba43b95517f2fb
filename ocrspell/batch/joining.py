"""Put the results of several inputs into one output. A failed input has no part in it."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import IO

from ocrspell.batch.jobs import Write
from ocrspell.batch.running import Results
from ocrspell.storage.encoding import Encoding

BLOCK_BYTES = 1 << 20
# Writes the results, and may give notes. It may also give an outcome an error.
Join = Callable[[Results, Write], list[str] | None]


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, BLOCK_BYTES), b"")


def one_after_another(results: Results, write: Write, separator: bytes = b"") -> None:
    started = False
    for _, outcome in results:
        if outcome.output:
            for block in chain(
                [separator] if started and separator else [], _blocks(outcome.output)
            ):
                write(block)
            started = True


def one_list(results: Results, write: Write) -> None:
    """Each file's rows begin with a comma, and the very first of those becomes the bracket."""
    started = False

    def write_rows(rows: bytes) -> None:
        nonlocal started
        write(rows if started else b"[" + rows[1:])
        started = True

    one_after_another(results, write_rows)
    write(b"\n]\n" if started else b"[]\n")


def one_text(results: Results, write: Write) -> list[str]:
    """Each text starts on a line of its own, and all are in the encoding of the first."""
    common: Encoding | None = None
    only_ascii, line_end, last = True, "\n", "\n"
    count, has_markup = 0, False
    for task, outcome in results:
        if not (outcome.output and (own := outcome.encoding) and any(_blocks(outcome.output))):
            continue
        if common is None:
            common = own
            write(own.mark)
        elif only_ascii and not (common.mark or common.is_wide or own.is_wide):
            common = own  # what was written is right in either
        texts = partial(_decoded, outcome.output, own)
        if own.name != common.name and not all(map(common.holds, texts())):
            outcome.error = (
                f"{task.name}: it cannot follow text in {common.name}, which lacks some of its "
                "characters; use --output-dir"
            )
            outcome.output, outcome.changes, outcome.change_count = None, [], 0
            continue
        count, has_markup = count + 1, has_markup or outcome.stands_alone
        for text in chain([line_end] * (last not in "\r\n\f"), texts()):
            write(common.encode(text))
            only_ascii, last = only_ascii and text.isascii(), text[-1]
            line_end = "\r\n" if "\r\n" in text else "\n" if "\n" in text else line_end
    note = "markup that is joined to other files is no longer valid; --output-dir keeps them apart"
    return [note] * (has_markup and count > 1)


def _decoded(file: IO[bytes], encoding: Encoding) -> Iterator[str]:
    return filter(None, encoding.decode_stream(_blocks(file)))
