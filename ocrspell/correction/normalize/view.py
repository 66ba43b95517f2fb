"""The prose of a section, without its code and markup, and the way back to the section."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from ocrspell.correction.normalize.code import code_spans
from ocrspell.correction.normalize.markup import CODE, Hidden, markup_spans


class Prose(NamedTuple):
    text: str
    # for each piece of the section that is kept
    starts: list[int]  # in `text`
    origins: list[int]  # in the section
    lengths: list[int]

    def origin(self, start: int, end: int) -> int | None:
        """Where this stretch of `text` starts in the section; None if it holds something hidden."""
        piece = bisect_right(self.starts, start) - 1
        if piece < 0 or end > self.starts[piece] + self.lengths[piece]:
            return None
        return start - self.starts[piece] + self.origins[piece]

    def shows(self, place: int) -> bool:
        """Whether this character of the section is prose."""
        piece = bisect_right(self.origins, place) - 1
        return piece >= 0 and place < self.origins[piece] + self.lengths[piece]


def prose_of(section: str) -> Prose:
    hidden = list(markup_spans(section))
    shown = _without(section, hidden)
    # Code is known by the shape of its lines, which colour codes and tags would spoil.
    code = [
        (_outer(shown, start), _outer(shown, end - 1) + 1, CODE)
        for start, end in code_spans(shown.text)
    ]
    return _without(section, hidden + code) if code else shown


def _outer(prose: Prose, place: int) -> int:
    """The place in the section of a character of the prose, or of what it stands in for."""
    piece = bisect_right(prose.starts, place) - 1
    return prose.origins[piece] + min(place - prose.starts[piece], prose.lengths[piece])


def _without(section: str, hidden: Iterable[Hidden]) -> Prose:
    parts, starts, origins, lengths = [], [], [], []
    done = size = 0
    widest_first = sorted(hidden, key=lambda span: (span[0], -span[1]))
    for start, end, stand_in in (*widest_first, (len(section), len(section), "")):
        if start >= done:
            parts += [section[done:start], stand_in]
            starts.append(size)
            origins.append(done)
            lengths.append(start - done)
            size += start - done + len(stand_in)
        done = max(done, end)
    return Prose("".join(parts), starts, origins, lengths)
