"""Join the words that are hyphenated over a line end, as edits on top of the corrections."""

import re
from bisect import bisect_left

from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.correction.lexicon import LISTED, Lexicon
from ocrspell.correction.normalize.view import Prose
from ocrspell.correction.text.letters import ALPHANUMERIC, LINE_END_HYPHEN, fold
from ocrspell.correction.text.symbols import UNKNOWN

_HALF = rf"{ALPHANUMERIC}{{1,40}}"
_BROKEN = re.compile(
    rf"(?<!{ALPHANUMERIC})({_HALF})({LINE_END_HYPHEN.pattern})({_HALF})(\S{{0,60}})([ "
    r"\t]*)(?=([\r\n]?))"
)
_REST = re.compile(r"\S{0,100}[ \t]*")


def dehyphenate(text: str, edits: list[Edit], lexicon: Lexicon, prose: Prose) -> list[Edit]:
    """The whole word stays on the first line, and the line end moves behind it."""
    spans = [(edit.start, edit.end) for edit in edits]
    spans += [match.span() for match in _BROKEN.finditer(text) if prose.shows(match.start())]
    spans += [_with_rest(text, edit) for edit in edits if LINE_END_HYPHEN.search(edit.replacement)]
    starts, result = [edit.start for edit in edits], []
    for start, end in _merged(spans):
        inside = edits[bisect_left(starts, start) : bisect_left(starts, end)]
        corrected = apply_edits(text[start:end], [edit.shifted(-start) for edit in inside])
        following = text[end : end + 1] or "\n"
        joined = _BROKEN.sub(
            lambda match: _join(match, lexicon), corrected + following * following.isspace()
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


def _join(match: re.Match[str], lexicon: Lexicon) -> str:
    head, hyphen, tail, rest, spaces, line_ends_anyway = match.groups()
    whole, *halves = lexicon.find([fold(head + tail), fold(head), fold(tail)])
    compound = (whole == UNKNOWN or lexicon.trust[whole] < LISTED) and all(
        lexicon.trust[halves] == LISTED
    )
    named = tail[0].isupper() and not head.isupper() and whole == UNKNOWN
    word = head + "-" * bool(compound or named) + tail + rest
    line_end = hyphen[1:].lstrip(" \t")
    return word + (spaces if line_ends_anyway or not line_end else line_end)
