"""Keep the hyphens and line ends of the original in the text that replaces it."""

from ocrspell.correction.text.letters import LETTER, LINE_END_HYPHEN
from ocrspell.correction.text.patterns import lazy

_KEPT = lazy(
    rf"{LINE_END_HYPHEN.pattern}|(?<={LETTER}{LETTER})[-‐](?={LETTER})|[ \t]*[\r\n\x85\u2028\v]\s*"
)


def with_layout(original: str, replacement: str) -> str:
    """Put the original's hyphens and line ends into the replacement, at the matching letters."""
    if original.isalnum() or not (kept := list(_KEPT.finditer(original))):
        return replacement
    bare = _KEPT.sub("", original)
    removed = sum(len(match[0]) for match in kept)
    for match in reversed(kept):
        removed -= len(match[0])
        at = matching_place(bare, replacement, match.start() - removed)
        at = max(1, min(at, len(replacement) - 1))
        head, tail = replacement[:at], replacement[at:]
        parted = head.endswith(" ") or tail.startswith(" ")
        if (
            match[0] in "-‐"
            and not parted
            and _beside_confusion(bare, match.start() - removed, head)
        ):
            continue  # it was a misread letter, or part of one
        # A word that is joined over a bare line end had lost its hyphen.
        hyphen = "-" if match[0].isspace() and not parted else ""
        replacement = head.rstrip(" ") + hyphen + match[0] + tail.lstrip(" ")
        bare = bare[: match.start() - removed] + hyphen + match[0] + bare[match.start() - removed :]
    return replacement


def _beside_confusion(bare: str, place: int, head: str) -> bool:
    return head[-1] != bare[place - 1] or head[:-1].endswith(bare[:place])


def matching_place(original: str, replacement: str, place: int) -> int:
    """Find the place in the replacement that corresponds to a place in the original."""
    from rapidfuzz.distance import Levenshtein  # slow to import, and seldom needed

    for block in Levenshtein.opcodes(original, replacement):
        if block.src_start <= place < block.src_end:
            return min(block.dest_start + place - block.src_start, block.dest_end)
    return len(replacement)
