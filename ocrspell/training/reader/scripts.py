"""Lines in other scripts. From them the Latin reader learns to name a script, not to read it."""

import random
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import wordfreq
from PIL import Image, ImageDraw, ImageFont

from ocrspell.training.reader.fonts import FontSet, find_fonts
from ocrspell.training.reader.render import PRINT_SIZE, printed_strip
from ocrspell.training.reader.scanned import ScannedLine, varied_strip
from ocrspell.training.reader.typeset import Setting


@dataclass(frozen=True)
class Script:
    name: str
    weight: float
    letters: str  # a font must have these. With no `languages`, words are made up of them.
    languages: str = ""  # codes of wordfreq's lists
    space: str = " "


OTHER_SCRIPTS = (
    Script("Cyrillic", 6, "абвгдежЖЯ", "ru ru uk bg mk"),
    Script("Greek", 4, "αβγδέήςΩ", "el"),
    Script("Arabic", 2, "ابتعلمي", "ar ar fa ur"),
    Script("Hebrew", 2, "אבגשלם", "he"),
    Script("Han", 2.5, "的这国のカ", "zh zh ja", ""),
    Script("Hangul", 1, "한국어", "ko"),
    Script("Devanagari", 1.5, "कखगमािे", "hi"),
    Script("Bengali", 0.5, "কখগমাি", "bn"),
    Script("Tamil", 0.5, "கசடமாி", "ta"),
    Script("Thai", 0.6, "กขคงจชดตทนบปพมยรลวสหอะาเแไีู่้", space=""),
    Script("Armenian", 0.6, "".join(map(chr, range(0x561, 0x587)))),
    Script("Georgian", 0.6, "".join(map(chr, range(0x10D0, 0x10F1)))),
)
SCRIPTS = ("Latin", *(script.name for script in OTHER_SCRIPTS))
MEDIA = {"scan": 35, "clean": 25, "screen": 15, "fax": 10, "banner": 7, "photograph": 8}
REAL_SHARE = 0.25  # of a script that has real lines


class ScriptSource:
    def __init__(self, folders: Iterable[Path], real: Mapping[str, Sequence[ScannedLine]]) -> None:
        fonts = find_fonts(folders, "".join(script.letters for script in OTHER_SCRIPTS), "")
        self._real = real
        self._fonts = {
            script: FontSet(own)
            for script in OTHER_SCRIPTS
            if (own := [font for font in fonts if font.characters.issuperset(script.letters)])
        }

    def sample(self, rng: random.Random) -> tuple[np.ndarray, int]:
        """A strip, and the place of its script in SCRIPTS."""
        (medium,) = rng.choices(list(MEDIA), list(MEDIA.values()))
        size = rng.choice((12, 14, 16, 20)) if medium == "screen" else PRINT_SIZE
        setting, script = self.setting(size, rng, rng, rng.randint(1, 5))
        if script in self._real and rng.random() < REAL_SHARE:
            return varied_strip(rng.choice(self._real[script]), rng), SCRIPTS.index(script)
        if not setting.ink.any():
            return self.sample(rng)
        return printed_strip(setting, size, medium, rng), SCRIPTS.index(script)

    def setting(
        self, size: int, rng: random.Random, style: random.Random, words: int
    ) -> tuple[Setting, str]:
        """A set line and its script. `style` chooses the script and the font, `rng` the words."""
        (script,) = style.choices(list(self._fonts), [script.weight for script in self._fonts])
        font = self._fonts[script].choose(style)
        return _shaped(_text(script, words, rng), font.path, size), script.name


def _text(script: Script, count: int, rng: random.Random) -> str:
    if script.languages:
        common = _words(rng.choice(script.languages.split()))
        words = [common[int(len(common) * rng.random() ** 3)] for _ in range(count)]
    else:
        words = ["".join(rng.choices(script.letters, k=rng.randint(3, 8))) for _ in range(count)]
    if count > 2 and rng.random() < 0.15:
        words[1] = str(rng.randrange(2030))
    text = script.space.join(
        word + rng.choice(",." * bool(script.space) + " " * 14) for word in words
    )
    text = script.space.join(text.split())
    if script.name in ("Cyrillic", "Greek"):
        return rng.choice((str.upper, str.title, str.capitalize, str, str, str))(text)
    return text


@lru_cache
def _words(lang: str) -> list[str]:
    words = (re.sub("σ$", "ς", word) for word in wordfreq.top_n_list(lang, 8000))  # case-folded
    return [word for word in words if min(word) > "\u036f"]


@lru_cache(maxsize=1024)
def _shaping_face(path: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.RAQM)


def _shaped(text: str, path: Path, size: int) -> Setting:
    """With joined forms, conjuncts and the script's own direction."""
    image = Image.new("L", (round(1.2 * size * (len(text) + 1)), 3 * size))
    ImageDraw.Draw(image).text((size // 2, 2 * size), text, 255, _shaping_face(path, size), "ls")
    box = image.getbbox() or (0, 0, 1, 1)
    return Setting(np.asarray(image.crop(box)), 2 * size - box[1])
