"""`ocrspell serve`"""

import logging
import os
import socket
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

import click
from click.core import ParameterSource

from ocrspell.batch.planning import STDIN, plan
from ocrspell.cli import say
from ocrspell.cli.shared import reader_options
from ocrspell.correction.settings import Settings, language_model_name
from ocrspell.errors import InputError, describe, missing_extra
from ocrspell.storage.files import open_input
from ocrspell.storage.signatures import IMAGE_SUFFIXES

HOST = "127.0.0.1"


@click.command("serve")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@reader_options
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8377,
    show_default=True,
    help="0 takes any free port.",
)
def command(files: tuple[str, ...], port: int, **options: Any) -> None:
    """Proofread in a browser, on this computer only. The files open as one document."""
    try:
        from waitress import create_server

        from ocrspell.web.app import create_app
        from ocrspell.web.desk.routes import MOST_DOCUMENT
        from ocrspell.web.desk.service import Desk
        from ocrspell.web.desk.store import Store, default_folder
    except ImportError as error:
        raise missing_extra("ocrspell serve", "web") from error
    logging.getLogger("waitress.queue").disabled = True  # it tells of each request that waits
    logging.getLogger().addHandler(_OneLine(logging.ERROR))
    given = _given(options)
    server_options = _server_options(given)
    desk = Desk(Store(default_folder(), server_options), given)
    desk.store.reader(desk.options).check()
    try:
        # The server's own socket would share a port that is in use, on Windows.
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = describe(error).partition(" (while")[0]  # and then the address
        raise InputError(f"port {port}: {cause}; choose another with --port") from error
    # Just over the limit, the application answers with a message that the page can show.
    limit = 2 * MOST_DOCUMENT
    server = create_server(create_app(desk), sockets=[listener], max_request_body_size=limit)
    try:
        if files:
            desk.opened = desk.open(_opened(files), {})
        say(f"open http://{HOST}:{server.effective_port}/ in a browser; Ctrl-C stops")
        if desk.opened:
            problems = desk.background.problems(desk.opened)
            if problems.fallback:
                say(problems.fallback)
            if kept := problems.kept_pages:
                say(f"pages that you have worked on are not read again: {kept} in all")
        for path in desk.options.get("words", ()):
            if not os.path.exists(path):
                say(f"{path}: there is no such word list yet, so it counts as empty")
        server.run()
    finally:
        server.close()
        desk.stop()
    raise KeyboardInterrupt  # the server returns only for that, and swallows it


class _OneLine(logging.Handler):
    """Tells of a request that failed, as on a full disk, without a traceback."""

    def emit(self, record: logging.LogRecord) -> None:
        error = sys.exception()  # the one that is being handled
        cause = describe(error) if isinstance(error, OSError) else error and repr(error)
        with suppress(OSError):  # standard error may be on that disk too
            say(f"a request failed: {cause or record.getMessage()}")


def _given(options: dict[str, Any]) -> dict[str, Any]:
    """A document remembers its options, so a default must not replace them."""
    source = click.get_current_context().get_parameter_source
    given = {key: value for key, value in options.items() if source(key) != ParameterSource.DEFAULT}
    for key in given.keys() & {"words", "model"}:
        given[key] = [os.path.abspath(path) for path in given[key]]
    if "language_model" in given:
        given["language_model"] = language_model_name(given["language_model"], given.get("method"))
    return given


def _server_options(given: dict[str, Any]) -> dict[str, Any]:
    """Check a language model's server, and take it out of the options that documents remember."""
    from ocrspell.correction.opinion.llm import ModelOpinion

    if given.get("method") != "llm" and "llm_url" not in given:
        return {}
    own = {key: given.pop(key, None) for key in ("llm_url", "language_model")}
    ModelOpinion(Settings(method=given.get("method", "context"), **own)).check()
    return own


def _opened(names: tuple[str, ...]) -> Iterator[tuple[str, IO[bytes]]]:
    for task in plan(names, IMAGE_SUFFIXES, lambda path: path, say=say):
        if task.refusal:
            raise InputError(task.refusal)
        if task.source == STDIN:
            yield "stdin", sys.stdin.buffer
        else:
            with open_input(task.source) as file:
                yield task.source, file
