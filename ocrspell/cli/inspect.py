"""`ocrspell inspect`"""

import json
import sys

import click

from ocrspell.batch.planning import STDIN, check_not_an_input
from ocrspell.common.options import CUTTERS
from ocrspell.storage.files import atomic_output


@click.command("inspect")
@click.argument("image")
@click.option(
    "--page",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Which page of a PDF or TIFF.",
)
@click.option(
    "--method",
    type=click.Choice(["adaptive", "report"]),
    default="adaptive",
    show_default=True,
    help="report uses the course report's fixed threshold and dilations.",
)
@click.option("--median", is_flag=True, help="For report: a 3 x 3 median filter first.")
@click.option(
    "--skew",
    "skew_method",
    type=click.Choice(["profile", "fourier"]),
    default="profile",
    show_default=True,
    help="How the skew is found.",
)
@click.option("--overlay", metavar="FILE.png", help="Draw the numbered lines and words.")
@click.option(
    "--cuts",
    type=click.Choice(CUTTERS),
    is_flag=False,
    flag_value="paths",
    help="Also draw the cuts between characters.",
)
@click.option("--contours", is_flag=True, help="Also draw outer and inner contours.")
@click.option("--json", "as_json", is_flag=True, help="Give the figures as JSON.")
def command(
    image: str,
    page: int,
    method: str,
    median: bool,
    skew_method: str,
    overlay: str | None,
    cuts: str | None,
    contours: bool,
    as_json: bool,
) -> None:
    """Show an IMAGE's skew, and each line's box, ink area, box area and number of words."""
    from ocrspell.classic import spectrum, statistics
    from ocrspell.classic.overlay import overlay as drawn
    from ocrspell.imaging.page_choice import PageChoice
    from ocrspell.imaging.sources import open_pages

    if (cuts or contours) and not overlay:
        raise click.UsageError("--cuts and --contours need --overlay.")
    if overlay:
        check_not_an_input(overlay, [image])
    _, picture = next(
        open_pages(sys.stdin.buffer.read() if image == STDIN else image, PageChoice([page]))
    )
    skew, lines = statistics.adaptive_statistics(picture)
    if method == "report":
        lines = statistics.fixed_statistics(picture, median)
    if skew_method == "fourier":
        skew = spectrum.image_skew(picture)
    if overlay:
        with atomic_output(overlay) as file:
            drawn(picture, lines, cuts, contours).save(
                file, "JPEG" if overlay.lower().endswith((".jpg", ".jpeg")) else "PNG"
            )
    if as_json:
        click.echo(json.dumps({"skew": skew, "lines": [line.summary() for line in lines]}))
        return
    click.echo(f"skew: {skew:.2f} degrees anticlockwise")
    columns = ("line", "left", "top", "right", "bottom", "ink area", "box area", "words")
    rows = [
        (i, *line.box, line.ink_area, line.box.width * line.box.height, len(line.words))
        for i, line in enumerate(lines, 1)
    ]
    for row in (columns, *rows):
        click.echo(
            "".join(f"{cell:>{len(name) + 3}}" for cell, name in zip(row, columns, strict=True))
        )
