"""Tell headings from other passages, and rank them."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ocrspell.structure.evidence import Sign, graded, total
from ocrspell.structure.passages import Passage
from ocrspell.structure.patterns import SECTION_NUMBER, is_title_case, is_unfinished
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import is_inside, overlap
from ocrspell.structure.style import BOLD, LARGER, SMALLER

NEEDED = 2.5  # points of evidence
MOST_LINES, MOST_WORDS = 6, 30
LEVEL_SIZES = (1.55, 1.25)  # the least size of the levels 1 and 2, times the body's
SAME_SIZE = 1.1
FAR = 9.0  # in ems; the gap to a passage that is not in the same column
_FORMULA_OR_LINK = re.compile("[=@]|://")
_AUTHORS = re.compile(r"[A-Z][\w.]+ [\w. ]+(?:, (?:and )?[A-Z][\w.]+ [\w.*∗† ]+){2}")
_WORD = re.compile(r"[^\W\d_]{3}")


def is_heading(
    passage: Passage, before: Passage | None, after: Passage | None, sheet: Sheet
) -> bool:
    text = passage.text
    words, letters = text.count(" ") + 1, sum(map(str.isalpha, text))
    is_sideways = passage.first.line in sheet.sideways
    if len(passage.lines) > MOST_LINES or words > MOST_WORDS or is_sideways:
        return False
    if not _WORD.search(text) or 2 * letters < len(text) - words - 4:
        return False
    signs = (*_type(passage, after), *_place(passage, before, after, sheet), *_wording(passage))
    return total(*signs) >= NEEDED


def _type(passage: Passage, after: Passage | None) -> Sequence[Sign]:
    """It must stand out from the page's body, and from the prose that follows it."""
    size, weight = passage.size, passage.weight
    if after and len(after.lines) > 2:
        size, weight = size / max(after.size, 1), weight / max(after.weight, 1)
    is_capitals = all(line.is_capitals for line in passage.lines)
    return (
        graded(weight, (1.1 * BOLD, 3.0), (BOLD, 2.0), (1.1, 0.75)),
        graded(size, (1.6, 5.0), (1.3, 3.5), (LARGER, 2.25), (1.07, 1.0)),
        (1.5, is_capitals),
        (1.25, all(line.is_italic for line in passage.lines)),
        (-1.0, size < SMALLER and not is_capitals),
    )


def _place(
    passage: Passage, before: Passage | None, after: Passage | None, sheet: Sheet
) -> Sequence[Sign]:
    above, below = _gap(before, passage), _gap(passage, after)
    is_plain = passage.weight < BOLD and passage.size < LARGER
    gaps = (b.left - a.right for a, b in pairwise(passage.first.words[1:]))
    signs: list[Sign] = [
        (-1.0, above < 0.4 and is_plain),
        (-2.5, max(gaps, default=0) > 2.5 * passage.first.em),
        (-2.0, any(is_inside(passage.first, picture) for picture in sheet.pictures)),
    ]
    if after and below < 4:
        is_prose = max(len(line.text) for line in after.lines) > 28
        is_shorter = passage.first.width < 0.85 * (after.area.right - after.area.left)
        signs += (1.0, is_prose), (0.5, is_prose and is_shorter and above > below + 0.2)
        signs.append((-1.5, after.text[0].islower() and below < 1 and passage.size < LARGER))
    return signs


def _wording(passage: Passage) -> Sequence[Sign]:
    text, words = passage.text, passage.text.split()
    return (
        (1.25, SECTION_NUMBER.match(text)),
        (0.5, is_title_case(text)),
        (-1.0, text[-1] in ".!" and len(words) > 3),
        (-0.75, re.search(r":$|: .*\d", text)),
        (-2.0, text[0].islower()),
        (-2.5, is_unfinished(text)),
        (-3.0, _FORMULA_OR_LINK.search(text) or _AUTHORS.match(text)),
        (-0.75 * max(len(passage.lines) - 2, 0), passage.size < 1.4),
        (-0.5, len(words) > 12),
    )


def _gap(upper: Passage | None, lower: Passage | None) -> float:
    """The blank between two passages, in the smaller one's ems."""
    if upper is None or lower is None or overlap(upper.area, lower.area) < 0:
        return FAR
    blank = lower.first.baseline - lower.first.em - upper.last.baseline
    gap = blank / min(upper.last.em, lower.first.em)
    return gap if gap > -1 else FAR


def rank(headings: Sequence[Passage]) -> None:
    """Sets their levels. These follow from size and numbering, so that pages agree unseen."""
    level, size = 0, float("inf")
    for heading in sorted(headings, key=lambda each: -each.size):
        if heading.size * SAME_SIZE < size:
            size = heading.size
            level = max(1 + sum(size < least for least in LEVEL_SIZES), level + 1)
        heading.level = min(level, 6)
        if number := SECTION_NUMBER.match(heading.text):
            depth = number[1].count(".")
            heading.level = min(depth + 2, 6) if depth or level > 1 else 1
