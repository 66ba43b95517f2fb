"""Exact repairs: damage that has one reading, and that no model needs to judge.

Each function finds one kind in a text. Most come from broken encodings and PDF text extraction.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import product

import numpy as np

from ocrspell.correction.error_model.look_alikes import AS_LATIN, LIGATURES
from ocrspell.correction.lexicon import LISTED_RARE, SEEN, Lexicon
from ocrspell.correction.model import Model
from ocrspell.correction.normalize.numerals import dates_and_times, roman_numerals
from ocrspell.correction.normalize.spacing import (
    misread_hyphens,
    run_together,
    spaced_elisions,
    spaced_letters,
)
from ocrspell.correction.normalize.view import REPAIR, Change, Substitution, View
from ocrspell.correction.text.letters import (
    LETTER,
    LOWER,
    UPPER,
    case_of,
    fold,
    script_of,
    with_case,
)
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.token_kinds import is_address
from ocrspell.correction.user_words import UserWords

MAX_LOST = 2  # characters of one word
LOST_MARK_COST = 2.0  # of a lost character being punctuation, against its being a letter
# Each spacing accent's compatibility form ends in its combining one, but for these three.
SPACING_ACCENTS = {accent: unicodedata.normalize("NFKD", accent)[-1] for accent in "´¨˜¸˚˙˛˘˝"}
SPACING_ACCENTS |= {"`": "\u0300", "ˆ": "\u0302", "ˇ": "\u030c"}
# How the first byte of a character in UTF-8, and the next, look in Latin-1 or Windows-1252.
_MOJIBAKE = lazy("[ÂÃÄÅÎÏÐÑâï][\x80-\xbfŒœŠšŸŽžƒˆ˜–—‘-„†-•…‰‹›€™]")
_CHUNK = lazy(r"[^ \t\r\n\f]{2,200}")
_ACCENT = lazy(f"[{''.join(SPACING_ACCENTS)}]")
_ACCENTED_WORD = lazy(rf"(?:[^\W\d_]|{_ACCENT.pattern}){{2,40}}")
_HOMOGLYPH = lazy(f"[{''.join(AS_LATIN)}]")
_WORD = lazy(rf"{LETTER}+")
_LOSSY_WORD = lazy(rf"(?:{LETTER}|\ufffd){{2,40}}")


def repaired(view: View, model: Model, user: UserWords | None) -> View:
    """Derive a view with every repair, but for those of addresses and of the user's words."""
    text = view.text
    finders = [roman_numerals, dates_and_times]
    finders += [spaced_letters, spaced_elisions, run_together, misread_hyphens]
    if not text.isascii() or "`" in text:
        finders += [mojibake, detached_accents, homoglyphs, lost_characters]
    return view.substituted(
        Substitution(start, end, new, REPAIR)
        for finder in finders
        for start, end, new in finder(text, model)
        if not (user and fold(text[start:end]) in user.entries)
        and not _in_address(text, start, end)
    )


def _in_address(text: str, start: int, end: int) -> bool:
    before, after = re.split(r"\s", text[max(start - 80, 0) : start]), text[end : end + 80]
    return is_address(before[-1] + "word" + re.split(r"\s", after)[0])


def mojibake(text: str, _model: Model) -> Iterator[Change]:
    """Decode words whose UTF-8 was once taken for a single-byte encoding: rÃ©sumÃ©."""
    if _MOJIBAKE.search(text):
        import ftfy  # slow to import, and seldom needed

        for chunk in _CHUNK.finditer(text):
            if _MOJIBAKE.search(chunk[0]) and (new := ftfy.fix_encoding(chunk[0])) != chunk[0]:
                yield *chunk.span(), new


def detached_accents(text: str, model: Model) -> Iterator[Change]:
    """Put back accents that stand beside their letters, as in PDFs from TeX: ´et´e, Franc¸ois."""
    if not _ACCENT.search(text):
        return
    for word in _ACCENTED_WORD.finditer(text):
        if not _ACCENT.search(word[0]) or text[word.start() - 1 : word.start()] == "\\":
            continue
        options = [_attached(word[0], before) for before in (True, False)]
        options = [option for option in options if not _ACCENT.search(option)]
        known = _likeliest(options, model.lexicon, SEEN)
        # These two also serve as quotation marks and apostrophes: `an apple', O´Neill, it´s.
        ambiguous = re.search("^`|[´`](?![aeiouy])|[´`]$|^\\w[´`]", word[0])
        if new := known or (options[0] if options and not ambiguous else None):
            yield *word.span(), new


def _attached(word: str, before: bool) -> str:
    """Compose each accent with the letter that it stands before, or after, where that exists."""

    def composed(match: re.Match[str]) -> str:
        accent, letter = match[0][not before], match[0][before]
        whole = unicodedata.normalize("NFC", letter.replace("ı", "i") + SPACING_ACCENTS[accent])
        return whole if len(whole) == 1 and whole < "\u0250" else match[0]

    return re.sub(rf"{_ACCENT.pattern}\w" if before else rf"\w{_ACCENT.pattern}", composed, word)


def homoglyphs(text: str, model: Model) -> Iterator[Change]:
    """Replace the Cyrillic and Greek letters in Latin words that look just like Latin ones."""
    if model.style.script != "LATIN" or not _HOMOGLYPH.search(text):
        return
    table = str.maketrans(AS_LATIN)
    for word in _WORD.finditer(text):
        if word[0].isascii() or not _HOMOGLYPH.search(word[0]):
            continue
        new = word[0].translate(table)
        latin = sum(script_of(letter) == "LATIN" for letter in word[0])
        around = text[max(word.start() - 20, 0) : word.start()] + text[word.end() : word.end() + 20]
        all_latin = all(
            script_of(c) == "LATIN" for c in new + around.translate(table) if c.isalpha()
        )
        if latin and all_latin and (2 * latin > len(new) or _likeliest([new], model.lexicon)):
            yield *word.span(), new


def lost_characters(text: str, model: Model) -> Iterator[Change]:
    """Restore the ligatures and accented letters that were lost as U+FFFD, where a word results."""
    if "\ufffd" not in text:
        return
    lost = [*LIGATURES, *(letter for letter in model.lexicon.alphabet if not letter.isascii())]
    for word in _LOSSY_WORD.finditer(text):
        parts = word[0].split("\ufffd")
        letters = "".join(parts)
        if not letters or not 0 < len(parts) - 1 <= MAX_LOST:
            continue
        case = UPPER if len(letters) > 1 and case_of(letters) == UPPER else LOWER
        options = [
            "".join(
                part + with_case(fill, case) for part, fill in zip(parts, (*fills, ""), strict=True)
            )
            for fills in product(lost, repeat=len(parts) - 1)
        ]
        # Beside a whole word it may be a lost quotation mark: not every "our" was "flour".
        if (new := _likeliest(options, model.lexicon)) and letters in parts and letters[1:]:
            whole, restored = model.lexicon.find([fold(letters), fold(new)])
            costs = model.lexicon.cost
            if model.lexicon.trust[whole] and costs[whole] + LOST_MARK_COST < costs[restored]:
                continue
        if new:
            yield *word.span(), new


def _likeliest(options: list[str], lexicon: Lexicon, trust: int = LISTED_RARE) -> str | None:
    """Choose the commonest of the options that are words with at least this trust."""
    numbers = lexicon.find([fold(option) for option in options])
    costs = np.where(lexicon.trust[numbers] >= trust, lexicon.cost[numbers], np.inf)
    return options[costs.argmin()] if np.isfinite(costs).any() else None
