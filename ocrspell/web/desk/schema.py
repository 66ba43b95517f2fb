"""The tables of a document's database, and the way from each older version to the next."""

import sqlite3

_FIRST = """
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
CREATE TABLE changes (step, page, place, before, after, PRIMARY KEY (step, page, place))
"""
_SECOND = """
ALTER TABLE about ADD changed;
ALTER TABLE about ADD position;
-- The place that a step added to its page, if it marked an area.
ALTER TABLE steps ADD area;
-- Each page as it was read, as document JSON, for the kinds of its blocks and its tables' cells.
CREATE TABLE readings (page INTEGER PRIMARY KEY, json)
"""
_MIGRATIONS = (_FIRST, _SECOND)
VERSION = len(_MIGRATIONS)


def version(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def migrate(db: sqlite3.Connection, changed: float) -> None:
    """Bring an empty or older database up to date, whole or not at all.

    `changed` is the time of its last change, for a version that did not record that.
    """
    with db:
        db.execute("BEGIN IMMEDIATE")
        for script in _MIGRATIONS[version(db) :]:
            for statement in script.split(";"):
                db.execute(statement)
        db.execute("UPDATE about SET changed = coalesce(changed, ?)", (changed,))
        db.execute(f"PRAGMA user_version = {VERSION}")
