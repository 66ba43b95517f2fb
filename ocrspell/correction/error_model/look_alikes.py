"""Slips that every engine makes now and then: above all, letters that break or run together."""

from collections.abc import Iterator

from ocrspell.correction.text.letters import BREAK

_STEM, _SHORT_STEM = "lI1]", "i1"
# For each letter, what its left part may be read as, and its right part.
BROKEN_LETTERS = {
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
# The best known of these. The counted collections have fewer of them than other engines make.
WELL_KNOWN = {
    ("m", "rn"): 2.5e-3,
    ("w", "vv"): 2.5e-3,
    ("W", "VV"): 0.01,
    ("d", "cl"): 1.5e-3,
    ("cl", "d"): 0.04,
    ("rn", "m"): 0.08,
    ("ti", "ü"): 1.5e-3,
    ("I", "l"): 0.07,
    ("O", "0"): 0.03,
    ("S", "5"): 0.004,
    # What an engine makes of a letter that it does not know.
    ("ß", "fs"): 0.02,
    ("ß", "B"): 0.03,
    ("ü", "ii"): 0.01,
    ("ñ", "fi"): 0.015,
    ("ñ", "ii"): 0.008,
    ("é", "6"): 0.003,
    ("ó", "6"): 0.005,
} | dict.fromkeys(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEZHIKMNOPTYX", strict=True), 0.02)
# Printed as one glyph, which leaves a gap if the engine or the PDF has no character for it.
LIGATURES = ("fi", "ff", "fl", "ffi", "ffl")
LOST_LIGATURE_RATE = 8e-3


def stroke_confusions() -> Iterator[tuple[str, str, float]]:
    """(letters, what they may be read as, the least rate of that)"""
    yield from ((meant, read, rate) for (meant, read), rate in WELL_KNOWN.items())
    yield from ((ligature, " ", LOST_LIGATURE_RATE) for ligature in LIGATURES)
    for letter, (lefts, rights) in BROKEN_LETTERS.items():
        for read in dict.fromkeys(left + right for left in lefts for right in rights):
            rate = LETTERS_RATE if read.isalpha() else MARKS_RATE
            yield letter, read, rate
            if read.endswith("-"):
                yield letter, read[0] + BREAK, rate
