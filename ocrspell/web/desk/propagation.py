"""Propagate a fix: which words match, and what a fix to one of them means for another."""

import re
from os.path import commonprefix
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ocrspell.correction.text.letters import CAPITAL, LOWER, UPPER, case_of, with_case

_PARTS = re.compile(r"([\W_]*)(.*?)([\W_]*)", re.S)
_NEVER_LETTERS = (".", ",")
SHORTEST_IN_ANY_CASE = 3  # letters; shorter words in another case are other words: "lt", "Lt"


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

    def applied(self, raw: str, text: str, settled: str | None, doubted: bool = True) -> str | None:
        """The fix for a matching word, or None. A word that was settled otherwise stays so."""
        if not raw or not self.raw:
            return None
        if self.accepts:
            return text if settled is None and key_of(text) == key_of(self.fix) else None
        if settled is not None:
            return _carried(self.was, self.fix, settled, doubted)
        # Its own marks may have been mended already.
        if key_of(text) == key_of(raw) and (raw, text) == (self.raw, self.was):
            return _carried(self.was, self.fix, text, doubted)
        mended = raw != self.raw and key_of(text) == key_of(raw)
        return _carried(self.raw, self.fix, text if mended else raw, doubted)


def _carried(wrong: str, right: str, word: str, doubted: bool) -> str | None:
    """What `word` becomes if `wrong` becomes `right`."""
    (before, old, after), (new_before, new, new_after) = parts(wrong), parts(right)
    own_before, own, own_after = parts(word)
    if not (old and new) or (old == new and wrong != right):  # the fix is not about letters
        return right if word == wrong else None
    if own.lower() != old.lower():
        return None
    head = _leading_marks(before, new_before, own_before, old, new)
    tail = _leading_marks(*(part[::-1] for part in (after, new_after, own_after, old, new)))
    core = _in_case_of(own, old, new, doubted)
    return None if head is None or core is None or tail is None else head + core + tail[::-1]


def _leading_marks(was: str, now: str, own: str, old: str, new: str) -> str | None:
    """The marks before another word. One that was merely typed over with the word stays there."""
    shared = len(commonprefix([was, now]))
    lost, gained = was[shared:], now[shared:]
    if lost and not lost.endswith(_NEVER_LETTERS):
        with_mark, without = (Levenshtein.distance(start + old, new) for start in (lost[-1], ""))
        if with_mark <= without:  # it was a letter, as in "|ike", so the other word needs it too
            return own.removesuffix(lost) + gained if own.endswith(lost) else None
    return now if own == was and lost and gained else own


def _in_case_of(own: str, old: str, new: str, doubted: bool) -> str | None:
    """The fix in the other word's capitals, or None if it does not hold for those."""
    if own == old:
        return new
    if new == old:
        return own
    if len(old) == 1 or len(own) != len(old) or new.lower() == old.lower():
        return None
    edits = Levenshtein.editops(old, new)
    if any(e.tag == "replace" and _changes_kind(old[e.src_pos], new[e.dest_pos]) for e in edits):
        return None
    # Letters in another case have other shapes, so they need not have been misread too.
    same_shapes = all(own[e.src_pos] == old[e.src_pos] for e in edits if e.tag != "insert")
    if not same_shapes and not (doubted and len(old) >= SHORTEST_IN_ANY_CASE):
        return None
    if case_of(own) in (CAPITAL, UPPER):
        return with_case(new.lower() if case_of(old) == UPPER else new, case_of(own))
    return new.lower() if case_of(own) == LOWER and case_of(new) == case_of(old) else new


def _changes_kind(old: str, new: str) -> bool:
    """Whether a letter becomes a digit, a mark, or a letter of the other case."""
    return old.isalpha() and (not new.isalpha() or old.isupper() != new.isupper())
