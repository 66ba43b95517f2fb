"""Validate the user's actions, and apply them to the history and the word list together."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ocrspell.document import Box
from ocrspell.errors import SettingError
from ocrspell.web.desk import history
from ocrspell.web.desk.database import (
    Database,
    PageRecord,
    insert_place,
    metadata,
    place_at,
    places_on,
)
from ocrspell.web.desk.doubts import CLEAR
from ocrspell.web.desk.history import PlaceChange, Step
from ocrspell.web.desk.places import place_for
from ocrspell.web.desk.propagation import Rule, parts
from ocrspell.web.desk.wordlist import add_word, remove_word

LONGEST_FIX = 20_000  # characters; a whole page may be typed into an area that was not read
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x1f\x7f\ud800-\udfff\ufeff\ufffe\uffff]")


class Done(NamedTuple):
    step: Step | None  # None if there was nothing to do
    changes: list[PlaceChange]


def decide(db: Database, asked: Any, word_list: Path) -> Done:
    """`asked` has a token, and fixes for one or more places on a page. The first fix leads."""
    try:
        token, page = asked["token"] + "", _index(asked["page"])
        fixes = [(_index(f["place"]), f["raw"] + "", f["text"] + "") for f in asked["fixes"]]
        everywhere, listing = bool(asked.get("everywhere")), bool(asked.get("list"))
        first = fixes[0][0]
    except (TypeError, KeyError, IndexError) as error:
        raise SettingError("a step needs a token, a page and its fixes") from error
    token = _NOT_TEXT.sub("", token)
    if history.is_recorded(db, token):
        return Done(None, [])
    changes, rules = [], []
    for index, raw, text in fixes:
        place = place_at(db, page, index)
        if place is None or place.raw != raw:
            raise SettingError(f"page {page} was read again, so “{text[:40]}” was not put in")
        fix = _tidy(text, is_area=not raw)
        changes.append(PlaceChange(page, index, place.fix, fix))
        # A word that goes on the list is also given back wherever it was changed.
        accepts = fix == place.text == place.current and not (listing and fix == raw)
        rules.append(Rule(raw, place.current, fix, accepts))
    listed = _listed(db, rules[0].fix, word_list) if listing else None
    # A fix that spans words says nothing about one of them alone.
    rule = rules[0] if len(rules) == 1 else rules[0]._replace(raw="")
    step = Step(0, page, first, rule, everywhere, listed)
    return Done(step, history.record(db, token, step, changes))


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
    return word if add_word(word_list, word, _lang(db)) else None


def mark_area(db: Database, record: PageRecord, asked: Any) -> int:
    """For text that the reader passed over. Gives the index of the new place."""
    try:
        box = Box(*map(_index, asked["box"]))
    except (TypeError, KeyError) as error:
        raise SettingError("an area needs a box of four numbers") from error
    if not (
        box.left < box.right <= (record.width or 0) and box.top < box.bottom <= record.blank.height
    ):
        raise SettingError("an area has to lie on a page that has been read")
    index, place = place_for(box, places_on(db, record.number), record.blank.angle)
    insert_place(db, record.number, index, replace(place, doubt="unread", urgency=CLEAR))
    return index


def repeat(db: Database, token: str) -> Done:
    """The last decision, for every matching word."""
    last = history.last_step(db)
    if last is None or last.everywhere:
        return Done(None, [])
    step = last._replace(everywhere=True, listed=None)
    return Done(step, history.record(db, token, step, []))


def undo(db: Database, word_list: Path) -> Done:
    if (step := history.last_step(db)) and step.listed:
        remove_word(word_list, step.listed, _lang(db))
    return Done(step, history.undo(db, step) if step else [])


def redo(db: Database, word_list: Path) -> Done:
    if (step := history.next_step(db)) and step.listed:
        add_word(word_list, step.listed, _lang(db))
    return Done(step, history.redo(db, step) if step else [])


def _lang(db: Database) -> str:
    return str(metadata(db).options.get("lang", "en"))
