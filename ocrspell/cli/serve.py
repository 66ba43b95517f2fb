"""`ocrspell serve`"""

import click

from ocrspell.cli import say
from ocrspell.errors import InputError, describe, missing_extra

HOST = "127.0.0.1"


@click.command("serve")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8377,
    show_default=True,
    help="0 takes any free port.",
)
def command(port: int) -> None:
    """Do the same in a browser, on this computer only."""
    try:
        from waitress import create_server

        from ocrspell.web.app import MOST_UPLOAD, create_app
    except ImportError as error:
        raise missing_extra("ocrspell serve", "web") from error
    try:
        # Just over the limit, the application answers with a message that the page can show.
        server = create_server(
            create_app(), host=HOST, port=port, max_request_body_size=4 * MOST_UPLOAD
        )
    except OSError as error:
        raise InputError(f"port {port}: {describe(error)}; choose another with --port") from error
    say(f"open http://{HOST}:{server.effective_port}/ in a browser; Ctrl-C stops")
    server.run()
    raise KeyboardInterrupt  # the server returns only for that, and swallows it
