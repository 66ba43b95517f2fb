"""OCR output with its truth, and misspellings with their corrections."""

import json
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ocrspell.errors import InputError
from ocrspell.storage.encoding import read_text


class Pair(NamedTuple):
    read: str
    truth: str


def load_pairs(path: Path) -> list[Pair]:
    """From JSON Lines with `ocr` and `truth` (and `doc` to group them), or `wrong<TAB>right`."""
    documents: dict[object, list[Pair]] = defaultdict(list)
    for number, line in enumerate(re.split(r"\r\n?|\n", read_text(path)), 1):
        if not line.strip():
            continue
        try:
            if line.lstrip().startswith("{"):
                row = json.loads(line)
                documents[row.get("doc", (number,))].append(
                    Pair(row["ocr"] + "", row["truth"] + "")
                )
            elif all(pair := Pair(*map(_unquoted, line.split("\t")[:2]))):  # else a title row
                documents[number,].append(pair)
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(
                f'{path}: line {number} is neither {{"ocr": ..., "truth": ...}} nor wrong<TAB>right'
            ) from error
    return [
        Pair(*("\n\n".join(side).replace("\f", "\n") for side in zip(*passages, strict=True)))
        for passages in documents.values()
    ]


def _unquoted(cell: str) -> str:
    """Without the quotes that a spreadsheet adds."""
    quoted = re.fullmatch(r'"((?:[^"]|"")*)"', cell := cell.strip())
    return quoted[1].replace('""', '"') if quoted else cell


def save_pairs(path: Path, pairs: list[Pair]) -> None:
    rows = (json.dumps({"ocr": read, "truth": truth}) + "\n" for read, truth in pairs)
    path.write_text("".join(rows), "utf-8")
