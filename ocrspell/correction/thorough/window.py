"""Cut a section into windows that can be searched in parallel.

A window has two texts: what was `read`, and a `draft` with the first pass's likelier changes. The
language model reads the draft, since errors would spoil its context. But every replacement is one
in what was read, and displaces those of the draft that it overlaps.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ocrspell.correction.normalize.typography import FOR_THE_MODEL
from ocrspell.correction.selection import Proposal

SIZE = 2600  # characters
LEAD_IN, OVERHANG = 150, 45  # of its neighbours' characters, as context
LONGEST_CHUNK = 80  # characters without a space, after which any place will do for a cut
WORD = re.compile(r"[^\W_]+(?:'(?![sS]\b)[^\W\d_]+)*")
# A word or a run of marks, with the space before it. The model's tokens never cross these.
PIECE = re.compile(rf"(?<=\w)'[sS]\b|[ \n\t]?(?:{WORD.pattern}|(?:[^\w\s]|_)+)|\s")
_CHUNK = re.compile(rf"\s\S{{0,{LONGEST_CHUNK}}}|\S{{1,{LONGEST_CHUNK}}}")


class Replacement(NamedTuple):
    start: int
    end: int
    new: str
    first_pass: Proposal | None = None  # if the first pass proposed it too

    @property
    def confidence(self) -> float:
        """The first pass's probability of it."""
        return self.first_pass.probability if self.first_pass else 0.0

    def overlaps(self, other: "Replacement") -> bool:
        return self.start < other.end and other.start < self.end


class Swap(NamedTuple):
    """Whole pieces of what was read, and what would stand there."""

    start: int
    end: int
    new: str
    changes: tuple[Replacement, ...]


class Window:
    def __init__(
        self,
        read: str,
        offset: int,
        own: range,
        protected: np.ndarray,
        proposed: list[Replacement],
        drafted: list[Replacement],
    ) -> None:
        self.read, self.protected = read, protected
        self.offset = offset  # of `read` in the section's plain text
        self.own = own  # where its changes may start
        self.own_pieces = range(own.start - 1, own.stop)  # which start with their space
        self.proposed, self.drafted = proposed, drafted
        self.draft = applied(read, drafted).translate(FOR_THE_MODEL)
        self.cuts = _cuts(PIECE, read, drafted)
        self._drafted_ends = [change.end for change in drafted]

    @cached_property
    def places(self) -> np.ndarray:
        """The offset in the draft of each offset in what was read."""
        widths = np.ones(len(self.read))
        for start, end, new, _ in self.drafted:
            widths[start:end] = len(new) / (end - start)
        return np.rint(np.append(0, widths.cumsum())).astype(int)

    def best_rival(self, change: Replacement) -> float:
        """Give the probability of the first pass's likeliest other change in the same place."""
        rivals = (c.confidence for c in self.proposed if c.overlaps(change) and c != change)
        return max(rivals, default=0.0)

    def drafted_in(self, start: int, end: int) -> list[Replacement]:
        first = stop = bisect_right(self._drafted_ends, start)
        while stop < len(self.drafted) and self.drafted[stop].start < end:
            stop += 1
        return self.drafted[first:stop]

    def as_read(self, change: Replacement) -> Replacement:
        """Give the change that keeps what was read in this one's place."""
        return Replacement(change.start, change.end, self.read[change.start : change.end])

    def swap(self, change: Replacement) -> Swap:
        """Give what the change would make of the pieces of the draft that it touches."""
        start = self.cuts[bisect_right(self.cuts, change.start) - 1]
        end = self.cuts[bisect_left(self.cuts, change.end)]
        changes = [old for old in self.drafted_in(start, end) if not old.overlaps(change)]
        if change.new != self.read[change.start : change.end]:
            changes = sorted([*changes, change], key=lambda c: c.start)
        new = applied(self.read[start:end], changes, start)
        return Swap(start, end, new.translate(FOR_THE_MODEL), tuple(changes))


def applied(text: str, changes: Sequence[Replacement], offset: int = 0) -> str:
    pieces: list[str] = []
    done = 0
    for start, end, new, _ in changes:
        pieces += text[done : start - offset], new
        done = end - offset
    return "".join(pieces) + text[done:]


def windows(
    read: str, protected: np.ndarray, proposed: list[Replacement], drafted: list[Replacement]
) -> Iterator[Window]:
    """Cut the text into overlapping windows. Both lists of replacements must be in order."""
    cuts = _cuts(_CHUNK, read, proposed)

    def cut_near(place: int) -> int:
        return cuts[min(bisect_left(cuts, place), len(cuts) - 1)]

    def within(changes: list[Replacement], start: int, end: int, offset: int) -> list[Replacement]:
        first, stop = (bisect_left(changes, at, key=lambda c: c.start) for at in (start, end))
        return [c._replace(start=c.start - offset, end=c.end - offset) for c in changes[first:stop]]

    count = -(-len(read) // SIZE)
    for number in range(count):
        start, end = (cut_near(len(read) * n // count) for n in (number, number + 1))
        low, high = cut_near(start - LEAD_IN), cut_near(end + OVERHANG)
        # A word after a space is the model's usual token, so every window opens with one.
        lead = "" if read[low : low + 1].isspace() else " "
        offset = low - len(lead)
        yield Window(
            lead + read[low:high],
            offset,
            range(start - offset, end - offset),
            np.append(np.ones(len(lead), bool), protected[low:high]),
            within(proposed, start, end, offset),
            within(drafted, low, high, offset),
        )


def _cuts(parts: re.Pattern[str], text: str, changes: Sequence[Replacement]) -> list[int]:
    """List the places before each part, and the text's end, but none inside a change."""
    inside = {place for change in changes for place in range(change.start + 1, change.end)}
    return [m.start() for m in parts.finditer(text) if m.start() not in inside] + [len(text)]
