"""Cut a page's lines into phrases: the runs of words that no wide gap or rule parts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from ocrspell.common.markers import BULLETS
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Span, joined

WIDEST_SPACE, WIDEST_STRETCHED = 0.72, 2.0  # in ems
WIDEST_IN_SPACES = 1.8  # of the page's usual space, which is wider in typewriting
# These belong to the next word, however far away it is.
_PREFIX = re.compile(rf"[{BULLETS}$€£¥±<>≤≥=]")
_SUFFIX = re.compile(r"[%±=)]|\*+")
LEADER = re.compile(r"[.·…_]+")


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
    widest = max(widest, _stretched_space(line))
    runs = [[line.words[0]]]
    for a, b in pairwise(line.words):
        gap = max(b.left - a.right, a.left - b.right) / line.em
        ruled = any(a.right - 0.3 * a.em < at < b.left + 0.3 * a.em for at in rules) and gap > 0.15
        bound = _PREFIX.fullmatch(a.text) or (_SUFFIX.fullmatch(b.text) and gap < 1.2)
        ends_leader = len(runs[-1]) > 2 and _is_leader(runs[-1][-3:]) and not _is_leader([b])
        if ruled or ends_leader or (gap > widest and not (bound and gap < 6)):
            runs.append([b])
        else:
            runs[-1].append(b)
    yield from map(joined, runs) if runs[1:] else [line]


def _stretched_space(line: Span) -> float:
    """The widest space of a line of prose that is justified, so that all its spaces are alike."""
    gaps = [(b.left - a.right) / line.em for a, b in pairwise(line.words)]
    is_prose = 2 * sum(word.text.islower() for word in line.words) > len(line.words)
    is_even = len(gaps) > 1 and max(gaps) < min(1.4 * min(gaps), WIDEST_STRETCHED)
    return max(gaps) if is_prose and is_even else 0


def _is_leader(words: Sequence[Span]) -> bool:
    return all(LEADER.fullmatch(word.text) for word in words)
