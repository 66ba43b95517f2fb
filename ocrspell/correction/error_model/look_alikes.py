"""The one table of characters that look alike, for engines that the counts do not cover."""

from collections.abc import Iterator

from ocrspell.correction.text.letters import BREAK

# Cyrillic and Greek letters that are printed just as a Latin one is.
AS_LATIN = dict(zip("аеорсухіјѕАВЕКМНОРСТХІЈЅ", "aeopcyxijsABEKMHOPCTXIJS", strict=True))
_GREEK_CAPITALS = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEZHIKMNOPTYX", strict=True))
AS_LATIN |= _GREEK_CAPITALS | {"ο": "o"}
# The letters that each digit plainly looks like, likeliest first.
DIGIT_SHAPES = {
    "0": "oO",
    "1": "lIi",
    "2": "zZ",
    "3": "e",
    "4": "a",
    "5": "sS",
    "6": "bG",
    "8": "BS",
    "9": "gq",
}
AS_DIGIT = {letter: digit for digit in "01" for letter in DIGIT_SHAPES[digit]}  # beyond doubt
_GROUPS = (
    *(letter + latin for letter, latin in AS_LATIN.items()),
    *(digit + letter for digit, letters in DIGIT_SHAPES.items() for letter in letters),
    *"aα vν uυ iι kκ pρ nη yγ xχ wω tτ eε cς µμ 0ο 0Ο 0о 0О l1I| S5$ łt łl ßB".split(),
)
LOOK_ALIKES = frozenset((a, b) for group in _GROUPS for a in group for b in group if a != b)
# Small letters that are read as their capitals, with the highest cost of that.
FALSE_CAPITALS = {"i": 2.5} | dict.fromkeys("cosuvwz", 5.0)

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
# The least rates of the best known confusions. The counted collections come from few engines.
WELL_KNOWN = {
    ("m", "rn"): 4e-3,
    ("w", "vv"): 2.5e-3,
    ("W", "VV"): 0.01,
    ("d", "cl"): 1.5e-3,
    ("cl", "d"): 0.04,
    ("rn", "m"): 0.08,
    ("ti", "ü"): 1.5e-3,
    ("'", ""): 0.01,
    ("s", "f"): 2e-3,  # the long s
    ("f", "s"): 3e-3,
    ("I", "l"): 0.07,
    ("O", "0"): 0.03,
    ("S", "5"): 0.004,
    # What an engine makes of a letter that it does not know.
    ("ß", "fs"): 0.02,
    ("ß", "tz"): 0.01,
    ("ß", "sz"): 0.01,
    ("ß", "B"): 0.03,
    ("ü", "ii"): 0.01,
    ("ñ", "fi"): 0.015,
    ("ñ", "ii"): 0.008,
    ("é", "6"): 0.003,
    ("ó", "6"): 0.005,
} | dict.fromkeys(_GREEK_CAPITALS.items(), 0.02)
# The counts cover letters alone. These are the rates of digits in the same collections.
MISREAD_DIGITS = {
    "0": {"O": 0.015, "U": 0.004, "o": 0.003},
    "1": {"I": 0.05, "l": 0.03, "i": 0.01, "t": 0.003, "J": 0.002},
    "2": {"S": 0.004, "J": 0.004, "z": 0.003},
    "3": {"S": 0.014, "J": 0.005},
    "5": {"S": 0.008, "o": 0.008, "s": 0.005},
    "6": {"fi": 0.05, "C": 0.02, "G": 0.02, "fl": 0.004, "ri": 0.004},
    "8": {"S": 0.03, "fi": 0.006, "s": 0.003},
}
PLAIN_RATE = 0.015
# Printed as one glyph, which leaves a gap if the engine or the PDF has no character for it.
LIGATURES = ("fi", "ff", "fl", "ffi", "ffl")
LOST_LIGATURE_RATE = 8e-3


def letters_like(digit: str) -> str:
    """List the characters that a digit is plainly read as."""
    often = (read[0] for read, rate in MISREAD_DIGITS.get(digit, {}).items() if rate >= PLAIN_RATE)
    return "".join({*DIGIT_SHAPES.get(digit, ""), *often, *"|!" * (digit == "1")})


def digits_like(letter: str) -> str:
    return "".join(digit for digit, letters in DIGIT_SHAPES.items() if letter in letters)


def stroke_confusions() -> Iterator[tuple[str, str, float]]:
    """List broken and merged letters as (meant, read, the least rate of that)."""
    yield from ((meant, read, rate) for (meant, read), rate in WELL_KNOWN.items())
    yield from ((ligature, " ", LOST_LIGATURE_RATE) for ligature in LIGATURES)
    for letter, (lefts, rights) in BROKEN_LETTERS.items():
        for read in dict.fromkeys(left + right for left in lefts for right in rights):
            rate = LETTERS_RATE if read.isalpha() else MARKS_RATE
            yield letter, read, rate
            if read.endswith("-"):
                yield letter, read[0] + BREAK, rate
