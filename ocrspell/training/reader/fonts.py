"""Find fonts, choose among them, and keep their glyphs ready to paste."""

import random
import re
import string
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont, TTLibError
from PIL import Image, ImageDraw, ImageFont

FONT_SUFFIXES = {".ttf", ".ttc", ".otf", ".woff"}
# These map ASCII to other shapes, or are too faint or ornate to teach anything.
UNUSABLE = re.compile(
    r"symbol|dings|d050000|math|initials|keyboard|marlett|stix(size|var|int|non)|hairline"
    r"|(?<!sans)(?<!serif)tamil|thin|keyfont|compagnon-(bold|medium)|biolinum_k|ocrb[efx]|nationalpark",
    re.IGNORECASE,
)
# Most print is set in a few designs or their twins: Times, Arial, Courier, Century, Calibri...
COMMON = re.compile(
    r"liberation|nimbus|termes|heros|schola|c059|p052|pagella|bonum|carlito|caladea|dejavu"
    r"|latin modern roman$|cmu serif$|old standard|garamond|gelasio|baskerv|open sans$|roboto$"
    r"|tahoma|courier|franklin|charis|century|caslon|gfs|gentium",
    re.IGNORECASE,
)
OLD_STYLE = re.compile(r"fell|garamond|caslon|junicode|cardo|baskerv|goudy|old standard", re.I)
GRIDDED = re.compile(
    r"doto|(dejavu sans|liberation|noto sans|ubuntu) ?mono|hack|tahoma|courier|freemono|vt323", re.I
)
COMMON_WEIGHT = 4.0
LONG_S_FROM_F = "\ue000"  # for fonts that lack a long s: an f without its bar
# Marks that are read as one character whatever their size. Few fonts have them, so they are lent.
SHAPES = {"•": "•●", "○": "○◦", "■": "■▪", "☐": "☐□", "☑": "☑", "☒": "☒", "✓": "✓✔", "►": "►▶"}


@dataclass(frozen=True)
class Font:
    path: Path
    family: str
    characters: frozenset[str]
    capitals_only: bool
    plain: bool  # neither italic nor bold
    monospaced: bool = False

    @property
    def blackletter(self) -> bool:
        return any(name in self.family for name in ("raktur", "Blankenburg", "yfrak", "yswab"))

    @property
    def old_style(self) -> bool:
        return bool(OLD_STYLE.search(self.family))


@dataclass(frozen=True)
class Glyph:
    pixels: np.ndarray
    left: int
    top: int  # from the baseline, so mostly negative
    advance: float


class FontSet:
    """Draws fonts so that a family of forty styles is no likelier than a family of one."""

    def __init__(self, fonts: list[Font]) -> None:
        self.fonts = fonts
        style_weights = [3.0 if font.plain else 1.0 for font in fonts]
        totals: Counter[str] = Counter()
        for font, weight in zip(fonts, style_weights, strict=True):
            totals[font.family] += int(weight)
        shares = np.array([w / totals[f.family] for f, w in zip(fonts, style_weights, strict=True)])
        common = np.array([COMMON_WEIGHT if COMMON.search(f.family) else 1 for f in fonts])
        self._even = np.cumsum(shares).tolist()
        self._print = np.cumsum(shares * common).tolist()

    @cached_property
    def monospaced(self) -> "FontSet":
        return FontSet([font for font in self.fonts if font.monospaced] or self.fonts)

    @cached_property
    def blackletter(self) -> "FontSet":
        return FontSet([font for font in self.fonts if font.blackletter] or self.fonts)

    @cached_property
    def gridded(self) -> "FontSet":
        """Those that stay legible on a grid of about 5 by 7 dots."""
        return FontSet(
            [f for f in self.fonts if f.plain and GRIDDED.search(f.family)] or self.fonts
        )

    @cached_property
    def old_style(self) -> "FontSet":
        return FontSet([font for font in self.fonts if font.old_style] or self.fonts)

    @cached_property
    def lenders(self) -> dict[str, list[Font]]:
        """The fonts that have each of the SHAPES."""
        shapes = "".join(SHAPES.values())
        return {c: [font for font in self.fonts if c in font.characters] for c in shapes}

    def choose(self, rng: random.Random, evenly: bool = False) -> Font:
        return rng.choices(self.fonts, cum_weights=self._even if evenly else self._print)[0]


def find_fonts(
    folders: Iterable[Path], alphabet: str, needed: str = string.ascii_letters
) -> list[Font]:
    """The fonts that draw all the needed letters. A folder may also be one font."""
    paths = {
        path.name: path
        for folder in folders
        for path in (sorted(folder.rglob("*")) if folder.is_dir() else [folder])
        if path.suffix.lower() in FONT_SUFFIXES and not UNUSABLE.search(path.name)
    }
    fonts = (_describe(path, alphabet) for path in paths.values())
    return [font for font in fonts if font and font.characters.issuperset(needed)]


def _describe(path: Path, alphabet: str) -> Font | None:
    try:
        with TTFont(path, lazy=True, fontNumber=0) as tables:
            codes = tables.getBestCmap() or {}
        font = ImageFont.truetype(path, 40, layout_engine=ImageFont.Layout.BASIC)
        family, style = (name or "" for name in font.getname())
        drawn = (c for c in alphabet + "ﬁﬂﬀſ−" + "".join(SHAPES.values()) if ord(c) in codes)
        characters = frozenset(
            c for c in drawn if c == " " or font.getbbox(c)[3] > font.getbbox(c)[1]
        )
    except (OSError, TTLibError):
        return None
    ascender = font.getbbox("x")[1] - font.getbbox("h")[1]
    family = re.sub(r"( \d+| (Extra|Semi)?(Light|Medium|Bold|Black))+$", "", family)
    plain = not re.search("italic|oblique|bold|black|light", style, re.IGNORECASE)
    return Font(
        path,
        family,
        characters,
        ord("h") in codes and ascender < 2,
        plain,
        ord("m") in codes and font.getlength("i") == font.getlength("m"),
    )


@lru_cache(maxsize=2048)
def face(path: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=600_000)
def glyph(path: Path, size: int, character: str) -> Glyph:
    """Drawing is most of the cost of a line, and lines share their glyphs."""
    font = face(path, size)
    if character == LONG_S_FROM_F:
        f = glyph(path, size, "f")
        pixels, bar = f.pixels.copy(), glyph(path, size, "x").top - f.top
        stem = np.flatnonzero(pixels[min(bar + size // 4, len(pixels) - 1)] > 64).max(initial=0)
        pixels[max(bar - size // 20, 0) : bar + size // 5, stem + 1 :] = 0
        return Glyph(pixels, f.left, f.top, 0.9 * f.advance)
    left, top, right, bottom = (int(n) for n in font.getbbox(character, anchor="ls"))
    image = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
    ImageDraw.Draw(image).text((-left, -top), character, 255, font, anchor="ls")
    return Glyph(np.asarray(image), left, top, font.getlength(character))
