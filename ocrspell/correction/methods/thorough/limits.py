"""What the method never does of its own accord, however much the language model would like it."""

import re
from functools import lru_cache

import numpy as np

from ocrspell.correction.methods.thorough.plain import GAP, LINE, PARAGRAPH
from ocrspell.correction.methods.thorough.stretch import LONGEST_CHUNK, Stretch
from ocrspell.correction.methods.thorough.wordbook import Wordbook
from ocrspell.correction.prior.lexicon import LISTED_RARE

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
_DIGIT = re.compile(r"\d")
# older or British > newer or American. Words that these make equal are spellings of one word.
_SPELLINGS = [
    (re.compile(older), newer)
    for older, newer in (
        rule.split(">")
        for rule in r"(?<=\w\w)our>or (?<=\w\w[iy])z>s (?<=\w[tbg])re(?=s?$)>er (?<=\w{3})ll>l"
        r" ^shew>show xion>ction (?<=\w\w)[ao]e(?=\w\w)>e ^e(?=[nm]\w{4})>i (?<=\w\wen)c(?=e)>s"
        r" (?<=\w{3})ck$>c (?<=\w{3})ie$>y (?<=\w{3})e(?=ment|able)> (?<=\w{3})mme>m"
        r" (?<=\w{4})ue$> (?<=\w\w)y(?=\w\w)>i (?<=\w{3}[^e])'d$>ed".split()
    )
]


def untouchable(stretch: Stretch) -> np.ndarray:
    """Marks the characters of what was read that must stay."""
    marked = stretch.protected.copy()
    for match in _MARKS.finditer(stretch.read):  # those around an address may be part of it
        if stretch.protected[max(match.start() - 1, 1) : match.end() + 1].any():
            marked[match.start() : match.end()] = True
    for match in (*_NUMBER.finditer(stretch.read), *_LAYOUT.finditer(stretch.read)):
        marked[slice(*match.span(match.lastgroup or 0))] = True
    for match in _UNUSUAL.finditer(stretch.read):
        marked[match.start()] |= not match[0].isalpha()
    for row in _TABLE_ROW.finditer(stretch.read):
        marked[row.start() : row.end()] |= [character == "|" for character in row[0]]
    return marked


def is_forbidden(old: str, new: str, book: Wordbook) -> bool:
    """A word keeps its spelling, and a number its digits."""
    if _DIGIT.search(new):
        digits = iter(_DIGIT.findall(new))
        kept = all(digit in digits for digit in _DIGIT.findall(old))
        return not kept or (old.isdigit() and old != new)
    if len(old) <= 3 or not is_respelling(old, new):
        return False
    # No list has every old spelling. But whoever types `untill` today has made a mistake.
    older = book.printed and new.lower() == _modern(new.lower())
    return older or book.fact(old).trust >= LISTED_RARE


def is_respelling(old: str, new: str) -> bool:
    """Whether two words differ only as printers of different times and lands do."""
    old, new = old.lower(), new.lower()
    return old != new and _modern(old) == _modern(new)


@lru_cache(maxsize=10_000)
def _modern(word: str) -> str:
    for older, newer in _SPELLINGS:
        word = older.sub(newer, word)
    return word
