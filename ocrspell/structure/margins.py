"""Find running heads, running feet and page numbers from what one page shows."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from ocrspell.document import Kind
from ocrspell.formats.geometry import Rect
from ocrspell.structure.bands import (
    AFTER_ANOTHER,
    BOTTOM,
    DEEPEST,
    MOST_ROWS,
    NEEDED,
    TOP,
    bands_of,
    depth_of,
)
from ocrspell.structure.patterns import CITATION, LEGAL_NOTICE, PAGE_NUMBER, is_sentence
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Area, Span, bounds, overlap
from ocrspell.structure.style import LARGER, StyledLine

MARGIN, SIDE = 0.12, 0.15  # shares of the page, from its edge
SMALLEST_PAGE = 24  # in ems, on the long side; less is a clipping
MOST_BANDS, MOST_MASTHEAD_LINES = 3, 10
TITLE_SIZE, TITLE_DEPTH = 1.25, 0.35  # times the body's size; of the page, from its top


def running_lines(
    lines: Sequence[StyledLine], tables: Sequence[Rect], sheet: Sheet
) -> dict[Span, Kind]:
    """The lines that are no part of the page's content, each as a head or a foot."""
    level = [line for line in lines if line.span.line not in sheet.sideways]
    if len(level) + 2 * len(tables) < 3 or sheet.long_side < SMALLEST_PAGE:
        return {}
    found: dict[Span, Kind] = dict.fromkeys(_in_side_margins(lines, tables, sheet), "page_header")
    for side in (BOTTOM, TOP):
        kind: Kind = "page_header" if side == TOP else "page_footer"
        level = [line for line in level if line.span not in found]
        for find in (_in_bands, _notices, _page_number):
            found |= {line.span: kind for line in find(level, tables, sheet, side)}
    return found | dict.fromkeys(_masthead(level, sheet), "page_header")


def _in_side_margins(
    lines: Sequence[StyledLine], tables: Sequence[Rect], sheet: Sheet
) -> list[Span]:
    """What stands on its side beside all the text, or one page number that is alone there."""
    spans = [line.span for line in lines]
    body = [span for span in spans if span.line not in sheet.sideways and len(span.text) > 15]
    if len(body) + 5 * len(tables) < 5:  # it may be a chart, with the title of an axis
        return []
    areas: list[Area] = [*body, *tables]
    lefts, rights = sorted(area.left for area in areas), sorted(area.right for area in areas)
    strays = len(body) // 20 * (not tables)
    left, right = lefts[strays], rights[-1 - strays]
    left, right = min(left, SIDE * sheet.width), max(right, (1 - SIDE) * sheet.width)
    outside = [span for span in spans if span.centre < left or span.centre > right]
    stamps = [span for span in outside if span.line in sheet.sideways]
    apart = [s for s in outside if s.right < left - sheet.em or s.left > right + sheet.em]
    numbers = [span for span in apart if PAGE_NUMBER.fullmatch(span.text)]
    return stamps + numbers * (len(numbers) == 1)


def _in_bands(
    lines: Sequence[StyledLine], tables: Sequence[Rect], sheet: Sheet, side: int
) -> list[StyledLine]:
    """Bands of lines are taken from the edge inwards, as long as each has the evidence."""
    taken: list[StyledLine] = []
    for band in islice(bands_of(lines, tables, sheet, side), MOST_BANDS):
        is_second_number = band.is_page_number and any(line.text.isdecimal() for line in taken)
        if is_second_number or band.evidence < NEEDED + AFTER_ANOTHER * bool(taken):
            break
        taken += band.lines
        if band.is_ruled_off and not band.is_page_number:
            break
    return taken


def _notices(
    lines: Sequence[StyledLine], tables: Sequence[Rect], sheet: Sheet, side: int
) -> Iterator[StyledLine]:
    """A publisher's notice in small type that ends its column, however near the text is."""
    for _, group in groupby(lines, lambda line: line.block):
        block = list(group)
        if len(block) <= MOST_ROWS and LEGAL_NOTICE.match(block[0].text) and block[0].size < 1:
            area = bounds(line.span for line in block)
            others: list[Area] = [*tables, *(line.span for line in lines if line not in block)]
            depths = [depth_of(other, sheet, side) for other in others if overlap(other, area) > 0]
            if depth_of(area, sheet, side) < min([MARGIN, *depths]):
                yield from block


def _masthead(lines: Sequence[StyledLine], sheet: Sheet) -> list[Span]:
    """The journal's volume, address and the like, above the title on an article's first page."""
    titles = [line for line in lines if line.size > TITLE_SIZE and line.text.count(" ") > 2]
    top = max((t.span.top for t in titles if t.span.top < TITLE_DEPTH * sheet.height), default=0)
    above = [line for line in lines if line.span.bottom < top and line.size < LARGER]
    if len(above) > MOST_MASTHEAD_LINES or any(is_sentence(line.text) for line in above):
        return []
    near = [line.span for line in above if depth_of(line.span, sheet, TOP) < DEEPEST]
    return [span for span in near if CITATION.search(span.text)]


def _page_number(
    lines: Sequence[StyledLine], tables: Sequence[Rect], sheet: Sheet, side: int
) -> Iterator[StyledLine]:
    """A number with nothing beyond it: in the margin, or centred under a short page of prose."""
    areas: list[Area] = [*tables, *(line.span for line in lines)]
    areas.sort(key=lambda area: depth_of(area, sheet, side))
    line = next((each for each in lines if each.span is areas[0]), None)
    if not (line and areas[1:] and PAGE_NUMBER.fullmatch(line.text) and line.size < LARGER):
        return
    span, inner = line.span, areas[1]
    gap = max(span.top - inner.bottom, inner.top - span.bottom) / sheet.em
    is_flush = abs(span.left - inner.left) < 3 * sheet.em  # as the end of a paragraph is
    is_centred = abs(span.centre - sheet.width / 2) < 2 * sheet.em
    is_under_prose = side == BOTTOM and is_centred and gap > 1 and len(lines) > 15
    if is_under_prose or (gap > (1 if is_flush else 0) and depth_of(span, sheet, side) < MARGIN):
        yield line
