"""What the page is told about documents and steps, as JSON."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from ocrspell.web.desk import history
from ocrspell.web.desk.database import (
    Database,
    StorageError,
    StoredDocument,
    left_to_check,
    metadata,
    place_at,
    places_on,
)
from ocrspell.web.desk.history import PlaceChange, Step
from ocrspell.web.desk.service import Desk

CONTEXT_WORDS = 5  # on each side of a listed change
MOST_LISTED = 1000
Answer = dict[str, Any]


def summary(desk: Desk, document: StoredDocument, db: Database) -> Answer:
    about = metadata(db)
    return {
        "id": document.id,
        "name": about.name,
        "lang": about.lang,
        "changed": about.changed,
        "left": left_to_check(db),
        "failures": dict(desk.background.problems(document).failures),
    }


def listing(desk: Desk) -> list[Answer]:
    """Every document, the one that was last worked on first."""
    documents = []
    for document in desk.store.documents():
        try:
            with document.opened() as db:
                is_reading = desk.background.is_reading(document)
                documents.append(summary(desk, document, db) | {"reading": is_reading})
        except StorageError as error:
            documents.append({"id": document.id, "name": str(error), "left": []})
    return sorted(documents, key=lambda own: -own.get("changed", 0))


def status(desk: Desk, document: StoredDocument, db: Database) -> Answer:
    about, problems = metadata(db), desk.background.problems(document)
    last = history.last_step(db)
    return summary(desk, document, db) | {
        "method": about.options.get("method", "context"),
        "wordList": str(desk.store.word_list(about.options)),
        "leastUrgency": about.least_urgency,
        "revision": about.revision,
        "position": about.position or (last and (last.page, last.place)),
        "otherLanguage": problems.other_language,
        "fallback": problems.fallback,
        "keptPages": problems.kept_pages,
        "last": last and described(db, last),
        "canRedo": history.next_step(db) is not None,
    }


def described(db: Database, step: Step) -> Answer:
    """`reach` is what it did for matching words, or else what it would do if it were repeated."""
    changes = (history.changes_of if step.everywhere else history.propagated_changes)(db, step)
    return step.rule._asdict() | {
        "everywhere": step.everywhere,
        "listed": step.listed,
        "area": step.area is not None,
        "alike": 0 if step.everywhere else len(changes),
        "reach": reach(db, changes),
    }


def reach(db: Database, changes: Sequence[PlaceChange]) -> Answer:
    """Count the words whose text changes, and the others, which are only accepted."""
    changed = 0
    for page, index, before, after in changes:
        place = place_at(db, page, index)
        changed += place is not None and after != (place.text if before is None else before)
    return {"changed": changed, "accepted": len(changes) - changed}


def changes_in_context(db: Database, step: Step) -> Iterator[Answer]:
    for page, changes in groupby(history.changes_of(db, step)[:MOST_LISTED], lambda c: c.page):
        places = places_on(db, page)
        texts = [place.current for place in places]
        for _, index, before, _ in changes:
            yield {
                "at": (page, index),
                "was": places[index].text if before is None else before,
                "text": texts[index],
                "before": " ".join(texts[max(0, index - CONTEXT_WORDS) : index]),
                "after": " ".join(texts[index + 1 : index + 1 + CONTEXT_WORDS]),
            }
