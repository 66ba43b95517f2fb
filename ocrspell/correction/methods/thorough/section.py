"""A section after the fast method: its plain text, its draft, and what it shows of itself."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ocrspell.correction.choice.proposals import Proposal, choose
from ocrspell.correction.methods.context import Findings
from ocrspell.correction.methods.thorough.plain import FOR_THE_MODEL, plain_text
from ocrspell.correction.methods.thorough.similar import SimilarWords
from ocrspell.correction.methods.thorough.slips import Slips
from ocrspell.correction.methods.thorough.stretch import Change, Stretch, applied, stretches
from ocrspell.correction.methods.thorough.wordbook import WORD, Wordbook

DRAFTED = 0.3  # even so doubtful a guess is better context than a damaged word
SURE = 0.7  # a change of the draft that shows how this section was misread
CLEAN_RUN = 800  # words to each sure change, in a section that shows no sign of having been misread
SHORTEST_OWN_WORD, OWN_WORD_COST = 4, 11.0
RARE = 11.0  # a commoner word is found without the section's help


class Section:
    def __init__(self, source: str, findings: Findings, book: Wordbook, slips: Slips) -> None:
        self.source, self.plain = source, plain_text(source, book.model.lexicon)
        read = self.plain.text
        self._protected = np.zeros(len(read), bool)
        for span in findings.protected:
            self._protected[slice(*self.plain.span(*span))] = True
        changes = (self._change(proposal, book) for proposal in findings.proposals)
        self._proposed = sorted((c for c in changes if c.start < c.end), key=lambda c: c[:3])
        chosen = choose(source, [p._replace(harm=0) for p in findings.proposals], DRAFTED)
        drafted = {(edit.start, edit.end, edit.replacement) for edit in chosen}
        self._drafted: list[Change] = []
        for change in self._proposed:
            apart = not self._drafted or self._drafted[-1].end <= change.start
            if change.fast and change.fast[:3] in drafted and apart:
                self._drafted.append(change)

        draft = applied(read, self._drafted)
        sure = [c for c in self._drafted if c.fast and c.fast.probability > SURE]
        mended = Counter((c.new, read[c.start : c.end]) for c in sure)
        self.general_slips, self.slips = slips, slips.adapted(mended, draft)
        self.read_counts = Counter(WORD.findall(read.lower()))
        words = WORD.findall(draft.lower())
        self.draft_counts, self.draft_pairs = Counter(words), Counter(pairwise(words))
        self.size = self.read_counts.total()
        self.kinds_of_damage = len(mended)
        self.looks_clean = (len(mended) + 0.5) * CLEAN_RUN < self.size
        self.own_costs = {
            word: OWN_WORD_COST - min(np.log(count), 3)
            for word, count in self.draft_counts.items()
            if len(word) >= SHORTEST_OWN_WORD
            and word.isalpha()
            and (book.costs[word] > RARE if word in book.costs else count > 1)
        }
        self.own_words = SimilarWords(self.own_costs)

    def stretches(self) -> Iterator[Stretch]:
        return stretches(self.plain.text, self._protected, self._proposed, self._drafted)

    def characters_in(self, stretch: Stretch) -> int:
        """Of the source."""
        starts = np.append(self.plain.starts, len(self.source))
        return int(
            starts[stretch.own.stop + stretch.offset] - starts[stretch.own.start + stretch.offset]
        )

    def written(self, stretch: Stretch, change: Change) -> tuple[int, int, str]:
        """The change in terms of the source."""
        if change.fast:
            return change.fast[:3]
        start, end = change.start + stretch.offset, change.end + stretch.offset
        return self.plain.written(self.source, start, end, change.new)

    def _change(self, proposal: Proposal, book: Wordbook) -> Change:
        new = proposal.replacement
        if not (new.isascii() and new.isalnum()):
            new = plain_text(new, book.model.lexicon).text.translate(FOR_THE_MODEL)
        return Change(*self.plain.span(proposal.start, proposal.end), new, proposal)
