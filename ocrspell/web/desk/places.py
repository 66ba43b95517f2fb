"""A page as a flat list of the places where a user can decide something, and back again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.document import Block, Box, Line, Page, Word, blocks_of, union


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
    blocks = list(page.blocks)
    for box in page.unread:
        at = _position(box, [block.box for block in blocks], page.angle)
        blocks.insert(at, Block((Line((Word("", "", box, 0),), box),), box))
    lines = ((b, line) for b, block in enumerate(blocks) for line in block.lines)
    return [
        Place(b, n, word.text, word.raw, word.box, word.confidence, word.alternatives)
        for n, (b, line) in enumerate(lines)
        for word in whole_words(line)
    ]


def place_for(box: Box, places: list[Place], angle: float) -> tuple[int, Place]:
    """Where an area that the user has marked goes: between the lines, as a line of its own."""
    lines = list(lines_of(places))
    boxes = [union(place.box for place in line) for line in lines]
    at = _position(box, boxes, angle)
    index = sum(map(len, lines[:at]))
    # The numbers of blocks and lines need only differ from those of their neighbours.
    block = line = max((max(place.block, place.line) for place in places), default=0) + 1
    if 0 < index < len(places) and places[index - 1].block == places[index].block:
        block = places[index].block
    return index, Place(block, line, "", "", box, 0.0)


def _position(box: Box, blocks: list[Box], angle: float) -> int:
    """Beside the nearest of the blocks, and after it unless that lies lower."""
    if not blocks:
        return 0
    box, *blocks = (_upright(own, angle) for own in (box, *blocks))

    def distance(other: Box) -> int:
        across = max(other.left - box.right, box.left - other.right, 0)
        return 4 * across + max(other.top - box.bottom, box.top - other.bottom, 0)

    nearest = min(range(len(blocks)), key=lambda i: distance(blocks[i]))
    return nearest + (2 * blocks[nearest].top < box.top + box.bottom)


def _upright(box: Box, angle: float) -> Box:
    """Turned clockwise by whole quarters, about the corner of the page."""
    for _ in range(round(angle / 90) % 4):
        box = Box(-box.bottom, box.left, -box.top, box.right)
    return box


def filled(blank: Page, places: list[Place]) -> Page:
    """The page with the user's decisions. What the user has settled has a confidence of 1."""
    paragraphs = (
        [words for line in lines_of(block) for words in _lines(line, blank.angle)]
        for _, block in groupby(places, lambda place: place.block)
    )
    unread = tuple(place.box for place in places if not place.raw and place.fix is None)
    return replace(blank, blocks=tuple(blocks_of(paragraphs)), unread=unread)


def lines_of(places: Iterable[Place]) -> Iterator[list[Place]]:
    return (list(line) for _, line in groupby(places, lambda place: place.line))


def _lines(line: list[Place], angle: float) -> Iterator[list[Word]]:
    if line[0].raw:
        yield [word for place in _without_removed(line) for word in _words(place, angle)]
    elif rows := line[0].current.splitlines():
        # Rows follow each other at right angles to their words.
        boxes = divide(line[0].box, ["a row of some length"] * len(rows), angle - 90)
        for row, box in zip(rows, boxes, strict=True):
            yield _words(replace(line[0], box=box, fix=row), angle)


def _without_removed(line: list[Place]) -> list[Place]:
    """A neighbour takes over the raw reading of a removed word, and its box if it took its text."""
    kept: list[Place] = []
    leading = ""
    for place in line:
        if place.current:
            kept.append(replace(place, raw=leading + place.raw))
            leading = ""
        elif kept:
            last = kept[-1]
            joined = last.current != last.text and len(last.current) > len(last.text)
            box = union((last.box, place.box)) if joined else last.box
            kept[-1] = replace(last, raw=f"{last.raw} {place.raw}", box=box)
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
