"""Structured text as a row of cells. All that lies between them comes back as it was."""

from collections.abc import Callable
from typing import NamedTuple

from ocrspell.correction.edit import Edit, apply_edits


class Cell(NamedTuple):
    """`before + source` is a stretch of the file, and `source` stands for `text`."""

    before: str
    source: str = ""
    text: str = ""
    field: str = ""
    # The source with these edits of the text made, or None if the format cannot hold that.
    edited: Callable[[str, list[Edit]], str | None] = apply_edits
