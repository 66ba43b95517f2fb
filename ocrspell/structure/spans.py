"""Words and runs of words on a level page, with the size and baseline of their type."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from ocrspell.document import Word
from ocrspell.formats.geometry import Rect, letter_extent

ASCENT = 0.72  # the height of tall letters, in ems
SAME_LINE = 0.42  # in ems, between baselines


@dataclass(frozen=True, eq=False, slots=True)
class Span:
    """A word, or consecutive words of one line."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    baseline: float
    em: float
    line: int  # its line's place among those of the page
    word: Word | None = None
    parts: Sequence["Span"] = ()  # its words, unless it is one

    @property
    def words(self) -> Sequence["Span"]:
        return self.parts or (self,)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        """The height of the middle of its small letters."""
        return self.baseline - 0.3 * self.em


Area = Span | Rect


def word_spans(words: Sequence[Word], rects: Sequence[Rect], line: int) -> list[Span]:
    """The words of one line. A mark or a short word takes its size from the others."""
    extents = [letter_extent(word.text) for word in words]
    ascents = [(r.bottom - r.top) / sum(e) for r, e in zip(rects, extents, strict=True)]
    lettered = [i for i, word in enumerate(words) if any(map(str.isalnum, word.text))]
    # How far a J or a Q descends depends on the typeface.
    tall = [i for i in lettered if extents[i][0] == 1 and words[i].text[0] not in "JQ"]
    em = max(median(ascents[i] for i in tall or lettered or range(len(words))) / ASCENT, 1)
    baselines = [r.bottom - e[1] * ASCENT * em for r, e in zip(rects, extents, strict=True)]
    for i in set(range(len(words))).difference(lettered) if lettered else ():
        baselines[i] = baselines[min(lettered, key=lambda j: abs(j - i))]
    return [
        Span(word.text, *rect, baseline, em, line, word)
        for word, rect, baseline in zip(words, rects, baselines, strict=True)
    ]


def joined(spans: Iterable[Span]) -> Span:
    """Parts of one line as one span."""
    words = [word for span in spans for word in span.words]
    if len(words) == 1:
        return words[0]
    text, baseline = " ".join(word.text for word in words), median(w.baseline for w in words)
    return Span(text, *bounds(words), baseline, words[0].em, words[0].line, parts=words)


def bounds(areas: Iterable[Area]) -> Rect:
    lefts, tops, rights, bottoms = zip(
        *((a.left, a.top, a.right, a.bottom) for a in areas), strict=True
    )
    return Rect(min(lefts), min(tops), max(rights), max(bottoms))


def overlap(a: Area, b: Area) -> float:
    """The width that they have in common, or the gap between them as a negative number."""
    return min(a.right, b.right) - max(a.left, b.left)


def is_inside(span: Span, area: Rect) -> bool:
    return area.left < span.centre < area.right and area.top < span.middle < area.bottom


def in_lines(spans: Iterable[Span]) -> list[list[Span]]:
    """Those that share a baseline, from top to bottom and each from left to right."""
    lines: list[list[Span]] = []
    for span in sorted(spans, key=lambda each: each.baseline):
        anchor = lines[-1][len(lines[-1]) // 2] if lines else None
        if anchor and span.baseline - anchor.baseline < SAME_LINE * max(span.em, anchor.em):
            lines[-1].append(span)
        else:
            lines.append([span])
    return [sorted(line, key=lambda each: each.left) for line in lines]


def baseline_of(line: Sequence[Span]) -> float:
    return median(span.baseline for span in line)


def usual_em(spans: Sequence[Span]) -> float:
    """The size that the median letter has."""
    ordered, remaining = sorted(spans, key=lambda s: s.em), sum(len(s.text) for s in spans) / 2
    return next(span.em for span in ordered if (remaining := remaining - len(span.text)) <= 0)
