"""The server behind the page, and its guards. It opens no path that a request names."""

from pathlib import PurePosixPath

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException

from ocrspell.errors import OcrspellError, describe
from ocrspell.web import stateless
from ocrspell.web.desk.database import StorageError
from ocrspell.web.desk.routes import routes
from ocrspell.web.desk.service import Desk
from ocrspell.web.desk.store import Store, default_folder

MOST_UPLOAD = 50_000_000
MOST_FILES = 20_000
# Not left to the system: on Windows other programs write their own ideas into the registry.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def create_app(desk: Desk | None = None) -> Flask:
    app = Flask(__name__)
    app.config.update(
        TRUSTED_HOSTS=["127.0.0.1", "localhost"],  # or a foreign site could pose as this one by DNS
        MAX_CONTENT_LENGTH=MOST_UPLOAD,
        MAX_FORM_MEMORY_SIZE=4 * stateless.MOST_TEXT,
        MAX_FORM_PARTS=MOST_FILES,
    )
    app.extensions["desk"] = desk or Desk(Store(default_folder()), {})
    app.before_request(_refuse_other_origins)
    app.after_request(_with_headers)
    app.register_error_handler(OcrspellError, lambda error: (jsonify(error=str(error)), 400))
    # The page tries again after this one, so nothing is lost to a full disk.
    app.register_error_handler(StorageError, lambda error: (jsonify(error=str(error)), 503))
    app.register_error_handler(OSError, lambda error: (jsonify(error=describe(error)), 503))
    app.register_error_handler(HTTPException, _http_error)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    app.register_blueprint(stateless.routes)
    app.register_blueprint(routes)
    return app


def _refuse_other_origins() -> None:
    if request.origin not in (None, f"http://{request.host}"):
        abort(403, "requests from other sites are refused")


def _with_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    if request.endpoint in ("page", "static") and response.status_code < 300:
        response.mimetype = MEDIA_TYPES[PurePosixPath(request.path).suffix.lower() or ".html"]
    return response


def _http_error(error: HTTPException) -> tuple[Response, int]:
    megabytes = (request.max_content_length or 0) // 10**6
    too_large = f"too much at once: the limits are {megabytes:,} MB and {MOST_FILES:,} files"
    return jsonify(error=too_large if error.code == 413 else error.description), error.code or 500
