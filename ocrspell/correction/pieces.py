"""Letters that break in two. Worn type is read as its left and its right stroke."""

from collections.abc import Iterator

from ocrspell.correction.letters import BREAK

_STEM, _SHORT_STEM = "lI1]", "i1"
# For each letter, what its left part may be read as, and its right part.
PIECES = {
    "b": (_STEM, ")>"),
    "d": ("c(<", _STEM),
    "h": (_STEM + "tJ", "i1)]"),
    "k": (_STEM, "<c"),
    "m": ("rin", "nui)"),
    "n": ("ri1)>", "i1"),
    "o": ("(<", ")>"),
    "p": ("]j|", ")>"),
    "r": (_SHORT_STEM, "'-\""),
    "u": ("ti1", _SHORT_STEM),
    "v": ("\\", "'-"),
    "w": ("v\\it", "v\\"),
    "y": ("}3j)\\", "'-^\"/"),
    "D": (_STEM, ")>"),
    "F": ("I1l", "'^"),
    "H": ("IlT1", "IlT1"),
    "K": (_STEM, "<"),
    "M": ("]IJA", "\\IlVM"),
    "P": ("I1l", "'*"),
    "R": ("Il1", "t{"),
    "S": ("v", "S"),
    "W": ("V\\A", "V\\"),
}
# A pair of letters may well be what was printed. A pair with a mark in it hardly is.
LETTERS_RATE, MARKS_RATE = 1.5e-4, 1.8e-3


def broken_letters() -> Iterator[tuple[str, str, float]]:
    """(letter, what it may be read as, the least rate of that)"""
    for letter, (lefts, rights) in PIECES.items():
        for read in dict.fromkeys(left + right for left in lefts for right in rights):
            rate = LETTERS_RATE if read.isalpha() else MARKS_RATE
            yield letter, read, rate
            if read.endswith("-"):
                yield letter, read[0] + BREAK, rate
