"""Where tables could be: in grids of rules, between rules of one length, and at aligned gaps."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from ocrspell.formats.geometry import Rect
from ocrspell.structure.patterns import CAPTION
from ocrspell.structure.rules import LevelRule
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Span, bounds, in_lines, is_inside

# In ems:
TOUCHING, SAME_END, SHORTEST_RULE, LARGEST_VOID = 0.5, 1.5, 6, 6
PROSE_WORDS = 5  # in a phrase


def grids(sheet: Sheet) -> tuple[list[Rect], list[Rect]]:
    """The areas of sets of rules that touch and have a vertical one inside.

    First those with a border and several rows, from the smallest; then the rest, which may be no
    more than a table's header or some of its rows.
    """
    whole, parts, em = list[Rect](), list[Rect](), sheet.em
    for (ys, lefts, rights), (xs, tops, bottoms) in _touching(sheet):
        area = Rect(lefts.min(), tops.min(), rights.max(), bottoms.max())
        if ((xs > area.left + em) & (xs < area.right - em)).any():
            inner = (ys > area.top + em) & (ys < area.bottom - em)
            is_closed = xs.min() < area.left + em
            (whole if is_closed and inner.sum() > 1 else parts).append(area)
    return sorted(whole, key=lambda a: (a.right - a.left) * (a.bottom - a.top)), parts


def _touching(sheet: Sheet) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The connected components: their horizontal and their vertical rules, a field in each row."""
    across, down = (np.reshape(rules, (-1, 3)).T for rules in (sheet.horizontal, sheet.vertical))
    (y, left, right), (x, top, bottom), slack = across[..., None], down, TOUCHING * sheet.em
    touch = (left - slack < x) & (x < right + slack) & (top - slack < y) & (y < bottom + slack)
    waiting = touch.any(1)
    while waiting.any():
        reached = np.arange(len(y)) == waiting.argmax()
        while (more := touch[:, touch[reached].any(0)].any(1)).sum() > reached.sum():
            reached = more
        waiting &= ~reached
        yield across[:, reached], down[:, touch[reached].any(0)]


def ruled_bands(sheet: Sheet, phrases: Sequence[Span]) -> Iterator[Rect]:
    """The areas between horizontal rules of one length that hold no prose and no caption."""

    def is_alike(a: LevelRule, b: LevelRule) -> bool:
        return max(abs(a.start - b.start), abs(a.end - b.end)) < SAME_END * sheet.em

    stacks: list[list[LevelRule]] = []
    for rule in (each for each in sheet.horizontal if each.length > SHORTEST_RULE * sheet.em):
        if stack := next((each for each in stacks if is_alike(each[-1], rule)), None):
            stack.append(rule)
        else:
            stacks.append([rule])
    for stack in sorted(stacks, key=lambda each: -each[0].length):
        bands = [Rect(a.start, a.at, a.end, b.at) for a, b in pairwise(stack)]
        for is_open, run in groupby(bands, lambda band: _could_be_rows(band, phrases, sheet.em)):
            if is_open:
                yield bounds(run)


def _could_be_rows(band: Rect, phrases: Sequence[Span], em: float) -> bool:
    inside = [phrase for phrase in phrases if is_inside(phrase, band)]
    lines = in_lines(inside)
    levels = [band.top, *(line[0].middle for line in lines), band.bottom]
    across = sum(is_prose_line(line, band) for line in lines)
    return (
        across < 2
        and max(b - a for a, b in pairwise(levels)) < LARGEST_VOID * em
        and not any(CAPTION.match(line[0].text) and len(line) < 3 for line in lines)
        and not any(p.left < band.left - 2 * em or p.right > band.right + 2 * em for p in inside)
    )


def is_prose_line(line: Sequence[Span], area: Rect) -> bool:
    """Whether it is one phrase that runs from the left edge across most of the area."""
    width = area.right - area.left
    first = line[0]
    return len(line) == 1 and first.left < area.left + 0.15 * width and first.width > 0.7 * width


def text_rows(sheet: Sheet, phrases: Sequence[Span]) -> list[list[Span]]:
    """Phrases that stand side by side. Prose is in a row only with what is read in its line."""
    prose, rows = _prose_lines(sheet, phrases), []
    for line in in_lines(phrases):
        rows.append([line[0]])
        for a, b in pairwise(line):
            if a.line != b.line and (a.line in prose or b.line in prose):
                rows.append([])
            rows[-1].append(b)
    return rows


def _prose_lines(sheet: Sheet, phrases: Sequence[Span]) -> set[int]:
    """The lines of paragraphs of running text, and of the headings over them."""
    long = {phrase.line for phrase in phrases if len(phrase.words) >= PROSE_WORDS}
    small = {line.line for line in sheet.lines if line.text[0].islower()}
    running = [
        block
        for block in sheet.blocks
        if 2 * len(long.intersection(block)) >= len(block)
        and 5 * len(small.intersection(block[1:])) >= len(block)
    ]
    starts = {block.start for block in running}
    headings = [block for block in sheet.blocks if len(block) < 3 and block.stop in starts]
    return {line for block in running + headings for line in block}
