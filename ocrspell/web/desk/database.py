"""One document on the desk: copies of its files, and a database of its pages and places."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from ocrspell.document import Box, Page
from ocrspell.errors import OcrspellError
from ocrspell.imaging.sources import pages_of
from ocrspell.web.desk.doubts import USUAL
from ocrspell.web.desk.places import Place
from ocrspell.web.desk.propagation import key_of

DATABASE, VERSION = "work.sqlite", 1
SCHEMA = f"""
PRAGMA user_version = {VERSION};
CREATE TABLE about (name, options, least_urgency, revision);
-- A page that is not read yet has no width.
CREATE TABLE pages (
    number INTEGER PRIMARY KEY, file, file_name, number_in_file, width, height, angle, stretch);
CREATE TABLE places (
    page, place, block, line, text, raw, box, confidence, alternatives, doubt, urgency, fix, key,
    PRIMARY KEY (page, place)) WITHOUT ROWID;
CREATE INDEX alike ON places (key);
CREATE INDEX open ON places (page, urgency, fix) WHERE fix IS NULL AND urgency > 0;
CREATE TABLE steps (
    id INTEGER PRIMARY KEY, token UNIQUE, page, place, rule, everywhere, listed, undone);
CREATE TABLE changes (step, page, place, before, after, PRIMARY KEY (step, page, place));
"""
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
            db.executescript(SCHEMA)
            db.execute("INSERT INTO about VALUES (?, ?, ?, 0)", (name, json.dumps(options), USUAL))
            db.executemany(
                "INSERT INTO pages (file, file_name, number_in_file) VALUES (?, ?, ?)",
                ((i, own, n + 1) for i, (own, count) in enumerate(files) for n in range(count)),
            )

    @contextmanager
    def opened(self, writing: bool = False) -> Iterator[Database]:
        """One transaction: it is on the disk when the block ends, or has not happened at all."""
        address = (self.folder / DATABASE).absolute().as_uri() + "?mode=rw"
        try:
            with closing(sqlite3.connect(address, timeout=30, uri=True)) as db, db:
                db.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                if db.execute("PRAGMA user_version").fetchone()[0] > VERSION:
                    raise StorageError(f"{self.folder}: saved by a newer ocrspell; upgrade it")
                yield db
        except sqlite3.DatabaseError as error:
            raise StorageError(f"{self.folder}: {error}") from error

    def image(self, record: PageRecord) -> Image.Image:
        with pages_of(self.file(record.file), record.file_name) as pages:
            return pages.image(record.number_in_file)


def metadata(db: Database) -> Metadata:
    name, options, *rest = db.execute("SELECT * FROM about").fetchone()
    return Metadata(name, json.loads(options), *rest)


def page_records(db: Database) -> list[PageRecord]:
    return [PageRecord(*row) for row in db.execute("SELECT * FROM pages ORDER BY number")]


def page_record(db: Database, number: int) -> PageRecord | None:
    row = db.execute("SELECT * FROM pages WHERE number = ?", (number,)).fetchone()
    return PageRecord(*row) if row else None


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
    _insert(db, page.number, enumerate(places))


def insert_place(db: Database, page: int, index: int, place: Place) -> None:
    """The later places move up by one, by way of negative numbers, since no two may be equal."""
    for table in ("places", "changes", "steps"):
        db.execute(
            f"UPDATE {table} SET place = ~place WHERE page = ? AND place >= ?", (page, index)
        )
        db.execute(f"UPDATE {table} SET place = -place WHERE page = ? AND place < 0", (page,))
    _insert(db, page, [(index, place)])
    db.execute("UPDATE about SET revision = revision + 1")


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
    """The pages that the user has not worked on are to be read again."""
    if options == metadata(db).options:
        return
    db.execute("UPDATE about SET options = ?, revision = revision + 1", (json.dumps(options),))
    db.execute("UPDATE pages SET width = NULL WHERE number NOT IN (SELECT page FROM steps)")
    for table in ("places", "changes"):
        db.execute(f"DELETE FROM {table} WHERE page NOT IN (SELECT page FROM steps)")


def set_least_urgency(db: Database, urgency: int) -> None:
    db.execute("UPDATE about SET least_urgency = ?, revision = revision + 1", (urgency,))
