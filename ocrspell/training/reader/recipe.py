"""The recipes of the shipped readers. corpora/README.md says how to run them."""

import random
from collections.abc import Iterable
from pathlib import Path

import torch

from ocrspell.training.corpus import paragraphs
from ocrspell.training.reader.batches import LineSet, Material
from ocrspell.training.reader.export import load_network
from ocrspell.training.reader.fonts import FontSet, find_fonts
from ocrspell.training.reader.greek import GREEK, polytonic
from ocrspell.training.reader.network import LineNetwork
from ocrspell.training.reader.scanned import load_lines
from ocrspell.training.reader.texts import LATIN, TextSource

LANGUAGES = {"en": 0.72, "fr": 0.11, "de": 0.06, "es": 0.05, "pl": 0.06}
# Real lines are three times as long as rendered ones, so these shares go further than they look.
LINE_SETS = {
    "book-lines": 0.022,
    "commentary-en-lines": 0.006,
    "german-lines": 0.008,
    "typewriter-lines": 0.012,
    "receipt-lines": 0.06,
}

GREEK_MEDIA = {"scan": 65, "clean": 12, "screen": 12, "typewriter": 2, "till": 2, "photograph": 7}
GREEK_LINE_SETS = {"greek-lines": 0.07, "commentary-en-lines": 0.01, "german-lines": 0.005}
FIRST_RATE, LATER_RATE = 3e-3, 1.5e-3


def latin_material(data: Path, font_folders: Iterable[Path]) -> Material:
    texts = TextSource([(data / "corpus" / lang, w) for lang, w in LANGUAGES.items()], LATIN)
    return Material(
        _line_sets(data, LINE_SETS, LATIN), texts, FontSet(find_fonts(font_folders, LATIN))
    )


def greek_material(data: Path, font_folders: Iterable[Path]) -> Material:
    corpus, line_sets = data / "corpus", _line_sets(data, GREEK_LINE_SETS, GREEK + LATIN)
    texts = TextSource(
        [(corpus / "el", 0.3), (corpus / "en" / "gum_news_misc.txt.xz", 0.06)], GREEK
    )
    modern = " ".join(paragraphs(corpus / "el" / "ud_gud.txt.xz"))
    texts.add(" ".join(polytonic(modern, random.Random(seed)) for seed in range(3)), 0.42)
    texts.add(" ".join(line.text for line in line_sets[0].lines), 0.22)
    return Material(
        line_sets, texts, FontSet(find_fonts(font_folders, GREEK, GREEK[:25])), GREEK_MEDIA
    )


def _line_sets(data: Path, shares: dict[str, float], alphabet: str) -> list[LineSet]:
    line_sets = []
    for name, share in shares.items():
        lines = load_lines(data / "train" / "images" / f"{name}.tar.gz")
        lines = [line for line in lines if set(line.text) <= set(alphabet)]
        line_sets.append(LineSet(lines, share, caseless=name == "receipt-lines"))
    return line_sets


def first_network(material: Material, base: Path | None) -> tuple[LineNetwork, str]:
    alphabet = material.texts.alphabet if material.texts else LATIN
    torch.manual_seed(0)
    return load_network(base, alphabet) if base else (LineNetwork(len(alphabet) + 1), alphabet)
