"""A section after the first pass: its draft, and its own words and confusions."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ocrspell.correction.lexicon import Entry
from ocrspell.correction.normalize.typography import FOR_THE_MODEL, normalize_typography
from ocrspell.correction.normalize.view import Span
from ocrspell.correction.protect.changes import changes_a_number
from ocrspell.correction.selection import Proposal, choose
from ocrspell.correction.text.line_breaks import with_layout
from ocrspell.correction.thorough.confusions import ConfusionTables
from ocrspell.correction.thorough.dictionary import Dictionary, WordList
from ocrspell.correction.thorough.window import WORD, Replacement, Window, applied, windows

DRAFTED = 0.3  # even so doubtful a guess is better context than a damaged word
SURE = 0.7  # a change of the draft that shows how this section was misread
CLEAN_RUN = 800  # words to each sure change, in a section that shows no sign of having been misread
SHORTEST_OWN_WORD, OWN_WORD_COST = 4, 10.0
ANY_CASE = 0.5  # what a trie adds to the cost of a word that has a capital half the time
OUT_OF_CONTEXT, MIN_COST_CAP = 2.0, 13.5
ODD_CASE = 0.03  # how often any word may have a capital, or lack one
FOUND_ANYWAY = 11.0  # a commoner word is found without the section's help


class Section:
    def __init__(
        self,
        source: str,
        proposals: list[Proposal],
        protected: list[Span],
        dictionary: Dictionary,
        confusions: ConfusionTables,
    ) -> None:
        self.source, self.view = source, normalize_typography(source, dictionary.model.lexicon)
        read = self.view.text
        self._protected = np.zeros(len(read), bool)
        for span in protected:
            self._protected[slice(*self.view.span(*span))] = True
        changes = (self._change(proposal, dictionary) for proposal in proposals)
        allowed = (c for c in changes if not changes_a_number(read[c.start : c.end], c.new))
        self._proposed = sorted((c for c in allowed if c.start < c.end), key=lambda c: c[:3])
        chosen = choose(source, [p._replace(harm=0) for p in proposals], DRAFTED)
        drafted = {(edit.start, edit.end, edit.replacement) for edit in chosen}
        self._drafted: list[Replacement] = []
        for change in self._proposed:
            apart = not self._drafted or self._drafted[-1].end <= change.start
            if change.first_pass and change.first_pass[:3] in drafted and apart:
                self._drafted.append(change)

        draft = applied(read, self._drafted)
        sure = [c for c in self._drafted if c.confidence > SURE]
        fixed = Counter((c.new, read[c.start : c.end]) for c in sure)
        self.general_confusions, self.confusions = confusions, confusions.adapted(fixed, draft)
        counts = Counter(WORD.findall(draft.lower()))
        self.size = len(WORD.findall(read))
        self.kinds_of_damage = len(fixed)
        self.looks_clean = (len(fixed) + 0.5) * CLEAN_RUN < self.size
        self._dictionary, infos = dictionary, dictionary.infos(counts)
        self._own = {
            word: Entry(math.exp(ANY_CASE - _own_cost(count)), capital=0.5)
            for word, count in counts.items()
            if len(word) >= SHORTEST_OWN_WORD
            and word.isalpha()
            and (infos[word].cost > FOUND_ANYWAY if infos[word].trust else count > 1)
        }
        self.word_lists = WordList.of(self._own), *dictionary.word_lists
        self._written = Counter(WORD.findall(draft))

    def cost_cap(self, text: str, drafted: str) -> float:
        """Give the most that a word may cost in any context, in place of some of the draft.

        The language model knows fewer rare words than the lexicon, and soon forgets the section's
        own.
        """
        written, word = text.strip(), text.strip().lower()
        usual = word, word.capitalize(), word.upper(), self._dictionary.spellings.get(word)
        if written not in usual or not WORD.fullmatch(word):
            return math.inf
        cost, trust, capital = self._dictionary.info(word)
        cost_cap = max(cost + OUT_OF_CONTEXT, MIN_COST_CAP) if trust else math.inf
        cost_cap -= math.log((1 - capital if written == word else capital) + ODD_CASE)
        if word in self._own and (others := self._written[written] - (written in drafted)) > 0:
            return min(cost_cap, _own_cost(others) + OUT_OF_CONTEXT)
        return cost_cap

    def windows(self) -> Iterator[Window]:
        return windows(self.view.text, self._protected, self._proposed, self._drafted)

    def characters_in(self, window: Window) -> int:
        """Count the characters of the source that a window is responsible for."""
        start, stop = (at + window.offset for at in (window.own.start, window.own.stop))
        return self._source_place(stop) - self._source_place(start)

    def _source_place(self, place: int) -> int:
        return (
            len(self.source) if place == len(self.view.text) else self.view.origin(place, place)[0]
        )

    def written(self, window: Window, change: Replacement) -> tuple[int, int, str]:
        """Write a replacement as a change to the source, in its own typography and lines."""
        if change.first_pass:
            return change.first_pass[:3]
        start, end = change.start + window.offset, change.end + window.offset
        restored = self.view.restored(start, end, change.new)
        assert restored  # this view hides nothing
        start, end, new = restored
        return start, end, with_layout(self.source[start:end], new) if change.new else ""

    def _change(self, proposal: Proposal, dictionary: Dictionary) -> Replacement:
        new = proposal.replacement
        if not (new.isascii() and new.isalnum()):
            new = normalize_typography(new, dictionary.model.lexicon).text.translate(FOR_THE_MODEL)
        return Replacement(*self.view.span(proposal.start, proposal.end), new, proposal)


def _own_cost(count: int) -> float:
    return OWN_WORD_COST - min(math.log(count), 3)
