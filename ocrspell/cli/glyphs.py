"""`ocrspell glyphs`"""

import json
import sys
from pathlib import Path

import click

from ocrspell.cli import say
from ocrspell.common.options import GLYPH_METHODS, OPTIMIZERS


@click.command("glyphs")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--method", type=click.Choice(GLYPH_METHODS), help="One method.  [default: all but cnn]"
)
@click.option(
    "--setting",
    type=int,
    metavar="N",
    help="Zone size, number of projections, level, or contour points.",
)
@click.option(
    "--metric",
    type=click.Choice(["l1", "l2"]),
    default="l1",
    show_default=True,
    help="The distance between feature vectors.",
)
@click.option(
    "--optimizer",
    type=click.Choice(OPTIMIZERS, case_sensitive=False),
    default="nadam",
    show_default=True,
    help="For cnn.",
)
@click.option(
    "--epochs", type=click.IntRange(min=1), default=10, show_default=True, help="For cnn."
)
@click.option(
    "--merge-case", is_flag=True, help="Take c o s v w x z and their capitals as one class each."
)
@click.option(
    "--split-by-font", is_flag=True, help="Test on font families that training has not seen."
)
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="FILE.png",
    help="Draw the best result's confusions and errors.",
)
@click.option("--json", "as_json", is_flag=True, help="Give the results as JSON.")
def command(
    folder: Path,
    method: str | None,
    setting: int | None,
    metric: str,
    optimizer: str,
    epochs: int,
    merge_case: bool,
    split_by_font: bool,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Compare the classic classifiers on a FOLDER of class folders, or on an .npz."""
    from ocrspell.classic.comparison import Result, compare, trials
    from ocrspell.classic.glyphsets import load_glyphs

    wanted = trials(method, setting)
    if plot:
        from ocrspell.classic import plotting

        plotting.picture_kind(plot)
    glyphs = load_glyphs(folder)
    glyphs = glyphs.with_merged_case() if merge_case else glyphs
    glyphs = glyphs.split_by_family() if split_by_font else glyphs
    results: list[Result] = []
    for result in compare(
        glyphs, wanted, metric, optimizer, epochs, say if sys.stderr.isatty() else lambda _: None
    ):
        if not as_json:
            if not results:
                click.echo(f"{'method':<14}{'setting':>8}{'accuracy %':>12}{'seconds':>9}")
            shown = "" if result.setting is None else result.setting
            click.echo(
                f"{result.method:<14}{shown:>8}{result.accuracy:>12.4f}{result.seconds:>9.2f}"
            )
        results.append(result)
    if as_json:
        click.echo(json.dumps([result.summary() for result in results]))
    if plot:
        plotting.plot(max(results, key=lambda result: result.accuracy), glyphs.classes, plot)
