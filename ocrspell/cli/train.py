"""`ocrspell train`"""

import re
from pathlib import Path

import click

from ocrspell.cli import say
from ocrspell.common.options import CUTTERS, SOURCES, TYPEFACE_METHODS
from ocrspell.errors import SettingError, missing_extra
from ocrspell.storage.files import check_replaceable

EXISTING = click.Path(exists=True, path_type=Path)
output_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    metavar="MODEL",
    help="Where to write the model.",
)


class _Lists(click.Command):
    """Lets `--text a b c` stand for three options, as a shell's wildcard leaves it."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for argument in args:
            if (
                len(spread) > 1
                and spread[-2] in ("--text", "--pairs")
                and not argument.startswith("-")
            ):
                spread.append(spread[-2])
            spread.append(argument)
        return super().parse_args(ctx, spread)


def _not_an_input(output: Path, *inputs: Path | None) -> None:
    if output.exists() and any(path and path.samefile(output) for path in inputs):
        raise SettingError(f"{output}: this is also an input; name another file")
    check_replaceable(output)  # now, rather than when the work is done


@click.group("train")
def command() -> None:
    """Make a model of your own, to use with --model."""


@command.command(cls=_Lists)
@click.option(
    "--text",
    "texts",
    type=EXISTING,
    multiple=True,
    metavar="FILES",
    help="Correct text, in files or folders.",
)
@click.option(
    "--pairs",
    type=EXISTING,
    multiple=True,
    metavar="FILES",
    help="JSON Lines with ocr and truth, or wrong<TAB>right.",
)
@click.option(
    "--lang",
    default="en",
    show_default=True,
    metavar="CODE",
    help="The language to adapt. Any other name makes a new one.",
)
@click.option("--base", type=EXISTING, metavar="MODEL", help="Adapt this model instead.")
@click.option(
    "--source",
    type=click.Choice(SOURCES),
    default="ocr",
    show_default=True,
    help="Where the pairs' errors come from.",
)
@output_option
def corrector(
    texts: tuple[Path, ...],
    pairs: tuple[Path, ...],
    lang: str,
    base: Path | None,
    source: str,
    output: Path,
) -> None:
    """Adapt a language to a field or an OCR engine, or build a new language."""
    from ocrspell.correction.languages.codes import has_model
    from ocrspell.correction.loading import open_model
    from ocrspell.correction.model import save_corrector
    from ocrspell.training.corpus import documents, text_files
    from ocrspell.training.corrector.custom import train_corrector
    from ocrspell.training.corrector.pairs import load_pairs

    if not texts and not pairs:
        raise click.UsageError("Give --text, --pairs or both.")
    _not_an_input(output, *texts, *pairs)
    start = open_model(lang, str(base) if base else None) if base or has_model(lang) else None
    lang = start.lang if start else re.split(r"[-_.]", lang)[0].lower()
    prose = (document for path in text_files(texts) for document in documents(path, lang))
    model = train_corrector(
        lang, start, prose, [pair for path in pairs for pair in load_pairs(path)], source
    )
    save_corrector(output, model)
    say(
        f"{output}: {'adapted' if start else 'a new language,'} {lang!r}, with "
        f"{len(model.lexicon):,} words"
    )


@command.command(cls=_Lists)
@click.argument("lines", nargs=-1, type=EXISTING)
@click.option(
    "--fonts", type=EXISTING, multiple=True, metavar="DIR", help="Fonts to render --text in."
)
@click.option(
    "--text", "texts", type=EXISTING, multiple=True, metavar="FILES", help="Text to render."
)
@click.option(
    "--lang",
    default="en",
    show_default=True,
    metavar="CODE",
    help="It starts from the reader of this language's script, or else from the Latin one.",
)
@click.option("--base", type=EXISTING, metavar="MODEL", help="Start from this model instead.")
@click.option(
    "--minutes",
    type=click.FloatRange(min=0, min_open=True),
    default=10,
    show_default=True,
    help="How long to train.",
)
@output_option
def reader(
    lines: tuple[Path, ...],
    fonts: tuple[Path, ...],
    texts: tuple[Path, ...],
    lang: str,
    base: Path | None,
    minutes: float,
    output: Path,
) -> None:
    """Fine-tune the reader on LINES (folders of NAME.png with NAME.gt.txt), or on renderings.

    After an interruption, the same command goes on where it stopped.
    """
    from ocrspell.correction.languages.codes import is_supported, language_code
    from ocrspell.engines import shipped_reader

    if bool(fonts) != bool(texts) or not (lines or fonts):
        raise click.UsageError("Give LINES, or --fonts with --text, or all three.")
    try:
        from ocrspell.training.reader.custom import train_reader
    except ImportError as error:
        raise missing_extra("training a reader", "torch") from error
    _not_an_input(output, *texts, *lines)
    code = language_code(lang) if is_supported(lang) else "en"
    train_reader(
        base or Path(shipped_reader(code)),
        lines,
        fonts,
        texts,
        output,
        minutes,
        say,
    )


@command.command()
@click.argument("page", type=EXISTING)
@click.argument("transcript", type=EXISTING, required=False)
@click.option(
    "--method",
    type=click.Choice(TYPEFACE_METHODS),
    default="pixels",
    show_default=True,
    help="How glyphs are compared; cnn needs the torch extra.",
)
@click.option(
    "--cut",
    type=click.Choice(CUTTERS),
    default="paths",
    show_default=True,
    help="How words are cut into glyphs.",
)
@click.option(
    "--epochs", type=click.IntRange(min=1), default=10, show_default=True, help="For cnn."
)
@click.option(
    "--merge-case", is_flag=True, help="For cnn: take c o s v w x z and their capitals as one."
)
@output_option
def glyphs(
    page: Path,
    transcript: Path | None,
    method: str,
    cut: str,
    epochs: int,
    merge_case: bool,
    output: Path,
) -> None:
    """Learn one typeface from a PAGE and its TRANSCRIPT, or from a folder of classes (or .npz)."""
    from ocrspell.classic.teaching import teach_from_classes, teach_from_page
    from ocrspell.storage.modelfile import save_model

    _not_an_input(output, page, transcript)
    if transcript:
        model = teach_from_page(page, transcript, method, cut, epochs, say)
    elif page.is_dir() or page.suffix == ".npz":
        model = teach_from_classes(page, method, cut, epochs, merge_case, say)
    else:
        raise click.UsageError("A page needs its TRANSCRIPT.")
    save_model(output, model)
    say(f"{output}: learned {len(model.settings['classes'])} characters")
