"""What the method never does of its own accord, however much the language model would like it."""

import re

import numpy as np

from ocrspell.correction.normalize.typography import GAP, LINE, PARAGRAPH
from ocrspell.correction.thorough.dictionary import Dictionary
from ocrspell.correction.thorough.spellings import respells
from ocrspell.correction.thorough.window import LONGEST_CHUNK, WORD, Window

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
_NAME = re.compile(r"[A-Z][a-z]+")
_DIGIT = re.compile(r"\d")
# For each digit, the characters that plainly look like it.
_LOOK_ALIKES = ("OoU", "IliJt!|[]", "Zz", "", "", "Ss", "GCbf", "", "SsB", "gq")
_MEANT_MARKS = frozenset('*"()[]/')  # alone, these are more often a note or a bracket than dirt


def untouchable(window: Window) -> np.ndarray:
    """Marks the characters of what was read that must stay."""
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


def changes_a_number(old: str, new: str) -> bool:
    if not _DIGIT.search(new):
        return False
    digits = iter(_DIGIT.findall(new))
    kept = all(digit in digits for digit in _DIGIT.findall(old))
    return not kept or (old.isdigit() and old != new)


def _guesses_a_digit(old: str, new: str) -> bool:
    """Context seldom tells one number from another, and a wrong one no longer looks damaged."""
    return any(
        new.count(str(digit)) > sum(map(old.count, f"{digit}{alike}"))
        for digit, alike in enumerate(_LOOK_ALIKES)
    )


def is_withheld(old: str, new: str, dictionary: Dictionary) -> bool:
    """For a change that is weighed but never made.

    It must take part in the search: without `crowd` as its rival, `cloud` would win over `croud`.
    """
    if not new:
        return old.strip() in _MEANT_MARKS or not dictionary.printed  # typing has no dirt
    if _guesses_a_digit(old, new):
        return True
    olds, news = WORD.findall(old), WORD.findall(new)
    return len(olds) == len(news) and any(
        respells(before, after, dictionary) for before, after in zip(olds, news, strict=True)
    )


def may_be_meant(old: str, new: str) -> bool:
    """Whether what was read could be a writer's own mark, compound or name."""
    return not new or old == new.replace(" ", "") or bool(_NAME.fullmatch(old))
