"""Find where a table's columns part, and give each phrase its columns."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.structure.rules import LevelRule, between
from ocrspell.structure.spans import Span, bounds, joined

Lines = Sequence[Sequence[Span]]
CROSSING_COST = 0.7  # against the vote of one gap; headings and notes span columns
# In ems. So wide a space parts two cells, if a column ends there.
NARROWEST_GAP, NARROWEST_BY_FIGURES = 0.45, 0.36
RULED_SHARE = 0.6  # of the lines, that must have a gap for it to part a ruled column
_FIGURES = re.compile(r"\W*\d[\d\W]*(?<=[\d%)*]) [^\w(]*\d[\d\W]*")
_THOUSANDS = re.compile(r"\W*\d{1,3} \d{3}\b")


class Separator(NamedTuple):
    """The free strip between two columns."""

    left: float
    right: float
    rules: Sequence[LevelRule] = ()

    @property
    def at(self) -> float:
        return (self.left + self.right) / 2


class Fragment(NamedTuple):
    """What one line of the table has in one cell."""

    span: Span
    first: int  # its first column and its last
    last: int

    @property
    def columns(self) -> range:
        return range(self.first, self.last + 1)


def find_separators(lines: Lines, vertical: Sequence[LevelRule]) -> list[Separator]:
    """Rules part columns. Then each gap in a line votes for a separator somewhere inside it, and
    the places with the most votes and the fewest phrases across them are taken in turn."""
    area = bounds(span for line in lines for span in line)
    start, width = int(area.left), int(area.right) - int(area.left) + 2
    separators = _ruled(lines, vertical)
    is_ruled = len(separators) > 1
    crossing, gaps = np.zeros(width), []
    for line in lines:
        for left, right, vote in _gaps(line):
            gaps.append((int(left) - start, int(right) + 1 - start, vote))
        for span in line:
            crossing[int(span.left) + 1 - start : int(span.right) - start] += 1
    taken = [separator.at - start for separator in separators]
    while gaps := [gap for gap in gaps if not any(gap[0] - 2 <= x <= gap[1] + 2 for x in taken)]:
        votes = np.zeros(width)
        for left, right, vote in gaps:
            votes[left:right] += vote
        gains = np.where(votes > 0, votes - CROSSING_COST * crossing, 0)
        if gains.max() < (max(RULED_SHARE * len(lines), 2.5) if is_ruled else 0.5):
            break
        best = runs(gains > gains.max() - 1e-6)
        left, right = best[np.diff(best).argmax()].tolist()
        separators.append(Separator(left + start, right - 1 + start))
        taken.append(separators[-1].at - start)
    return _without_empty_columns(sorted(separators), lines)


def _gaps(line: Sequence[Span]) -> Iterator[tuple[float, float, float]]:
    """Each with its vote. One inside a phrase also makes up for that phrase's crossing."""
    for a, b in pairwise(line):
        yield a.right, b.left, 1.0
    narrowest = min((b.left - a.right for a, b in pairwise(line)), default=0)
    for span in line:
        for a, b in pairwise(span.words):
            is_telling = 2.5 * (b.left - a.right) > narrowest or _are_figures(a, b)
            if is_telling and _could_part(a, b, span):
                yield a.right, b.left, CROSSING_COST + 0.15


def _could_part(a: Span, b: Span, phrase: Span) -> bool:
    """Whether the space between two words of a phrase could be the gap between two cells."""
    gap = (b.left - a.right) / a.em
    if gap < NARROWEST_BY_FIGURES or not all(any(map(str.isalnum, w.text)) for w in (a, b)):
        return False
    if _are_figures(a, b):
        return True
    spaces = [(y.left - x.right) / a.em for x, y in pairwise(phrase.words) if x is not a]
    return gap > max(NARROWEST_GAP, 1.4 * median(spaces or [0]))


def _are_figures(a: Span, b: Span) -> bool:
    """Whether they are two, and not the thousands of one."""
    pair = f"{a.text} {b.text}"
    return bool(_FIGURES.fullmatch(pair)) and not _THOUSANDS.match(pair)


def _ruled(lines: Lines, vertical: Sequence[LevelRule]) -> list[Separator]:
    """Rules that lie in line are one separator, if they pass more lines than run across them."""
    spans, em = [span for line in lines for span in line], lines[0][0].em
    area = bounds(spans)

    def passed(rules: Sequence[LevelRule]) -> int:
        return sum(any(rule.start < line[0].middle < rule.end for rule in rules) for line in lines)

    groups: list[list[LevelRule]] = []
    for rule in (each for each in between(vertical, area.left, area.right) if passed([each])):
        if not groups or rule.at - groups[-1][-1].at > 0.6 * em:
            groups.append([])
        groups[-1].append(rule)
    shortest, separators = min(2.2 * em, (area.bottom - area.top) / 2), []
    for group in groups:
        at = max(group, key=lambda rule: rule.length).at
        crossing = sum(span.left + em / 2 < at < span.right - em / 2 for span in spans)
        if passed(group) > crossing and sum(rule.length for rule in group) > shortest:
            separators.append(Separator(at, at, group))
    return separators


def _without_empty_columns(separators: list[Separator], lines: Lines) -> list[Separator]:
    """Of those with no word between them, one is kept, and a ruled one if there is any."""
    centres = sorted(word.centre for line in lines for span in line for word in span.words)
    ruled_last = sorted(separators, key=lambda each: len(each.rules))
    kept = {bisect(centres, each.at): each for each in ruled_last}
    return sorted(each for before, each in kept.items() if 0 < before < len(centres))


def fragments_of(line: Sequence[Span], separators: Sequence[Separator]) -> list[Fragment]:
    """A phrase is cut where a separator runs through a wide space, and otherwise spans it."""
    places = [separator.at for separator in separators]
    fragments: list[Fragment] = []
    for span in (part for phrase in line for part in _parts(phrase, places)):
        slack = min(0.6 * span.em, span.width / 2)
        first, last = bisect(places, span.left + slack), bisect(places, span.right - slack)
        if fragments and first <= (before := fragments[-1]).last:
            if before.first < first:  # it only reached into this one's column
                fragments[-1] = before._replace(last=first - 1)
            elif last > before.last:
                first = before.last + 1
            else:
                span, first, last = joined((fragments.pop().span, span)), before.first, before.last
        fragments.append(Fragment(span, first, last))
    return fragments


def _parts(phrase: Span, places: Sequence[float]) -> list[Span]:
    if bisect(places, phrase.left) == bisect(places, phrase.right):
        return [phrase]
    parts = [[phrase.words[0]]]
    for a, b in pairwise(phrase.words):
        slack = 0.4 * a.em
        has_separator = bisect(places, a.right - slack) != bisect(places, b.left + slack)
        if has_separator and _could_part(a, b, phrase):
            parts.append([])
        parts[-1].append(b)
    return [phrase] if len(parts) == 1 else list(map(joined, parts))
