"""Changes to the words of a text: what each character becomes, and the same in a text's twin."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

_SPACES = re.compile(r"[^\S\r\n]*")


class Patch(NamedTuple):
    """The words from `start` to `end` become `text`, which is empty for a speck."""

    start: int
    end: int
    text: str

    def shifted(self, offset: int) -> "Patch":
        return Patch(self.start + offset, self.end + offset, self.text)


def spread(text: str, patches: Sequence[Patch]) -> list[str]:
    """What each character becomes, so that whatever is tied to a character can follow it."""
    result = list(text)
    for start, end, new in patches:
        result[start:end] = _aligned(text[start:end], new)
    for start, end in _removals(text, patches):
        result[start:end] = [""] * (end - start)
    return result


def _aligned(old: str, new: str) -> list[str]:
    result, added = [""] * len(old), ""
    for block in Levenshtein.opcodes(old, new):
        part = new[block.dest_start : block.dest_end]
        if block.tag == "insert" and block.src_start:
            result[block.src_start - 1] += part
        elif block.tag == "insert":
            added = part
        elif part:
            result[block.src_start : block.src_end] = part
    return [added + result[0], *result[1:]]


def _removals(text: str, patches: Sequence[Patch]) -> Iterator[tuple[int, int]]:
    """Each run of removed words, with the spaces on one side of it. Line ends stay."""
    runs: list[tuple[int, int]] = []
    for start, end, _ in (patch for patch in patches if not patch.text):
        joins = runs and _SPACES.fullmatch(text, runs[-1][1], start)
        runs.append((runs.pop()[0] if joins else start, end))
    for start, end in runs:
        before, after = start, end
        while before and _SPACES.fullmatch(text[before - 1]):
            before -= 1
        while after < len(text) and _SPACES.fullmatch(text[after]):
            after += 1
        if not before or text[before - 1] in "\r\n":
            yield start, after
        else:
            yield (start if text[end : end + 1].strip() else before), end


def carried(text: str, patches: Sequence[Patch], twin: str) -> list[Patch]:
    """The same patches on a text that repeats this one, perhaps with other spaces and hyphens.

    A word that the twin spells otherwise is left as it is there.
    """
    if text == twin or not patches:
        return list(patches)
    places = _matching(text, twin)

    def in_twin(start: int, end: int, new: str) -> Patch | None:
        if start not in places or end - 1 not in places:
            return None
        low, high = places[start], places[end - 1] + 1
        same = (
            twin[low:high].replace(" ", "") == "".join(text[start:end].split())
            and _same_edge(text, start - 1, twin, low - 1, places, -1)
            and _same_edge(text, end, twin, high, places, 1)
        )
        return Patch(low, high, new) if same else None

    return [found for p in patches if (found := in_twin(*p) or in_twin(*_without_marks(text, p)))]


def _matching(text: str, twin: str) -> dict[int, int]:
    """Where the characters of the text, other than spaces, stand in the twin."""
    own, other = ([i for i, c in enumerate(t) if not c.isspace()] for t in (text, twin))
    steps = Levenshtein.editops("".join(text.split()), "".join(twin.split()), score_hint=16)
    return {
        own[block.a + i]: other[block.b + i]
        for block in steps.as_matching_blocks()
        for i in range(block.size)
    }


def _without_marks(text: str, patch: Patch) -> Patch:
    """Less the unchanged punctuation at its ends, which the twin may lack."""
    start, end, new = patch
    while end - start > 1 < len(new) and text[end - 1] == new[-1] and not new[-1].isalnum():
        end, new = end - 1, new[:-1]
    while end - start > 1 < len(new) and text[start] == new[0] and not new[0].isalnum():
        start, new = start + 1, new[1:]
    return Patch(start, end, new)


def _same_edge(
    text: str, own: int, twin: str, other: int, places: dict[int, int], way: int
) -> bool:
    """Whether the twin's word ends here too, or runs on into the text's next word."""
    if other < 0 or not twin[other : other + 1].isalnum():
        return True
    while 0 <= own < len(text) and not text[own].isalnum():
        own += way
    return places.get(own) == other
