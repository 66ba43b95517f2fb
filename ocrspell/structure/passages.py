"""Part the paragraphs of the reading order where a heading, an item or a caption starts or ends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from ocrspell.document import Kind
from ocrspell.formats.geometry import Rect
from ocrspell.structure.patterns import CAPTION, is_title_case, is_unfinished
from ocrspell.structure.spans import Span, bounds
from ocrspell.structure.style import StyledLine

WEIGHT_STEP, SIZE_STEP = 1.2, 1.2  # between two lines of different styles
CLOSE_PITCH = 1.5  # in ems


@dataclass(eq=False)
class Passage:
    """Consecutive lines that will be one block."""

    lines: list[StyledLine]
    kind: Kind = "paragraph"
    level: int = 0

    @property
    def first(self) -> Span:
        return self.lines[0].span

    @property
    def last(self) -> Span:
        return self.lines[-1].span

    @cached_property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines)

    @cached_property
    def area(self) -> Rect:
        return bounds(line.span for line in self.lines)

    @cached_property
    def size(self) -> float:
        return fmean([line.size for line in self.lines], [len(line.text) for line in self.lines])

    @cached_property
    def weight(self) -> float:
        return fmean([line.weight for line in self.lines], [len(line.text) for line in self.lines])


def passages_of(lines: Sequence[StyledLine], items: Mapping[Span, float]) -> list[Passage]:
    """`items` are the first lines of list items, with the places where their texts start."""
    measures: dict[int, float] = {}
    for line in lines:
        measures[line.block] = max(measures.get(line.block, 0), line.span.right)
    groups: list[list[StyledLine]] = []
    for line in lines:
        if (
            groups
            and line.span not in items
            and _continues(line, groups[-1], items, measures[groups[-1][-1].block])
        ):
            groups[-1].append(line)
        else:
            groups.append([line])
    return [Passage(group) for group in groups]


def _continues(
    line: StyledLine, group: Sequence[StyledLine], items: Mapping[Span, float], measure: float
) -> bool:
    """`measure` is the right edge of the paragraph that the last line of the group is in."""
    before, span = group[-1], line.span
    had_room = before.span.right + span.words[0].width + span.em < measure
    if (start := items.get(group[0].span)) is not None:
        hangs = abs(span.left - start) < 0.6 * span.em and _is_next_line(before.span, span)
        if hangs and not had_room:
            return not _restyled(group, line, had_room)
        if span.left < before.span.left - span.em and (had_room or len(group) > 1):
            return False  # the text after the list
    if line.block != before.block:
        return False
    if (span.text[0].islower() and not had_room) or is_unfinished(before.text):
        return True
    starts_caption = CAPTION.match(span.text) and (had_room or before.text[-1] == ".")
    return not (starts_caption or _restyled(group, line, had_room))


def _is_next_line(upper: Span, lower: Span) -> bool:
    return 0 < lower.baseline - upper.baseline < CLOSE_PITCH * max(upper.em, lower.em)


def _restyled(group: Sequence[StyledLine], line: StyledLine, had_room: bool) -> bool:
    """Whether the type changes here, as between a heading and the text before or after it."""
    before = group[-1]
    has_ended = had_room or before.text[-1] in ".:?!"
    if (len(group) > 3 and not has_ended) or min(len(before.text), len(line.text)) < 4:
        return False
    weights, sizes = sorted((before.weight, line.weight)), sorted((before.size, line.size))
    if before.is_bold != line.is_bold and weights[1] > WEIGHT_STEP * weights[0]:
        return all(each.is_bold for each in group) or (line.is_bold and has_ended)
    if sizes[1] > SIZE_STEP * sizes[0]:
        return has_ended or len(group) < 3
    heads = had_room and len(group) == 1 and len(line.text) > len(before.text)
    is_title = is_title_case(before.text) and not before.text.endswith(",") and len(line.text) > 50
    is_marked = before.is_capitals > line.is_capitals or before.is_italic > line.is_italic
    return heads and (is_title or is_marked)


def rejoined(passages: Sequence[Passage]) -> list[Passage]:
    """With code and headings whole, whose indents look like the starts of paragraphs."""
    whole = list(passages[:1])
    for passage in passages[1:]:
        last = whole[-1]
        is_alike = (passage.kind, passage.level) == (last.kind, last.level)
        goes_on = passage.kind == "code" or (
            passage.kind == "heading" and passage.text[0].isalpha()
        )
        if is_alike and goes_on and _is_next_line(last.last, passage.first):
            whole[-1] = replace(last, lines=last.lines + passage.lines)
        else:
            whole.append(passage)
    return whole
