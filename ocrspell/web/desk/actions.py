"""Validate the user's actions, and apply them to the history and the word list together."""

import re
import secrets
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

from ocrspell.document import Box
from ocrspell.errors import SettingError
from ocrspell.web.desk import history
from ocrspell.web.desk.database import (
    Database,
    PageRecord,
    metadata,
    place_at,
    places_on,
    set_position,
)
from ocrspell.web.desk.history import PlaceChange, Step
from ocrspell.web.desk.places import Place, place_for
from ocrspell.web.desk.propagation import Rule, parts
from ocrspell.web.desk.wordlist import add_word, remove_word

LONGEST_FIX = 20_000  # characters; a whole page may be typed into an area that was not read
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x1f\x7f\ud800-\udfff\ufeff\ufffe\uffff]")


class Done(NamedTuple):
    step: Step | None  # None if there was nothing to do
    changes: list[PlaceChange]


def decide(db: Database, asked: Any, word_list: Path) -> Done:
    """Carry out a step: a token, and fixes for one or more places on a page. The first leads."""
    try:
        token, page = asked["token"] + "", _index(asked["page"])
        fixes = [(_index(f["place"]), f["raw"] + "", f["text"] + "") for f in asked["fixes"]]
        first = fixes[0][0]
    except (TypeError, KeyError, IndexError) as error:
        raise SettingError("a step needs a token, a page and its fixes") from error
    token = _NOT_TEXT.sub("", token)
    if history.is_recorded(db, token):
        return Done(None, [])
    plans = []
    for index, raw, text in fixes:
        place = place_at(db, page, index)
        if place is None or place.raw != raw:
            raise SettingError(f"page {page} has changed, so “{text[:40]}” was not put in")
        # A word that goes on the list is also given back wherever it was changed.
        insists = bool(asked.get("typed") or (asked.get("list") and text == raw))
        plans.append(planned(db, page, index, place, text, insists))
    step, changes = plans[0]
    if len(plans) > 1:  # a fix that spans words says nothing about one of them alone
        step = step._replace(rule=step.rule._replace(raw=""))
        changes = [own[0] for _, own in plans]
    listed = _listed(db, step.rule.fix, word_list) if asked.get("list") else None
    step = step._replace(everywhere=bool(asked.get("everywhere") and step.rule.raw), listed=listed)
    set_position(db, page, first)
    return Done(step, history.record(db, token, step, changes))


def planned(
    db: Database, page: int, index: int, place: Place, text: str, insists: bool
) -> tuple[Step, list[PlaceChange]]:
    """The step that would give a place this text, and its changes, that place's first.

    A user who types the word that stands there `insists` on it, rather than only accepting it.
    """
    fix, joined = _tidy(text, is_area=not place.raw), history.joined_with(db, page, index)
    changes = [PlaceChange(page, index, place.fix, fix)]
    if fix == place.raw:  # the other parts of a joined word come back with it
        others = ((at, place_at(db, page, at), was) for at, was in joined.items() if at != index)
        changes += [PlaceChange(page, at, other.fix, was) for at, other, was in others if other]
    accepts = fix == place.text == place.current and not insists
    rule = Rule("" if joined else place.raw, place.current, fix, accepts)
    return Step(0, page, index, rule), changes


def move_to(db: Database, asked: Any) -> None:
    try:
        set_position(db, _index(asked["page"]), _index(asked["place"]))
    except (TypeError, KeyError) as error:
        raise SettingError("a position needs a page and a place") from error


def _index(value: object) -> int:
    if not isinstance(value, int) or not 0 <= value < 2**31:
        raise TypeError(value)
    return value


def _tidy(text: str, is_area: bool) -> str:
    if len(text) > LONGEST_FIX:
        raise SettingError(f"a fix can have at most {LONGEST_FIX:,} characters")
    lines = unicodedata.normalize("NFC", _NOT_TEXT.sub("", text)).splitlines()
    return ("\n" if is_area else " ").join(filter(None, (" ".join(row.split()) for row in lines)))


def _listed(db: Database, fix: str, word_list: Path) -> str | None:
    word = parts(fix)[1]
    if not word or "\n" in word:
        raise SettingError("only a word can go on the word list")
    return word if add_word(word_list, word, metadata(db).lang) else None


def mark_area(db: Database, record: PageRecord, asked: Any) -> int:
    """Add a place for text that the reader passed over, and give its index."""
    try:
        box = Box(*map(_index, asked["box"]))
    except (TypeError, KeyError) as error:
        raise SettingError("an area needs a box of four numbers") from error
    if not (
        box.left < box.right <= (record.width or 0) and box.top < box.bottom <= record.blank.height
    ):
        raise SettingError("an area has to lie on a page that has been read")
    index, place = place_for(box, places_on(db, record.number), record.blank.angle)
    step = Step(0, record.number, index, Rule("", "", ""), area=place)
    history.record(db, secrets.token_hex(8), step)
    return index


def repeat(db: Database) -> Done:
    """Repeat the last decision for every matching word."""
    last = history.last_step(db)
    if last is None or last.everywhere or not last.rule.raw:
        return Done(None, [])
    step = last._replace(everywhere=True, listed=None)
    return Done(step, history.record(db, secrets.token_hex(8), step))


def undo(db: Database, word_list: Path) -> Done:
    if (step := history.last_step(db)) and step.listed:
        remove_word(word_list, step.listed, metadata(db).lang)
    return Done(step, history.undo(db, step) if step else [])


def redo(db: Database, word_list: Path) -> Done:
    if (step := history.next_step(db)) and step.listed:
        add_word(word_list, step.listed, metadata(db).lang)
    return Done(step, history.redo(db, step) if step else [])
