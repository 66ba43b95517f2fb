"""Join the words that are hyphenated over a line end, as edits on top of the corrections."""

import re
from bisect import bisect_left
from functools import partial

from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.correction.languages.codes import DEFAULT, has_model
from ocrspell.correction.lexicon import LISTED, Lexicon
from ocrspell.correction.loading import open_model
from ocrspell.correction.normalize.view import View
from ocrspell.correction.text.letters import ALPHANUMERIC, LINE_END_HYPHEN, fold
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.symbols import UNKNOWN
from ocrspell.correction.vocabulary import RARE

_HALF = rf"{ALPHANUMERIC}{{1,40}}"
_BROKEN = lazy(
    rf"(?<!{ALPHANUMERIC})({_HALF})({LINE_END_HYPHEN.pattern})({_HALF})(\S{{0,60}})([ "
    r"\t]*)(?=([\r\n]?))"
)
# What may follow a suspended hyphen, as in "pre- and post-war".
_CONJUNCTIONS = frozenset(
    "and or nor to und oder bis sowie bzw als noch et ou y o e i lub oraz albo και ή en".split()
)
_REST = lazy(r"\S{0,100}[ \t]*")


def dehyphenate(text: str, edits: list[Edit], lexicon: Lexicon, prose: View) -> list[Edit]:
    """Add the joins to the edits. A whole word stays on the first of its two lines."""
    spans = [(edit.start, edit.end) for edit in edits]
    spans += [match.span() for match in _BROKEN.finditer(text) if prose.shows(match.start())]
    spans += [_with_rest(text, edit) for edit in edits if LINE_END_HYPHEN.search(edit.replacement)]
    starts, result = [edit.start for edit in edits], []
    for start, end in _merged(spans):
        inside = edits[bisect_left(starts, start) : bisect_left(starts, end)]
        corrected = apply_edits(text[start:end], [edit.shifted(-start) for edit in inside])
        following = text[end : end + 1] or "\n"
        line = re.split(r"[\r\n\f]", text[end : end + 100])[0]
        joined = _BROKEN.sub(
            partial(_join, lexicon, line), corrected + following * following.isspace()
        )
        joined = joined[: len(joined) - following.isspace()]
        if joined == corrected:
            result += inside
        else:
            confidence = min((edit.confidence for edit in inside), default=1.0)
            result.append(Edit(start, end, text[start:end], joined, confidence))
    return result


def _with_rest(text: str, edit: Edit) -> tuple[int, int]:
    rest = _REST.match(text, edit.end)
    return edit.start, rest.end() if rest else edit.end


def _merged(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if merged and start < merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _join(lexicon: Lexicon, rest_of_line: str, match: re.Match[str]) -> str:
    head, hyphen, tail, rest, spaces, line_ends_anyway = match.groups()
    whole = lexicon.find([fold(head + tail)])[0]
    is_word = whole != UNKNOWN and lexicon.trust[whole] == LISTED
    # Some conjunctions end words too, as in "col-or": a hyphenated word must follow them then.
    parallel = re.match(r"\s*\w+-\w", rest_of_line) and lexicon.cost[whole] > RARE
    suspended = tail in _CONJUNCTIONS and not rest and (not is_word or parallel)
    if suspended or _is_running_head(head, tail + rest + spaces + rest_of_line, is_word):
        return match[0]
    word = head + "-" * _keeps_hyphen(head, tail, lexicon) + tail + rest
    line_end = hyphen[1:].lstrip(" \t")
    return word + (spaces if line_ends_anyway or not line_end else line_end)


def _is_running_head(head: str, line: str, completes_word: bool) -> bool:
    """Tell whether the line after a word's first half is a page's head, and not its second half."""
    if line.isupper():
        return not head.isupper() or not completes_word and bool(re.search(r"\s\d+\s*$", line))
    numbered = re.fullmatch(r"(?:[A-Z]\S*\s+)(?:\S+\s+){0,7}\d+\s*", line)
    return bool(numbered) and head.islower() and not completes_word


def keeps_hyphen(head: str, tail: str, lang: str) -> bool:
    """Tell whether a hyphen at a line end belongs to its word, as in "well-known"."""
    lexicon = open_model(lang if has_model(lang) else DEFAULT).lexicon
    return _keeps_hyphen(head, re.split(r"\W", tail)[0] or tail, lexicon)


def _keeps_hyphen(head: str, tail: str, lexicon: Lexicon) -> bool:
    whole, *halves = lexicon.find([fold(head + tail), fold(head), fold(tail)])
    compound = lexicon.trust[whole] < LISTED and all(lexicon.trust[halves] == LISTED)
    named = tail[0].isupper() and not head.isupper() and whole == UNKNOWN
    return bool(compound or named)
