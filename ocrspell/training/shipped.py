"""Rebuild the shipped models: python -m ocrspell.training.shipped --help"""

from pathlib import Path

import click

from ocrspell.storage.modelfile import SHIPPED

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
data_option = click.option("--data", type=FOLDER, required=True, help="See corpora/README.md.")
fonts_option = click.option(
    "--fonts", type=FOLDER, multiple=True, default=["/usr/share/fonts"], show_default=True
)
work_option = click.option(
    "--work", type=click.Path(path_type=Path), default="build/work", show_default=True
)
photos_option = click.option(
    "--photos",
    type=FOLDER,
    multiple=True,
    help="For detectors and the scene reader: views as JPEG and cut-out objects as PNG.",
)
minutes_option = click.option("--minutes", type=float, required=True)
resume_option = click.option(
    "--resume-from",
    type=click.Path(exists=True, path_type=Path),
    help="Start from this model's weights.",
)


@click.group()
def main() -> None:
    """Each command replaces files in ocrspell/models."""


@main.command()
@data_option
@fonts_option
@work_option
@click.option(
    "--scowl", type=click.Path(path_type=Path), default="/usr/share/dict/scowl", show_default=True
)
def corrector(data: Path, fonts: tuple[Path, ...], work: Path, scowl: Path) -> None:
    """Build every corrector, and the files that they share."""
    from ocrspell.training.corrector.recipe import Folders, build_correctors

    build_correctors(Folders(data, work, scowl, fonts), click.echo)


@main.command()
@data_option
@fonts_option
@work_option
def thorough(data: Path, fonts: tuple[Path, ...], work: Path) -> None:
    """Fit the thorough method's classifier. Needs `make thorough`."""
    from ocrspell.training.thorough.recipe import build_shipped

    build_shipped(data, work, fonts, click.echo)


@main.command()
@data_option
def opinion(data: Path) -> None:
    """Fit the classifier that judges a second opinion."""
    from ocrspell.training.opinion.recipe import build_shipped

    build_shipped(data, click.echo)


@main.command()
@click.argument("weights", type=click.Path(exists=True, path_type=Path))
@data_option
@minutes_option
def tuning(weights: Path, data: Path, minutes: float) -> None:
    """Fit the thorough method's LoRA adapter, for a GGUF file or a model's folder."""
    from ocrspell.training.thorough.lora import tune_shipped

    tune_shipped(weights, data, minutes, click.echo)


@main.command()
@click.argument("script", type=click.Choice(["latin", "scene", "greek", "cyrillic"]))
@data_option
@fonts_option
@photos_option
@minutes_option
@resume_option
def reader(
    script: str,
    data: Path,
    fonts: tuple[Path, ...],
    photos: tuple[Path, ...],
    minutes: float,
    resume_from: Path | None,
) -> None:
    """Train a reader. The others start from the Latin one."""
    from ocrspell.training.reader import recipe
    from ocrspell.training.reader.custom import tune
    from ocrspell.training.scene_reader import scene_material

    if script != "latin":
        resume_from = resume_from or SHIPPED / "reader-latin.model"
    if script == "scene":
        material = scene_material(data, fonts, photos)
    else:
        material = recipe.MATERIALS[script](data, fonts)
    network, alphabet = recipe.first_network(material, resume_from)
    rate = recipe.LATER_RATE if resume_from else recipe.FIRST_RATE
    tune(
        network,
        alphabet,
        material,
        [],
        SHIPPED / f"reader-{script}.model",
        minutes,
        rate,
        click.echo,
    )


@main.command()
@click.argument("kind", type=click.Choice(["page", "scene"]), default="page")
@data_option
@fonts_option
@photos_option
@minutes_option
@resume_option
def detector(
    kind: str,
    data: Path,
    fonts: tuple[Path, ...],
    photos: tuple[Path, ...],
    minutes: float,
    resume_from: Path | None,
) -> None:
    """Train a line detector. The one for scenes starts from the one for pages."""
    from ocrspell.training.detector import recipe

    supplies, output = recipe.supplies_of(data, fonts, photos), SHIPPED / "detector.model"
    if kind == "page":
        task = recipe.page_task(supplies, data)
    else:
        task, resume_from = recipe.scene_task(supplies), resume_from or output
        output = SHIPPED / "detector-scene.model"
    recipe.train_detector(task, output, minutes, click.echo, resume_from)


if __name__ == "__main__":
    main()
