"""Find the lines that start list items, and how deep each item lies."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.common.markers import BULLET, BULLETS, CLAUSE_NUMBER, ENUMERATOR
from ocrspell.structure.sheet import Sheet, crop
from ocrspell.structure.spans import Span
from ocrspell.structure.style import StyledLine

DASHES = ("-", "–", "—")
_PRINTED_BULLET = re.compile(f"(?!\ufffd)[{BULLETS}]")  # an unmapped glyph may be any symbol
REACH = 3.2  # in ems; a bullet lies no further before its text


def item_starts(lines: Sequence[StyledLine], sheet: Sheet) -> dict[Span, float]:
    """The first line of each item, with the place where the text starts after its marker."""
    starts: dict[Span, float] = {}
    dashes = DASHES if _has_dialogue(lines) else ()
    for i, line in enumerate(lines):
        span, (marker, *rest) = line.span, line.span.words
        before = lines[i - 1].span if i and lines[i - 1].block == line.block else None
        if re.match(f"[{BULLETS}]", marker.text) and len(span.text) > 2:
            starts[span] = rest[0].left if len(marker.text) == 1 else marker.left + span.em / 2
        elif rest and (BULLET.fullmatch(marker.text) or is_numbered(span)):
            if marker.text not in dashes and _is_marker(span, before, before in starts):
                starts[span] = rest[0].left
        elif not _runs_on(before, span) and _has_unread_bullet(span, sheet):
            starts[span] = span.left
    return _without_lone_doubts(starts)


def _has_dialogue(lines: Sequence[StyledLine]) -> bool:
    """Whether dashes open indented paragraphs, as they do for speech in many languages."""
    return any(
        a.text[0] in DASHES and a.block == b.block and b.span.left < a.span.left - a.span.em / 2
        for a, b in pairwise(lines)
    )


def is_numbered(line: Span) -> bool:
    marker, _, rest = line.text.partition(" ")
    is_clause = CLAUSE_NUMBER.fullmatch(marker) and rest[:1].isupper()
    return bool(is_clause or ENUMERATOR.fullmatch(marker))


def _is_marker(line: Span, before: Span | None, follows_item: bool) -> bool:
    """Whether its first word is one, and not a number, an initial or a dash inside a sentence.

    `before` is the line above it in the same paragraph, if there is one.
    """
    marker, first = line.words[:2]
    is_set_off = first.left - marker.right > 0.55 * line.em
    if re.fullmatch(r"o|[A-Z]\.", marker.text):
        return is_set_off
    if before is None or follows_item or is_set_off or line.left < before.left - 0.6 * line.em:
        return True
    shortfall = (line.right - before.right) / line.em  # of the line before, against this one
    return before.text[-1] in ":;—" or shortfall > 2 or (before.text[-1] == "." and shortfall < -2)


def _runs_on(before: Span | None, line: Span) -> bool:
    """Whether a sentence goes on from a line of the same length into this one."""
    if before is None or abs(before.right - line.right) > 2 * line.em:
        return False
    return line.text[0].islower() and before.text.rstrip("-")[-1:].isalpha()


def _has_unread_bullet(line: Span, sheet: Sheet) -> bool:
    """Whether a lone dot, square or dash stands before the line; readers often pass over those."""
    em, top = line.em, max(line.baseline - 0.85 * line.em, 0)
    patch = crop(sheet.grey, line.left - REACH * em, top, line.left - 0.15 * em, top + 1.1 * em)
    if patch.size < 20 or (lightest := int(patch.max())) - (darkest := int(patch.min())) < 50:
        return False
    ink = patch < (lightest + darkest) / 2
    rows, columns = runs(ink.max(1)), runs(ink.max(0))
    if len(rows) != 1 or len(columns) != 1 or ink[0].any() or ink[-1].any() or ink[:, 0].any():
        return False
    height, width = float(np.ptp(rows)), float(np.ptp(columns))
    is_dot = max(height, width) <= 1.4 * min(height, width) + 1 and 0.17 < height / em < 0.62
    is_dash = height < 0.2 * em and 0.3 < width / em < 0.8
    return (is_dot or is_dash) and abs(int(top) + rows.mean() - line.middle) < 0.22 * em


def _without_lone_doubts(starts: dict[Span, float]) -> dict[Span, float]:
    """A speck, a dash or a decimal number starts an item only if another lines up with it."""

    def is_sure(line: Span) -> bool:
        if _PRINTED_BULLET.match(line.text) or ENUMERATOR.fullmatch(line.words[0].text):
            return True
        return sum(abs(start - starts[line]) < line.em / 2 for start in starts.values()) > 1

    return {line: start for line, start in starts.items() if is_sure(line)}


def depths(items: Sequence[Span], starts: Mapping[Span, float]) -> list[int]:
    """For the first lines of consecutive items, their depths from 1."""
    open_items: list[float] = []
    found = []
    for i, item in enumerate(items):
        if i and item.baseline < items[i - 1].baseline:  # the list goes on in another column
            open_items = [at + starts[item] - open_items[-1] for at in open_items]
        while open_items and open_items[-1] > starts[item] - 0.8 * item.em:
            open_items.pop()
        open_items.append(starts[item])
        found.append(len(open_items))
    return found
