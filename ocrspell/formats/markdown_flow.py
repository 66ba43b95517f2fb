"""Tell from the boxes which line ends are the author's, and where a paragraph goes on."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ocrspell.document import Block, Line, Page
from ocrspell.formats.geometry import level_rect

# In characters:
SHORTEST_PROSE, SHORT_LINE, LONGEST_VERSE = 25, 45, 60
SPARE = 4  # more room than this after the next word shows that a line was not wrapped
OTHER_SIZE = 1.35  # between the widths of the characters of two blocks
_SENTENCE_END = re.compile(r"[.!?:…][\"'”’»)\]*]*\d{0,3}$")  # perhaps with a footnote's mark


class Extent(NamedTuple):
    """A line on the level page, in pixels."""

    left: float
    right: float
    bottom: float
    pitch: float  # the mean width of a character
    first_word: float  # its width


@dataclass(frozen=True)
class Placed:
    """A block on its page."""

    block: Block
    page: Page

    @property
    def lang(self) -> str:
        return self.block.lang or self.page.lang

    @cached_property
    def texts(self) -> list[str]:
        return [line.text for line in self.block.lines]

    @cached_property
    def extents(self) -> list[Extent]:
        return [_extent(line, self.page.angle) for line in self.block.lines]

    @cached_property
    def right(self) -> float:
        return max(extent.right for extent in self.extents)

    @property
    def paragraphs(self) -> list[Block]:
        """Those of its page."""
        return [block for block in self.page.blocks if block.kind == "paragraph"]


def _extent(line: Line, angle: float) -> Extent:
    first, last = level_rect(line.words[0], angle), level_rect(line.words[-1], angle)
    left, right = min(first.left, last.left), max(first.right, last.right)
    pitch = max(right - left, 1) / max(len(line.text), 1)
    return Extent(left, right, first.bottom, pitch, first.right - first.left)


def hard_breaks(placed: Placed) -> list[bool]:
    """For each line but the last, whether its end is meant."""
    texts, extents = placed.texts, placed.extents
    left, centres = min(each.left for each in extents), [e.left + e.right for e in extents]
    is_centred = max(centres) - min(centres) < 4 * extents[0].pitch
    # The characters that each line would have had to spare after the next word.
    spare = [
        (placed.right - a.right + (a.left - left) * is_centred - b.first_word) / b.pitch
        for a, b in pairwise(extents)
    ]
    if spare and _is_lined(placed, spare):
        return [True] * len(spare)
    goes_on = [_is_hyphenated(a) or _starts_small(b) for a, b in pairwise(texts)]
    return [room > SPARE and not is_cut for room, is_cut in zip(spare, goes_on, strict=True)]


def _is_lined(placed: Placed, spare: Sequence[float]) -> bool:
    """Whether it is verse, an address or the like, where even the longest line ends by intent."""
    texts = placed.texts
    if any(map(_is_hyphenated, texts[:-1])):
        return False
    longest = max(map(len, texts))
    if sum(map(_starts_small, texts[1:])) > len(spare) / 6:
        unwrapped = sum(room > 1.5 for room in spare)
        return longest < LONGEST_VERSE and unwrapped > max(0.4 * len(spare), 1)
    if longest < SHORT_LINE:
        return placed.block.kind != "list_item"
    has_capitals = all(t.lstrip("\"'“‘(")[:1].isupper() and not t.isupper() for t in texts)
    return len(texts) > 3 and (has_capitals or max(spare) > SPARE or _is_narrow(placed))


def _is_narrow(placed: Placed) -> bool:
    """Whether other paragraphs of its column are much wider."""
    own = placed.extents[0]
    others = (_extent(block.lines[0], placed.page.angle) for block in placed.paragraphs)
    wide = placed.right + 0.3 * (placed.right - own.left)
    return any(other.left < own.right and other.right > wide for other in others)


def continues(placed: Placed, before: Placed, is_interrupted: bool) -> bool:
    """Whether a paragraph is the rest of an earlier block, with a float between them or none."""
    start, end = placed.texts[0], before.texts[-1]
    first, last = placed.extents[0], before.extents[-1]
    if max(map(len, before.texts)) < SHORTEST_PROSE or _differ_in_size(placed, before):
        return False
    is_elsewhere = is_interrupted or placed.page is not before.page or first.bottom < last.bottom
    is_full = len(before.texts) > 1 and before.right - last.right < first.first_word + last.pitch
    has_ended = bool(_SENTENCE_END.search(end))
    if _starts_small(start):
        return _is_hyphenated(end) or is_full + is_elsewhere > has_ended
    if not (is_elsewhere and is_full) or len(start) < SHORTEST_PROSE:
        return False
    angle = placed.page.angle
    # Where paragraphs are indented, one that is not goes on even after a full stop.
    indents = [_is_indented(block, angle) for block in placed.paragraphs if block.lines[2:]]
    is_plain = not has_ended or (len(placed.texts) > 1 and 2 * sum(indents) >= max(len(indents), 1))
    return is_plain and not _is_indented(placed.block, angle)


def _differ_in_size(*blocks: Placed) -> bool:
    pitches = [each.extents[0].pitch for each in blocks if len(each.texts[0]) >= SHORTEST_PROSE]
    return max(pitches, default=0) > OTHER_SIZE * min(pitches, default=0)


def _is_indented(block: Block, angle: float) -> bool:
    first, *second = (_extent(line, angle) for line in block.lines[:2])
    return any(first.left > other.left + first.pitch for other in second)


def _is_hyphenated(text: str) -> bool:
    return text[-1:] in ("-", "¬") and text[-2:-1].isalpha()


def _starts_small(text: str) -> bool:
    """Whether it starts with a small letter, and not with an address on the internet."""
    return text[:1].islower() and not re.match(r"\S+@|www\.|https?:", text)
