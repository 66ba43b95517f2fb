"""From proposals to edits: weigh in outside evidence, and keep the best of those that overlap."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ocrspell.correction.edit import Edit, Suggestion

# Spoiling a right word is worse than trading one wrong word for another, so only this share of the
# doubt that min_confidence allows may be of that kind.
TOLERATED_HARM = 0.32
MAX_ALTERNATIVES = 4
MIN_ALTERNATIVE = 0.01
REPAIR_CONFIDENCE = 0.99


class Proposal(NamedTuple):
    start: int
    end: int
    replacement: str
    probability: float  # that it is right
    non_word: bool  # the original is no word, and the replacement is a common one
    harm: float = 0.0  # if it is wrong, the probability that it spoils a right word

    def shifted(self, offset: int) -> "Proposal":
        return self._replace(start=self.start + offset, end=self.end + offset) if offset else self


# Given a proposal on a text, its probability in the light of what the OCR engine saw.
Evidence = Callable[[Proposal], float]


def _rank(proposal: Proposal) -> tuple[float, int, str]:
    return -round(proposal.probability, 6), proposal.start, proposal.replacement


def pool_cases(text: str, proposals: Iterable[Proposal]) -> Iterator[Proposal]:
    """Join the proposals that differ only in a case that the text cannot show.

    A digit has none: if `Simple` and `simple` were rivals for `5imple`, neither might win. And a
    name like McGrath is written alike in whichever case it was proposed.
    """
    same_word: dict[tuple[int, int, str], list[Proposal]] = defaultdict(list)
    for proposal in proposals:
        start, end, word = proposal[:3]
        same_word[start, end, word.lower() if text[start].isdigit() else word].append(proposal)
    for cases in same_word.values():
        total = min(sum(p.probability for p in cases), 1)
        yield min(cases, key=_rank)._replace(probability=total) if cases[1:] else cases[0]


def with_repairs(
    text: str, edits: list[Edit], repairs: Iterable[tuple[int, int, str]], min_confidence: float
) -> list[Edit]:
    """Add the exact repairs. One that an edit overlaps is part of that edit already."""
    if min_confidence > REPAIR_CONFIDENCE or not (repairs := list(repairs)):
        return edits
    taken = {place for edit in edits for place in range(edit.start, edit.end)}
    made = [
        Edit(start, end, text[start:end], new, REPAIR_CONFIDENCE)
        for start, end, new in repairs
        if taken.isdisjoint(range(start, end))
    ]
    return sorted(edits + made, key=lambda edit: edit.start)


def choose(text: str, proposals: Iterable[Proposal], min_confidence: float) -> list[Edit]:
    """Choose the edits greedily, best first. Rivals become the winner's alternatives."""
    changes = (p for p in proposals if p.replacement != text[p.start : p.end])
    ranked = sorted(changes, key=_rank)
    owner: dict[int, Proposal] = {}
    rivals: dict[Proposal, dict[str, float]] = defaultdict(dict)
    for proposal in ranked:
        start, end, replacement, probability, _, harm = proposal
        winner = next(filter(None, map(owner.get, range(start, end))), None)
        risk = (1 - probability) * harm
        if (
            winner is None
            and probability >= min_confidence
            and risk <= TOLERATED_HARM * (1 - min_confidence)
        ):
            owner.update(dict.fromkeys(range(start, end), proposal))
            rivals[proposal] = {}
        elif (
            winner
            and winner.start <= start
            and end <= winner.end
            and probability >= MIN_ALTERNATIVE
        ):
            whole = text[winner.start : start] + replacement + text[end : winner.end]
            if whole != winner.replacement:
                rivals[winner].setdefault(whole, round(probability, 3))
    return [
        Edit(
            start,
            end,
            text[start:end],
            replacement,
            round(probability, 3),
            tuple(map(Suggestion._make, others.items()))[:MAX_ALTERNATIVES],
        )
        for (start, end, replacement, probability, *_), others in sorted(rivals.items())
    ]
