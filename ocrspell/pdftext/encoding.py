"""Tell whether the characters that a PDF gives are those that its glyphs show.

A broken encoding gives either no character for a glyph, or a wrong one. The second is found
without a dictionary, and so in any language: the letters that should be tall or should descend
are then not the ones that do.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

from ocrspell.formats.geometry import letter_extent
from ocrspell.pdftext.words import UNMAPPED, Glyph, PdfWord

MOST_DAMAGED = 0.005  # of the words
MOST_MISSHAPEN = 0.3  # of a font's glyphs; a random encoding has about half, and a sound one none
FEWEST_GLYPHS, FEWEST_KINDS, SAMPLE = 16, 8, 160  # to judge a font by
_UNKNOWN = re.compile(f"[{UNMAPPED}\ue000-\uf8ff]")
_SHAPED_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC")
_VARIABLE = frozenset("fijtzJQ")  # their shape depends on the typeface
_TALL_SIGNS = frozenset("!#$%&()/?@[\\]{|}")


def is_sound(words: Sequence[PdfWord]) -> bool:
    words = [word for word in words if len(word.characters) > 2]  # the rest are mostly symbols
    if sum(map(_lacks_letter, words)) > MOST_DAMAGED * len(words):
        return False
    by_font: dict[int, list[Glyph]] = defaultdict(list)
    for word in words:
        is_level = abs((word.direction**2).imag) < 0.1  # the box of a slanted glyph is too large
        if is_level and len(by_font[word.font]) < SAMPLE:
            by_font[word.font] += (glyph for glyph in word.glyphs if glyph.is_in_line)
    return not any(map(_is_wrong, by_font.values()))


def _lacks_letter(word: PdfWord) -> bool:
    """Whether a glyph without a character is shaped like a letter, unlike a bracket or a bullet."""
    return bool(_UNKNOWN.search(word.text)) and any(
        _UNKNOWN.match(glyph.character) and abs(glyph.bottom) < 0.06 and -0.9 < glyph.top < -0.4
        for glyph in word.glyphs
    )


def _is_wrong(glyphs: Sequence[Glyph]) -> bool:
    if len({glyph.character for glyph in glyphs}) < FEWEST_KINDS:
        return False
    heights = sorted(-glyph.top for glyph in glyphs)
    small, tall = heights[len(heights) // 4], heights[len(heights) * 9 // 10]
    misfits = list(_misfits(glyphs, small, tall))
    return len(misfits) >= FEWEST_GLYPHS and fmean(misfits) > MOST_MISSHAPEN


def _misfits(glyphs: Sequence[Glyph], small: float, tall: float) -> Iterator[bool]:
    """For each glyph whose character tells its shape, whether it has another."""
    has_two_heights = tall > 1.2 * small  # capitals alone have one
    for glyph in glyphs:
        character, is_tall = glyph.character, -glyph.top > (small + tall) / 2
        if character.isalpha() and unicodedata.east_asian_width(character) == "W":
            yield glyph.right - glyph.left < 0.6
        elif has_two_heights and character in _TALL_SIGNS:
            yield not is_tall
        elif has_two_heights and _is_shaped(character):
            above, below = letter_extent(character)
            yield is_tall != (above == 1) or (glyph.bottom > 0.2 * tall and not below)


def _is_shaped(character: str) -> bool:
    is_known = unicodedata.name(character, "").startswith(_SHAPED_SCRIPTS)
    return is_known and character.isalpha() and character not in _VARIABLE
