"""Rule-based candidates, which need no word list: copies, joins, splits, marks and specks."""

import re
from collections.abc import Iterator

import numpy as np

from ocrspell.correction.normalize.typography import FOR_THE_MODEL, LINE, PARAGRAPH
from ocrspell.correction.text.specks import speck_at
from ocrspell.correction.thorough.draft import Draft, Piece
from ocrspell.correction.thorough.sites import ODD_MARK, SPACES, Layout
from ocrspell.correction.thorough.window import PIECE, WORD

# Dirt is commoner between words than the error model has it inside them.
DIRT, MORE_DIRT = 5.5, 4.0  # for a mark, and for each character of a speck
FRAGMENT, SHORT_WORD = 12.5, 9.0  # costs of a word, out of context
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2}|\d)|(?<=Mr)(?=[A-Z])|(?<=\d\d)(?=[A-Za-z]{3})")
_BROKEN = re.compile(r"([ \n\t]?)([^\W\d_]+)(?:[ \n]|[.,'-] ?)([^\W\d_]+)")
_STRAY_BEFORE = re.compile(rf"([ \n\t])[^\w\s(\"£$]({WORD.pattern})")
_STRAY = frozenset(".,:;'^~•■_|«»")


class RuleCandidates:
    def __init__(self, draft: Draft, layout: Layout) -> None:
        self.read, self.dictionary, self._confusions = (
            draft.window.read,
            draft.dictionary,
            draft.section.confusions,
        )
        self.fixed, self.suspect, self._boundary = layout.fixed, layout.suspect, layout.boundary
        self._humps = {match.start() for match in _HUMP.finditer(self.read)}

    def piece(self, site: int, end: int, text: str) -> Piece:
        text, read = text.translate(FOR_THE_MODEL), self.read[site:end]
        if read[0] in SPACES:
            read = " " + read[1:]
        return Piece(site, end, text, self._confusions.cost(text, read.replace(PARAGRAPH, LINE)))

    def copy(self, site: int) -> Piece | None:
        """Copy what was read. Inside a word, only from where a name or number starts."""
        if site in self._humps and (word := WORD.match(self.read, site)):
            return self.piece(site, word.end(), f" {word[0]}")
        if self.read[site] == "'" and (word := WORD.match(self.read, site + 1)):
            return self.piece(site, word.end(), f"'{word[0]}")
        inside = self.read[site].isalnum() and not self._boundary[site]
        match = None if inside else PIECE.match(self.read, site)
        return match and self.piece(site, match.end(), match[0])

    def at(self, site: int) -> Iterator[Piece]:
        if not (copy := self.copy(site)):
            return
        yield copy
        changed = [(end, text, np.inf) for end, text in self._spacings(copy)]
        changed += ((end, text, DIRT) for end, text in self._other_marks(copy))
        changed += ((end, "", DIRT + MORE_DIRT * (end - site - 1.5)) for end in self._speck(site))
        for end, text, max_cost in changed:
            if not self.fixed[site + (self.read[site] in SPACES) : end].any():
                piece = self.piece(site, end, text)
                yield piece._replace(confusions=min(piece.confusions, max_cost))

    def _spacings(self, copy: Piece) -> Iterator[tuple[int, str]]:
        """Joins and splits that remaining no list to hold their result, as with names."""
        for hump in self._humps.intersection(range(copy.start + 1, copy.end)):
            yield hump, copy.text[: hump - copy.end]
        if self._boundary[copy.start] and (match := _BROKEN.match(self.read, copy.start)):
            lead, head, tail = match.groups()
            if (tail.islower() or (head + tail).isupper()) and self._boundary[match.end()]:
                rare = [self.dictionary.info(half).cost > FRAGMENT for half in (head, tail)]
                suspect = self.suspect[copy.start] and self.suspect[match.end() - 1]
                if all(rare) or (any(rare) and (suspect or head[0].isupper())):
                    yield match.end(), lead + head + tail
        if match := _STRAY_BEFORE.match(self.read, copy.start):
            yield match.end(), match[1] + match[2]

    def _speck(self, site: int) -> Iterator[int]:
        """Give the end of a speck that follows this space or line end, if there is one."""
        if self.read[site] in " \n" and (speck := speck_at(self.read, site + 1)):
            letters = "".join(filter(str.isalpha, self.read[site : speck.end]))
            if len(letters) < 2 or self.dictionary.info(letters).cost > SHORT_WORD:
                yield speck.end

    def _other_marks(self, copy: Piece) -> Iterator[tuple[int, str]]:
        """For the marks after a word."""
        marks, after = copy.text, self.read[copy.end : copy.end + 2]
        if len(marks) > 4 or any(c.isalnum() or c.isspace() for c in marks) or after[:1].isalnum():
            return
        odd = len(marks) > 1 or ODD_MARK.match(marks)
        stop_too_soon = marks == "." and after[1:].islower()
        if odd or stop_too_soon:
            for i, mark in enumerate(marks):
                if mark in _STRAY:
                    yield copy.end, marks[:i] + marks[i + 1 :]
        if stop_too_soon:
            yield copy.end, ","
        elif marks == "," and (after[1:].isupper() or after[:1] == PARAGRAPH):
            yield copy.end, "."
