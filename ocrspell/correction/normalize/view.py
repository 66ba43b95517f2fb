"""A view of a text in which some spans are substituted, and the way back to the original."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

# A change may not touch what is HIDDEN. An EQUIVALENT span only looks different in the view.
# A REPAIR is made in the output too.
HIDDEN, EQUIVALENT, REPAIR = range(3)
Span = tuple[int, int]
Change = tuple[int, int, str]  # start, end and replacement


class Substitution(NamedTuple):
    start: int
    end: int
    text: str
    kind: int = HIDDEN


class View:
    """A text that is derived from a `parent` view, or an original text if it has none."""

    def __init__(self, text: str, parent: "View | None" = None) -> None:
        self.text, self.parent = text, parent
        self.original: str = parent.original if parent else text
        self._substitutions: list[Substitution] = []
        # The starts and the ends of the substitutions, here and in the parent.
        self._here: tuple[list[int], list[int]] = [], []
        self._there: tuple[list[int], list[int]] = [], []

    def substituted(self, substitutions: Iterable[Substitution]) -> "View":
        """Derive a view. Of substitutions that overlap, the first and widest is made."""
        if not (ordered := sorted(substitutions, key=lambda s: (s.start, -s.end))):
            return self
        view, kept = View("", self), ordered[:1]
        for substitution in ordered[1:]:
            if substitution.start >= kept[-1].end:
                kept.append(substitution)
            elif kept[-1].kind == HIDDEN:
                kept[-1] = kept[-1]._replace(end=max(kept[-1].end, substitution.end))
        parts: list[str] = []
        done = size = 0
        for start, end, text, _ in kept:
            parts += self.text[done:start], text
            size += start - done
            view._here[0].append(size)
            view._here[1].append(size := size + len(text))
            done = end
        view.text, view._substitutions = "".join(parts) + self.text[done:], kept
        view._there = [s.start for s in kept], [s.end for s in kept]
        return view

    def span(self, start: int, end: int) -> Span:
        """Map a span of the original to this view."""
        if not self.parent:
            return start, end
        return _mapped(*self.parent.span(start, end), self._there, self._here)

    def origin(self, start: int, end: int) -> Span:
        """Map a span of this view to the original."""
        if not self.parent:
            return start, end
        return self.parent.origin(*_mapped(start, end, self._here, self._there))

    def shows(self, place: int) -> bool:
        """Tell whether a character of the original is not hidden."""
        if not self.parent:
            return True
        under = _overlapping(*self.parent.span(place, place + 1), self._there)
        return self.parent.shows(place) and all(self._substitutions[i].kind for i in under)

    def restored(self, start: int, end: int, replacement: str) -> Change | None:
        """Map a change of this view to the original; None if it touches anything hidden."""
        if not self.parent:
            return start, end, replacement
        if under := _overlapping(start, end, self._here):
            kinds = {self._substitutions[i].kind for i in under}
            if HIDDEN in kinds:
                return None
            first, last = min(start, self._here[0][under[0]]), max(end, self._here[1][under[-1]])
            replacement = self.text[first:start] + replacement + self.text[end:last]
            start, end = first, last
            if EQUIVALENT in kinds:
                replacement = self._in_parents_characters(start, end, replacement, under)
        return self.parent.restored(*_mapped(start, end, self._here, self._there), replacement)

    def repairs(self) -> Iterator[Change]:
        """List the repairs as changes to the original."""
        if self.parent:
            for start, end, text, kind in self._substitutions:
                if kind == REPAIR and (change := self.parent.restored(start, end, text)):
                    yield change
            yield from self.parent.repairs()

    def _in_parents_characters(self, start: int, end: int, replacement: str, under: range) -> str:
        """Write each character that a change keeps as the parent has it: curled, or decomposed."""
        from rapidfuzz.distance import Levenshtein

        assert self.parent
        sources = {
            self._here[0][i]: source
            for i in under
            if (s := self._substitutions[i]).kind == EQUIVALENT and len(s.text) == 1
            if not any(map(str.isspace, source := self.parent.text[s.start : s.end]))
        }
        characters = list(replacement)
        for block in Levenshtein.opcodes(self.text[start:end], replacement).as_matching_blocks():
            for i in range(block.size):
                characters[block.b + i] = sources.get(start + block.a + i, replacement[block.b + i])
        return "".join(characters)


def _overlapping(start: int, end: int, spans: tuple[list[int], list[int]]) -> range:
    return range(bisect_right(spans[1], start), bisect_left(spans[0], end))


def _mapped(
    start: int, end: int, source: tuple[list[int], list[int]], target: tuple[list[int], list[int]]
) -> Span:
    """Map a span between two texts, widened to whole substitutions."""
    if (i := bisect_right(source[0], start) - 1) >= 0:
        start = target[0][i] if start < source[1][i] else target[1][i] + start - source[1][i]
    if (i := bisect_left(source[0], end) - 1) >= 0:
        end = target[1][i] + max(end - source[1][i], 0)
    return start, end
