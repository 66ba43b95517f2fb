"""Tell from the boxes which line ends are the author's, and where a paragraph goes on."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from ocrspell.document import Block, Line
from ocrspell.formats.geometry import level_rect

# In characters:
SHORT_LINE, LONGEST_VERSE = 45, 60
SPARE = 4  # more room than this after the next word shows that a line was not wrapped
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
    texts, extents = (
        [line.text for line in block.lines],
        [extent_of(line, angle) for line in block.lines],
    )
    left, right = min(each.left for each in extents), max(each.right for each in extents)
    centres = [each.left + each.right for each in extents]
    is_centred = max(centres) - min(centres) < 4 * extents[0].pitch
    # The characters that each line would have had to spare after the next word.
    spare = [
        (right - a.right + (a.left - left) * is_centred - b.first_word) / b.pitch
        for a, b in pairwise(extents)
    ]
    goes_on = [_is_hyphenated(a) or _starts_small(b) for a, b in pairwise(texts)]
    if _is_lined(texts, spare, is_narrow=measure - right > 0.3 * (right - left)):
        return [True] * len(spare)
    return [room > SPARE and not is_cut for room, is_cut in zip(spare, goes_on, strict=True)]


def _is_lined(texts: Sequence[str], spare: Sequence[float], is_narrow: bool) -> bool:
    """Whether it is verse, an address or the like, where even the longest line ends by intent."""
    if any(map(_is_hyphenated, texts[:-1])):
        return False
    longest, small = max(map(len, texts)), sum(map(_starts_small, texts[1:]))
    if small > len(spare) / 6:
        return longest < LONGEST_VERSE and 5 * sum(room > 1.5 for room in spare) > 2 * max(
            len(spare), 2
        )
    has_capitals = all(text.lstrip("\"'“‘(")[:1].isupper() > text.isupper() for text in texts)
    is_ragged = is_narrow or has_capitals or any(room > SPARE for room in spare)
    return longest < SHORT_LINE or (len(texts) > 3 and is_ragged)


def _is_hyphenated(text: str) -> bool:
    return text[-1:] in ("-", "¬") and text[-2:-1].isalpha()


def _starts_small(text: str) -> bool:
    """Whether it starts with a small letter, and not with an address on the internet."""
    return text[:1].islower() and not re.match(r"\S+@|www\.|https?:", text)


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
