"""Make real OCR errors: print clean text badly, for an engine to read."""

import random
import textwrap
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image

from ocrspell.reading import read
from ocrspell.training.corrector.pairs import Pair, load_pairs, save_pairs
from ocrspell.training.reader import degrade
from ocrspell.training.reader.fonts import FontSet, find_fonts
from ocrspell.training.reader.greek import GREEK
from ocrspell.training.reader.texts import LATIN
from ocrspell.training.reader.typeset import typeset

SIZE = 34
PAGE_WORDS = 220


@cache
def page_fonts(folders: tuple[Path, ...]) -> FontSet:
    return FontSet(find_fonts(folders, LATIN + GREEK))


def worn_pages(
    documents: Sequence[str], fonts: FontSet, rng: random.Random, lang: str = "en"
) -> Iterator[tuple[Image.Image, str]]:
    """Render pages without end, each with its text."""
    while True:
        words = rng.choice(documents).split()
        start = rng.randrange(max(len(words) - PAGE_WORDS, 1))
        lines = textwrap.wrap(" ".join(words[start : start + PAGE_WORDS]), rng.randint(40, 70))
        font = (fonts.blackletter if lang == "de" and rng.random() < 0.4 else fonts).choose(rng)
        if len(lines) < 5 or font.capitals_only or not font.characters.issuperset("".join(lines)):
            continue
        page = np.zeros((round((len(lines) + 2) * 1.35 * SIZE), 60 * SIZE), np.uint8)
        worn, seed, right = rng.random() < 0.2, rng.random(), 0
        for i, line in enumerate(lines):
            # The same seed gives each line the same spacing.
            if setting := typeset(line, font, SIZE, random.Random(seed), worn):
                area = page[round((i + 1.7) * 1.35 * SIZE) - setting.baseline :, SIZE:]
                ink = setting.ink[: len(area), : area.shape[1]]
                area = area[: len(ink), : ink.shape[1]]
                np.maximum(area, ink, out=area)
                right = max(right, ink.shape[1])
        yield _wear(page[:, : right + 2 * SIZE] / np.float32(255), rng), "\n".join(lines)


def rendered_pairs(
    path: Path,
    documents: Sequence[str],
    lang: str,
    engine: str,
    pages: int,
    font_folders: Sequence[Path],
) -> list[Pair]:
    """Have an engine read worn pages of the documents, unless its reading is at `path` already."""
    if not path.exists():
        worn = worn_pages(documents, page_fonts(tuple(font_folders)), random.Random(0), lang)
        pairs = [
            Pair(read(image, lang=lang, raw=True, engine=engine, layout="page").text, text)
            for image, text in (next(worn) for _ in range(pages))
        ]
        save_pairs(path, pairs)
    return load_pairs(path)


def _wear(ink: np.ndarray, rng: random.Random) -> Image.Image:
    soft = degrade.shrink(degrade.blur(ink, rng.uniform(0.6, 1.5)), rng.uniform(0.55, 1))
    soft = soft / max(float(soft.max()), 0.1)
    soft += (
        degrade.noise(soft.shape, rng.choice((1, 2, 2)), rng)
        * rng.uniform(0.05, 0.16)
        * (soft > 0.05)
    )
    soft += degrade.noise(soft.shape, 32, rng) * rng.uniform(0, 0.06) * (soft > 0.1)
    return degrade.to_image(1 - (soft > rng.uniform(0.22, 0.55)).astype(np.float32))
