"""`ocrspell suggest`"""

import json
from typing import Any

import click

from ocrspell.cli.shared import all_words, corrector_options


@click.command("suggest")
@click.argument("asked", nargs=-1, required=True, metavar="WORD...")
@corrector_options
@click.option("--json", "as_json", is_flag=True, help="Give each word's list as JSON.")
def command(asked: tuple[str, ...], as_json: bool, words: tuple[str, ...], **settings: Any) -> None:
    """Rank what each word may stand for, with probabilities."""
    from ocrspell import Corrector

    corrector = Corrector(words=all_words(words, settings["lang"]), **settings)
    ranked = {word: corrector.suggest(word) for word in asked}
    if as_json:
        click.echo(
            json.dumps({word: [s._asdict() for s in found] for word, found in ranked.items()})
        )
        return
    for word, found in ranked.items():
        likely = found[:1] + [s for s in found[1:] if s.probability >= 0.001]
        line = f"{word}: " + (
            ", ".join(f"{s.word} {s.probability:.3f}" for s in likely) or "no suggestion"
        )
        click.echo(line.encode("utf-8", "replace"))
