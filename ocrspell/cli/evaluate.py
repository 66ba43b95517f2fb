"""`ocrspell evaluate`"""

import json
import os
from pathlib import Path

import click

from ocrspell.batch.planning import TEXT_SUFFIXES
from ocrspell.cli import say
from ocrspell.errors import InputError
from ocrspell.storage.files import survey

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
    listings: list[dict[str, Path]] = []
    for side in sides:
        files, faults = (
            _files(side, len(listings) == 1) if os.path.isdir(truth) else ({"": Path(side)}, [])
        )
        listings.append(files)
        for fault in faults:
            say(fault)
            status = 1
    if unmatched := [path for stem, path in listings[0].items() if stem not in listings[1]]:
        more = f", nor for {len(unmatched) - 1:,} more" * (len(unmatched) > 1)
        say(f"{unmatched[0]}: not counted, as {truth} has no file for it{more}")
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


def _files(folder: str, is_truth: bool) -> tuple[dict[str, Path], list[str]]:
    """By stem, and what cannot be counted. NAME.gt.txt is a truth, and may lie beside NAME.txt."""
    listing = survey(folder, TEXT_SUFFIXES | {".json"})
    faults = [f"{Path(folder, below)}: {cause}" for below, cause in listing.unreadable.items()]
    chosen = [path for path in listing.found if path.stem.endswith(".gt") == is_truth]
    files: dict[str, Path] = {}
    for path in chosen or listing.found:
        stem = str(path.with_suffix("")).removesuffix(".gt")
        if stem in files:
            say(f"{files[stem]}: not counted, as {Path(folder, path)} has the same stem")
        files[stem] = Path(folder, path)
    return files, faults
