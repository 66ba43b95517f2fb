"""What made-up pages are filled with."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ocrspell.training.detector.pictures import Photos
from ocrspell.training.detector.sheet import Pen
from ocrspell.training.reader.fonts import FontSet
from ocrspell.training.reader.scanned import ScannedLine
from ocrspell.training.reader.scripts import ScriptSource
from ocrspell.training.reader.texts import TextSource

LONE_MARKS = ("{", "}", "}", "};", ")", "]", "});", "1", "I", "i", "7", "A", "x", "%", "$", "&")
FIGURES = ("{}", "{}", "{:.2f}", "${:,}", "({})", "{}%", "{:02}:30", "{}/97", "-{}", "−{}", "+{}")


@dataclass(frozen=True)
class Supplies:
    texts: TextSource
    fonts: FontSet
    photos: Photos
    tables: Sequence[list[list[str]]] = ()  # the rows of each, heading first
    old_lines: Sequence[Sequence[ScannedLine]] = ()  # real ones, by collection
    other_scripts: ScriptSource | None = None

    def words(self, rng: random.Random, capitals: float = 0.08, group: str = "") -> Iterator[str]:
        """Running text without end. `capitals` is the chance that all of it is in capitals."""
        upper = rng.random() < capitals
        while True:
            text = self.texts.prose(rng, group if self.texts.has(group) else "")
            yield from (text.upper() if upper else text).split()


def fitting(words: Iterator[str], pen: Pen, room: float, most: int = 99) -> tuple[list[str], float]:
    """The next words that fit, and their width."""
    line: list[str] = []
    width = -pen.space
    for word in words:
        if len(line) == most or width + pen.space + pen.width(word) > room:
            break
        line.append(word)
        width += pen.space + pen.width(word)
    return line, width


def figure(rng: random.Random) -> str:
    kind = rng.random()
    if kind < 0.28:
        return rng.choice((str(rng.randint(0, 9)), rng.choice(LONE_MARKS)))
    if kind < 0.45:
        return f"{rng.choice(('−', '−', '-', '–', ''))}{rng.random() * 10 ** rng.randint(0, 2):.1f}"
    return rng.choice(FIGURES).format(rng.randrange(10 ** rng.randint(1, 4)))
