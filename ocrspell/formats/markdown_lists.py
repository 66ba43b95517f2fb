"""Write consecutive list items, each indented under the item that holds it."""

import re
from collections.abc import Iterable, Iterator

from ocrspell.common.markers import BULLET, BULLETS
from ocrspell.formats.markdown_text import escaped_lines

_NUMBERED = re.compile(r"(0|[1-9]\d{0,8})([.)]) +(?=\S)")


def list_pieces(items: Iterable[tuple[int, str]]) -> Iterator[str]:
    """Each item is its depth, from 1, and its text with the marker that was printed."""
    markers: list[str] = []  # of the open items, from the outermost
    for level, printed in items:
        depth = min(max(level - 1, 0), len(markers))
        before = markers[depth] if depth < len(markers) else ""
        marker, text = _marked(printed, before)
        # Only a list that counts from 1 may start right under a line of text.
        needs_gap = bool(markers) and marker[:-1] not in ("", "1") and before[-1:] != marker[-1]
        markers[depth:] = [marker]
        indent = " " * sum(len(outer) + 1 for outer in markers[:-1])
        text = escaped_lines(text).replace("\n", "\n" + indent + " " * (len(marker) + 1))
        yield "\n" * needs_gap + f"{indent}{marker} {text}\n"


def _marked(text: str, before: str) -> tuple[str, str]:
    """An item's marker and its text. A number that a renderer would count otherwise stays text."""
    if numbered := _NUMBERED.match(text):
        number, stop = numbered.groups()
        if before[-1:] != stop or int(before[:-1]) + 1 == int(number):
            return number + stop, text[numbered.end() :]
    first, _, rest = text.partition(" ")
    if rest and BULLET.fullmatch(first):
        return "-", rest
    return "-", re.sub(rf"^[{BULLETS}](?=\w)", "", text)
