"""A page as a flat list of the places where a user can decide something, and back again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.document import Block, Box, Line, Page, Word, union
from ocrspell.web.desk.areas import Item, slot_for

# The user chooses the least urgency to stop at.
SLIGHT, USUAL, CLEAR = URGENCIES = (1, 2, 3)


@dataclass(frozen=True)
class Place:
    """A word, all the parts of a word that correction split, or an area that was not read."""

    block: int
    line: int  # within the page
    text: str
    raw: str  # empty for an area that was not read
    box: Box
    confidence: float
    alternatives: tuple[str, ...] = ()
    doubt: str = ""  # why it needs a look
    urgency: int = 0
    fix: str | None = None  # what the user has settled on

    @property
    def current(self) -> str:
        return self.text if self.fix is None else self.fix


def whole_words(line: Line) -> Iterator[Word]:
    """With the parts of a split word as one, since they are one change."""
    starts = [i for i, word in enumerate(line.words) if word.raw or not i]
    for start, stop in zip(starts, [*starts[1:], len(line.words)], strict=True):
        parts = line.words[start:stop]
        text, box = " ".join(part.text for part in parts), union(part.box for part in parts)
        yield replace(parts[0], text=text, box=box)


def places_of(page: Page) -> list[Place]:
    """A place's block is the index of the page's own, or is higher for an area between them."""
    lines = ((b, line) for b, block in enumerate(page.blocks) for line in block.lines)
    places = [
        Place(b, n, word.text, word.raw, word.box, word.confidence, word.alternatives)
        for n, (b, line) in enumerate(lines)
        for word in whole_words(line)
    ]
    for box in page.unread:
        places.insert(*place_for(box, places, page.angle))
    return places


def place_for(box: Box, places: list[Place], angle: float) -> tuple[int, Place]:
    """The index and the place for an area whose text is still to be typed."""
    at, block, line = slot_for(box, [Item(p.box, p.block, p.line) for p in places], angle)
    return at, marked_area(box, block, line)


def marked_area(box: Box, block: int, line: int) -> Place:
    return Place(block, line, "", "", box, 0.0, doubt="unread", urgency=CLEAR)


def filled(page: Page, places: list[Place]) -> Page:
    """The page as read, with the user's decisions. What is settled has a confidence of 1."""
    blocks = []
    for b, own in groupby(places, lambda place: place.block):
        block = page.blocks[b] if b < len(page.blocks) else Block((), Box(0, 0, 0, 0))
        lines = (words for line in lines_of(own) for words in _lines(line, page.angle))
        blocks.append(block.with_words(lines))
    unread = tuple(place.box for place in places if not place.raw and place.fix is None)
    return replace(
        page,
        blocks=tuple(block for block in blocks if block.lines),
        unread=unread,
        unread_scripts=page.unread_scripts if unread else (),
    )


def lines_of(places: Iterable[Place]) -> Iterator[list[Place]]:
    return (list(line) for _, line in groupby(places, lambda place: place.line))


def _lines(line: list[Place], angle: float) -> list[list[Word]]:
    """The line's words. Each further row that was typed into an area starts a new line."""
    lines: list[list[Word]] = [[]]
    for place in _without_removed([place for place in line if place.raw or place.current]):
        first, *others = (_words(row, angle) for row in _rows(place, angle))
        lines[-1] += first
        lines += others
    return lines


def _rows(place: Place, angle: float) -> list[Place]:
    if len(rows := place.current.split("\n")) == 1:
        return [place]
    # Rows follow each other at right angles to their words.
    boxes = divide(place.box, ["a row of some length"] * len(rows), angle - 90)
    return [replace(place, box=box, fix=row) for row, box in zip(rows, boxes, strict=True)]


def _without_removed(line: list[Place]) -> list[Place]:
    """A neighbour takes over the raw reading of a removed word, and its box if it took its text."""
    kept: list[Place] = []
    leading = ""
    for place in line:
        if place.current:
            kept.append(replace(place, raw=(leading + place.raw).strip()))
            leading = ""
        elif kept:
            last = kept[-1]
            joined = last.current != last.text and len(last.current) > len(last.text)
            box = union((last.box, place.box)) if joined else last.box
            kept[-1] = replace(last, raw=f"{last.raw} {place.raw}".strip(), box=box)
        else:
            leading += place.raw + " "
    return kept


def _words(place: Place, angle: float) -> list[Word]:
    texts, is_open = place.current.split(), place.fix is None
    confidence, alternatives = (place.confidence, place.alternatives) if is_open else (1.0, ())
    return [
        Word(text, place.raw * (i == 0), box, confidence, alternatives)
        for i, (text, box) in enumerate(zip(texts, divide(place.box, texts, angle), strict=True))
    ]
