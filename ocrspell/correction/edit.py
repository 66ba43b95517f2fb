"""What the corrector returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

MAX_SUGGESTIONS = 10


class Suggestion(NamedTuple):
    word: str
    probability: float


@dataclass(frozen=True)
class Edit:
    """`text[start:end]`, which is `original`, should be `replacement`."""

    start: int
    end: int
    original: str
    replacement: str
    confidence: float
    alternatives: tuple[Suggestion, ...] = ()

    def shifted(self, offset: int) -> "Edit":
        return replace(self, start=self.start + offset, end=self.end + offset) if offset else self


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Make the edits, which must be in order and must not overlap."""
    pieces: list[str] = []
    done = 0
    for edit in edits:
        pieces += text[done : edit.start], edit.replacement
        done = edit.end
    return "".join(pieces) + text[done:]


def original_span(edits: Sequence[Edit], start: int, end: int) -> tuple[int, int]:
    """Map a span of the corrected text to the original, given the edits that were made.

    A span that starts or ends inside a replacement is widened to all that was replaced.
    """
    if not 0 <= start <= end:
        raise ValueError(f"{start} to {end} is not a span")
    first, last, shift = start, end, 0
    for edit in edits:
        new_start = edit.start + shift
        if new_start > end:
            break
        new_end = new_start + len(edit.replacement)
        shift = new_end - edit.end
        if new_start <= start:
            first = edit.start if start < new_end else start - shift
        if new_start < end:
            last = max(edit.end, end - shift)
    return first, first if start == end else last
