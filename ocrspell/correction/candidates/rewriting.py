"""Write candidates as text that keeps the original's case, hyphens and line ends."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrspell.correction.batch import Batch
from ocrspell.correction.text.letters import LETTER
from ocrspell.correction.text.line_breaks import with_layout
from ocrspell.correction.text.patterns import lazy

_PARTED = lazy(rf"{LETTER} {LETTER}")


class Rewrite(NamedTuple):
    section: int
    start: int  # within the section
    end: int
    replacement: str


def rewrites(batch: Batch, candidates: np.ndarray) -> Iterator[Rewrite]:
    tokens, elisions = batch.tokens, batch.words.model.style.elisions
    texts, offered = batch.words.written(candidates)
    sections = tokens.section[candidates["first"]]
    starts = tokens.start[candidates["first"]] - candidates["lead"]
    ends = tokens.end[candidates["last"]] + candidates["trail"]
    columns = (sections, tokens.offsets[sections], starts, ends, offered)
    for section, offset, start, end, number in zip(*(c.tolist() for c in columns), strict=True):
        text = texts[number]
        if not text:  # a speck takes a space with it, but never a line end
            opens_line = (
                not tokens.text[max(offset, start - 100) : start].rpartition("\n")[2].strip()
            )
            start, end = (start, end + 1) if opens_line else (start - 1, end)
        elif text.lower() in elisions and _PARTED.match(tokens.text, end - 1):
            end += 1  # the space is where the apostrophe was
        if "'" in text:
            after = tokens.text[end : end + 200].partition("\f")[0]
            if "’" in tokens.text[max(offset, start - 200) : end] + after:
                text = text.replace("'", "’")
        yield Rewrite(
            section, start - offset, end - offset, with_layout(tokens.text[start:end], text)
        )
