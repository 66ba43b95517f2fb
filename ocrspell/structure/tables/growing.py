"""Extend a table upwards and downwards over the lines that keep to its columns."""

from collections.abc import Sequence
from itertools import pairwise

from ocrspell.structure.bands import EDGE
from ocrspell.structure.patterns import CAPTION, holds_data, is_unfinished
from ocrspell.structure.rules import between
from ocrspell.structure.sheet import Sheet
from ocrspell.structure.spans import Span, baseline_of, bounds, in_lines, overlap, usual_em
from ocrspell.structure.tables.columns import find_separators
from ocrspell.structure.tables.lattice import WRAPPED_PITCH

Gap = tuple[float, float]
Line = Sequence[Span]
UP, DOWN = -1, 1
# In ems, between baselines:
WIDEST_PITCH, MARGIN_PITCH, HEADER_PITCH = 4.2, 2.7, 2.3
NARROWEST_GAP, NARROWEST_IN_PHRASE = 0.3, 0.55  # in ems
MOST_LABELS = 3  # lines in a row that have nothing but a first column


def grown(seed: Sequence[Span], rows: Sequence[Line], sheet: Sheet) -> list[Span]:
    """`rows` are the page's phrases that no table has yet, as `text_rows` groups them."""
    phrases = list(seed)
    for way in (DOWN, UP) if seed else ():
        phrases += _Growth(phrases, sheet, way).over(rows)
    return phrases


class _Growth:
    """A table's edge, as it moves one way."""

    def __init__(self, table: Sequence[Span], sheet: Sheet, way: int) -> None:
        lines, self.sheet, self.way = in_lines(table), sheet, way
        self.area, self.em = bounds(table), usual_em(table)
        self.last: Line = lines[0 if way == UP else -1]
        self.has_data = any(map(_holds_data, lines))
        self.gaps = [
            (each.left - self.em * bool(each.rules), each.right + self.em * bool(each.rules))
            for each in find_separators(lines, sheet.vertical)
        ]

    def over(self, rows: Sequence[Line]) -> list[Span]:
        """The phrases that it takes in."""
        limit = max(self.way * span.baseline for span in self.last)
        near = [row for row in rows if any(overlap(span, self.area) > 0 for span in row)]
        beyond = in_lines(span for row in near for span in row if self.way * span.baseline > limit)
        taken: list[Span] = []
        pending: list[Line] = []  # lone phrases, which count once a row follows them
        for line in beyond[:: self.way] if self.gaps else ():
            if self._is_out_of_reach(line, bool(pending)):
                break
            narrowed = [_narrowed(gap, line, self.em) for gap in self.gaps]
            crossed = narrowed.count(None)
            if _shares_gap(line, self.gaps):
                if 2 * crossed > len(self.gaps) and (self.way == DOWN or pending):
                    break
                self.gaps = [new or old for new, old in zip(narrowed, self.gaps, strict=True)]
                taken += [span for each in (*pending, line) for span in each]
                pending = []
            elif not pending and self._is_attached(line, crossed):
                taken += line
            elif self._could_be_label(line, len(pending), crossed):
                pending.append(line)
            else:
                break
            self.last = line
        return taken

    def _pitch(self, line: Line) -> float:
        return abs(baseline_of(line) - baseline_of(self.last)) / self.em

    def _is_ruled_off(self, line: Line) -> bool:
        rules = between(self.sheet.horizontal, *sorted((line[0].middle, self.last[0].middle)))
        return any(rule.cover(self.area.left, self.area.right) > 0.9 for rule in rules)

    def _is_out_of_reach(self, line: Line, after_label: bool) -> bool:
        """Above the header of a table of figures, only more of that header can follow."""
        if CAPTION.match(line[0].text) or usual_em(line) > (1.5 if line[1:] else 1.25) * self.em:
            return True
        depths = (min(y, self.sheet.height - y) for y in (line[0].middle, self.last[0].middle))
        if min(depths) < EDGE * self.sheet.height and self._pitch(line) > MARGIN_PITCH:
            return True  # one of the two is a running head or foot
        has_figures = any(holds_data([span.text]) for span in self.last[1:])
        is_headed = self.way == UP and self.has_data and not (after_label or has_figures)
        if is_headed and not _holds_data(line):
            sticks_out = line[0].left < self.area.left - 2 * self.em
            is_apart = self._is_ruled_off(line) and line[0].left < self.gaps[0][0]
            return sticks_out or is_apart or self._pitch(line) > HEADER_PITCH
        return self._pitch(line) > WIDEST_PITCH

    def _is_attached(self, line: Line, crossed: int) -> bool:
        """Whether a lone phrase is the rest of a cell, or the heading of some columns."""
        in_stub = line[0].left < self.gaps[0][0]
        upper, lower = (line, self.last) if self.way == UP else (self.last, line)
        goes_on = (
            lower[0].text[0].islower() or lower[0].text[0] == "(" or is_unfinished(upper[0].text)
        )
        is_wrapped = not crossed and self._pitch(line) < WRAPPED_PITCH and (goes_on or not in_stub)
        is_heading = self.way == UP and not in_stub and self._pitch(line) < HEADER_PITCH
        return (is_wrapped or is_heading) and not self._is_ruled_off(line)

    def _could_be_label(self, line: Line, pending: int, crossed: int) -> bool:
        """Whether a lone phrase could be the title of a group of rows, or a part of a cell."""
        left, _, right, _ = bounds(line)
        if not crossed:
            return pending < MOST_LABELS or left > self.gaps[0][0]
        is_sentence = line[-1].text[-1] in ".:" and len(line[0].words) > 6
        is_short = right - left < 0.8 * (self.area.right - self.area.left)
        return is_short and not (pending or is_sentence)


def _holds_data(line: Line) -> bool:
    return holds_data([span.text for span in line[1:]])


def _narrowed(gap: Gap, line: Line, em: float) -> Gap | None:
    """The widest part of a gap that the line leaves free, if any."""
    words = [w for span in line for w in span.words if w.right > gap[0] and w.left < gap[1]]
    if not words:
        return gap
    parts = zip(
        [gap[0], *(w.right for w in words)], [*(w.left for w in words), gap[1]], strict=True
    )
    start, end = max(parts, key=lambda part: part[1] - part[0])
    in_phrase = any(span.left < start and end < span.right for span in line)
    is_wide = end - start > (NARROWEST_IN_PHRASE if in_phrase else NARROWEST_GAP) * em
    return (start, end) if is_wide else None


def _shares_gap(line: Line, gaps: Sequence[Gap]) -> bool:
    return any(a.right < end and start < b.left for a, b in pairwise(line) for start, end in gaps)
