"""What the corrector returns."""

from collections.abc import Iterable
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
    """The edits must be in order and must not overlap."""
    pieces: list[str] = []
    done = 0
    for edit in edits:
        pieces += text[done : edit.start], edit.replacement
        done = edit.end
    return "".join(pieces) + text[done:]
