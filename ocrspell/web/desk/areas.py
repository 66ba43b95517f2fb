"""Where an area of missed text belongs in the reading order of its page."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ocrspell.document import Box, union

TALLEST_IN_A_LINE = 2.5  # times the line's height; a hand draws loosely
SIDEWAYS_COST = 4  # the next column is further off than the next paragraph


class Item(NamedTuple):
    """A word or an area, with the numbers of its block and line."""

    box: Box
    block: int
    line: int


class Slot(NamedTuple):
    at: int  # the index that the area gets
    block: int
    line: int


class _Run(NamedTuple):
    """The items of one line or block."""

    start: int
    stop: int
    box: Box


def slot_for(box: Box, items: Sequence[Item], angle: float) -> Slot:
    """Within the line in whose row the area lies, or else as a line of its own."""
    if not items:
        return Slot(0, 0, 0)
    area, boxes = _level(box, angle), [_level(item.box, angle) for item in items]
    lines = _runs([item.line for item in items], boxes)
    blocks = _runs([item.block for item in items], boxes)
    if line := _line_in_row(area, lines, blocks):
        middles = [_x(own) for own in boxes[line.start : line.stop]]
        direction = -1 if middles[0] > middles[-1] else 1
        before = sum(direction * x < direction * _x(area) for x in middles)
        return Slot(line.start + before, *items[line.start][1:])
    index = _between_lines(area, lines, blocks)
    unused = max(max(item.block, item.line) for item in items) + 1
    is_inside = 0 < index < len(items) and items[index - 1].block == items[index].block
    return Slot(index, items[index].block if is_inside else unused, unused)


def _line_in_row(area: Box, lines: list[_Run], blocks: list[_Run]) -> _Run | None:
    """The nearest line at the area's height, of those in its column."""
    above_or_below = [block.box for block in blocks if not _gap_across(block.box, area)]
    column = min(above_or_below, key=lambda box: _gap_down(box, area), default=None)

    def takes_it(line: _Run) -> bool:
        box, block = line.box, next(b.box for b in blocks if b.start <= line.start < b.stop)
        is_covered = area.left <= box.left + box.height and box.right - box.height <= area.right
        return (
            area.height <= TALLEST_IN_A_LINE * box.height
            and not (is_covered and area.left < _x(box) < area.right)
            and (column is None or not _gap_across(block, column))
        )

    in_row = (line for line in lines if line.box.top < _y(area) < line.box.bottom)
    return min(filter(takes_it, in_row), key=lambda own: _gap_across(own.box, area), default=None)


def _between_lines(area: Box, lines: list[_Run], blocks: list[_Run]) -> int:
    """By its height in the column of the nearest block, unless it lies beside that column."""
    block = min(
        blocks, key=lambda b: SIDEWAYS_COST * _gap_across(b.box, area) + _gap_down(b.box, area)
    )
    height = _y(area)
    if _gap_across(block.box, area) and not _gap_down(block.box, area):
        is_after = _x(area) > _x(block.box)
        height = max(area.bottom, block.box.bottom) if is_after else min(area.top, block.box.top)
    levels = [_y(line.box) for line in lines]
    own = [i for i, line in enumerate(lines) if block.start <= line.start < block.stop]
    at = next((i for i in own if levels[i] > height), own[-1] + 1)
    # The column goes on, through other blocks, for as long as each line is below the last.
    while 0 < at < len(lines) and levels[at - 1] < levels[at] < height:
        at += 1
    while 0 < at < len(lines) and height < levels[at - 1] < levels[at]:
        at -= 1
    return lines[at].start if at < len(lines) else lines[-1].stop


def _runs(numbers: list[int], boxes: list[Box]) -> list[_Run]:
    runs = (list(run) for _, run in groupby(range(len(numbers)), numbers.__getitem__))
    return [_Run(run[0], run[-1] + 1, union(boxes[i] for i in run)) for run in runs]


def _level(box: Box, angle: float) -> Box:
    """Where the box lies when the page is turned so that its text is level."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    x, y = _x(box) * cos - _y(box) * sin, _x(box) * sin + _y(box) * cos
    width, height = (box.height, box.width) if abs(sin) > abs(cos) else (box.width, box.height)
    return Box(*map(round, (x - width / 2, y - height / 2, x + width / 2, y + height / 2)))


def _x(box: Box) -> float:
    return (box.left + box.right) / 2


def _y(box: Box) -> float:
    return (box.top + box.bottom) / 2


def _gap_across(a: Box, b: Box) -> int:
    return max(a.left - b.right, b.left - a.right, 0)


def _gap_down(a: Box, b: Box) -> int:
    return max(a.top - b.bottom, b.top - a.bottom, 0)
