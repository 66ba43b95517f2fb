"""Cut a page's lines into phrases: the runs of words that no wide gap or rule parts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from ocrspell.common.markers import BULLETS
from ocrspell.structure.patterns import is_number
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Span, joined

WIDEST_SPACE, WIDEST_STRETCHED = 0.72, 2.0  # in ems
WIDEST_IN_SPACES = 1.8  # of the page's usual space, which is wider in typewriting
_BOUND = (
    (re.compile(r"[$€£¥] [^$€£¥]+"), 7.0),
    (re.compile(rf"[{BULLETS}] \w\S*|[±<>≤≥=] \S+"), 2.5),
    (re.compile(r"\S+ (?:[%±=)]|\*+)"), 1.2),
)


def phrases_of(sheet: Sheet) -> list[Span]:
    gaps = [(b.left - a.right) / a.em for line in sheet.lines for a, b in pairwise(line.words)]
    spaces = [gap for gap in gaps if 0 < gap < 1]
    widest = max(WIDEST_SPACE, WIDEST_IN_SPACES * median(spaces or [0]))
    return [phrase for line in sheet.lines for phrase in _cut(line, widest, sheet)]


def _cut(line: Span, widest: float, sheet: Sheet) -> Iterator[Span]:
    if line.line in sheet.sideways:
        yield replace(line, baseline=line.bottom, em=sheet.em, word=None, parts=line.words)
        return
    rules = [r.at for r in sheet.vertical if r.start < line.top + 1 and line.baseline < r.end]
    widest, slack = max(widest, _stretched_space(line)), 0.3 * line.em
    runs = [[line.words[0]]]
    for a, b in pairwise(line.words):
        gap = max(b.left - a.right, a.left - b.right) / line.em
        is_ruled = gap > 0.15 and any(a.right - slack < at < b.left + slack for at in rules)
        is_wide = gap > widest and gap > _reach(a, b)
        starts_sum = b.text == "$" and b is not line.words[-1] and is_number(a.text)
        if is_ruled or is_wide or starts_sum or _ends_leader(runs[-1], b):
            runs.append([])
        runs[-1].append(b)
    yield from map(joined, runs) if runs[1:] else [line]


def _reach(a: Span, b: Span) -> float:
    """The gap, in ems, over which a sign still belongs to the word beside it."""
    pair = f"{a.text} {b.text}"
    return next((reach for pattern, reach in _BOUND if pattern.fullmatch(pair)), 0)


def _stretched_space(line: Span) -> float:
    """The widest space of a line of prose that is justified, so that all its spaces are alike."""
    gaps = [(b.left - a.right) / line.em for a, b in pairwise(line.words)]
    is_prose = 2 * sum(word.text.islower() for word in line.words) > len(line.words)
    is_even = len(gaps) > 1 and max(gaps) < min(1.4 * min(gaps), WIDEST_STRETCHED)
    return max(gaps) if is_prose and is_even else 0


def _ends_leader(run: Sequence[Span], word: Span) -> bool:
    """Whether the word is the first after a row of dots."""
    are_dots = [not each.text.strip(".·…_") for each in (*run[-3:], word)]
    return are_dots == [True, True, True, False]
