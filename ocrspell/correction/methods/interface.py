"""What the editor asks of a method."""

from collections.abc import Sequence
from typing import Protocol

from ocrspell.correction.edit import Suggestion
from ocrspell.correction.selection import Proposal


class Method(Protocol):
    default_confidence: float

    def propose(self, sections: Sequence[str]) -> list[list[Proposal]]:
        """For each section the changes that have any chance. They may overlap."""

    def suggest(self, word: str) -> list[Suggestion]:
        """What a lone word may stand for, likeliest first."""
