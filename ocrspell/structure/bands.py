"""Weigh whether a band of lines near the top or the bottom of a page is a running head or foot."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from ocrspell.common.markers import BULLETS, ENUMERATOR
from ocrspell.formats.geometry import Rect
from ocrspell.structure.evidence import Sign, graded, total
from ocrspell.structure.patterns import (
    ADDRESS,
    CAPTION,
    CLOSING,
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
EDGE, DEEPEST = 0.06, 0.25  # of the page, from its edge
BAND_GAP, USUAL_PITCH, USUAL_PAGE = 0.6, 1.35, 40  # in ems
MOST_ROWS = 4


def depth_of(area: Area, sheet: Sheet, side: int) -> float:
    """How far it lies from the top or the bottom, as a share of the page."""
    middle = (area.top + area.bottom) / 2 / sheet.height
    return middle if side == TOP else 1 - middle


def bands_of(
    lines: Sequence[StyledLine], tables: Sequence[Rect], sheet: Sheet, side: int
) -> Iterator["Band"]:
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
            yield Band(band, (start - end) / sheet.em - leading, side, sheet)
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
class Band:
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
        starts = (line.words[0] for line in self.sheet.lines if line.words[0].text.isdecimal())
        if first.text.isdecimal() and sum(overlap(start, first) > 0 for start in starts) > 4:
            return 0
        return sum(bool(PAGE_NUMBER.fullmatch(part)) for part in self.parts)

    @property
    def is_ruled_off(self) -> bool:
        return any(rule.length > self.sheet.width / 2 for rule in self.rules)

    @property
    def is_page_number(self) -> bool:
        return self.page_numbers == len(self.parts) <= 2 and len(self.rows) == 1

    @property
    def evidence(self) -> float:
        depth = depth_of(self.area, self.sheet, self.side)
        is_caption = any(CAPTION.match(line.text) for line in self.lines)
        if depth > DEEPEST or len(self.rows) > MOST_ROWS or is_caption:
            return 0
        if self.is_page_number:
            return NEEDED + AFTER_ANOTHER if depth < 0.16 or self.gap > 1.2 else 0
        if max(map(len, self.parts)) < 3 and self.page_numbers != 1:  # labels of a figure
            return 0
        place = graded(depth, (0.16, -1.5), (0.125, 0), (0.09, 0.75), (EDGE, 1.5), otherwise=2.0)
        return total(place, *self._layout(), *self._type(), *self._wording())

    def _layout(self) -> Sequence[Sign]:
        sheet, area = self.sheet, self.area
        is_spread = len(self.parts) > len(self.rows)
        text = bounds([line for line in sheet.lines if len(line.text) > 15] or sheet.lines)
        is_flush_left = not is_spread and area.left < text.left + 3 * sheet.em
        is_centred = not is_spread and abs(area.left + area.right - sheet.width) < 4 * sheet.em
        is_title_page = len(sheet.lines) < 15 and not self.page_numbers
        # The body keeps at least as far from the top and the bottom as it does from the sides.
        distance = area.bottom if self.side == TOP else sheet.height - area.top
        return (
            graded(self.gap, (2.5, 1.25), (1.1, 0.75), (0.9, 0), otherwise=-0.5),
            (1.25, distance < min(text.left, sheet.width - text.right, 0.08 * sheet.height)),
            (0.5, self.side == BOTTOM),
            (1.0, self.is_ruled_off),
            (0.5, is_spread or area.left > sheet.width / 2),
            (-0.5, is_flush_left and self.main.size >= SMALLER),
            (-0.5 * (len(self.rows) - 1), True),
            (-1.5, is_centred and is_title_page and self.main.size >= SMALLER),
            (-1.5, sheet.long_side < USUAL_PAGE),
        )

    def _type(self) -> Sequence[Sign]:
        """What stands out at the top may be a heading."""
        main, is_top = self.main, self.side == TOP
        largest = max((line.size for line in self.lines if len(line.text) > 4), default=main.size)
        return (
            (1.0, main.size < SMALLER),
            (0.75, main.is_italic),
            (-1.0 if is_top else -0.75, main.is_bold and main.size >= SMALLER),
            graded(main.size * is_top, (1.3, -1.5), (LARGER, -0.75)),
            (1.25, is_top and self._is_over_title()),
            (-2.5, largest > (1.45 if is_top else 2)),
        )

    def _wording(self) -> Sequence[Sign]:
        text, is_small, is_foot = self.main.text, self.main.size < SMALLER, self.side == BOTTOM
        first, last = (text.split()[i] for i in (0, -1))
        has_number, is_one_row = self.page_numbers in (1, 2), len(self.rows) == 1
        imprints = len({sign for part in self.parts for sign in IMPRINT.findall(part)})
        is_notice = (imprints and is_small) or LEGAL_NOTICE.match(text)
        own = sorted(
            (x.span for x in self.lines if x.block == self.main.block), key=lambda s: s.top
        )
        paragraph = " ".join(span.text for span in own)
        is_initial = imprints and re.fullmatch(r"[A-Z]\.", first)  # as in "J. Am. Chem. Soc."
        is_item = (ENUMERATOR.fullmatch(first) and not is_initial) or re.match(f"[{BULLETS}]", text)
        is_numbered = is_item or (SECTION_NUMBER.match(text) and ("." in first or not is_foot))
        is_running_text = text.count(" ") > 7 and (text[0].islower() or is_unfinished(text))
        return (
            (2.5 if is_one_row else 1.5, has_number),
            (1.0, not has_number and (last.isdecimal() or (first.isdecimal() and is_foot))),
            graded(imprints, (1, 2.75), (0, 1.75)),
            (0.5, YEAR.search(text)),
            (-2.5, not (is_foot or is_one_row) and any(map(ADDRESS.search, self.parts))),
            (-3.5, (is_sentence(paragraph) or text[-1] == ",") and not is_notice),
            (-2.0, is_running_text and not is_small),
            (-2.5, sum(map(str.islower, text.split())) > 9 and not (is_notice or has_number)),
            (-4.0, is_numbered and (is_item or not is_small) and not (has_number and is_one_row)),
            (-4.0, re.search(r"[\\{}]", text)),
            (-9.0, is_foot and not has_number and self._is_footnote()),
            (-3.0, is_foot and not imprints and self._is_signature()),
        )

    def _is_over_title(self) -> bool:
        """Whether it is at the page's very edge, well apart from a title in far larger type."""
        if depth_of(self.area, self.sheet, TOP) > EDGE or self.gap < 2.5:
            return False
        em = max(self.sheet.em, *(line.span.em for line in self.lines))
        return any(
            line.em > 1.5 * em and " " in line.text and line.top < DEEPEST * self.sheet.height
            for line in self.sheet.lines
        )

    def _is_signature(self) -> bool:
        """Whether it is a name that follows closely on the likes of "Yours sincerely,"."""
        return not re.search(r"\d", self.main.text) and any(
            CLOSING.fullmatch(line.text) and overlap(line, self.area) > 0
            for line in self.sheet.lines
            if 0 < self.area.top - line.bottom < 7 * self.sheet.em
        )

    def _is_footnote(self) -> bool:
        """A number that stands apart before a few words may be the page's."""
        first = self.rows[0][0]
        is_marked = NOTE_MARK.match(first.text)
        if is_marked and (first.text[-1] == "." or not first.words[0].text.isdecimal()):
            return True
        is_ruled = any(self.sheet.is_footnote_rule(rule, first.left) for rule in self.rules)
        return is_ruled and bool(is_marked or not IMPRINT.search(self.main.text))


def _parts(line: Span) -> list[str]:
    """The texts between the wide gaps and the bars of a line."""
    text = line.words[0].text
    for a, b in pairwise(line.words):
        text += (" | " if b.left - a.right > 1.1 * line.em else " ") + b.text
    return [part for part in re.split(r" [|•■·](?: [|•■·])* ", text) if part]
