"""Tell whether the characters that a PDF gives are those that its glyphs show.

A broken encoding gives either no character for a glyph, or a wrong one. The second is found
without a dictionary, and so in any language: the letters that should be tall or should descend
are then not the ones that do.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean

from ocrspell.formats.geometry import letter_extent
from ocrspell.pdftext.words import UNMAPPED, Glyph, PdfWord

# A glyph without a character in or beside a word. One that stands alone is a bullet or a symbol.
_UNKNOWN = f"[{UNMAPPED}\ue000-\uf8ff]"
_DAMAGED = re.compile(rf"[^\W\d_]{{2}}{_UNKNOWN}|{_UNKNOWN}[a-z]{{2}}|{_UNKNOWN}{{3}}")
MOST_DAMAGED = 0.01  # of the words
MOST_MISSHAPEN = 0.3  # of a font's glyphs; a random encoding has about half, and a sound one none
FEWEST_GLYPHS, SAMPLE = 20, 400  # to judge a font by
_SHAPED_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC")
_VARIABLE = frozenset("fijtzJQ")  # their shape depends on the typeface


def is_sound(words: Sequence[PdfWord]) -> bool:
    if sum(bool(_DAMAGED.search(word.text)) for word in words) > MOST_DAMAGED * len(words):
        return False
    by_font: dict[int, list[Glyph]] = defaultdict(list)
    for word in words:
        is_level = abs((word.direction**2).imag) < 0.1  # the box of a slanted glyph is too large
        if is_level and len(word.glyphs) > 2 and len(by_font[word.font]) < SAMPLE:
            by_font[word.font] += (_in_ems(glyph, word.em) for glyph in word.glyphs)
    return not any(
        len(glyphs) >= FEWEST_GLYPHS and _is_wrong(glyphs) for glyphs in by_font.values()
    )


def _in_ems(glyph: Glyph, em: float) -> Glyph:
    return Glyph(glyph.character, *(side / em for side in glyph[1:]))


def _is_wrong(glyphs: Sequence[Glyph]) -> bool:
    heights = sorted(-glyph.top for glyph in glyphs)
    small, tall = heights[len(heights) // 4], heights[len(heights) * 9 // 10]
    misfits = list(_misfits(glyphs, small, tall))
    return len(misfits) >= FEWEST_GLYPHS and fmean(misfits) > MOST_MISSHAPEN


def _misfits(glyphs: Iterable[Glyph], small: float, tall: float) -> Iterable[bool]:
    """For each glyph whose character tells its shape, whether it has another."""
    for character, left, top, right, bottom in glyphs:
        if character.isalpha() and unicodedata.east_asian_width(character) == "W":
            yield right - left < 0.6 * tall
        elif tall < 1.2 * small or character in _VARIABLE:  # capitals alone have one shape
            continue
        elif character.isalpha() and unicodedata.name(character, "").startswith(_SHAPED_SCRIPTS):
            above, below = letter_extent(character)
            descends = bottom > 0.2 * tall
            yield (-top > (small + tall) / 2) != (above == 1) or (descends and not below)
        elif character in "!#$%&*+<=>?@\\^_`{|}~":  # rare inside words
            yield True
