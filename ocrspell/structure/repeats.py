"""Find the running heads and feet that only their repetition from page to page gives away."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rapidfuzz.fuzz import ratio

from ocrspell.document import Block, Kind, Page
from ocrspell.errors import OcrspellError
from ocrspell.structure.patterns import CAPTION, PAGE_NUMBER, is_sentence

REACH = 2  # pages; the heads of left and right pages often differ
MARGIN, SAME_PLACE = 0.15, 0.015  # shares of the page's height
ALIKE = 85  # percent; a head is not always read the same
MOST_LINES, FEWEST_BODY_LINES = 2, 5


class _Edge(NamedTuple):
    """A block in the top or bottom margin."""

    block: Block
    place: float
    wording: str  # without its numbers
    numbers: Sequence[int]


def with_repeats_marked(pages: Iterable[Page]) -> Iterator[Page]:
    """The same pages, a few behind. Those before a page that fails are still given."""
    window: deque[tuple[Page, list[_Edge]]] = deque(maxlen=2 * REACH + 1)
    failure = None
    try:
        for page in pages:
            window.append((page, _edges(page)))
            if len(window) > REACH:
                yield _marked(*window[-REACH - 1], window)
    except OcrspellError as error:
        failure = error
    yield from (_marked(*each, window) for each in list(window)[-REACH:])
    if failure:
        raise failure


def _edges(page: Page) -> list[_Edge]:
    """The short blocks at the top and the bottom that have no content beyond them."""
    if abs(page.angle) > 45 or len(page.lines) < FEWEST_BODY_LINES:
        return []
    body = [block.box for block in page.blocks if block.kind not in ("page_header", "page_footer")]
    top = min((box.bottom for box in body), default=page.height)
    bottom = max((box.top for box in body), default=0)
    edges = []
    for block in page.blocks:
        place = (block.box.top + block.box.bottom) / 2 / page.height
        is_outermost = block.box.top < top if place < 0.5 else block.box.bottom > bottom
        if is_outermost and min(place, 1 - place) < MARGIN and len(block.lines) <= MOST_LINES:
            numbers = [int(digits) for digits in re.findall(r"\d{1,9}", block.text)]
            edges.append(_Edge(block, place, re.sub(r"\d+", "0", block.text), numbers))
    return edges


def _marked(page: Page, edges: list[_Edge], window: Iterable[tuple[Page, list[_Edge]]]) -> Page:
    others = [
        (other.number - page.number, edge)
        for other, own in window
        if other is not page and not _is_copy(other, page)
        for edge in own
    ]
    kinds: dict[int, Kind] = {
        id(edge.block): "page_header" if edge.place < 0.5 else "page_footer"
        for edge in edges
        if _could_run(edge.block) and any(_repeats(edge, *other) for other in others)
    }
    blocks = (replace(b, kind=kinds[id(b)], level=0) if id(b) in kinds else b for b in page.blocks)
    return replace(page, blocks=tuple(blocks))


def _is_copy(page: Page, other: Page) -> bool:
    """Between copies of one page or form everything repeats, so repetition tells nothing."""
    own, theirs = ({line.text for line in each.lines} for each in (page, other))
    return 2 * len(own & theirs) > len(own)


def _could_run(block: Block) -> bool:
    """A title that two slides share is still their title, and so is "Question 2"."""
    if CAPTION.match(block.text) or is_sentence(block.text):
        return False
    if re.fullmatch(r"\w+ \d+\W?", block.text):
        return bool(PAGE_NUMBER.fullmatch(block.text))
    return block.kind == "paragraph" or (block.kind == "heading" and block.level > 2)


def _repeats(edge: _Edge, distance: int, other: _Edge) -> bool:
    """Whether they agree in place and words, and in their numbers but for that of the page."""
    return (
        abs(edge.place - other.place) < SAME_PLACE
        and ratio(edge.wording, other.wording) > ALIKE
        and len(edge.numbers) == len(other.numbers)
        and all(b - a in (0, distance) for a, b in zip(edge.numbers, other.numbers, strict=True))
    )
