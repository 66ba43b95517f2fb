"""The stateless routes: they work only on what a request carries."""

import base64
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from flask import Blueprint, request

from ocrspell.correction.editor import editor_for
from ocrspell.correction.languages.codes import AUTO, TRAINED
from ocrspell.document import Page
from ocrspell.errors import SettingError, check_choice
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.imaging.sources import pages_of
from ocrspell.reading import Reader
from ocrspell.storage.signatures import IMAGE_SUFFIXES
from ocrspell.web.desk.pictures import for_browser
from ocrspell.web.desk.places import whole_words
from ocrspell.web.desk.routes import chosen_options, desk

MOST_TEXT = 1_000_000
PREVIEW_SIDE = 2000
Segment = dict[str, Any]  # a piece of the text: plain, a word with its box, or a correction
routes = Blueprint("stateless", __name__, url_prefix="/api")


def _reader() -> Reader:
    return desk().store.reader(desk().options | chosen_options(request.form))


@routes.get("/choices")
def choices() -> dict[str, Any]:
    from ocrspell.classic.comparison import SETTINGS

    return {
        "languages": [AUTO, *sorted(TRAINED)],
        "suffixes": sorted(IMAGE_SUFFIXES),
        "methods": list(SETTINGS.items()),
        "usual": {"lang": "auto", "method": "context"} | chosen_options(desk().options),
    }


@routes.post("/read")
def read() -> dict[str, Any]:
    upload = request.files["image"]
    choice, name = PageChoice(request.form.get("page") or "1"), upload.filename or "image"
    with pages_of(upload.read(), name) as pages:
        number = choice.among(pages.count, name)[0]
        page, image = _reader().page_of(pages, number, name), pages.image(number)
    preview = base64.b64encode(for_browser(image, PREVIEW_SIDE)).decode()
    return {
        "image": "data:image/jpeg;base64," + preview,
        "width": page.width,
        "height": page.height,
        "segments": list(_page_segments(page)),
    }


def _page_segments(page: Page) -> Iterator[Segment]:
    separator = ""
    for block in page.blocks:
        for line in block.lines:
            for word in whole_words(line):
                yield {"text": separator}
                yield vars(word)
                separator = " "
            separator = "\n"
        separator = "\n\n"


@routes.post("/correct")
def correct() -> dict[str, Any]:
    text = request.form["text"].replace("\r\n", "\n")
    if len(text) > MOST_TEXT:
        raise SettingError(
            f"the text is over {MOST_TEXT:,} characters: use `ocrspell correct` for it"
        )
    settings = replace(_reader().correction, source=request.form.get("source", "ocr"))
    segments: list[Segment] = []
    done = 0
    for edit in editor_for(settings).edits(text):
        change = {"text": edit.replacement, "raw": edit.original, "confidence": edit.confidence}
        segments += (
            {"text": text[done : edit.start]},
            change | {"alternatives": [s.word for s in edit.alternatives]},
        )
        done = edit.end
    return {"segments": [*segments, {"text": text[done:]}]}


@routes.post("/glyphs")
def glyphs() -> dict[str, Any]:
    from ocrspell.classic.comparison import SETTINGS, compare, trials
    from ocrspell.classic.glyphsets import glyphs_from_files

    method = request.form["method"]
    check_choice("method", method, tuple(SETTINGS))
    wanted = trials(method, request.form.get("setting", type=int))[:1]
    names = ((upload.filename or "", upload) for upload in request.files.getlist("glyphs"))
    files = (
        # The name is taken without the chosen folder.
        (
            name.partition("/")[2] if name.count("/") > 1 else name,
            upload.read(),
        )
        for name, upload in names
        if PurePosixPath(name).suffix.lower() in IMAGE_SUFFIXES and "/." not in name
    )
    found = glyphs_from_files(files, "the folder")
    result = next(compare(found, wanted))
    return result.summary() | {"classes": found.classes, "confusion": result.confusion.tolist()}
