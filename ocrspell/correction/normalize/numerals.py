"""Exact repairs of numerals whose form is fixed: Roman numerals, dates and times."""

import re
from collections.abc import Iterator

import numpy as np

from ocrspell.correction.error_model.look_alikes import AS_DIGIT
from ocrspell.correction.model import Model
from ocrspell.correction.normalize.view import Change
from ocrspell.correction.text.letters import fold
from ocrspell.correction.text.patterns import lazy

NAME_SHARE = 200  # of the 255 with which the lexicon says that a word always has a capital
_NUMERAL = lazy(r"[IVXl](?<![\w'’.,/-].)[IVXLCl1]{1,8}(?![\w-]|['’](?!s\b))")
_ROMAN = lazy(r"(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_NAMED = lazy(r"(?<![\w'’])([^\W\d_]{3,})\.?\s$")

_DAY, _MONTH, _YEAR = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:0?[1-9]|1[0-2])", r"(?:1[5-9]|20)\d\d"
_DATE_OR_TIME = lazy(
    rf"""(?:{_DAY}([-/.]){_MONTH}\1|{_MONTH}([-/]){_DAY}\2){_YEAR} | \d\d/\d\d/\d\d
    | {_YEAR}([-/.]){_MONTH}\3{_DAY} | (?:[01]?\d|2[0-4])(?::[0-5]\d){{1,2}}""",
    re.VERBOSE,
)
_DIGITS = f"[\\d{''.join(AS_DIGIT)}]"
_PARTED_DIGITS = lazy(
    rf"(?<![\w:/.-]){_DIGITS}{{1,4}}(?:[-/.:]{_DIGITS}{{1,4}}){{1,2}}(?=[ap]m\b|\W|$)(?![:/]\w)"
)
_DIGIT_BY_MARK = lazy(r"[-/.:][\dOolI](?:(?<=[\dOolI]..)|\d)")


def roman_numerals(text: str, model: Model) -> Iterator[Change]:
    """Restore the I of a Roman numeral that was read as l or 1: Henry Vlll, Chapter XVl."""
    for match in _NUMERAL.finditer(text):
        old, new = match[0], re.sub("[l1]", "I", match[0])
        if new == old or not _ROMAN.fullmatch(new):
            continue
        # Without a V or an X among letters, it may be a word or a number: Ill, Il, l1, V1.
        plain = len(old) > 2 and re.search("[VX]", old) and "l" in old
        if plain or _follows_what_is_numbered(text, match, new, model):
            yield *match.span(), new


def _follows_what_is_numbered(text: str, match: re.Match[str], numeral: str, model: Model) -> bool:
    """Tell whether the word before is one that the n-grams know with numerals, or else a name."""
    named = _NAMED.search(text, max(match.start() - 30, 0), match.start())
    if not named or not re.search("[A-Za-z]{2}|I", match[0]):
        return False
    word, old, new, second = model.lexicon.find(
        [fold(named[1]), fold(match[0]), fold(numeral), "ii"]
    )
    costs, lengths = model.context_costs(np.array([word, old, word, new, word, second]))
    if lengths[3] > 1 or lengths[5] > 1:
        return bool(lengths[1] == 1 or costs[3] < costs[1])
    is_name = named[1].istitle() and model.lexicon.capital[word] > NAME_SHARE
    abbreviation = text[match.end() : match.end() + 1] == "."  # Springfield Ill.
    return bool(is_name and not abbreviation and "." not in named[0] and len(numeral) > 2)


def dates_and_times(text: str, _model: Model) -> Iterator[Change]:
    """Restore the digits of a date or a time, if a valid one results: 1O/O3/2O24, l0:3O."""
    if not _DIGIT_BY_MARK.search(text):
        return
    for match in _PARTED_DIGITS.finditer(text):
        new = match[0].translate(str.maketrans(AS_DIGIT))
        if new != match[0] and re.search(r"\d", match[0]) and _DATE_OR_TIME.fullmatch(new):
            yield *match.span(), new
