"""`ocrspell evaluate`"""

import json
import os
from pathlib import Path

import click

from ocrspell.batch.planning import TEXT_SUFFIXES
from ocrspell.cli import say
from ocrspell.errors import InputError
from ocrspell.storage.files import walk

CONFUSIONS_SHOWN = 15
LABELS = {
    "cer": "CER %",
    "wer": "WER %",
    "cer_before": "CER before %",
    "wer_before": "WER before %",
    "word_errors_removed": "word errors removed %",
    "fixed": "words fixed",
    "broken": "words broken",
    "broken_percent": "right words broken %",
}


@click.command("evaluate")
@click.argument("guess")
@click.argument("truth")
@click.option(
    "--before",
    metavar="PATH",
    help="The text before correction, to count the words fixed and broken.",
)
@click.option("--json", "as_json", is_flag=True, help="Give the figures as JSON.")
def command(guess: str, truth: str, before: str | None, as_json: bool) -> int:
    """Measure GUESS against TRUTH: two files, or two folders whose files share their stems."""
    from ocrspell.evaluation import Tally
    from ocrspell.formats.opening import text_of

    tally, status, count = Tally(), 0, 0
    sides = [guess, truth, *filter(None, [before])]
    if len({os.path.isdir(side) for side in sides if os.path.exists(side)}) > 1:
        raise click.UsageError("Give either all files or all folders.")
    listings = [
        _files(side, side is truth) if os.path.isdir(truth) else {"": Path(side)} for side in sides
    ]
    for stem, true_file in listings[1].items():
        try:
            if missing := [
                side for side, files in zip(sides, listings, strict=True) if stem not in files
            ]:
                raise InputError(
                    f"{true_file}: {missing[0]} has no file for it, so it is not counted"
                )
            tally.add(*(text_of(files[stem]) for files in listings))
            count += 1
        except InputError as error:
            say(str(error))
            status = 1
    if not tally.characters:
        if status:
            return status
        raise InputError(f"{truth}: there is no text to measure against")
    figures = {"files": count} | tally.figures(before is not None)
    common = tally.confusions.most_common(CONFUSIONS_SHOWN)
    if as_json:
        click.echo(
            json.dumps(
                figures
                | {"confusions": [{"truth": t, "guess": g, "count": n} for (t, g), n in common]}
            )
        )
        return status
    for name, value in figures.items():
        click.echo(f"{LABELS.get(name, name):<23}{value}")
    if common:
        click.echo("\ncommonest confusions (truth, guess)")
    for (meant, got), times in common:
        click.echo(f"{times:>6}  {meant!r:<8} {got!r}".encode("utf-8", "replace"))
    return status


def _files(folder: str, is_truth: bool) -> dict[str, Path]:
    """By stem. NAME.gt.txt is a truth, and may lie beside the guess NAME.txt."""
    paths = list(walk(folder, TEXT_SUFFIXES | {".json"}))
    marked = [path for path in paths if path.stem.endswith(".gt")]
    chosen = (
        marked if is_truth else [path for path in paths if not path.stem.endswith(".gt")]
    ) or paths
    return {str(path.with_suffix("")).removesuffix(".gt"): Path(folder, path) for path in chosen}
