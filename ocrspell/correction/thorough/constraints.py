"""What the beam search must leave besides protected tokens, since it also changes marks."""

import re

import numpy as np

from ocrspell.correction.normalize.typography import GAP, LINE, PARAGRAPH
from ocrspell.correction.thorough.window import LONGEST_CHUNK, Window

# A lone digit may be a misread I, S or O. Any other number is beyond the model's knowledge.
_NUMBER = re.compile(
    r"(?<![^\W_])(?:(?:\d+(?:[.,:/-]\d+)+|\d{2,})[^\W\d_]{0,4}|\d(?:st|nd|rd|th|[a-z]))(?![^\W_])"
    r"|[$£€#§] ?\d+|\d ?[%°¼-¾]"
)
_LAYOUT = re.compile(
    rf"""[{GAP}{PARAGRAPH}]|\S{{{LONGEST_CHUNK // 2},}}
    |(?<=\s)(?:[-–—&=+<>%$£€\#@§/×→]+|\.{{3}})(?=\s)  # signs that are words of a kind
    |(?:^\s|[{LINE}{PARAGRAPH}])(?P<marker>[*•·]|\(?[a-z\d]\)|\d\.)(?=\s)  # of a list""",
    re.VERBOSE,
)
_TABLE_ROW = re.compile(rf"\|[^|{LINE}{PARAGRAPH}]*(?:\|[^|{LINE}{PARAGRAPH}]*)*\|")
# Of the symbols beyond ASCII, engines make only these out of dirt. A superscript is meant.
_UNUSUAL = re.compile(r"[^\s!-~«»•■¡¿°§¬£—·]")
_MARKS = re.compile(r"(?:[^\w\s]|_)+")


def untouchable(window: Window) -> np.ndarray:
    """Mark the characters of what was read that must stay."""
    marked = window.protected.copy()
    for match in _MARKS.finditer(window.read):  # those around an address may be part of it
        if window.protected[max(match.start() - 1, 1) : match.end() + 1].any():
            marked[match.start() : match.end()] = True
    for match in (*_NUMBER.finditer(window.read), *_LAYOUT.finditer(window.read)):
        marked[slice(*match.span(match.lastgroup or 0))] = True
    for match in _UNUSUAL.finditer(window.read):
        marked[match.start()] |= not match[0].isalpha()
    for row in _TABLE_ROW.finditer(window.read):
        marked[row.start() : row.end()] |= [character == "|" for character in row[0]]
    return marked
