"""OCR output with its truth, and misspellings with their corrections."""

import json
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ocrspell.errors import InputError
from ocrspell.storage.encoding import read_text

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
    """From JSON Lines with `ocr` and `truth` (and `doc` to group them), or `wrong<TAB>right`."""
    documents: dict[object, list[Pair]] = defaultdict(list)
    columns = 0, 1
    text = read_text(path)
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if not line.strip():
            continue
        try:
            if line.lstrip().startswith("{"):
                row = json.loads(line)
                documents[row.get("doc", (number,))].append(
                    Pair(row["ocr"] + "", row["truth"] + "")
                )
                continue
            cells = [_unquoted(cell) for cell in line.split("\t")]
            if not documents and (named := _named_columns(cells)):
                columns = named
            elif number == 1 and len(cells) == 1 and "\t" in text:
                continue  # a title
            elif all(pair := Pair(*(cells[column] for column in columns))):  # else a title row
                documents[number,].append(pair)
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            raise InputError(
                f'{path}: line {number} is neither {{"ocr": ..., "truth": ...}} nor wrong<TAB>right'
            ) from error
    return [
        Pair(*("\n\n".join(side).replace("\f", "\n") for side in zip(*passages, strict=True)))
        for passages in documents.values()
    ]


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    """Where what was read and its truth stand, if this is a header row."""
    read, truth = (
        next((i for i, cell in enumerate(cells) if name.fullmatch(cell)), None)
        for name in (_READ_HEADING, _TRUTH_HEADING)
    )
    return None if read is None or truth is None else (read, truth)


def _unquoted(cell: str) -> str:
    """Without the quotes that a spreadsheet adds."""
    quoted = re.fullmatch(r'"((?:[^"]|"")*)"', cell := cell.strip())
    return quoted[1].replace('""', '"') if quoted else cell


def save_pairs(path: Path, pairs: list[Pair]) -> None:
    rows = (json.dumps({"ocr": read, "truth": truth}) + "\n" for read, truth in pairs)
    path.write_text("".join(rows), "utf-8")
