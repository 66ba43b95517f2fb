"""Propagate a fix: which words match, and what a fix to one of them means for another."""

import re
from typing import NamedTuple

from ocrspell.correction.text.letters import CAPITAL, LOWER, UPPER, case_of, with_case

_PARTS = re.compile(r"([\W_]*)(.*?)([\W_]*)", re.S)


def parts(word: str) -> tuple[str, str, str]:
    """The punctuation before it, its core, and the punctuation after it."""
    match = _PARTS.fullmatch(word)
    assert match
    return match[1], match[2], match[3]


def key_of(raw: str) -> str:
    """Matching words were read the same, but for capitals and the punctuation around them."""
    return parts(raw)[1].lower() or raw


class Rule(NamedTuple):
    """A word that was read as `raw`, and stood as `was`, has been settled as `fix`."""

    raw: str
    was: str
    fix: str
    # Then it changes no text: that one "he" was rightly made "be" says nothing about the others.
    accepts: bool = False

    def applied(self, raw: str, text: str, settled: str | None) -> str | None:
        """The fix for a matching word, or None. A word that was settled otherwise stays so."""
        if not raw or not self.raw:
            return None
        if self.accepts:
            return text if settled is None and key_of(text) == key_of(self.fix) else None
        if settled is not None:
            return _carried(self.was, self.fix, settled)
        # Its own marks may have been mended already.
        mended = raw != self.raw and key_of(text) == key_of(raw)
        return _carried(self.raw, self.fix, text if mended else raw)


def _carried(wrong: str, right: str, word: str) -> str | None:
    """What `word` becomes if `wrong` becomes `right`."""
    if word == wrong:
        return right
    (before, old, after), (new_before, new, new_after) = parts(wrong), parts(right)
    own_before, own, own_after = parts(word)
    if not new or own.lower() != old.lower():
        return None
    if (before, after) != (new_before, new_after):
        # A mark that was a letter, as in "|ike", has to be in the other word too.
        if old == new or not (own_before.endswith(before) and own_after.startswith(after)):
            return None
        own_before = own_before.removesuffix(before) + new_before
        own_after = new_after + own_after.removeprefix(after)
    core = _in_case_of(own, old, new)
    return None if core is None else own_before + core + own_after


def _in_case_of(own: str, old: str, new: str) -> str | None:
    if own == old:
        return new
    if new == old:
        return own
    if new.lower() == old.lower():  # the fix is about capitals, and this word has others
        return None
    if case_of(own) in (CAPITAL, UPPER):
        return with_case(new.lower() if case_of(old) == UPPER else new, case_of(own))
    return new.lower() if case_of(own) == LOWER and case_of(new) == case_of(old) else new
