"""Measure the type of a line from its pixels and its words' boxes: weight, slant and pitch."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

import numpy as np

from ocrspell.structure.sheet import Sheet, crop
from ocrspell.structure.spans import Span

BOLD = 1.2  # times the stroke of the body text, for its size
ITALIC = 0.1  # more slant than the body text has
LARGER, SMALLER = 1.14, 0.92  # times its size
BLUR = 0.45  # pixels by which any stroke seems wider than it is
STROKE_GROWTH = 0.8  # with size, as a power; large type is drawn a little lighter
BODY_SAMPLE = 60  # lines
# In proportional type, against an ordinary small letter.
_WIDTHS = dict.fromkeys("fijlrtI.,:;!|/()[]-", 0.6) | dict.fromkeys("mwMW", 1.6)


@dataclass(frozen=True, eq=False)
class StyledLine:
    """A line outside any table. Its size, weight and slant are relative to the body text."""

    span: Span
    block: int  # the paragraph that the reading order gave it
    size: float
    weight: float
    slant: float

    @property
    def text(self) -> str:
        return self.span.text

    @property
    def is_bold(self) -> bool:
        return self.weight > BOLD

    @property
    def is_italic(self) -> bool:
        return self.slant > ITALIC

    @property
    def is_capitals(self) -> bool:
        return sum(map(str.isupper, self.text)) > 3 + 8 * sum(map(str.islower, self.text))


def styled(spans: Sequence[Span], cells: Sequence[Span], sheet: Sheet) -> list[StyledLine]:
    """`cells` are the texts of the page's tables, which are its body if it has little prose."""
    every = [*spans, *cells]
    em = _typical([span.em for span in every], [min(len(s.text), 60) ** 2 for s in every], 0.5)
    alike = (span for span in every if abs(span.em / em - 1) < 0.1)
    body = sorted(alike, key=lambda span: -len(span.text))[:BODY_SAMPLE]
    measures = {span: _stroke_and_slant(span, sheet.grey) for span in {*spans, *body}}
    letters = [len(span.text) for span in body]
    stroke, slant = (_typical([measures[span][i] for span in body], letters, 0.4) for i in (0, 1))
    blocks = {line: i for i, block in enumerate(sheet.blocks) for line in block}

    def relative(span: Span) -> StyledLine:
        size, (own_stroke, own_slant) = span.em / em, measures[span]
        weight = max(own_stroke - BLUR, 0.2) / max(stroke - BLUR, 0.2) / size**STROKE_GROWTH
        return StyledLine(span, blocks[span.line], size, weight, own_slant - slant)

    return list(map(relative, spans))


def _typical(values: Sequence[float], weights: Sequence[int], share: float) -> float:
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def _stroke_and_slant(line: Span, grey: np.ndarray) -> tuple[float, float]:
    """The width of the stems, and their lean. A line has a style only if nearly all of it has."""
    ink = _ink_of_small_letters(line, grey)
    if ink is None:
        return 1.0, 0.0
    across, down = ink[:, 1:] - ink[:, :-1], ink[1:] - ink[:-1]
    gx, gy = across[1:] + across[:-1], down[:, 1:] + down[:, :-1]
    columns = [each.sum(0) for each in (ink[:, 1:], np.abs(across) / 2, gx * gy, gx * gx)]
    parts, words = min(max(len(line.text) // 18, 1), 3), line.words
    starts = {int(words[len(words) * part // parts].left - line.left) for part in range(parts)}
    places = sorted(min(start, len(columns[0]) - 1) for start in starts)
    area, edges, shear, upright = np.add.reduceat(columns, places, axis=1)
    return float((area / (edges + 1e-3)).min()), float((shear / (upright + 1e-3)).min())


def _ink_of_small_letters(line: Span, grey: np.ndarray) -> np.ndarray | None:
    """From 0 to 1, whether they are dark or light. None if nothing shows there."""
    band = crop(grey, line.left - 1, line.baseline - line.em / 2, line.right + 2, line.baseline)
    whole = crop(
        grey, line.left - 1, line.baseline - line.em, line.right + 2, line.baseline + line.em / 4
    )
    if min(band.shape) < 2 or (lightest := band.max()) == (darkest := band.min()):
        return None
    ink = lightest - band if whole.mean() > band.mean() else band - darkest
    return ink / np.float32(lightest - darkest)


def is_monospaced(lines: Sequence[Span]) -> bool:
    """Whether the widths of the words fit characters of one width better than proportional ones."""
    pairs = [pair for line in lines for pair in pairwise(line.words)]
    long = [word for line in lines for word in line.words if len(word.text) > 2]
    if not pairs or len(long) < 2:
        return False
    # A word's ink is a little narrower than its characters' cells.
    pitch, error = _fit(long, [len(word.text) - 0.2 for word in long])
    space = median((b.left - a.right) / pitch for a, b in pairs)
    if space < 0.85 or error > 0.35 or pitch < 0.45 * lines[0].em:
        return False
    widths = [sum(_WIDTHS.get(c, 1.3 if c.isupper() else 1) for c in word.text) for word in long]
    return error < 0.7 * _fit(long, widths)[1]


def _fit(words: Sequence[Span], widths: Sequence[float]) -> tuple[float, float]:
    """The pixels in a unit of these expected widths, and their mean error in that unit."""
    pairs = list(zip(words, widths, strict=True))
    unit = max(median(word.width / width for word, width in pairs), 1)
    return unit, fmean(abs(word.width / unit - width) for word, width in pairs)
