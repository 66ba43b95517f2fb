"""Put the pieces of a page in the order in which a person reads them."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ocrspell.layout.graphics import Rule, crosses_a_rule
from ocrspell.layout.gutters import Channel, find_gutters
from ocrspell.layout.heads import ASKEW, with_level_heads
from ocrspell.layout.outline import Outline
from ocrspell.layout.paragraphs import paragraph_starts
from ocrspell.layout.pieces import NONE, Pieces, levelled, nearest

Row = list[int]
# In line heights:
SPACE, WIDEST_SPACE = 0.3, 3.0
MARGIN_GAP = 0.7  # between a running head or foot and the text
WIDER = 1.4  # that gap, against the one between lines of prose
MARKER = re.compile(
    r"[•○■►✓☐☑☒*–-]|\d{1,3}|\W?\w{1,3}[.)\]]"
)  # a bullet, or the number of a line or an item
INITIAL = re.compile(r"([\"'“‘«„]?[^\W\d_]) ?\W?")  # a last mark is the edge of the lines beside it


def arrange(
    outlines: Sequence[Outline],
    texts: Sequence[str],
    direction: complex = 1,
    rules: Sequence[Rule] = (),
) -> list[list[Row]]:
    """The rows of each paragraph, each as the places of its pieces in `outlines`."""
    outlines = with_level_heads(outlines, direction)
    askew = [abs(outline.direction - direction) > ASKEW for outline in outlines]
    level = [i for i, off in enumerate(askew) if not off]
    labels = sorted(
        np.flatnonzero(askew).tolist(), key=lambda i: (outlines[i].middle / direction).real
    )
    paragraphs = []
    if level:
        found = levelled([outlines[i] for i in level], [texts[i] for i in level], direction, rules)
        lines = _chains(_line_links(found))
        for rows in _paragraphs(found.joined(lines)):
            paragraphs.append([[level[i] for line in row for i in lines[line]] for row in rows])
    return paragraphs + [[[i]] for i in labels]


def initial_of(text: str, height: float, following_height: float) -> str:
    """The letter, with any opening quote, if a piece is a dropped capital before the next one."""
    match = INITIAL.fullmatch(text)
    return match[1] if match and height > 1.6 * following_height else ""


def _paragraphs(pieces: Pieces) -> Iterator[list[Row]]:
    gutters = [_without_margins(gutter, pieces) for gutter in find_gutters(pieces)]
    before = np.zeros(pieces.above.shape, bool)  # [a, b]: a is in an earlier column than b
    for gutter in gutters:
        before |= np.outer(*gutter.sides(pieces))
    groups = _chains(_neighbours(pieces, ~before))
    rows, firsts = pieces.joined(groups), [group[0] for group in groups]
    before = before[np.ix_(firsts, firsts)]
    order = np.array(_sorted(rows, before | (rows.above & ~before.T), before))
    turns = before[order[:-1], order[1:]] | (np.diff(rows.middle[order]) < 0)
    for run in np.split(order, np.flatnonzero(turns) + 1):
        sizes = 0.78 * rows.height[run]  # of the tall letters
        starts = paragraph_starts(
            rows.left[run], rows.right[run], rows.middle[run] + 0.36 * sizes, sizes
        )
        # A hanging indent starts nothing.
        starts[1:] &= ~(rows.runs_on[run[:-1]] & rows.starts_small[run[1:]])
        for paragraph in np.split(run, np.flatnonzero(starts)[1:]):
            yield [groups[row] for row in paragraph]


def _neighbours(pieces: Pieces, allowed: np.ndarray | bool = True) -> np.ndarray:
    """For each piece the next one in its row, or NONE."""
    linked = pieces.beside & allowed
    a, b = np.nonzero(linked)
    smaller, larger = np.sort((pieces.height[a], pieces.height[b]), 0)
    level = np.abs(pieces.middle[a] - pieces.middle[b]) < 0.45 * larger
    linked[a, b] = level & (larger < 2.5 * smaller)
    following, preceding = nearest(linked, pieces.left), nearest(linked.T, -pieces.right)
    return np.where(preceding[following] == np.arange(len(following)), following, NONE)


def _line_links(pieces: Pieces) -> np.ndarray:
    """Like `_neighbours`, but only those that are surely parts of one line."""
    following = _neighbours(pieces)
    gaps = (pieces.left[following] - pieces.right) / np.minimum(
        pieces.height, pieces.height[following]
    )
    gap_before = np.full(len(gaps), np.inf)
    gap_before[following[following != NONE]] = gaps[following != NONE]
    links = np.where(gaps < SPACE, following, NONE)
    for a in np.flatnonzero((following != NONE) & (gaps >= SPACE) & (gaps < WIDEST_SPACE)).tolist():
        b = following[a]
        marker = MARKER.fullmatch(pieces.texts[a]) and gaps[a] < gap_before[a]
        if marker or _is_bridged(pieces, a, b):
            links[a] = b
    ruled = crosses_a_rule(pieces.centre, pieces.centre[links], pieces.rules)
    links[ruled] = NONE
    for a, text in enumerate(pieces.texts):
        if len(text) <= 4:
            near = (pieces.left > (pieces.left[a] + pieces.right[a]) / 2) & (
                pieces.left < pieces.right[a] + 1.5 * pieces.height
            )
            near &= (pieces.middle > pieces.top[a] - 0.2 * pieces.height) & (
                pieces.middle < pieces.bottom[a]
            )
            b = nearest(near[None], pieces.middle)[0]
            if b != NONE and initial_of(text, pieces.height[a], pieces.height[b]):
                links[links == b] = NONE
                links[a] = b
    return links


def _is_bridged(pieces: Pieces, a: int, b: int) -> bool:
    """Whether the gap is only a wide space, with lines of the same column over and under it."""
    near = np.abs(pieces.middle - pieces.middle[a]) < 2.7 * pieces.height[a]
    near[[a, b]] = False
    spanning = near & (pieces.left < pieces.right[a]) & (pieces.right > pieces.left[b])
    spanning &= pieces.height < 1.4 * pieces.height[a]
    reach = pieces.left[b] - pieces.right[a] + pieces.height[a]
    continued = near & (np.abs(pieces.left - pieces.left[b]) < min(reach, pieces.height[a]) / 2)
    return bool(spanning.any() and not continued.any())


def _chains(following: np.ndarray) -> list[Row]:
    chains = [[start] for start in np.setdiff1d(np.arange(len(following)), following).tolist()]
    for chain in chains:
        while following[chain[-1]] != NONE:
            chain.append(int(following[chain[-1]]))
    return chains


def _without_margins(gutter: Channel, pieces: Pieces) -> Channel:
    """A running head or foot is in neither column, even if it spares the gutter."""
    body, ends = np.median(pieces.height), [gutter.top, gutter.bottom]
    right, centres = gutter.sides(pieces)[1], (pieces.left + pieces.right) / 2
    leading = (pieces.top[pieces.next_below] - pieces.bottom)[pieces.runs_on]
    least = max(MARGIN_GAP * body, WIDER * np.median(leading) if len(leading) else 0)
    for end, sign in enumerate((1, -1)):
        depth = sign * pieces.middle
        for _ in range(2):
            inside = depth > sign * ends[end]
            edge = inside & (depth < depth[inside].min(initial=np.inf) + body)
            rest = inside & ~edge
            if not rest.any() or (~inside).sum() > 6:
                break
            gap = (depth - pieces.height / 2)[rest].min() - (depth + pieces.height / 2)[edge].max()
            centred = np.abs(centres - centres[pieces.next_below]) < body / 2
            heads_column = edge & right & (centred | (np.abs(pieces.left - gutter.right) < body))
            large = pieces.height[edge].min() > 1.25 * body
            if gap < least or (sign > 0 and (large or heads_column.any())):
                break
            ends[end] = sign * depth[edge].max()
    return Channel(gutter.left, gutter.right, *ends)


def _sorted(rows: Pieces, precedes: np.ndarray, columns: np.ndarray) -> list[int]:
    """Top to bottom as far as `precedes` allows, and never leaving a paragraph half read."""
    waiting, done = precedes.sum(0), np.zeros(len(precedes), bool)
    order: list[int] = []
    while len(order) < len(done):
        row = rows.next_below[order[-1]] if order and rows.runs_on[order[-1]] else NONE
        if row == NONE or done[row] or columns[~done, row].any():
            # If the rules run in a circle, no row is free, and the least bound one is taken.
            free = ~done & (waiting == waiting[~done].min())
            row = np.where(free, rows.middle, np.inf).argmin()
        order.append(int(row))
        done[row] = True
        waiting -= precedes[row]
    return order
