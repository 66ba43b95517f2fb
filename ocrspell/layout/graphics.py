"""What a page shows besides its lines of text: printed rules, table areas and pictures."""

from dataclasses import dataclass
from typing import NamedTuple

from ocrspell.document import Box


class Rule(NamedTuple):
    """A straight printed line, or the edge of a box. Its ends are points x + iy."""

    start: complex
    end: complex


@dataclass(frozen=True)
class Graphics:
    rules: tuple[Rule, ...] = ()
    tables: tuple[Box, ...] = ()
    pictures: tuple[Box, ...] = ()
