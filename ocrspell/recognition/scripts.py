"""Script identification: which script each line, or each part of a line, is printed in.

The Latin reader gives every frame a distribution over scripts. Its mean over a line is weighted
by a prior from the whole page, since a short line often has only letters that scripts share.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.layout.outline import Outline
from ocrspell.recognition.framing import HEIGHT, INK, SIDE_PADDING, STRIDE
from ocrspell.recognition.lines import LineReading
from ocrspell.recognition.readers import Readers

LATIN = 0  # its place among the scripts
SURE = 0.9
# What a script's probability is multiplied by: when the page has none of it, and when it has only
# that. A wrong reader of ours still reads Latin letters, whereas an unread line is lost.
READABLE_PRIOR, UNREADABLE_PRIOR = (0.5, 200.0), (0.03, 30.0)
SHORTEST_INSERT = 14  # frames, which is about four letters
LEGIBLE = 0.96  # no other script is read as Latin with this certainty


class Span(NamedTuple):
    outline: Outline
    script: str


def identify_scripts(
    lines: Sequence[tuple[Outline, LineReading]], readers: Readers
) -> list[list[Span]]:
    """For each line, its spans. A line that the first reader can keep has none."""
    names = readers.first.scripts
    if not names or all(line.scripts[:, LATIN].min() > 0.5 for _, line in lines):
        return [[] for _ in lines]
    means = np.array([_inked(line).mean(0) for _, line in lines])
    lengths = np.array([len(line.scripts) * outline.strength for outline, line in lines])
    shares = lengths @ (means > SURE) / (lengths.sum() + 4 * SHORTEST_INSERT)
    readable = np.array([name in readers.others for name in names])
    lowest, highest = np.where(readable[:, None], READABLE_PRIOR, UNREADABLE_PRIOR).T
    prior = lowest + (highest - lowest) * shares**2
    prior[LATIN] = 1
    spans = []
    for (outline, line), mean in zip(lines, means, strict=True):
        main = int((mean * prior).argmax())
        if not readable[main] and line.characters.certainty > LEGIBLE:
            main = LATIN
        parts = [] if readable[main] else list(_parts(line, main, prior))
        if len(parts) > 1:
            spans.append([Span(_part(outline, line, a, b), names[own]) for a, b, own in parts])
        else:
            spans.append([] if main == LATIN else [Span(outline, names[main])])
    return spans


def _inked(line: LineReading) -> np.ndarray:
    """The distributions of the frames from its first ink to its last."""
    ink = np.flatnonzero((line.strip > INK).any(0)) // STRIDE
    return line.scripts[ink[0] : ink[-1] + 1] if len(ink) else line.scripts


def _parts(line: LineReading, main: int, prior: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """The strip's columns and the script of each run of ink: Latin, and one other."""
    latin = line.scripts[:, LATIN]
    inserted = 1 - latin if main == LATIN else latin
    ink, position = line.strip[4:-4].max(0) > INK, 0
    edges = []
    for start, end in runs(inserted > 0.5).tolist():
        odds = line.scripts[start:end].mean(0) * prior
        own = int(odds.argmax())
        if end - start >= SHORTEST_INSERT and own != main and odds[own] > SURE * odds.sum():
            first, last = (_nearest_gap(ink, STRIDE * frame) for frame in (start, end))
            edges += [(position, first, main), (first, last, own)]
            position = last
    for start, end, own in (*edges, (position, len(ink), main)):
        if len(columns := start + np.flatnonzero(ink[start:end])):
            yield int(columns[0]), int(columns[-1]) + 1, own


def _nearest_gap(ink: np.ndarray, column: int) -> int:
    """The middle of the widest blank within a line's height of that column."""
    gaps = runs(~ink)
    near = gaps[(gaps[:, 1] > column - HEIGHT // 2) & (gaps[:, 0] < column + HEIGHT // 2)]
    return int(near[np.diff(near).argmax()].mean()) if len(near) else column


def _part(outline: Outline, line: LineReading, start: int, end: int) -> Outline:
    """The part of the detected outline that those columns of its strip show."""
    shares = (np.array((start, end)) - SIDE_PADDING) / (line.strip.shape[1] - 2 * SIDE_PADDING)
    margin = (line.outline.length - outline.length) / 2
    return outline.part(*((shares * line.outline.length - margin) / outline.length).tolist())
