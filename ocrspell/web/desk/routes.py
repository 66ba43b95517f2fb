"""What the page can ask of the desk. A request names a document by its id, and never a path."""

import io
import secrets
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import IO, Any
from urllib.parse import quote

from flask import Blueprint, Response, abort, current_app, request, send_file

from ocrspell.errors import SettingError, check_choice
from ocrspell.web.desk import actions, history, wordlist
from ocrspell.web.desk.background import BackgroundReader
from ocrspell.web.desk.database import (
    Database,
    Options,
    PageRecord,
    StorageError,
    StoredDocument,
    left_to_check,
    metadata,
    page_record,
    place_at,
    places_on,
    set_least_urgency,
    set_options,
)
from ocrspell.web.desk.doubts import URGENCIES, alternatives, fast_editor
from ocrspell.web.desk.exports import SUFFIXES, export
from ocrspell.web.desk.pictures import for_browser
from ocrspell.web.desk.store import Store

MOST_DOCUMENT = 2_000_000_000  # bytes; it goes to the disk, not to memory
Answer = dict[str, Any]
routes = Blueprint("desk", __name__, url_prefix="/api/documents")


@dataclass
class Desk:
    store: Store
    options: Options  # those that were given on the command line
    opened: StoredDocument | None = None  # the document that was
    background: BackgroundReader = field(init=False)

    def __post_init__(self) -> None:
        self.background = BackgroundReader(self.store)

    def open(self, files: Iterable[tuple[str, IO[bytes]]], chosen: Options) -> StoredDocument:
        """A document that is there already keeps its options, but for those that are given."""
        options = self.options | chosen
        self.store.reader(options).check()
        self.change(document := self.store.add(files, options), options)
        return document

    def change(self, document: StoredDocument, changed: Options) -> None:
        with document.opened() as db:
            options = metadata(db).options | changed
        self.store.reader(options).check()
        with document.opened(writing=True) as db:
            set_options(db, options)
        self.background.forget_problems(document)
        self.background.want(document)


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


def _status(document: StoredDocument, db: Database) -> Answer:
    name, options, least_urgency, revision = metadata(db)
    problems, last = desk().background.problems(document), history.last_step(db)
    return {
        "id": document.id,
        "name": name,
        "lang": options.get("lang", "en"),
        "method": options.get("method", "context"),
        "wordList": str(desk().store.word_list(options)),
        "leastUrgency": least_urgency,
        "revision": revision,
        "left": left_to_check(db),
        "failures": dict(problems.failures),
        "otherLanguage": problems.other_language,
        "last": last and _described(db, last),
        "canRedo": history.next_step(db) is not None,
    }


def _described(db: Database, step: history.Step) -> Answer:
    alike = 0 if step.everywhere else len(history.propagated_changes(db, step.rule))
    more = {"everywhere": step.everywhere, "listed": step.listed, "alike": alike}
    return step.rule._asdict() | more


@routes.get("")
def listing() -> Answer:
    documents = []
    for document in desk().store.documents():
        try:
            with document.opened() as db:
                documents.append(
                    {"id": document.id, "name": metadata(db).name, "left": left_to_check(db)}
                )
        except StorageError as error:
            documents.append({"id": document.id, "name": str(error), "left": []})
    opened = desk().opened
    return {
        "documents": documents,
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
        answer = _status(document, db)
    if None in answer["left"]:
        desk().background.want(document, request.args.get("page", 1, type=int))
    return answer


@routes.delete("/<name>")
def remove(name: str) -> Answer:
    desk().store.remove(document := _document(name))
    desk().background.forget_problems(document)
    return {}


@routes.post("/<name>/settings")
def settings(name: str) -> Answer:
    document, asked = _document(name), request.get_json()
    if not isinstance(asked, dict) or asked.get("leastUrgency", 1) not in URGENCIES:
        raise SettingError("these are not settings of a document")
    if "leastUrgency" in asked:
        with document.opened(writing=True) as db:
            set_least_urgency(db, asked["leastUrgency"])
    if chosen := chosen_options(asked):
        desk().change(document, chosen)
    return status(name)


@routes.get("/<name>/pages/<int(max=1000000):number>")
def page(name: str, number: int) -> Answer:
    with _document(name).opened() as db:
        return _page_record(db, number)._asdict() | {
            "places": list(map(vars, places_on(db, number)))
        }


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
        return {"index": index, "status": _status(document, db)}


@routes.get("/<name>/pages/<int(max=1000000):number>/<int(max=1000000):index>")
def choices(name: str, number: int, index: int) -> Answer:
    with _document(name).opened() as db:
        place = place_at(db, number, index) or abort(404, "there is no such word")
        options, (alike, still_open) = metadata(db).options, history.count_matching(db, place)
    editor = fast_editor(desk().store.reader(options).correction)
    return {"alternatives": alternatives(place, editor), "alike": alike, "open": still_open}


@routes.post("/<name>/<any(decide, repeat, undo, redo):action>")
def act(name: str, action: str) -> Answer:
    asked = request.get_json()
    with (document := _document(name)).opened(writing=True) as db:
        word_list = desk().store.word_list(metadata(db).options)
        if action == "decide":
            step, changes = actions.decide(db, asked, word_list)
        elif action == "repeat":
            step, changes = actions.repeat(db, secrets.token_hex(8))
        else:
            step, changes = (actions.undo if action == "undo" else actions.redo)(db, word_list)
        return {
            "at": step and (step.page, step.place),
            "changes": [(change.page, change.place, change.after) for change in changes],
            "status": _status(document, db),
        }


@routes.get("/<name>/download/words")
def words(name: str) -> Response:
    with _document(name).opened() as db:
        options = metadata(db).options
    text, _ = wordlist.load(desk().store.word_list(options), options.get("lang", "en"))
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
    notes += [f"page {n} has no text: {cause}" for n, cause in now["failures"].items()][:3]
    return _attached(file, file_name, notes)


def _attached(file: IO[bytes], name: str, notes: list[str]) -> Response:
    name = "".join(filter(str.isprintable, name))
    response = send_file(file, "application/octet-stream", True, name)
    response.headers["Ocrspell-Name"] = quote(name)
    response.headers["Ocrspell-Notes"] = quote("; ".join(notes))
    return response
