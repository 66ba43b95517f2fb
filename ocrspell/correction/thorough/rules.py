"""Rule-based candidates, which need no word list: copies, stray marks and specks."""

from collections.abc import Iterator

from ocrspell.correction.normalize.typography import FOR_THE_MODEL, LINE, PARAGRAPH
from ocrspell.correction.text.specks import speck_at
from ocrspell.correction.thorough.draft import Draft, Piece
from ocrspell.correction.thorough.sites import ODD_MARK, SPACES, Layout
from ocrspell.correction.thorough.window import PIECE, WORD

# Dirt is commoner between words than the error model has it inside them.
DIRT, MORE_DIRT = 5.5, 4.0  # for a mark, and for each character of a speck
SHORT_WORD = 9.0  # the greatest cost of two letters that are a word
_STRAY = frozenset(".,:;'^~•■_|«»")


class RuleCandidates:
    def __init__(self, draft: Draft, layout: Layout) -> None:
        self.read, self.dictionary = draft.window.read, draft.dictionary
        self._confusions = draft.section.confusions
        self._fixed, self._boundary = layout.fixed, layout.boundary

    def piece(self, site: int, end: int, text: str) -> Piece:
        text, read = text.translate(FOR_THE_MODEL), self.read[site:end]
        if read[0] in SPACES:
            read = " " + read[1:]
        return Piece(site, end, text, self._confusions.cost(text, read.replace(PARAGRAPH, LINE)))

    def copy(self, site: int) -> Piece | None:
        """Copy what was read, unless that would start inside a word."""
        if self.read[site] == "'" and (word := WORD.match(self.read, site + 1)):
            return self.piece(site, word.end(), f"'{word[0]}")
        inside = self.read[site].isalnum() and not self._boundary[site]
        match = None if inside else PIECE.match(self.read, site)
        return match and self.piece(site, match.end(), match[0])

    def at(self, site: int) -> Iterator[Piece]:
        if not (copy := self.copy(site)):
            return
        yield copy
        changed = [(copy.end, text, DIRT) for text in self._fewer_marks(copy)]
        changed += ((end, "", DIRT + MORE_DIRT * (end - site - 1.5)) for end in self._speck(site))
        for end, text, max_cost in changed:
            if not self._fixed[site + (self.read[site] in SPACES) : end].any():
                piece = self.piece(site, end, text)
                yield piece._replace(confusions=min(piece.confusions, max_cost))

    def _speck(self, site: int) -> Iterator[int]:
        """Give the end of a speck that follows this space or line end, if there is one."""
        if self.read[site] in " \n" and (speck := speck_at(self.read, site + 1)):
            letters = "".join(filter(str.isalpha, self.read[site : speck.end]))
            if len(letters) < 2 or self.dictionary.info(letters).cost > SHORT_WORD:
                yield speck.end

    def _fewer_marks(self, copy: Piece) -> Iterator[str]:
        """Drop each mark after a word in turn, if they look odd."""
        marks, after = copy.text, self.read[copy.end : copy.end + 2]
        if len(marks) > 4 or any(c.isalnum() or c.isspace() for c in marks) or after[:1].isalnum():
            return
        if marks[1:] or ODD_MARK.match(marks) or (marks == "." and after[1:].islower()):
            yield from (marks[:i] + marks[i + 1 :] for i in range(len(marks)) if marks[i] in _STRAY)
