"""One document on the desk: copies of its files, and a database of its pages and places."""

import json
import sqlite3
import time
from collections.abc import Collection, Container, Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from ocrspell.document import Box, Document, Page
from ocrspell.errors import OcrspellError
from ocrspell.imaging.sources import Pages
from ocrspell.web.desk import schema
from ocrspell.web.desk.openfiles import borrowed_pages
from ocrspell.web.desk.places import USUAL, Place
from ocrspell.web.desk.propagation import key_of

DATABASE = "work.sqlite"
Options = dict[str, Any]  # keywords of `make_reader`, as plain data
Database = sqlite3.Connection


class StorageError(OcrspellError):
    """The work cannot be loaded or saved just now."""


class PageRecord(NamedTuple):
    """A page of the document, and where its picture is."""

    number: int
    file: int
    file_name: str
    number_in_file: int
    width: int | None
    height: int | None
    angle: float | None
    stretch: float | None  # a pixel's height over its width, which is not 1 in a fax

    @property
    def blank(self) -> Page:
        """A page that could not be opened is all unread."""
        if self.width is None or self.height is None:
            return Page((), 1, 1, self.number, unread=(Box(0, 0, 1, 1),))
        return Page((), self.width, self.height, self.number, self.angle or 0.0)


class Metadata(NamedTuple):
    name: str
    options: Options
    least_urgency: int
    revision: int  # counts the changes, so that a second window notices them
    changed: float  # the time of the last one
    position: list[int] | None  # the page and the place where the user was last

    @property
    def lang(self) -> str:
        return str(self.options.get("lang", "auto"))


@dataclass(frozen=True)
class StoredDocument:
    folder: Path

    @property
    def id(self) -> str:
        return self.folder.name

    def file(self, number: int) -> Path:
        return self.folder / f"file-{number}"

    def create(self, name: str, files: list[tuple[str, int]], options: Options) -> None:
        """`files` has the name of each and its number of pages."""
        with closing(sqlite3.connect(self.folder / DATABASE)) as db, db:
            schema.migrate(db, now := time.time())
            about = (name, json.dumps(options), USUAL, now)
            db.execute("INSERT INTO about VALUES (?, ?, ?, 0, ?, NULL)", about)
            db.executemany(
                "INSERT INTO pages (file, file_name, number_in_file) VALUES (?, ?, ?)",
                ((i, own, n + 1) for i, (own, count) in enumerate(files) for n in range(count)),
            )

    @contextmanager
    def opened(self, writing: bool = False) -> Iterator[Database]:
        """One transaction: it is on the disk when the block ends, or has not happened at all."""
        path = self.folder / DATABASE
        address = path.absolute().as_uri() + "?mode=rw"
        try:
            with closing(sqlite3.connect(address, timeout=30, uri=True)) as db, db:
                if 0 < schema.version(db) < schema.VERSION:
                    schema.migrate(db, path.stat().st_mtime)
                db.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                if schema.version(db) > schema.VERSION:
                    raise StorageError(f"{self.folder}: saved by a newer ocrspell; upgrade it")
                yield db
        except sqlite3.DatabaseError as error:
            raise StorageError(f"{self.folder}: {error}") from error

    def pages(self, record: PageRecord) -> AbstractContextManager[Pages]:
        """The pages of the file that this one is in."""
        return borrowed_pages(self.file(record.file), record.file_name)

    def image(self, record: PageRecord) -> Image.Image:
        with self.pages(record) as pages:
            return pages.image(record.number_in_file)


def metadata(db: Database) -> Metadata:
    name, options, urgency, revision, changed, at = db.execute("SELECT * FROM about").fetchone()
    return Metadata(name, json.loads(options), urgency, revision, changed, at and json.loads(at))


def page_records(db: Database) -> list[PageRecord]:
    return [PageRecord(*row) for row in db.execute("SELECT * FROM pages ORDER BY number")]


def page_record(db: Database, number: int) -> PageRecord | None:
    row = db.execute("SELECT * FROM pages WHERE number = ?", (number,)).fetchone()
    return PageRecord(*row) if row else None


def next_unread(db: Database, start: int, skipped: Container[int]) -> PageRecord | None:
    """The first page that is not read yet from `start` on, or else the first of all."""
    for first in (start, 1):
        for row in db.execute("SELECT * FROM pages WHERE number >= ? AND width IS NULL", (first,)):
            if row[0] not in skipped:
                return PageRecord(*row)
    return None


def page_as_read(db: Database, record: PageRecord) -> Page:
    """The page without the user's work. Of one that version 1 stored, only the size is known."""
    row = db.execute("SELECT json FROM readings WHERE page = ?", (record.number,)).fetchone()
    return Document.from_json(row[0]).pages[0] if row else record.blank


