"""The first pass's findings, the same whether an accent is part of its letter or follows it."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import accumulate

from ocrspell.correction.methods.context import ContextMethod, Findings
from ocrspell.correction.text.letters import COMBINING

_WITH_ITS_ACCENTS = re.compile(rf".[{COMBINING}]*", re.DOTALL)


def composed_findings(first_pass: ContextMethod, texts: Sequence[str]) -> list[Findings]:
    """The first pass takes a loose accent for a sign of damage, so it is shown none."""
    composed = [_composed(text) for text in texts]
    found = first_pass.findings([text for text, _ in composed])
    return [_moved(own, places) for own, (_, places) in zip(found, composed, strict=True)]


def _composed(text: str) -> tuple[str, Sequence[int]]:
    """Also the place in `text` of each character, and of the end."""
    if unicodedata.is_normalized("NFC", text):
        return text, range(len(text) + 1)
    parts: list[tuple[str, int]] = []
    for letter in _WITH_ITS_ACCENTS.findall(text):
        whole = unicodedata.normalize("NFC", letter)
        parts += [(whole, len(letter))] if len(whole) == 1 else [(part, 1) for part in letter]
    return "".join(part for part, _ in parts), [0, *accumulate(size for _, size in parts)]


def _moved(findings: Findings, places: Sequence[int]) -> Findings:
    return Findings(
        [p._replace(start=places[p.start], end=places[p.end]) for p in findings.proposals],
        [(places[start], places[end]) for start, end in findings.protected],
    )
