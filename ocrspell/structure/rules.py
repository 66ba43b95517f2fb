"""Find printed rules and the edges of shading on a level page, as long straight edges."""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import starmap
from typing import NamedTuple

import numpy as np

from ocrspell.formats.geometry import Rect
from ocrspell.structure.spans import Span

CONTRAST = 9  # grey levels; the palest shading that is printed
STEP = 3  # pixels along a rule that are judged together
# In ems:
SHORTEST_HORIZONTAL, SHORTEST_VERTICAL = 1.6, 1.15  # longer than the stroke of a letter
THICKEST, WIDEST_BREAK = 0.35, 0.6
SHORTEST_PIECE = 0.6  # of the shortest rule; each rule that crosses one breaks its edges
MOST_RULES = 1500  # in each direction; more are the texture of a picture


class LevelRule(NamedTuple):
    """A horizontal rule at the height `at`, or a vertical one at that distance from the left."""

    at: float
    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start

    def cover(self, start: float, end: float) -> float:
        """The share of this stretch that it runs along."""
        return max(min(self.end, end) - max(self.start, start), 0) / max(end - start, 1)


def find_rules(
    grey: np.ndarray, words: Sequence[Span], seen: Sequence[Rect], em: float
) -> tuple[list[LevelRule], list[LevelRule]]:
    """The horizontal rules and the vertical ones, each in order.

    `seen` are the boxes of those that an engine saw, which may be dotted, broken or bent.
    """
    in_word = np.zeros(grey.shape, bool)
    for word in words:
        rows = slice(max(int(word.top) - 2, 0), max(int(word.bottom) + 3, 0))
        in_word[rows, max(int(word.left) - 2, 0) : max(int(word.right) + 3, 0)] = True
    vertical = _edges(grey, in_word, SHORTEST_VERTICAL * em, em)
    horizontal = _edges(grey.T, in_word.T, SHORTEST_HORIZONTAL * em, em)
    horizontal += _further(seen, horizontal, em)
    vertical += _further((Rect(r.top, r.left, r.bottom, r.right) for r in seen), vertical, em)
    boxes = np.array([(word.left, word.right, word.baseline, word.em) for word in words]).T
    return sorted(rule for rule in horizontal if not _underlines(rule, boxes)), sorted(vertical)


def _further(seen: Iterable[Rect], found: Sequence[LevelRule], em: float) -> list[LevelRule]:
    """The level ones that are mostly no edge. An engine's rule may run on through a merged cell."""
    rules = (
        LevelRule((top + bottom) / 2, left, right)
        for left, top, right, bottom in seen
        if bottom - top < min(em, (right - left) / 8)
    )

    def is_new(rule: LevelRule) -> bool:
        beside = between(found, rule.at - em / 2, rule.at + em / 2)
        return sum(other.cover(rule.start, rule.end) for other in beside) < 0.5

    return list(filter(is_new, rules))


def _edges(grey: np.ndarray, in_word: np.ndarray, shortest: float, em: float) -> list[LevelRule]:
    """The long runs down the columns in which the grey steps the same way.

    A run with both ends in words is a part of their letters.
    """
    count, found = len(grey) // STEP, []
    rows = [grey[i : count * STEP : STEP] for i in range(STEP)]
    darkest, lightest = (reduce(pick, rows).astype(np.int16) for pick in (np.minimum, np.maximum))
    for step in (darkest[:, 2:] - lightest[:, :-2], darkest[:, :-2] - lightest[:, 2:]):
        padded = np.zeros((step.shape[1], count + 2), bool)
        padded[:, 1:-1] = (step > CONTRAST).T
        places, turns = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), count + 1)
        at, starts, ends = places[::2] + 1, turns[::2] * STEP, turns[1::2] * STEP
        is_lettering = in_word[starts, at] & in_word[ends - 1, at]
        kept = (ends - starts >= SHORTEST_PIECE * shortest) & ~is_lettering
        found += np.stack((at + 0.5, starts, ends), 1)[kept].tolist()
    return [rule for rule in _merged(starmap(LevelRule, found), em) if rule.length >= shortest]


def _merged(rules: Iterable[LevelRule], em: float) -> list[LevelRule]:
    """With both edges of a rule, its pieces and the halves of a double rule as one."""
    thickest, widest = max(THICKEST * em, 3), WIDEST_BREAK * em
    finished: list[LevelRule] = []
    near: list[LevelRule] = []
    for rule in sorted(_longest(rules, 8 * MOST_RULES)):
        finished += [other for other in near if rule.at - other.at > thickest]
        near = [other for other in near if rule.at - other.at <= thickest]
        parts = [o for o in near if o.start - widest < rule.end and rule.start < o.end + widest]
        near = [other for other in near if other not in parts]
        parts.append(rule)
        at = sum(part.at * part.length for part in parts) / sum(part.length for part in parts)
        near.append(LevelRule(at, min(p.start for p in parts), max(p.end for p in parts)))
    return _longest(finished + near, MOST_RULES)


def _longest(rules: Iterable[LevelRule], count: int) -> list[LevelRule]:
    return sorted(rules, key=lambda rule: rule.start - rule.end)[:count]


def _underlines(rule: LevelRule, words: np.ndarray) -> bool:
    """Whether it lies just under words, and starts and ends with them."""
    lefts, rights, baselines, ems = words
    above = (rule.at > baselines) & (rule.at < baselines + 0.3 * ems)
    above &= (rights > rule.start) & (lefts < rule.end)
    covered = (rights[above].clip(max=rule.end) - lefts[above].clip(min=rule.start)).sum()
    if covered < 0.7 * rule.length:
        return False
    overhang = max(lefts[above].min() - rule.start, rule.end - rights[above].max())
    return bool(overhang < 0.4 * ems[above].max())


def between(rules: Sequence[LevelRule], low: float, high: float) -> list[LevelRule]:
    return [rule for rule in rules if low < rule.at < high]
