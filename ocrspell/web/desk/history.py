"""The user's decisions, as steps that can be undone and redone."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ocrspell.web.desk.database import Database
from ocrspell.web.desk.places import Place
from ocrspell.web.desk.propagation import Rule, key_of


class PlaceChange(NamedTuple):
    page: int
    place: int
    before: str | None
    after: str | None


class Step(NamedTuple):
    id: int
    page: int
    place: int
    rule: Rule
    everywhere: bool  # it holds for matching words too, even on pages that are read later
    listed: str | None  # the word that it added to the word list


def is_recorded(db: Database, token: str) -> bool:
    """The page sends a step again if it got no answer."""
    return db.execute("SELECT 1 FROM steps WHERE token = ?", (token,)).fetchone() is not None


def record(
    db: Database, token: str, step: Step, changes: Sequence[PlaceChange]
) -> list[PlaceChange]:
    """Gives all that it changed. The steps that were undone can no longer be redone."""
    db.execute("DELETE FROM changes WHERE step IN (SELECT id FROM steps WHERE undone)")
    db.execute("DELETE FROM steps WHERE undone")
    row = (token, step.page, step.place, json.dumps(step.rule), step.everywhere, step.listed)
    number = db.execute("INSERT INTO steps VALUES (NULL, ?, ?, ?, ?, ?, ?, 0)", row).lastrowid
    step = step._replace(id=number or 0)
    _add(db, step, changes)
    _count_revision(db)
    return [*changes, *_propagate(db, step)]


def last_step(db: Database) -> Step | None:
    return next(_steps(db, "NOT undone ORDER BY id DESC LIMIT 1"), None)


def next_step(db: Database) -> Step | None:
    return next(_steps(db, "undone ORDER BY id LIMIT 1"), None)


def undo(db: Database, step: Step) -> list[PlaceChange]:
    changes = [c._replace(before=c.after, after=c.before) for c in _changes(db, step)]
    _apply(db, changes)
    db.execute("UPDATE steps SET undone = 1 WHERE id = ?", (step.id,))
    _count_revision(db)
    return changes


def redo(db: Database, step: Step) -> list[PlaceChange]:
    changes = _changes(db, step)
    _apply(db, changes)
    db.execute("UPDATE steps SET undone = 0 WHERE id = ?", (step.id,))
    _count_revision(db)
    return changes + _propagate(db, step)  # more pages may have been read meanwhile


def catch_up(db: Database, page: int) -> None:
    """Apply to a page that has just been read what was decided for the whole document."""
    for step in list(_steps(db, "everywhere AND NOT undone ORDER BY id")):
        _add(db, step, propagated_changes(db, step.rule, page))


def propagated_changes(db: Database, rule: Rule, page: int | None = None) -> list[PlaceChange]:
    """What the rule would change, on one page or on all."""
    rows = db.execute(
        "SELECT page, place, raw, text, fix FROM places, about WHERE key = :key"
        + " AND page = :page" * bool(page)
        + " AND urgency >= least_urgency" * rule.accepts,
        {"key": key_of(rule.raw), "page": page},
    )
    changes = (
        PlaceChange(on, at, fix, rule.applied(raw, text, fix)) for on, at, raw, text, fix in rows
    )
    return [change for change in changes if change.after not in (None, change.before)]


def count_matching(db: Database, place: Place) -> tuple[int, int]:
    """How many words were read as this one was, and how many accepting it everywhere settles."""
    every = db.execute("SELECT count(*) FROM places WHERE key = ?", (key_of(place.raw),))
    accepted = Rule(place.raw, place.text, place.text, accepts=True)
    return every.fetchone()[0], len(propagated_changes(db, accepted))


def _propagate(db: Database, step: Step) -> list[PlaceChange]:
    changes = propagated_changes(db, step.rule) if step.everywhere else []
    _add(db, step, changes)
    return changes


def _steps(db: Database, condition: str) -> Iterator[Step]:
    columns = "id, page, place, rule, everywhere, listed"
    for number, page, place, rule, everywhere, listed in db.execute(
        f"SELECT {columns} FROM steps WHERE {condition}"
    ).fetchall():
        yield Step(number, page, place, Rule(*json.loads(rule)), bool(everywhere), listed)


def _changes(db: Database, step: Step) -> list[PlaceChange]:
    rows = db.execute("SELECT page, place, before, after FROM changes WHERE step = ?", (step.id,))
    return [PlaceChange(*row) for row in rows]


def _add(db: Database, step: Step, changes: Sequence[PlaceChange]) -> None:
    db.executemany(
        "INSERT INTO changes VALUES (?, ?, ?, ?, ?)"
        " ON CONFLICT (step, page, place) DO UPDATE SET after = excluded.after",
        ((step.id, *change) for change in changes),
    )
    _apply(db, changes)


def _apply(db: Database, changes: Sequence[PlaceChange]) -> None:
    db.executemany(
        "UPDATE places SET fix = ? WHERE page = ? AND place = ?",
        ((change.after, change.page, change.place) for change in changes),
    )


def _count_revision(db: Database) -> None:
    db.execute("UPDATE about SET revision = revision + 1")
