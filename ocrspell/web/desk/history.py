"""The user's decisions, as steps that can be undone and redone."""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ocrspell.document import Box
from ocrspell.web.desk.database import (
    Database,
    count_revision,
    delete_place,
    insert_place,
    unread_pages,
)
from ocrspell.web.desk.places import Place, marked_area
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
    everywhere: bool = False  # it holds for matching words too, even on pages that are read later
    listed: str | None = None  # the word that it added to the word list
    area: Place | None = None  # the place that it added to the page


def is_recorded(db: Database, token: str) -> bool:
    """Whether the step has come before. The page sends one again if it got no answer."""
    return db.execute("SELECT 1 FROM steps WHERE token = ?", (token,)).fetchone() is not None


def record(
    db: Database, token: str, step: Step, changes: Sequence[PlaceChange] = ()
) -> list[PlaceChange]:
    """Do a new step, and give all that it changed. Undone steps can no longer be redone."""
    _forget_undone(db, 0)
    area = step.area and json.dumps((step.area.box, step.area.block, step.area.line))
    row = (token, step.page, step.place, json.dumps(step.rule), step.everywhere, step.listed, area)
    number = db.execute("INSERT INTO steps VALUES (NULL, ?, ?, ?, ?, ?, ?, 1, ?)", row).lastrowid
    step = step._replace(id=number or 0)
    _store(db, step, changes)
    return redo(db, step)


def last_step(db: Database) -> Step | None:
    return next(_steps(db, "NOT undone ORDER BY id DESC LIMIT 1"), None)


def next_step(db: Database) -> Step | None:
    return next(_steps(db, "undone ORDER BY id LIMIT 1"), None)


def undo(db: Database, step: Step) -> list[PlaceChange]:
    changes = [c._replace(before=c.after, after=c.before) for c in changes_of(db, step)]
    _apply(db, changes)
    db.execute("UPDATE steps SET undone = 1 WHERE id = ?", (step.id,))
    if step.area:
        delete_place(db, step.page, step.place)
    count_revision(db)
    return changes


def redo(db: Database, step: Step) -> list[PlaceChange]:
    if step.area:
        insert_place(db, step.page, step.place, step.area)
    if step.everywhere:  # pages may have been read since it was last done
        reached = {c.page for c in changes_of(db, step) if c[:2] != (step.page, step.place)}
        _store(db, step, [c for c in propagated_changes(db, step) if c.page not in reached])
    _apply(db, changes := changes_of(db, step))
    db.execute("UPDATE steps SET undone = 0 WHERE id = ?", (step.id,))
    count_revision(db)
    return changes


def catch_up(db: Database, page: int) -> None:
    """Apply to a page that has just been read what was decided for the whole document."""
    for step in list(_steps(db, "everywhere AND NOT undone ORDER BY id")):
        _store(db, step, changes := propagated_changes(db, step, page))
        _apply(db, changes)


def read_again(db: Database) -> int:
    """Make the pages that the user has no work on unread, and give the number of the others."""
    worked_on = {page for (page,) in db.execute("SELECT page FROM steps WHERE NOT undone")}
    for step in _steps(db, "undone ORDER BY id"):
        if step.page not in worked_on:
            _forget_undone(db, step.id)
            break
    unread_pages(db, but=worked_on)
    return len(worked_on)


def propagated_changes(db: Database, step: Step, page: int | None = None) -> list[PlaceChange]:
    """What the step's rule would do to the other words, on one page or on all."""
    rows = db.execute(
        "SELECT page, place, raw, text, fix, urgency, urgency >= least_urgency"
        " FROM places, about WHERE key = :key" + " AND page = :page" * bool(page),
        {"key": key_of(step.rule.raw), "page": page},
    )
    changes = []
    for on, at, raw, text, fix, urgency, is_stop in rows.fetchall():
        new = step.rule.applied(raw, text, fix, doubted=urgency > 0)
        does_something = new not in (None, fix) and (new != text or fix is not None or is_stop)
        is_other = (on, at) != (step.page, step.place)
        if does_something and is_other and not (fix == "" and joined_with(db, on, at)):
            changes.append(PlaceChange(on, at, fix, new))
    return changes


def joined_with(db: Database, page: int, place: int) -> dict[int, str | None]:
    """The places that were joined into one word with this one, with the fix that each had."""
    rows = db.execute(
        "SELECT id, changes.place, before, after FROM steps CROSS JOIN changes ON step = id"
        " WHERE steps.page = :page AND changes.page = :page AND NOT (undone OR everywhere)"
        " ORDER BY id, changes.place",
        {"page": page},
    )
    words: dict[int, dict[int, str | None]] = {}
    for _, own in groupby(rows, lambda row: row[0]):
        changed = [row[1:] for row in own if row[2:] != ("", "")]
        if len(changed) > 1 and all(after == "" for _, _, after in changed[1:]):
            word: dict[int, str | None] = {}
            for at, before, _ in changed:
                word |= words.get(at, {at: before})
            words |= dict.fromkeys(word, word)
        for at, _, after in changed:
            if after != "" and at > min(words.get(at, [at])):  # a later part has come back
                words = {other: parts for other, parts in words.items() if at not in parts}
    return words.get(place, {})


def changes_of(db: Database, step: Step) -> list[PlaceChange]:
    rows = db.execute("SELECT page, place, before, after FROM changes WHERE step = ?", (step.id,))
    return [PlaceChange(*row) for row in rows]


def _steps(db: Database, condition: str) -> Iterator[Step]:
    columns = "id, page, place, rule, everywhere, listed, area"
    for number, page, place, rule, everywhere, listed, area in db.execute(
        f"SELECT {columns} FROM steps WHERE {condition}"
    ).fetchall():
        if area:
            box, block, line = json.loads(area)
            area = marked_area(Box(*box), block, line)
        yield Step(number, page, place, Rule(*json.loads(rule)), bool(everywhere), listed, area)


def _forget_undone(db: Database, first: int) -> None:
    undone = "FROM steps WHERE undone AND id >= ?"
    db.execute(f"DELETE FROM changes WHERE step IN (SELECT id {undone})", (first,))
    db.execute(f"DELETE {undone}", (first,))


def _store(db: Database, step: Step, changes: Sequence[PlaceChange]) -> None:
    db.executemany(
        "INSERT OR IGNORE INTO changes VALUES (?, ?, ?, ?, ?)",
        ((step.id, *change) for change in changes),
    )


def _apply(db: Database, changes: Sequence[PlaceChange]) -> None:
    db.executemany(
        "UPDATE places SET fix = ? WHERE page = ? AND place = ?",
        ((change.after, change.page, change.place) for change in changes),
    )
