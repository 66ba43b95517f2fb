"""Cut text into the sections that are corrected on their own.

The cuts depend on the text alone, so a stream and a string give the same result.
"""

import re
from collections.abc import Iterable, Iterator

from ocrspell.correction.text.patterns import lazy

MAX_SECTION = 100_000
# Best first: after a blank line, after a line that ends no half word, between words.
_CUTS = [lazy(rf"(?s:.*){cut}") for cut in (r"\n\r?\n", r"[^-‐¬\s]\r?\n", r"\S\s")]
_LONGER_THAN_ANY_WORD = 300


def sections(pieces: Iterable[str]) -> Iterator[str]:
    """Cut a stream at each form feed, or at the best place before MAX_SECTION characters."""
    pending = ""
    for piece in pieces:
        text, start = pending + piece, 0
        while True:
            end = text.find("\f", start, start + MAX_SECTION) + 1
            if not end and len(text) - start <= MAX_SECTION:
                break
            if not end:
                latest = _before_open_fence(text, start, start + MAX_SECTION)
                end = _cut(text, start + MAX_SECTION // 2, latest)
            yield text[start:end]
            start = end
        pending = text[start:]
    if pending:
        yield pending


def _before_open_fence(text: str, start: int, latest: int) -> int:
    """Move a cut to before a block of code, whose closing fence would seem to open one."""
    if text.find("```", start, latest) < 0:
        return latest
    fences = [m.start() for m in re.finditer(r"(?m)^[ \t>]*```[^`\n]*`*$", text[start:latest])]
    inside = len(fences) % 2 and fences[-1] > MAX_SECTION * 3 // 4
    return start + fences[-1] if inside else latest


def _cut(text: str, earliest: int, latest: int) -> int:
    for pattern in _CUTS:
        if match := pattern.match(text, earliest, latest):
            return match.end()
    return latest - _LONGER_THAN_ANY_WORD  # so that neither part of the token looks like a word
