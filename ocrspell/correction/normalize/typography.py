"""A view of a text without its typography, for a neural language model.

Such a model knows little of line-end hyphens, ligatures or spaces before colons, and would take
each for an error. In this view all white space is one character: a space, LINE, GAP or PARAGRAPH.
"""

import re
import unicodedata

import numpy as np

from ocrspell.correction.lexicon import LISTED, Lexicon
from ocrspell.correction.normalize.view import EQUIVALENT, Substitution, View
from ocrspell.correction.text.letters import COMBINING, LETTER, LINE_END_HYPHEN, fold
from ocrspell.correction.text.symbols import MAX_WORD, UNKNOWN

LINE, GAP, PARAGRAPH = "\n\t\f"
FOR_THE_MODEL = str.maketrans({LINE: " ", GAP: " ", PARAGRAPH: "\n"})
_STRAIGHT = str.maketrans("‘’‚`“”„‐‑", "''''\"\"\"--")
_SPECIAL = re.compile(
    rf"(?P<hyphen>{LINE_END_HYPHEN.pattern}|(?<={LETTER})[-‐](?={LETTER}))"
    r"|(?P<loose>(?<=[\w”)]) (?=[;:!?](?:\s|$)))"
    rf"|(?P<space>\s{{2,}}|[^\S ])|\w[{COMBINING}]+|[^ -_a-~]"
)
_HALF = re.compile(rf"{LETTER}{{0,{MAX_WORD}}}")


def normalize_typography(source: str, lexicon: Lexicon) -> View:
    matches = list(_SPECIAL.finditer(source))
    joining = _joining(source, [match for match in matches if match["hyphen"]], lexicon)

    def stand_in(match: re.Match[str]) -> str:
        if match["hyphen"] or match["loose"]:
            return "" if match["loose"] or match.start() in joining else "-"
        return _white_space(match[0]) if match["space"] else _character(match[0])

    return View(source).substituted(
        Substitution(*match.span(), stand_in(match), EQUIVALENT) for match in matches
    )


def _white_space(spaces: str) -> str:
    line_ends = len(f"{spaces}.".splitlines()) - 1
    if line_ends:
        return LINE if line_ends == 1 and "\f" not in spaces else PARAGRAPH
    return " " if len(spaces) <= 2 and "\t" not in spaces else GAP


def _character(character: str) -> str:
    if character[0].isalpha():
        character = unicodedata.normalize("NFKC", character).replace(" ", "")
    return character.translate(_STRAIGHT) if character.isprintable() else "\ufffd"


def _joining(source: str, hyphens: list[re.Match[str]], lexicon: Lexicon) -> set[int]:
    """Find the hyphens that only break a word."""
    words: list[str] = []
    for hyphen in hyphens:
        before = source[max(hyphen.start() - MAX_WORD, 0) : hyphen.start()]
        head, tail = _letters(before[::-1], 0)[::-1], _letters(source, hyphen.end())
        words += map(fold, (head + tail, head, tail))
    if not words:
        return set()
    whole, heads, tails = lexicon.find(words).reshape(-1, 3).T
    halves = (lexicon.trust[heads] == LISTED) & (lexicon.trust[tails] == LISTED)
    likelier = lexicon.cost[whole] < lexicon.cost[heads] + lexicon.cost[tails]
    at_line_end = np.array([hyphen[0] not in "-‐" for hyphen in hyphens])
    joins = np.where(whole == UNKNOWN, at_line_end & ~halves, likelier | ~halves)
    return {hyphen.start() for hyphen, join in zip(hyphens, joins, strict=True) if join}


def _letters(text: str, start: int) -> str:
    match = _HALF.match(text, start)
    return match[0] if match else ""
