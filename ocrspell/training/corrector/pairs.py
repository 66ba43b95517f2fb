"""OCR output with its truth, and misspellings with their corrections."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ocrspell.errors import InputError
from ocrspell.storage.encoding import read_text

_FORMS = '{"ocr": ..., "truth": ...} nor wrong<TAB>right'
_CELL = re.compile(r'(?: *"((?:[^"]|"")*)" *|([^\t\n]*))(\t|\n|\Z)')
_READ_HEADING, _TRUTH_HEADING = (
    re.compile(rf"(?:{names})(?:[ _-]?(?:text|word|output))?", re.IGNORECASE)
    for names in (
        "ocr|read|raw|wrong|incorrect|misspel+(?:ing|t|ed)|error|typo|input|source|before|noisy",
        "(?:ground[ _-]?)?truth|gt|gold|right|correct(?:ion|ed)?|output|target|after|clean",
    )
)


class Pair(NamedTuple):
    read: str
    truth: str


def load_pairs(path: Path) -> list[Pair]:
    """Read JSON Lines with `ocr`, `truth` and perhaps `doc`, or lines of `wrong<TAB>right`."""
    documents: dict[object, list[Pair]] = defaultdict(list)
    columns, text = (0, 1), read_text(path)
    for number, row in _rows(re.sub(r"\r\n?", "\n", text)):
        try:
            if isinstance(row, str):
                fields = json.loads(row)
                pair = Pair(fields["ocr"] + "", fields["truth"] + "")
                documents[fields.get("doc", (number,))].append(pair)
            elif not documents and (named := _named_columns(row)):
                columns = named
            elif number == 1 and len(row) == 1 and "\t" in text:
                continue  # a title
            elif all(pair := Pair(*(row[column] for column in columns))):  # else a title row
                documents[number,].append(pair)
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            raise InputError(f"{path}: line {number} is neither {_FORMS}") from error
    if not documents:
        raise InputError(f"{path}: holds no pairs, neither {_FORMS}")
    return [
        Pair(*("\n\n".join(side).replace("\f", "\n") for side in zip(*passages, strict=True)))
        for passages in documents.values()
    ]


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    """Find the columns of what was read and of its truth, if this is a header row."""
    read, truth = (
        next((i for i, cell in enumerate(cells) if name.fullmatch(cell)), None)
        for name in (_READ_HEADING, _TRUTH_HEADING)
    )
    return None if read is None or truth is None else (read, truth)


def _rows(text: str) -> Iterator[tuple[int, str | list[str]]]:
    """Each line of JSON or row of cells, with its line's number.

    The csv module cannot be used: it would take the quotation mark that opens a line of OCR for a
    spreadsheet's, and swallow the lines after it.
    """
    number, place = 1, 0
    while place < len(text):
        start, line_end = place, text.find("\n", place) % (len(text) + 1)
        line = text[start:line_end]
        if not line.strip() or line.lstrip().startswith("{"):
            place = line_end + 1
            if line.strip():
                yield number, line
        else:
            cells = []
            for cell in _CELL.finditer(text, start):
                cells.append(cell[2].strip() if cell[1] is None else cell[1].replace('""', '"'))
                if cell[3] != "\t":
                    break
            place = cell.end()
            yield number, cells
        number += text.count("\n", start, place)


def save_pairs(path: Path, pairs: list[Pair]) -> None:
    rows = (json.dumps({"ocr": read, "truth": truth}) + "\n" for read, truth in pairs)
    path.write_text("".join(rows), "utf-8")
