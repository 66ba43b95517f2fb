"""The whole document with the user's decisions, in each form that can be downloaded."""

import io
import json
import tarfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import PurePath
from typing import IO

from ocrspell.common.options import FORMAT_SUFFIXES
from ocrspell.document import Page
from ocrspell.formats.writers import write_pages
from ocrspell.imaging.grey import opaque
from ocrspell.searchable.writing import Scan, write_pdf
from ocrspell.structure.repeats import with_repeats_marked
from ocrspell.web.desk.database import (
    PageRecord,
    StoredDocument,
    edited_boxes,
    metadata,
    page_as_read,
    page_records,
    places_on,
)
from ocrspell.web.desk.pictures import line_picture
from ocrspell.web.desk.places import Place, filled, lines_of

SUFFIXES = FORMAT_SUFFIXES | {
    "pdf": "-searchable.pdf",
    "pairs": "-pairs.jsonl",
    "lines": "-lines.tar",
}


def export(document: StoredDocument, kind: str, file: IO[bytes]) -> tuple[str, list[str]]:
    """Write the file, and give a name for it and what the user should know about it."""
    with document.opened() as db:
        every = page_records(db)
    name = every[0].file_name
    stem, notes = PurePath(name).stem, []
    if kind == "pdf":
        notes = write_pdf(_scans(document, every), file.write, skip_damaged=True)
    elif kind == "lines":
        _write_lines(document, every, file)
    elif kind == "pairs":
        file.writelines(row.encode() for row in _pairs(document, every))
    else:
        pages = with_repeats_marked(_page(document, record) for record in every)
        origins = {record.number: (record.file_name, record.number_in_file) for record in every}
        file.writelines(piece.encode() for piece in write_pages(pages, kind, name, origins))
    return stem + SUFFIXES[kind], notes


def _places(document: StoredDocument, record: PageRecord) -> list[Place]:
    """A page at a time, so that memory stays flat and the user can work on."""
    with document.opened() as db:
        return places_on(db, record.number)


def _page(document: StoredDocument, record: PageRecord) -> Page:
    if record.width is None:
        return record.blank
    with document.opened() as db:
        return filled(page_as_read(db, record), places_on(db, record.number))


def _scans(document: StoredDocument, every: list[PageRecord]) -> Iterator[Scan]:
    for (file, name), own in groupby(every, lambda record: (record.file, record.file_name)):
        records = list(own)
        with document.opened() as db:
            force = bool(metadata(db).options.get("force_ocr"))
            edits = {record.number_in_file: edited_boxes(db, record.number) for record in records}
        pages = (replace(_page(document, r), number=r.number_in_file) for r in records)
        yield Scan(document.file(file), pages, name, edits, force)


def _pairs(document: StoredDocument, every: list[PageRecord]) -> Iterator[str]:
    """A row for each paragraph. What was never read teaches nothing about misreading."""
    for record in every:
        read = (place for place in _places(document, record) if place.raw)
        for _, block in groupby(read, lambda place: place.block):
            lines = list(lines_of(block))
            ocr = "\n".join(_spaced(place.raw for place in line) for line in lines)
            truth = "\n".join(_spaced(place.current for place in line) for line in lines)
            row = {"doc": document.id, "page": record.number, "ocr": ocr, "truth": truth}
            yield json.dumps(row, ensure_ascii=False) + "\n"


def _spaced(words: Iterable[str]) -> str:
    return " ".join(filter(None, words))


def _write_lines(document: StoredDocument, every: list[PageRecord], file: IO[bytes]) -> None:
    """Without the lines that have an area, where the place of the text is only a guess."""
    with tarfile.open(fileobj=file, mode="w") as archive:
        for record in every:
            lines = (own for own in lines_of(_places(document, record)) if all(p.raw for p in own))
            page = filled(record.blank, [place for line in lines for place in line])
            if not page.lines:
                continue
            grey = opaque(document.image(record)).convert("L")
            for i, line in enumerate(page.lines, 1):
                name = f"lines/{document.id[:8]}-{record.number:04}-{i:03}"
                _add(
                    archive,
                    name + ".png",
                    line_picture(grey, line, page.angle, record.stretch or 1),
                )
                _add(archive, name + ".gt.txt", line.text.encode() + b"\n")


def _add(archive: tarfile.TarFile, name: str, data: bytes) -> None:
    member = tarfile.TarInfo(name)
    member.size, member.mtime = len(data), int(time.time())
    archive.addfile(member, io.BytesIO(data))
