"""Find running heads, running feet and page numbers from what one page shows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice, pairwise
from statistics import median

from ocrspell.common.markers import BULLETS, ENUMERATOR
from ocrspell.document import Kind
from ocrspell.formats.geometry import Rect
from ocrspell.structure.evidence import Sign, graded, total
from ocrspell.structure.patterns import (
    ADDRESS,
    CAPTION,
    IMPRINT,
    LEGAL_NOTICE,
    NOTE_MARK,
    PAGE_NUMBER,
    SECTION_NUMBER,
    YEAR,
    is_sentence,
    is_unfinished,
)
from ocrspell.structure.rules import LevelRule, between
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Area, Span, bounds, in_lines, overlap
from ocrspell.structure.style import LARGER, SMALLER, StyledLine

TOP, BOTTOM = 1, -1
NEEDED, AFTER_ANOTHER = 3.0, 0.75  # points of evidence; a band further in needs more
DEEPEST, MARGIN, SIDE = 0.25, 0.12, 0.15  # shares of the page, from its edge
SMALLEST_PAGE, USUAL_PAGE = 24, 40  # in ems, on the long side; less is a clipping
BAND_GAP, USUAL_PITCH = 0.6, 1.35  # in ems
MOST_BANDS, MOST_ROWS = 3, 4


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
    return found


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
    for band in islice(_bands(lines, tables, sheet, side), MOST_BANDS):
        is_second_number = band.is_page_number and any(line.text.isdecimal() for line in taken)
        if is_second_number or band.evidence < NEEDED + AFTER_ANOTHER * bool(taken):
            break
        taken += band.lines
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
            depths = [_depth(other, sheet, side) for other in others if overlap(other, area) > 0]
            if _depth(area, sheet, side) < min([MARGIN, *depths]):
                yield from block


def _page_number(
    lines: Sequence[StyledLine], tables: Sequence[Rect], sheet: Sheet, side: int
) -> Iterator[StyledLine]:
    """A number with nothing beyond it: in the margin, or centred under a short page of prose."""
    areas: list[Area] = [*tables, *(line.span for line in lines)]
    areas.sort(key=lambda area: _depth(area, sheet, side))
    for line in lines if areas[1:] else ():
        span, inner = line.span, areas[1]
        if span is areas[0] and PAGE_NUMBER.fullmatch(span.text) and line.size < LARGER:
            gap = max(span.top - inner.bottom, inner.top - span.bottom) / sheet.em
            ends_paragraph = abs(span.left - inner.left) < 3 * sheet.em and gap < 1
            is_centred = abs(span.centre - sheet.width / 2) < 2 * sheet.em
            is_under_prose = side == BOTTOM and is_centred and gap > 1 and len(lines) > 15
            if (
                gap > 0
                and not ends_paragraph
                and (_depth(span, sheet, side) < MARGIN or is_under_prose)
            ):
                yield line


def _depth(area: Area, sheet: Sheet, side: int) -> float:
    middle = (area.top + area.bottom) / 2 / sheet.height
    return middle if side == TOP else 1 - middle


def _bands(
    lines: Sequence[StyledLine], tables: Sequence[Rect], sheet: Sheet, side: int
) -> Iterator["_Band"]:
    """From the edge up to the first table. The last one is the body, and is not given."""
    extents: list[tuple[float, float, StyledLine | None]] = [
        (t.top, t.bottom, None) for t in tables
    ]
    for each in lines:
        baseline, em = each.span.baseline, each.span.em
        extents.append((baseline - 0.75 * em, baseline + 0.2 * em, each))
    if side == BOTTOM:
        extents = [(-bottom, -top, line) for top, bottom, line in extents]
    leading = _extra_leading(lines, sheet.em)
    band: list[StyledLine] = []
    end = -float("inf")
    for start, stop, line in sorted(extents, key=lambda extent: extent[0]):
        if band and start - end > BAND_GAP * sheet.em:
            yield _Band(band, (start - end) / sheet.em - leading, side, sheet)
            band = []
        if line is None:
            return
        band.append(line)
        end = max(end, stop)


def _extra_leading(lines: Sequence[StyledLine], em: float) -> float:
    """By how many ems the lines of the body lie further apart than in ordinary print."""
    pitches = [
        (b.span.baseline - a.span.baseline) / em for a, b in pairwise(lines) if a.block == b.block
    ]
    return min(max(median(pitches) - USUAL_PITCH, 0), 1.5) if pitches else 0


@dataclass(frozen=True)
class _Band:
    """The lines between two blank strips that run across the page."""

    lines: Sequence[StyledLine]
    gap: float  # in ems, towards the body
    side: int
    sheet: Sheet

    @cached_property
    def area(self) -> Rect:
        return bounds(line.span for line in self.lines)

    @cached_property
    def rows(self) -> list[list[Span]]:
        return in_lines(line.span for line in self.lines)

    @cached_property
    def parts(self) -> list[str]:
        return [part for line in self.lines for part in _parts(line.span)]

    @cached_property
    def main(self) -> StyledLine:
        return max(self.lines, key=lambda line: len(line.text))

    @cached_property
    def rules(self) -> list[LevelRule]:
        """Those between it and the body."""
        inner = self.area.bottom if self.side == TOP else self.area.top
        reach = self.side * min(self.gap - 0.7, 2) * self.sheet.em
        return between(self.sheet.horizontal, *sorted((inner, inner + reach)))

    @cached_property
    def page_numbers(self) -> int:
        """None count where the lines of the page are numbered."""
        first = self.main.span.words[0]
        starts = (line.words[0] for line in self.sheet.lines)
        if (
            first.text.isdecimal()
            and sum(w.text.isdecimal() and overlap(w, first) > 0 for w in starts) > 4
        ):
            return 0
        return sum(bool(PAGE_NUMBER.fullmatch(part)) for part in self.parts)

    @property
    def is_page_number(self) -> bool:
        return self.page_numbers == len(self.parts) <= 2 and len(self.rows) == 1

    @property
    def evidence(self) -> float:
        depth = _depth(self.area, self.sheet, self.side)
        is_caption = any(CAPTION.match(line.text) for line in self.lines)
        if depth > DEEPEST or len(self.rows) > MOST_ROWS or is_caption:
            return 0
        if self.is_page_number:
            return NEEDED + AFTER_ANOTHER if depth < 0.16 or self.gap > 1.2 else 0
        if max(map(len, self.parts)) < 3:  # labels of a figure
            return 0
        place = graded(depth, (0.16, -1.5), (0.125, 0), (0.09, 0.75), (0.06, 1.5), otherwise=2.0)
        return total(place, *self._layout(), *self._type(), *self._wording())

    def _layout(self) -> Sequence[Sign]:
        sheet, is_spread = self.sheet, len(self.parts) > len(self.rows)
        margin = min(
            line.left for line in sheet.lines if len(line.text) >= min(len(self.main.text), 15)
        )
        is_flush_left = not is_spread and self.area.left < margin + 3 * sheet.em
        return (
            graded(self.gap, (2.5, 1.25), (1.25, 0.75), (0.9, 0), otherwise=-0.5),
            (0.5, self.side == BOTTOM),
            (1.0, any(rule.length > 0.5 * sheet.width for rule in self.rules)),
            (0.5, is_spread or self.area.left > sheet.width / 2),
            (-0.5, is_flush_left and self.main.size >= SMALLER),
            (-0.5 * (len(self.rows) - 1), True),
            (-1.5, sheet.long_side < USUAL_PAGE),
        )

    def _type(self) -> Sequence[Sign]:
        main = self.main
        largest = max((line.size for line in self.lines if len(line.text) > 4), default=main.size)
        return (
            (1.0, main.size < SMALLER),
            (0.75, main.is_italic),
            (-1.0, main.is_bold and main.size >= SMALLER),
            graded(main.size, (1.3, -1.5), (LARGER, -0.75)),
            (-2.5, largest > 1.45),
        )

    def _wording(self) -> Sequence[Sign]:
        text, is_small = self.main.text, self.main.size < SMALLER
        first, last = (text.split()[i] for i in (0, -1))
        has_number = self.page_numbers in (1, 2)
        is_imprint = any(IMPRINT.search(part) for part in self.parts)
        is_numbered = (
            SECTION_NUMBER.match(text) or ENUMERATOR.fullmatch(first) or text[0] in BULLETS
        )
        is_running_text = text.count(" ") > 7 and (text[0].islower() or is_unfinished(text))
        return (
            (2.5 if len(self.rows) == 1 else 1.5, has_number),
            (
                1.0,
                not has_number
                and (last.isdecimal() or (first.isdecimal() and self.side == BOTTOM)),
            ),
            (1.75, is_imprint),
            (0.5, YEAR.search(text)),
            (-2.5, self.side == TOP and self.rows[1:] and any(map(ADDRESS.search, self.parts))),
            (-2.5, (is_sentence(text) or text[-1] == ",") and not (is_imprint and is_small)),
            (-2.0, is_running_text and not is_small),
            (-3.0, is_numbered and not (is_small or (has_number and len(self.rows) == 1))),
            (-5.0, self.side == BOTTOM and not has_number and self._is_footnote()),
            (-2.0, self.side == BOTTOM and not (has_number or is_imprint) and self._is_signature()),
        )

    def _is_signature(self) -> bool:
        """Whether it follows closely on the likes of "Yours sincerely,"."""
        return any(
            line.text[-1] == "," and len(line.words) < 4 and overlap(line, self.area) > 0
            for line in self.sheet.lines
            if 0 < self.area.top - line.bottom < 7 * self.sheet.em
        )

    def _is_footnote(self) -> bool:
        first, sheet = self.rows[0][0], self.sheet
        is_marked = NOTE_MARK.match(first.text) and (
            first.text[-1] == "." or not first.text[0].isdecimal()
        )
        return bool(is_marked) or any(
            sheet.is_footnote_rule(rule, first.left) for rule in self.rules
        )


def _parts(line: Span) -> list[str]:
    """The texts between the wide gaps and the bars of a line."""
    text = line.words[0].text
    for a, b in pairwise(line.words):
        text += (" | " if b.left - a.right > 1.1 * line.em else " ") + b.text
    return [part for part in re.split(r" [|•■·](?: [|•■·])* ", text) if part]
