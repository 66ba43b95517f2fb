"""The cells of CSV and TSV, as spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.errors import InputError
from ocrspell.formats.cells import Cell

SUFFIXES = (".csv", ".tsv")
TITLE_ROWS = 10  # the header may stand below a title
SAMPLED_LINES, SAMPLED_CHARACTERS, SAMPLED_ROWS = 1000, 200_000, 30
LONGEST_RECORD = 50_000_000
FORMULA_STARTS = ("=", "+", "-", "@")
Spans = list[tuple[int, int]]


class Dialect(NamedTuple):
    delimiter: str
    quotes: bool = True


# Programs that write tabs or bars often know no quoting, and then a quote is a mere character.
DIALECTS = (*map(Dialect, ",;\t|"), Dialect("\t", False), Dialect("|", False))


class Header(NamedTuple):
    """One way to read the start of the file."""

    dialect: Dialect
    line: int
    names: list[str]
    fit: float  # the share of the next rows that have as many cells

    @property
    def is_table(self) -> bool:
        return len(self.names) > 1 and self.fit >= 0.5


class _OpenQuoteError(Exception):
    """Holds the start of the row."""


def table_cells(lines: Iterator[str], fields: Sequence[str], name: str) -> Iterator[Cell]:
    """The cells below the header in the named columns, or in all if none is named."""
    head = _sample(lines)
    if not "".join(head).strip():
        yield from map(Cell, chain(head, lines))
        return
    header = _find_header(head, fields, name)
    columns = {i: field for field in fields for i in _columns(header.names, field)}
    yield Cell("".join(head[: header.line]))
    records = _records(chain(head[header.line :], lines), header.dialect)
    try:
        yield Cell(next(records)[0])
        for record, spans in records:
            done = 0
            for i, (start, end) in enumerate(spans):
                if i in columns or not fields:
                    field = columns.get(i) or "".join(header.names[i : i + 1])
                    cell = _cell(record, done, start, end, header.dialect, field)
                    done += len(cell.before) + len(cell.source)
                    yield cell
            yield Cell(record[done:])
    except _OpenQuoteError as error:
        raise InputError(
            f"{name}: a quote is never closed, in the row that starts {str(error)!r}"
        ) from error


def _sample(lines: Iterator[str]) -> list[str]:
    head, size = [], 0
    for line in islice(lines, SAMPLED_LINES):
        head.append(line)
        size += len(line)
        if size > SAMPLED_CHARACTERS and len(head) > TITLE_ROWS:
            break
    return head


def _records(lines: Iterable[str], dialect: Dialect) -> Iterator[tuple[str, Spans]]:
    """Each row, which may take several lines, with the places of its cells."""
    plain = rf"[^{re.escape(dialect.delimiter)}\r\n]*+"
    pattern = re.compile(rf' *"(?:[^"]++|"")*+"{plain}|(?! *"){plain}' if dialect.quotes else plain)
    record, spans, place = "", [], 0
    for line in lines:
        still_open = record and '"' not in line.replace('""', "")
        record += line
        while not still_open and (match := pattern.match(record, place)):
            spans.append(match.span())
            place = match.end() + 1
            if record[match.end() : place] != dialect.delimiter:
                yield record, spans
                record, spans, place = "", [], 0
                break
        if len(record) > LONGEST_RECORD:
            break
    if record:
        raise _OpenQuoteError(record[:30])


def _headers(head: list[str]) -> Iterator[Header]:
    declared = re.match(r'"?sep=(.)"?[\r\n]', head[0])  # Excel's own first line
    for dialect in [Dialect(declared[1])] if declared else DIALECTS:
        for line in range(bool(declared), min(TITLE_ROWS, len(head))):
            rows: list[list[str]] = []
            with suppress(_OpenQuoteError):
                filled = (row for row in _records(head[line:], dialect) if row[0].strip())
                for record, spans in islice(filled, SAMPLED_ROWS + 1):
                    rows.append([record[start:end] for start, end in spans])
            if rows and head[line].strip():
                yield Header(dialect, line, list(map(_name, rows[0])), _fit(rows, dialect))


def _fit(rows: list[list[str]], dialect: Dialect) -> float:
    if len(rows) == 1:
        return 0.5
    # A quote in the middle of a quoted cell shows that it only opened a quotation.
    broken = re.compile(r' *"(?:[^"]++|"")*+" *[^ ]')
    return sum(
        len(row) == len(rows[0]) and not (dialect.quotes and any(map(broken.match, row)))
        for row in rows[1:]
    ) / (len(rows) - 1)


def _name(cell: str) -> str:
    quoted = re.fullmatch(r'"(.*)"', cell.strip(), re.DOTALL)
    return _plain(quoted[1].replace('""', '"') if quoted else cell)


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).lstrip("\ufeff").split())


def _columns(names: list[str], field: str) -> list[int]:
    exact = [i for i, name in enumerate(names) if name == _plain(field)]
    return exact or [i for i, n in enumerate(names) if n.casefold() == _plain(field).casefold()]


def _find_header(head: list[str], fields: Sequence[str], name: str) -> Header:
    """The first row that has the fields, cut by the delimiter that fits the rows below it too."""

    def rank(header: Header) -> tuple[bool, bool, int, float, int]:
        is_title = sum(map(bool, header.names)) == 1 < len(header.names)
        return (
            header.is_table and not is_title,
            header.is_table,
            -header.line,
            header.fit,
            len(header.names),
        )

    headers = list(_headers(head))
    if not headers:
        raise InputError(f"{name}: no header is found in the first {TITLE_ROWS} lines")
    tables = {header.line for header in headers if header.is_table and header.fit > 0.8}
    if not fields and not tables:  # nothing but chance would make a later line the header
        headers = [header for header in headers if header.line == min(h.line for h in headers)]
    plausible = [header for header in headers if header.fit >= 0.5 or header.line not in tables]
    if fitting := [h for h in plausible if all(_columns(h.names, field) for field in fields)]:
        return max(fitting, key=rank)
    names = max(plausible, key=rank).names
    missing = next(field for field in fields if not _columns(names, field))
    raise InputError(f"{name}: no column {missing!r}; it has {', '.join(names)[:200]}")


def _cell(record: str, done: int, start: int, end: int, dialect: Dialect, field: str) -> Cell:
    quoted = dialect.quotes and re.fullmatch(r'( *")((?:[^"]++|"")*+)" *', record[start:end])
    if quoted:
        start, end = start + quoted.start(2), start + quoted.end(2)
    source = record[start:end]
    text = source.replace('""', '"') if quoted else source
    edited = partial(_edited, text=text, dialect=dialect, quoted=bool(quoted))
    return Cell(record[done:start], source, text, field, edited)


def _edited(
    source: str, edits: list[Edit], text: str, dialect: Dialect, quoted: bool
) -> str | None:
    new = apply_edits(text, edits)
    if new.lstrip().startswith(FORMULA_STARTS) and not text.lstrip().startswith(FORMULA_STARTS):
        return None  # a spreadsheet would run it
    if quoted:
        return new.replace('"', '""')
    marks = f'{dialect.delimiter}\r\n"'
    starts_alike = new.lstrip().startswith('"') == text.lstrip().startswith('"')
    if starts_alike and all(new.count(mark) == text.count(mark) for mark in marks):
        return new
    return '"' + new.replace('"', '""') + '"' if dialect.quotes and '"' not in text[:1] else None
