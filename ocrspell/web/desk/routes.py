"""What the page can ask of the desk. A request names a document by its id, and never a path."""

import io
import tempfile
from collections.abc import Mapping
from typing import IO, Any
from urllib.parse import quote

from flask import Blueprint, Response, abort, current_app, request, send_file

from ocrspell.batch.unread import unread_scripts
from ocrspell.correction.editor import Editor
from ocrspell.errors import SettingError, check_choice
from ocrspell.web.desk import actions, history, reports, wordlist
from ocrspell.web.desk.database import (
    Database,
    Options,
    PageRecord,
    StoredDocument,
    count_matching,
    metadata,
    page_as_read,
    page_record,
    place_at,
    places_on,
    set_least_urgency,
)
from ocrspell.web.desk.doubts import alternatives, fast_editor, joined_over_line_end
from ocrspell.web.desk.exports import SUFFIXES, export
from ocrspell.web.desk.pictures import for_browser
from ocrspell.web.desk.places import URGENCIES
from ocrspell.web.desk.reports import Answer
from ocrspell.web.desk.service import Desk

MOST_DOCUMENT = 2_000_000_000  # bytes; it goes to the disk, not to memory
MOST_NOTES = 8  # on one download
routes = Blueprint("desk", __name__, url_prefix="/api/documents")


def desk() -> Desk:
    found: Desk = current_app.extensions["desk"]
    return found


def chosen_options(asked: Mapping[str, Any]) -> Options:
    """The only options that a request may set. The others are paths."""
    return {key: str(asked[key]) for key in ("lang", "method") if asked.get(key)}


def _document(name: str) -> StoredDocument:
    return desk().store.find(name) or abort(404, "this document is not on the desk any more")


def _page_record(db: Database, number: int) -> PageRecord:
    return page_record(db, number) or abort(404, f"there is no page {number}")


def _editor(document: StoredDocument, number: int | None = None) -> Editor:
    with document.opened() as db:
        options, _ = desk().store.usable(metadata(db).options | {"method": "context"})
        lang = page_as_read(db, _page_record(db, number)).lang if number else None
    return fast_editor(desk().store.reader(options).correction, lang)


@routes.get("")
def listing() -> Answer:
    opened = desk().opened
    return {
        "documents": reports.listing(desk()),
        "opened": opened and opened.id,
        "folder": str(desk().store.folder),
    }


@routes.post("")
def upload() -> Answer:
    request.max_content_length = MOST_DOCUMENT
    files = ((file.filename or "image", file.stream) for file in request.files.getlist("files"))
    return {"id": desk().open(files, chosen_options(request.form)).id}


@routes.get("/<name>")
def status(name: str) -> Answer:
    """Also keeps the reading going, from the page that the user is on."""
    with (document := _document(name)).opened() as db:
        answer = reports.status(desk(), document, db)
    if None in answer["left"]:
        desk().background.want(document, request.args.get("page", 1, type=int))
    return answer


@routes.delete("/<name>")
def remove(name: str) -> Answer:
    desk().remove(_document(name))
    return {}


@routes.post("/<name>/settings")
def settings(name: str) -> Answer:
    document, asked = _document(name), request.get_json()
    if not isinstance(asked, dict) or asked.get("leastUrgency", 1) not in URGENCIES:
        raise SettingError("these are not settings of a document")
    if "leastUrgency" in asked:
        with document.opened(writing=True) as db:
            set_least_urgency(db, asked["leastUrgency"])
    if (chosen := chosen_options(asked)) or asked.get("again"):
        desk().change(document, chosen, bool(asked.get("again")))
    return status(name)


@routes.post("/<name>/position")
def position(name: str) -> Answer:
    asked = request.get_json()
    with _document(name).opened(writing=True) as db:
        actions.move_to(db, asked)
    return {}


@routes.get("/<name>/pages/<int(max=1000000):number>")
def page(name: str, number: int) -> Answer:
    with _document(name).opened() as db:
        record = _page_record(db, number)
        scripts = page_as_read(db, record).unread_scripts
        note = unread_scripts(scripts) if scripts else None
        return record._asdict() | {"places": list(map(vars, places_on(db, number))), "note": note}


