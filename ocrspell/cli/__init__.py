"""The command line: parse, call, print. Each command imports only what it uses."""

import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from ocrspell import __version__
from ocrspell.errors import OcrspellError, describe

COMMANDS = (
    "read",
    "correct",
    "check",
    "suggest",
    "inspect",
    "evaluate",
    "train",
    "glyphs",
    "serve",
)
INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        command: click.Command = import_module(f"ocrspell.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in (*COMMANDS, "-h", "--help", "--version"):
            args = ["read", *args]
        return super().parse_args(ctx, args)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="ocrspell %(version)s")
def commands() -> None:
    """Read printed text from images, and correct what OCR gets wrong.

    \b
    ocrspell page.png                        the same as: ocrspell read page.png
    tesseract scan.png - | ocrspell correct
    """


def say(message: str) -> None:
    click.echo(f"ocrspell: {message}".encode("utf-8", "replace").decode(), err=True)


def _expanded(argument: str) -> list[str]:
    """The paths that a pattern matches, which on Windows the shell leaves to the program."""
    import glob
    from pathlib import PurePath

    from ocrspell.storage.files import natural_order

    if argument.startswith("~") and not os.path.exists(argument):
        argument = os.path.expanduser(argument)
    if argument.startswith("-") or not set(argument) & set("*?"):
        return [argument]
    found = glob.glob(argument.replace("[", "[[]"))  # brackets are common in names there
    return sorted(found, key=lambda p: list(map(natural_order, PurePath(p).parts))) or [argument]


def _is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)


def main(arguments: Sequence[str] | None = None) -> int:
    # The arrays here are small, so threads in the linear algebra only cost time and cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # There are few cycles, and looking for them took a twentieth of the time.
    gc.set_threshold(50_000)
    try:
        given = list(sys.argv[1:] if arguments is None else arguments)
        if sys.platform == "win32":
            given = [path for argument in given for path in _expanded(argument)]
        if isinstance(sys.stdout, io.TextIOWrapper):  # Windows gives a pipe the local code page
            sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
        with commands.make_context("ocrspell", given) as context:
            status = commands.invoke(context)
        sys.stdout.flush()
        if arguments is None:  # the process is about to end, and need not search for cycles first
            gc.freeze()
        return int(status or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return error.exit_code
    except click.UsageError as error:
        say(
            f"{error.format_message()} See `{error.ctx.command_path if error.ctx else 'ocrspell'} "
            "--help`."
        )
        return error.exit_code
    except OcrspellError as error:
        say(str(error))
        return error.exit_status
    except KeyboardInterrupt:
        return INTERRUPTED
    except MemoryError:
        say("out of memory")
        return 1
    except OSError as error:
        if not _is_closed_pipe(error):
            say(f"{error.filename or 'the output'}: {describe(error)}")
        # Python would complain at exit of the output that it cannot flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return int(not _is_closed_pipe(error))
    except Exception as error:
        say(f"failed unexpectedly ({type(error).__name__}: {error})")
        return 1