def edited_boxes(db: Database, page: int) -> list[Box]:
    rows = db.execute("SELECT box FROM places WHERE page = ? AND fix != text", (page,))
    return [Box(*json.loads(box)) for (box,) in rows]


def count_matching(db: Database, place: Place) -> int:
    """How many words were read as this one was."""
    rows = db.execute("SELECT count(*) FROM places WHERE key = ?", (key_of(place.raw),))
    return int(rows.fetchone()[0])


def places_on(db: Database, page: int) -> list[Place]:
    return list(
        map(_place, db.execute("SELECT * FROM places WHERE page = ? ORDER BY place", [page]))
    )


def place_at(db: Database, page: int, place: int) -> Place | None:
    row = db.execute("SELECT * FROM places WHERE page = ? AND place = ?", (page, place)).fetchone()
    return _place(row) if row else None


def _place(row: tuple[Any, ...]) -> Place:
    _, _, block, line, text, raw, box, confidence, others, doubt, urgency, fix, _ = row
    box, others = Box(*json.loads(box)), tuple(json.loads(others))
    return Place(block, line, text, raw, box, confidence, others, doubt, urgency, fix)


def left_to_check(db: Database) -> list[int | None]:
    """For each page, or None if it is not read yet."""
    counts = dict(
        db.execute(
            "SELECT page, count(*) FROM places INDEXED BY open WHERE fix IS NULL AND urgency > 0"
            " AND urgency >= (SELECT least_urgency FROM about) GROUP BY page"
        )
    )
    pages = db.execute("SELECT number, width FROM pages ORDER BY number")
    return [None if width is None else counts.get(number, 0) for number, width in pages]


def store_page(db: Database, page: Page, stretch: float, places: list[Place]) -> None:
    db.execute(
        "UPDATE pages SET width = ?, height = ?, angle = ?, stretch = ? WHERE number = ?",
        (page.width, page.height, page.angle, stretch, page.number),
    )
    db.execute("REPLACE INTO readings VALUES (?, ?)", (page.number, Document((page,)).to_json()))
    _insert(db, page.number, enumerate(places))


def unread_pages(db: Database, but: Collection[int]) -> None:
    """Forget what was read on every page but these."""
    others = f"NOT IN ({', '.join(map(str, but))})"
    db.execute(f"UPDATE pages SET width = NULL WHERE number {others}")
    for table in ("places", "changes", "readings"):
        db.execute(f"DELETE FROM {table} WHERE page {others}")


def insert_place(db: Database, page: int, index: int, place: Place) -> None:
    _move_places(db, page, index, 1)
    _insert(db, page, [(index, place)])


def delete_place(db: Database, page: int, index: int) -> None:
    db.execute("DELETE FROM places WHERE page = ? AND place = ?", (page, index))
    _move_places(db, page, index, -1)


def _move_places(db: Database, page: int, first: int, by: int) -> None:
    """Renumber the places from `first` on, by way of negative numbers, as no two may be equal.

    A step that is undone keeps its numbers, which will be right again when its turn comes.
    """
    done = "(SELECT id FROM steps WHERE NOT undone)"
    for table, which in (("places", "1"), ("changes", f"step IN {done}"), ("steps", "NOT undone")):
        db.execute(
            f"UPDATE {table} SET place = ~(place + ?) WHERE page = ? AND place >= ? AND {which}",
            (by, page, first),
        )
        db.execute(f"UPDATE {table} SET place = ~place WHERE page = ? AND place < 0", (page,))


def _insert(db: Database, page: int, places: Iterable[tuple[int, Place]]) -> None:
    db.executemany(
        "INSERT INTO places VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, ?)",
        (
            (page, i, p.block, p.line, p.text, p.raw, json.dumps(p.box), float(p.confidence))
            + (json.dumps(p.alternatives), p.doubt, p.urgency, key_of(p.raw))
            for i, p in places
        ),
    )


def set_options(db: Database, options: Options) -> None:
    db.execute("UPDATE about SET options = ?", (json.dumps(options),))
    count_revision(db)


def set_least_urgency(db: Database, urgency: int) -> None:
    db.execute("UPDATE about SET least_urgency = ?", (urgency,))
    count_revision(db)


def set_position(db: Database, page: int, place: int) -> None:
    db.execute("UPDATE about SET position = ?", (json.dumps((page, place)),))


def count_revision(db: Database) -> None:
    db.execute("UPDATE about SET revision = revision + 1, changed = ?", (time.time(),))
