"""The changes on which an opinion bears: those that it makes, and ours that it does not."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from ocrspell.correction.classifier.text_candidates import TextCandidate
from ocrspell.correction.normalize.view import Change
from ocrspell.correction.opinion.alignment import Link
from ocrspell.correction.selection import Proposal
from ocrspell.correction.text.words import words_of


def candidates_of(
    section: int, text: str, links: Sequence[Link], proposals: Sequence[Proposal]
) -> list[TextCandidate]:
    starts, ends = [link.start for link in links], [link.end for link in links]
    over: list[list[Proposal]] = [[] for _ in links]
    found = []
    for proposal in proposals:
        under = range(bisect_right(ends, proposal.start), bisect_left(starts, proposal.end))
        for i in under:
            over[i].append(proposal)
        if under and all(links[i].replacement is None for i in under):
            start, end = min(starts[under[0]], proposal.start), max(ends[under[-1]], proposal.end)
            if _words_after(text, start, end, proposal[:3]) != words_of(text[start:end]).keys:
                found.append(TextCandidate(section, *proposal[:3], False, proposal))
    for link, own in zip(links, over, strict=True):
        if link.replacement is not None:
            change = _with_its_space(text, link.start, link.end, link.replacement)
            same = [p for p in own if _are_alike(text, change, p[:3])]
            best = max(same, key=lambda p: p.probability, default=None)
            rival = max((p.probability for p in own if p not in same), default=0.0)
            found.append(TextCandidate(section, *(best[:3] if best else change), True, best, rival))
    return sorted(found, key=lambda candidate: candidate.start)


def _with_its_space(text: str, start: int, end: int, replacement: str) -> Change:
    """A word that is removed takes a space with it, but never a line end."""
    before, after = text[max(start - 1, 0) : start], text[end : end + 1]
    if not replacement and before == " " and not after.strip():
        return start - 1, end, ""
    return start, end + (not replacement and after == " " and not before.strip()), replacement


def _are_alike(text: str, one: Change, other: Change) -> bool:
    start, end = min(one[0], other[0]), max(one[1], other[1])
    return _words_after(text, start, end, one) == _words_after(text, start, end, other)


def _words_after(text: str, start: int, end: int, change: Change) -> list[str]:
    """Give the words of a span once a change inside it is made."""
    return words_of(text[start : change[0]] + change[2] + text[change[1] : end]).keys
