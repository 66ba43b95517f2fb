"""One column of a CSV or JSON Lines file. Everything else comes back character for character."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ocrspell.errors import InputError
from ocrspell.formats.opening import lines_of

DELIMITERS = ",;\t|"
JSON_SUFFIXES = (".jsonl", ".ndjson", ".json")
TITLE_ROWS = 10  # the header may stand below a title
LONGEST_RECORD = 50_000_000
FORMULA_STARTS = ("=", "+", "-", "@")


class Cell(NamedTuple):
    """`before + source + after` is a record of the file, and `source` stands for `text`."""

    before: str
    source: str = ""
    after: str = ""
    text: str = ""
    write: Callable[[str], str] = str

    def with_text(self, text: str) -> str:
        return self.before + (self.source if text == self.text else self.write(text)) + self.after


def cells(pieces: Iterable[str], field: str, name: str) -> Iterator[Cell]:
    lines = lines_of(pieces)
    head = list(islice(lines, TITLE_ROWS))
    lines = chain(head, lines)
    if "".join(head).lstrip().startswith("{") or name.lower().endswith(JSON_SUFFIXES):
        return _json_cells(lines, field, name)
    return _csv_cells(head, lines, field, name) if "".join(head).strip() else map(Cell, lines)


def _json_cells(lines: Iterator[str], field: str, name: str) -> Iterator[Cell]:
    found = False
    for count, line in enumerate(lines, 1):
        try:
            span = _member(line, field) if line.strip() else None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{name}: line {count} is not a JSON object") from error
        found |= span is not None
        if span is None or line[span[0]] != '"':
            yield Cell(line)
            continue
        source = line[span[0] : span[1]]
        write = json.JSONEncoder(ensure_ascii=source.isascii() and "\\u" in line).encode
        yield Cell(line[: span[0]], source, line[span[1] :], json.loads(source), write)
    if not found:
        raise InputError(f"{name}: no record has the field {field!r}")


def _member(line: str, field: str) -> tuple[int, int] | None:
    """Where the value of a top-level key stands."""
    record = json.loads(line)
    if not isinstance(record, dict):
        raise ValueError("not an object")
    decoder, place, span = json.JSONDecoder(), line.index("{") + 1, None
    while field in record and (start := line.find('"', place)) >= 0:
        key, place = decoder.raw_decode(line, start)
        start = len(line) - len(line[place:].lstrip(": \t"))
        place = decoder.raw_decode(line, start)[1]
        span = (start, place) if key == field else span
    return span


def _csv_cells(head: list[str], lines: Iterator[str], field: str, name: str) -> Iterator[Cell]:
    title_rows, delimiter, column = _find_header(head, field, name)
    yield from map(Cell, islice(lines, title_rows + 1))
    pattern, record = _cell_pattern(delimiter), ""
    for line in lines:
        record += line
        if record != line and '"' not in line and len(record) < LONGEST_RECORD:
            continue
        spans = _split(record, pattern)
        if spans is None and len(record) < LONGEST_RECORD:
            continue  # a quoted cell runs on into the next line
        if spans is None:
            break
        yield _csv_cell(record, *spans[column], delimiter) if column < len(spans) else Cell(record)
        record = ""
    if record:
        raise InputError(f"{name}: a quote is never closed, in the row that starts {record[:30]!r}")


def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    plain = rf"[^{re.escape(delimiter)}\r\n]*"
    return re.compile(rf' *"(?:[^"]|"")*+"{plain}|(?! *"){plain}')


def _split(record: str, pattern: re.Pattern[str]) -> list[tuple[int, int]] | None:
    spans, place = [], 0
    while match := pattern.match(record, place):
        spans.append(match.span())
        place = match.end() + 1
        if record[match.end() : place] in ("", "\r", "\n"):
            return spans
    return None


def _find_header(head: list[str], field: str, name: str) -> tuple[int, str, int]:
    """The header's row, the delimiter, and the field's column."""
    tables = []
    for row, line in enumerate(head):
        splits = [(_split(line, _cell_pattern(d)) or [], d) for d in DELIMITERS]
        spans, delimiter = max(splits, key=lambda split: len(split[0]))
        tables.append((row, delimiter, [line[a:b].strip().strip('"').strip() for a, b in spans]))
    for same in (str, str.casefold):
        for row, delimiter, names in tables:
            if same(field) in (folded := list(map(same, names))):
                return row, delimiter, folded.index(same(field))
    names = max((names for _, _, names in tables), key=len)
    raise InputError(f"{name}: no column {field!r}; it has {', '.join(names)[:200]}")


def _csv_cell(record: str, start: int, end: int, delimiter: str) -> Cell:
    quoted = re.fullmatch(r'( *")(.*)(" *)', record[start:end], re.DOTALL)
    if quoted:
        start, end = start + quoted.end(1), start + quoted.start(3)
    source = record[start:end]

    def write(text: str) -> str:
        if text.startswith(FORMULA_STARTS) and not source.startswith(FORMULA_STARTS):
            return source  # a spreadsheet would run it
        if quoted or (delimiter in text and delimiter not in source):
            return text.replace('"', '""') if quoted else '"' + text.replace('"', '""') + '"'
        return text

    return Cell(
        record[:start], source, record[end:], source.replace('""', '"') if quoted else source, write
    )
