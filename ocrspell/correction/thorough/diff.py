"""Cut a hypothesis into the smallest replacements that can be made on their own."""

import re
from collections.abc import Iterator, Sequence

from ocrspell.common.strings import shared_ends
from ocrspell.correction.normalize.typography import FOR_THE_MODEL, LINE
from ocrspell.correction.thorough.draft import Piece
from ocrspell.correction.thorough.window import WORD, Replacement

_TOKEN = re.compile(rf"{WORD.pattern}|.", re.DOTALL)


def changes_of(read: str, pieces: Sequence[Piece]) -> Iterator[Replacement]:
    """List what the pieces change. Pieces that share a word of what was read are one change."""
    start, text = pieces[0].start, ""
    for piece in pieces:
        text += piece.text
        around = read[piece.end - 1 : piece.end + 2]
        if piece.changes is not None and start == piece.start:
            yield from piece.changes
        elif (word := WORD.match(around)) and word.end() > 1 and piece is not pieces[-1]:
            continue
        elif change := _trimmed(read, start, piece.end, text):
            yield change
        start, text = piece.end, ""


def _trimmed(read: str, start: int, end: int, text: str) -> Replacement | None:
    """Make a replacement without the words and marks at its ends that stay the same."""
    old, new = _TOKEN.findall(read[start:end].translate(FOR_THE_MODEL)), _TOKEN.findall(text)
    if old == new:
        return None
    if not new and read[start] == LINE:  # a speck leaves the line end, and takes the space after it
        return Replacement(start + 1, end + 1, "")
    while old[1:] and old[:1] == new[:1]:
        start += len(old.pop(0))
        del new[0]
    while old[1:] and old[-1:] == new[-1:]:
        end -= len(old.pop())
        del new[-1]
    return Replacement(start, end, "".join(new))


def effect(read: str, change: Replacement) -> tuple[int, int, str]:
    """Give a key that is equal for replacements that result in the same text."""
    after = read[change.end : change.end + 4]
    old = (read[change.start : change.end] + after).translate(FOR_THE_MODEL)
    new = change.new + after.translate(FOR_THE_MODEL)
    head, tail = shared_ends(old, new)
    return change.start + head, len(old) - head - tail, new[head : len(new) - tail]
