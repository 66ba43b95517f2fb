"""A section after the fast method: its plain text, its draft, and what it shows of itself."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ocrspell.correction.choice.proposals import Proposal, choose
from ocrspell.correction.methods.context import Findings
from ocrspell.correction.methods.thorough.limits import changes_a_number
from ocrspell.correction.methods.thorough.plain import FOR_THE_MODEL, plain_text
from ocrspell.correction.methods.thorough.slips import Slips
from ocrspell.correction.methods.thorough.stretch import WORD, Change, Stretch, applied, stretches
from ocrspell.correction.methods.thorough.trie import trie_of
from ocrspell.correction.methods.thorough.wordbook import Wordbook

DRAFTED = 0.3  # even so doubtful a guess is better context than a damaged word
SURE = 0.7  # a change of the draft that shows how this section was misread
CLEAN_RUN = 800  # words to each sure change, in a section that shows no sign of having been misread
SHORTEST_OWN_WORD, OWN_WORD_COST = 4, 10.0
OUT_OF_CONTEXT, LOWEST_CEILING = 2.0, 13.5
ODD_CASE = 0.03  # how often any word may have a capital, or lack one
EIGHTS = 0.67  # of the digits that are read as S, against fives
RARE = 11.0  # a commoner word is found without the section's help


class Section:
    def __init__(self, source: str, findings: Findings, book: Wordbook, slips: Slips) -> None:
        self.source, self.plain = source, plain_text(source, book.model.lexicon)
        read = self.plain.text
        self._protected = np.zeros(len(read), bool)
        for span in findings.protected:
            self._protected[slice(*self.plain.span(*span))] = True
        proposals = [own for p in findings.proposals for own in _with_eights(source, p)]
        changes = (self._change(proposal, book) for proposal in proposals)
        allowed = (c for c in changes if not changes_a_number(read[c.start : c.end], c.new))
        self._proposed = sorted((c for c in allowed if c.start < c.end), key=lambda c: c[:3])
        chosen = choose(source, [p._replace(harm=0) for p in proposals], DRAFTED)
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
        self._book, facts = book, book.facts(self.draft_counts)
        self.own_words = [
            word
            for word, count in self.draft_counts.items()
            if len(word) >= SHORTEST_OWN_WORD
            and word.isalpha()
            and (facts[word].cost > RARE if facts[word].trust else count > 1)
        ]
        costs = [_own_cost(self.draft_counts[word]) for word in self.own_words]
        self.own_trie = trie_of(self.own_words, np.array([costs, costs]))
        self._own, self._written = set(self.own_words), Counter(WORD.findall(draft))

    def ceiling(self, text: str, drafted: str) -> float:
        """The most that a word should cost in place of some of the draft, in any context.

        The model knows fewer rare words than the lexicon, and soon forgets the section's own.
        """
        written, word = text.strip(), text.strip().lower()
        usual = word, word.capitalize(), word.upper(), self._book.spellings.get(word)
        if written not in usual or not WORD.fullmatch(word):
            return math.inf
        cost, trust, capital = self._book.fact(word)
        ceiling = max(cost + OUT_OF_CONTEXT, LOWEST_CEILING) if trust else math.inf
        ceiling -= math.log((1 - capital if written == word else capital) + ODD_CASE)
        if word in self._own and (others := self._written[written] - (written in drafted)) > 0:
            return min(ceiling, _own_cost(others) + OUT_OF_CONTEXT)
        return ceiling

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


def _with_eights(source: str, proposal: Proposal) -> list[Proposal]:
    """The fast method takes the S of 1S78 for a 5, but it is more often an 8."""
    old, new = source[proposal.start : proposal.end], proposal.replacement
    if len(old) != len(new) or ("S", "5") not in (pairs := list(zip(old, new, strict=True))):
        return [proposal]
    eights = "".join("8" if pair == ("S", "5") else pair[1] for pair in pairs)
    return [
        proposal._replace(replacement=number, probability=share * proposal.probability)
        for number, share in ((eights, EIGHTS), (new, 1 - EIGHTS))
    ]


def _own_cost(count: int) -> float:
    return OWN_WORD_COST - min(math.log(count), 3)
