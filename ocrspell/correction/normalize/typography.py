"""A section as the language model should see it, and the way back to the caller's characters.

The model knows little of line-end hyphens, ligatures or spaces before colons, and would take each
for damage. In plain text all white space is one character: a space, LINE, GAP or PARAGRAPH.
"""

import re
import unicodedata
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.correction.lexicon import LISTED, Lexicon
from ocrspell.correction.text.letters import COMBINING, LETTER, LINE_END_HYPHEN, fold
from ocrspell.correction.text.line_breaks import with_layout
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


class Normalized(NamedTuple):
    text: str
    starts: np.ndarray  # of each character, in the source
    ends: np.ndarray

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Of the characters that stand for a span of the source."""
        return int(self.ends.searchsorted(start, "right")), int(self.starts.searchsorted(end))

    def written(self, source: str, start: int, end: int, new: str) -> tuple[int, int, str]:
        """A change to the plain text as one to the source, in its own typography and lines."""
        first, stop = int(self.starts[start]), int(self.ends[end - 1])
        original, letters = source[first:stop], list(new)
        if not original.isascii():
            for block in Levenshtein.opcodes(self.text[start:end], new).as_matching_blocks():
                for i, at in enumerate(range(start + block.a, start + block.a + block.size)):
                    own = source[self.starts[at] : self.ends[at]]
                    if not own.isspace() and len(_character(own)) == 1:
                        letters[block.b + i] = own
        return first, stop, with_layout(original, "".join(letters)) if new else ""


def normalize_typography(source: str, lexicon: Lexicon) -> Normalized:
    matches = list(_SPECIAL.finditer(source))
    joining = _joining(source, [match for match in matches if match["hyphen"]], lexicon)
    pieces: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    done = 0
    for match in matches:
        if match["hyphen"] or match["loose"]:
            piece = "" if match["loose"] or match.start() in joining else "-"
        else:
            piece = _white_space(match[0]) if match["space"] else _character(match[0])
        pieces += source[done : match.start()], piece
        starts += [*range(done, match.start()), *[match.start()] * len(piece)]
        ends += [*range(done + 1, match.start() + 1), *[match.end()] * len(piece)]
        done = match.end()
    starts += range(done, len(source))
    ends += range(done + 1, len(source) + 1)
    return Normalized("".join(pieces) + source[done:], np.array(starts, int), np.array(ends, int))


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
    """The places of those hyphens that only break a word."""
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
