"""The server behind the page. It works only on what a request carries, and opens no path."""

import base64
import io
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from flask import Flask, Response, abort, jsonify, request
from PIL import Image
from werkzeug.exceptions import HTTPException

from ocrspell import Corrector
from ocrspell.correction.languages import LANGUAGES, shipped_path
from ocrspell.document import Page, union
from ocrspell.errors import OcrspellError, SettingError, check_choice
from ocrspell.imaging.grey import opaque
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.imaging.sources import open_pages
from ocrspell.reading import make_reader
from ocrspell.storage.signatures import IMAGE_SUFFIXES

MOST_UPLOAD = 50_000_000
MOST_TEXT = 1_000_000
MOST_GLYPHS = 20_000
PREVIEW_SIDE = 2000
POLICY = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'"
Segment = dict[str, Any]  # a piece of the text: plain, a word with its box, or a correction


def create_app() -> Flask:
    app = Flask(__name__)
    app.config.update(
        TRUSTED_HOSTS=["127.0.0.1", "localhost"],  # or a foreign site could pose as this one by DNS
        MAX_CONTENT_LENGTH=MOST_UPLOAD,
        MAX_FORM_MEMORY_SIZE=4 * MOST_TEXT,
        MAX_FORM_PARTS=MOST_GLYPHS,
    )
    app.before_request(_refuse_other_origins)
    app.after_request(_with_policy)
    app.register_error_handler(OcrspellError, lambda error: (jsonify(error=str(error)), 400))
    app.register_error_handler(HTTPException, _http_error)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    app.add_url_rule("/api/choices", view_func=choices)
    for view in (read, correct, glyphs):
        app.add_url_rule(f"/api/{view.__name__}", view_func=view, methods=["POST"])
    return app


def _refuse_other_origins() -> None:
    if request.origin not in (None, f"http://{request.host}"):
        abort(403, "requests from other sites are refused")


def _with_policy(response: Response) -> Response:
    response.headers.update(
        {"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff"}
    )
    return response


def _http_error(error: HTTPException) -> tuple[Response, int]:
    too_large = (
        f"too much at once: the limits are {MOST_UPLOAD // 10**6} MB and {MOST_GLYPHS:,} files"
    )
    return jsonify(error=too_large if error.code == 413 else error.description), error.code or 500


def choices() -> dict[str, Any]:
    from ocrspell.classic.comparison import SETTINGS

    return {
        "languages": [code for code in LANGUAGES if shipped_path(code).exists()],
        "methods": list(SETTINGS.items()),
    }


def read() -> dict[str, Any]:
    upload = request.files["image"]
    pages = PageChoice(request.form.get("page") or "1")
    number, image = next(open_pages(upload.read(), pages, upload.filename or "image"))
    page = make_reader(request.form.get("lang", "en")).page(image, number)
    return {
        "image": _preview(image),
        "width": page.width,
        "height": page.height,
        "segments": list(_page_segments(page)),
    }


def _preview(image: Image.Image) -> str:
    """Browsers cannot show TIFF or PDF, so the page comes back as it was read."""
    small, data = opaque(image).copy(), io.BytesIO()
    small.thumbnail((PREVIEW_SIDE, PREVIEW_SIDE))
    small.save(data, "JPEG", quality=88)
    return "data:image/jpeg;base64," + base64.b64encode(data.getvalue()).decode()


def _page_segments(page: Page) -> Iterator[Segment]:
    separator = ""
    for block in page.blocks:
        for line in block.lines:
            # A split word is one change.
            starts = [i for i, word in enumerate(line.words) if word.raw]
            for start, stop in zip(starts, [*starts[1:], len(line.words)], strict=True):
                word, parts = line.words[start], line.words[start:stop]
                yield {"text": separator}
                yield vars(word) | {
                    "text": " ".join(p.text for p in parts),
                    "box": union(p.box for p in parts),
                }
                separator = " "
            separator = "\n"
        separator = "\n\n"


def correct() -> dict[str, Any]:
    text = request.form["text"].replace("\r\n", "\n")
    if len(text) > MOST_TEXT:
        raise SettingError(
            f"the text is over {MOST_TEXT:,} characters: use `ocrspell correct` for it"
        )
    segments: list[Segment] = []
    done = 0
    for edit in Corrector(
        request.form.get("lang", "en"), source=request.form.get("source", "ocr")
    ).edits(text):
        change = {"text": edit.replacement, "raw": edit.original, "confidence": edit.confidence}
        segments += (
            {"text": text[done : edit.start]},
            change | {"alternatives": [s.word for s in edit.alternatives]},
        )
        done = edit.end
    return {"segments": [*segments, {"text": text[done:]}]}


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
