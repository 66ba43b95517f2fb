"""Tell from the boxes which line ends are the author's, and where a paragraph goes on."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from ocrspell.document import Block, Line
from ocrspell.formats.geometry import level_rect

SHORT_LINE = 45  # characters; a block of such lines may be verse or an address
_SENTENCE_ENDS = ".!?:…"
_CLOSERS = "\"'”’»)]*0123456789"  # with the marks of footnotes


class Extent(NamedTuple):
    """A line along its direction, in pixels."""

    left: float
    right: float
    pitch: float  # the mean width of a character
    first_word: float  # its width


def extent_of(line: Line, angle: float) -> Extent:
    first, last = level_rect(line.words[0], angle), level_rect(line.words[-1], angle)
    left, right = min(first.left, last.left), max(first.right, last.right)
    return Extent(
        left, right, max(right - left, 1) / max(len(line.text), 1), first.right - first.left
    )


def hard_breaks(block: Block, angle: float, measure: float) -> list[bool]:
    """For each line but the last, whether its end is meant. Its column ends at `measure`."""
    lines = block.lines
    extents = [extent_of(line, angle) for line in lines]
    left, right = min(e.left for e in extents), max(e.right for e in extents)
    # A line is wrapped if the next word would not have fitted on it.
    room = [
        right - a.right + (a.left - left) * _is_centred(extents) > b.first_word + 4 * b.pitch
        for a, b in zip(extents, extents[1:], strict=False)
    ]
    small = [line.text[:1].islower() for line in lines[1:]]
    hyphenated = [line.text.endswith(("-", "¬")) for line in lines[:-1]]
    if not any(hyphenated) and _is_lined(
        lines, room, small, measure - right > 0.3 * (right - left)
    ):
        return [True] * len(room)
    return [
        has_room and not (is_small or is_cut)
        for has_room, is_small, is_cut in zip(room, small, hyphenated, strict=True)
    ]


def _is_centred(extents: Sequence[Extent]) -> bool:
    centres = [extent.left + extent.right for extent in extents]
    return max(centres) - min(centres) < 4 * extents[0].pitch


def _is_lined(
    lines: Sequence[Line], room: Sequence[bool], small: Sequence[bool], is_narrow: bool
) -> bool:
    """Whether it is verse, an address or the like, where even the longest line ends by intent."""
    is_short = max(len(line.text) for line in lines) < SHORT_LINE
    if sum(small) <= len(small) / 6:
        return is_short or (
            len(small) > 2
            and (
                is_narrow
                or any(room)
                or (
                    not any(small)
                    and all(
                        line.text.lstrip("\"'“‘(")[:1].isupper() and not line.text.isupper()
                        for line in lines
                    )
                )
            )
        )
    return 2 * sum(room) >= len(room) > 1


def measure_of(block: Block, others: Sequence[Block], angle: float) -> float:
    """The right edge of the widest lines that start about where the block does."""
    own = extent_of(block.lines[0], angle)
    extents = (extent_of(other.lines[0], angle) for other in others if other.kind == "paragraph")
    return max(
        (e.right for e in extents if e.left < own.right and own.left < e.right), default=own.right
    )


def ends_sentence(block: Block) -> bool:
    return block.lines[-1].text.rstrip(_CLOSERS)[-1:] in tuple(_SENTENCE_ENDS)


def is_full(block: Block, angle: float) -> bool:
    *others, last = (extent_of(line, angle) for line in block.lines)
    return bool(others) and last.right > median(each.right for each in others) - 2 * last.pitch


def is_indented(block: Block, angle: float) -> bool:
    first, *others = (extent_of(line, angle) for line in block.lines[:3])
    return bool(others) and first.left > others[0].left + first.pitch


def continues(
    block: Block, angle: float, before: Block, angle_before: float, is_elsewhere: bool
) -> bool:
    """Whether a block is the rest of an earlier one. `is_elsewhere`: in another column or page."""
    start, end = block.lines[0], before.lines[-1]
    pitches = sorted(
        (extent_of(block.lines[0], angle).pitch, extent_of(before.lines[0], angle_before).pitch)
    )
    if pitches[1] > 1.35 * pitches[0] and min(len(start.text), len(before.lines[0].text)) > 20:
        return False
    is_prose = max(len(line.text) for line in before.lines) > 25
    if not is_prose or (ends_sentence(before) and not start.text[:1].islower()):
        return False
    if start.text[:1].islower():
        return (
            is_full(before, angle_before)
            or end.text.endswith("-")
            or (is_elsewhere and not ends_sentence(before))
        )
    return (
        is_elsewhere
        and is_full(before, angle_before)
        and not is_indented(block, angle)
        and len(start.text) > 25
    )
