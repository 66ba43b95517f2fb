"""Find what may be a speck: dirt or a column rule that was read as a token of its own."""

from typing import NamedTuple

from ocrspell.correction.text.patterns import lazy

SHORTEST_LINE = 12  # characters: in a shorter line, a lone letter is as likely a label
# Any other capital may be an initial or a label, any other figure a number, and v "versus".
_SPECK = lazy(
    r"(?![A-Z]\w?\.|J\s*[A-Z]|v\s+[A-Z]|[A-HK-Z]\s)(?:1|[^\w\s]{1,3}|[^\w\s]?[^\W\d]{1,2}[^\w\s]?)(?!\S)"
)


class Speck(NamedTuple):
    end: int
    opens_line: bool
    ends_line: bool


def speck_at(text: str, start: int) -> Speck | None:
    """Find the short token that starts here, if it stands one space from the words of a line."""
    if not (match := _SPECK.match(text, start)):
        return None
    above, below = text[max(start - 100, 0) : start], text[match.end() : match.end() + 100]
    *lines_above, before = above.rpartition("\f")[2].split("\n")
    after, *lines_below = below.partition("\f")[0].split("\n")
    before, after = before.lstrip(" "), after.rstrip(" \r")
    if not (before and after or lines_above or any(lines_below)):
        return None  # a lone line has no column beside it, and may well end in a label
    spaced = all(
        not side or (side[0] == " " and side[1:2].strip()) for side in (before[::-1], after)
    )
    exclamation = before and match[0] == "!"  # which French sets after a space
    if spaced and not exclamation and len(before) + len(after) >= SHORTEST_LINE:
        return Speck(match.end(), not before, not after)
    return None
