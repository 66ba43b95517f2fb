"""Give each passage of a page's body its kind."""

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from statistics import fmean

from ocrspell.structure import headings, lists
from ocrspell.structure.passages import Passage
from ocrspell.structure.patterns import CAPTION, CODE, NOTE_MARK
from ocrspell.structure.rules import between
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Span, overlap
from ocrspell.structure.style import LARGER, SMALLER, is_monospaced

LEAST_CODE = 0.4  # the share of a passage's lines with the signs of code
NOTES_START = 0.5  # of the page's height
NOTE_SIZE = SMALLER + 0.04


def set_kinds(passages: Sequence[Passage], items: Mapping[Span, float], sheet: Sheet) -> None:
    """`items` are the first lines of list items, with the places where their texts start."""
    _mark_code(passages)
    _mark_footnotes(passages, sheet)
    for i, passage in enumerate(passages):
        before, after = (passages[j] if 0 <= j < len(passages) else None for j in (i - 1, i + 1))
        if passage.kind != "paragraph":
            continue
        if _is_caption(passage, before):
            passage.kind = "caption"
        elif _could_head(passage, items) and headings.is_heading(passage, before, after, sheet):
            passage.kind = "heading"
        elif passage.first in items:
            passage.kind = "list_item"
    headings.rank([passage for passage in passages if passage.kind == "heading"])
    for is_list, group in groupby(passages, lambda passage: passage.kind == "list_item"):
        run = list(group) if is_list else []
        for item, depth in zip(run, lists.depths([each.first for each in run], items), strict=True):
            item.level = depth


def _is_caption(passage: Passage, before: Passage | None) -> bool:
    """It starts with a label such as "Table 2", unless a sentence runs on, or it follows one."""
    is_labelled = bool(CAPTION.match(passage.text))
    if before is None:
        return is_labelled
    pitch = (passage.first.baseline - before.last.baseline) / passage.first.em
    if before.kind == "caption" and before.text.count(" ") < 2 and 0 < pitch < 2.5:
        return True
    runs_on = before.text[-1].islower() and len(before.last.text) > 30 and 0 < pitch < 1.45
    return is_labelled and not runs_on


def _could_head(passage: Passage, items: Mapping[Span, float]) -> bool:
    """Of the passages with a list's marker, only a numbered one in type of its own could."""
    first = passage.lines[0]
    stands_out = first.is_bold or first.is_capitals or first.is_italic or passage.size > LARGER
    return passage.first not in items or (stands_out and lists.is_numbered(passage.first))


def _mark_code(passages: Sequence[Passage]) -> None:
    """Monospaced passages among others are code. On a typewritten page they must look like it."""
    fixed = [each for each in passages if is_monospaced([line.span for line in each.lines])]
    prose = [each for each in passages if len(each.text) > 60 and each not in fixed]
    is_typewritten = 2 * sum(len(each.text) for each in fixed) > sum(len(p.text) for p in prose)
    for passage in fixed:
        signs = fmean(bool(CODE.search(line.text)) for line in passage.lines)
        stands_out = len(passage.text) > 24 and not (passage.text.isupper() or is_typewritten)
        if signs > LEAST_CODE or stands_out:
            passage.kind = "code"
    # A line of a word or two, such as a closing brace, does not show its pitch.
    for code, passage in (*pairwise(passages), *pairwise(reversed(passages))):
        is_scrap = max(len(line.span.words) for line in passage.lines) < 4
        if code.kind == "code" and is_scrap and CODE.search(passage.text):
            passage.kind = "code"


def _mark_footnotes(passages: Sequence[Passage], sheet: Sheet) -> None:
    """Small type at the foot of a column, from a reference mark or a short rule on."""
    for before, passage in pairwise(passages):
        left, top, _, _ = area = passage.area
        if passage.size > NOTE_SIZE or top < NOTES_START * sheet.height:
            continue
        below = (each for each in passages if each.area.top > top and overlap(each.area, area) > 0)
        if CAPTION.match(passage.text) or any(
            p.size > 1 - 0.02 and len(p.text) > 20 for p in below
        ):
            continue
        is_under_prose = before.size > NOTE_SIZE and len(before.lines) > 1
        rules = between(sheet.horizontal, top - 2 * sheet.em, top)
        if (
            any(sheet.is_footnote_rule(rule, left) for rule in rules)
            or (before.kind == "footnote" and before.area.top < top)
            or (NOTE_MARK.match(passage.text) and len(passage.text) > 12 and is_under_prose)
        ):
            passage.kind = "footnote"