@routes.get("/<name>/pages/<int(max=1000000):number>/picture")
def picture(name: str, number: int) -> Response:
    with (document := _document(name)).opened() as db:
        record = _page_record(db, number)
    kept = {"Cache-Control": "private, max-age=86400, immutable"}  # the id is that of the content
    return Response(for_browser(document.image(record)), mimetype="image/jpeg", headers=kept)


@routes.post("/<name>/pages/<int(max=1000000):number>/areas")
def mark_area(name: str, number: int) -> Answer:
    asked = request.get_json()
    with (document := _document(name)).opened(writing=True) as db:
        index = actions.mark_area(db, _page_record(db, number), asked)
        return {"index": index, "status": reports.status(desk(), document, db)}


@routes.get("/<name>/pages/<int(max=1000000):number>/<int(max=1000000):index>")
def choices(name: str, number: int, index: int) -> Answer:
    """`reach` is what accepting it, or the `typed` text, for all matching words would do."""
    typed = request.args.get("typed")
    with (document := _document(name)).opened() as db:
        place = place_at(db, number, index) or abort(404, "there is no such word")
        text = place.current if typed is None else typed
        step, own = actions.planned(db, number, index, place, text, typed is not None)
        others = history.propagated_changes(db, step)
        answer = {
            "alike": count_matching(db, place),
            "open": len(others)
            + (place.fix is None and place.urgency >= metadata(db).least_urgency),
            "reach": reports.reach(db, own + others),
        }
    # An alternative for one part of a joined word would take the place of all the parts.
    return answer | {
        "alternatives": alternatives(place, _editor(document, number)) if step.rule.raw else []
    }


@routes.get("/<name>/joined")
def joined(name: str) -> Answer:
    head, tail = request.args["head"], request.args["tail"]
    return {"text": joined_over_line_end(head, tail, _editor(_document(name)))}


@routes.get("/<name>/changes")
def changes(name: str) -> Answer:
    """The words that the last step reached."""
    with _document(name).opened() as db:
        last = history.last_step(db)
        return {"changes": list(reports.changes_in_context(db, last)) if last else []}


@routes.post("/<name>/<any(decide, repeat, undo, redo):action>")
def act(name: str, action: str) -> Answer:
    asked = request.get_json()
    with (document := _document(name)).opened(writing=True) as db:
        word_list = desk().store.word_list(metadata(db).options)
        if action == "decide":
            step, changes = actions.decide(db, asked, word_list)
        elif action == "repeat":
            step, changes = actions.repeat(db)
        else:
            step, changes = (actions.undo if action == "undo" else actions.redo)(db, word_list)
        return {
            "at": step and (step.page, step.place),
            "step": step and reports.described(db, step),
            "changes": [(change.page, change.place, change.after) for change in changes],
            "status": reports.status(desk(), document, db),
        }


@routes.get("/<name>/download/words")
def words(name: str) -> Response:
    with _document(name).opened() as db:
        about = metadata(db)
    text, _ = wordlist.load(desk().store.word_list(about.options), about.lang)
    return _attached(io.BytesIO(text.encode("utf-8", "replace")), "words.txt", [])


@routes.get("/<name>/download/<kind>")
def download(name: str, kind: str) -> Response:
    check_choice("format", kind, tuple(SUFFIXES))
    document, now = _document(name), status(name)
    if waiting := now["left"].count(None) - len(now["failures"]):
        abort(409, f"{waiting} of the pages are still to be read")
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    try:
        file_name, notes = export(document, kind, file)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    for number, cause in now["failures"].items():
        if not any(cause in note for note in notes):
            notes.append(f"page {number} has no text: {cause}")
    if len(notes) > MOST_NOTES:
        notes[MOST_NOTES:] = [f"and {len(notes) - MOST_NOTES} more"]
    return _attached(file, file_name, notes)


def _attached(file: IO[bytes], name: str, notes: list[str]) -> Response:
    name = "".join(filter(str.isprintable, name))
    response = send_file(file, "application/octet-stream", True, name)
    response.headers["Ocrspell-Name"] = quote(name)
    response.headers["Ocrspell-Notes"] = quote("; ".join(notes))
    return response
