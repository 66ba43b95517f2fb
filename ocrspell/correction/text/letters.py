"""How words are compared and cased."""

import unicodedata
from functools import cache

from ocrspell.correction.text.patterns import lazy

BREAK = "\u00ad"  # stands for a hyphen, with any line end after it, inside a word
APOSTROPHES = ("'", "’")
RAISED, LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
# \w leaves out combining marks, which decomposed accents and many scripts need.
COMBINING = "\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u0981-\u0dff"
ALPHANUMERIC = rf"(?:[^\W_]|[{COMBINING}])"
LETTER = rf"(?:[^\W\d_]|[{COMBINING}])"
LINE_END_HYPHEN = lazy(
    rf"[-‐¬⸗{BREAK}](?<={LETTER}.)(?:[ \t]*(?:\r\n?|\n)[ \t]*|(?<=[¬{BREAK}]) ?)(?={LETTER})"
)

LOWER, CAPITAL, UPPER, MIXED = range(4)
_SURNAME = lazy(r"(?:Ma?c|[MOD]['’])[A-Z][a-z]+")
_GREEK_CAPITALS = str.maketrans("ΆΈΉΊΌΎΏ", "ΑΕΗΙΟΥΩ")


def plain(word: str) -> str:
    """Normalise a word: accents composed, ligatures opened and one kind of apostrophe."""
    if word.isascii():
        return word
    # Blackletter has a small e above a vowel where later print has two dots.
    return unicodedata.normalize("NFKC", word.replace("\u0364", "\u0308")).replace("’", "'")


def fold(word: str) -> str:
    """Give the normalised, lower-case form under which a word is listed."""
    return plain(word).replace(BREAK, "").lower()


def case_of(word: str) -> int:
    if word == word.lower():
        return LOWER
    if word[1:] == word[1:].lower() or _SURNAME.fullmatch(word):
        return CAPITAL
    return UPPER if word.isupper() else MIXED


def with_case(word: str, case: int) -> str:
    if case == UPPER:
        return word.upper().translate(_GREEK_CAPITALS)  # Greek capitals drop their accents
    return word[:1].upper() + word[1:] if case == CAPITAL else word


def unaccented(text: str) -> str:
    bare = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    return bare.translate(str.maketrans("łŁøØςı", "lLoOσi"))


@cache
def script_of(letter: str) -> str:
    """Name a letter's script, as LATIN or GREEK. Polytonic counts as one of its own."""
    if "\u1f00" <= letter <= "\u1fff":
        return "POLYTONIC"
    return unicodedata.name(letter, "?").split()[0]
