"""Write code between fences, with its indents and runs of spaces restored from the boxes."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import median

from ocrspell.document import Line
from ocrspell.formats.geometry import level_rect
from ocrspell.formats.markdown_flow import Placed


def fenced(parts: Sequence[Placed]) -> str:
    pages = (list(own) for _, own in groupby(parts, lambda part: part.page.number))
    code = "\n".join("\n\n".join(_spaced_blocks(own)) for own in pages)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}\n{code}\n{fence}"


def _spaced_blocks(parts: Sequence[Placed]) -> Iterator[str]:
    """The texts of blocks that share a page, and so a margin."""
    angle = parts[0].page.angle
    words = [(word.text, level_rect(word, angle)) for part in parts for word in part.block.words]
    # A word's ink is a little narrower than its characters' cells.
    pitch = max(median((r.right - r.left) / max(len(text) - 0.2, 0.5) for text, r in words), 1)
    margin = min(rect.left for _, rect in words)

    def spaced(line: Line) -> str:
        text, end = "", margin
        for word in line.words:
            left, _, right, _ = level_rect(word, angle)
            text += " " * max(round((left - end) / pitch - 0.3), bool(text)) + word.text
            end = right
        return text

    return ("\n".join(map(spaced, part.block.lines)) for part in parts)
