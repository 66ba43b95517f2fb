"""Estimate how much of a text is wrong, and find its suspect words, without changing it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ocrspell.correction.batch import Batch
from ocrspell.correction.classifier.detector import RIGHT, SEVERAL, describe_tokens
from ocrspell.correction.classifier.network import shipped_classifier
from ocrspell.correction.edit import Edit, Suggestion
from ocrspell.correction.methods import CONTEXT
from ocrspell.correction.normalize.view import View
from ocrspell.correction.pipeline import Pipeline, protect
from ocrspell.correction.protect.changes import withhold
from ocrspell.correction.text.patterns import lazy

SUSPECT = 0.5  # the least probability of being wrong
_WORD = lazy(r"\w+")


@dataclass(frozen=True)
class Suspect:
    """`text[start:end]`, which is `word`, is wrong with this probability."""

    start: int
    end: int
    word: str
    probability: float
    suggestions: tuple[Suggestion, ...] = ()  # likeliest first; none if no word is near

    def shifted(self, offset: int) -> "Suspect":
        return replace(self, start=self.start + offset, end=self.end + offset)


@dataclass(frozen=True)
class Check:
    """The quality of a text."""

    lang: str
    error_rate: float  # the estimated share of wrong words, from 0 to 1
    suspects: tuple[Suspect, ...]
    words: int  # how many the estimate rests on


class Findings(NamedTuple):
    words: int
    errors: float  # their expected number
    suspects: list[Suspect]


def check_sections(pipeline: Pipeline, prose: Sequence[View]) -> Iterator[Findings]:
    """Run the error detector on sections of one language. The default method makes suggestions."""
    views = [pipeline.normalize(view) for view in prose]
    if (batch := protect([view.text for view in views], pipeline.resources)) is None:
        yield from (Findings(0, 0, []) for _ in views)
        return
    scored = CONTEXT.scorer(batch, CONTEXT.generate(batch))
    outcomes = shipped_classifier("detector").outcomes(describe_tokens(batch, scored))
    if user := batch.words.user:
        own = np.array([word in user for word in batch.forms.folded])
        outcomes[own[batch.tokens.form]] = np.eye(3)[RIGHT]
    eager = replace(pipeline, min_confidence=0, dehyphenate=False)
    for number, proposals in enumerate(withhold(batch, CONTEXT.classifier(batch, scored))):
        edits = eager.select(views[number], proposals, None)
        yield _findings(batch, number, views[number], outcomes, edits)


def _findings(
    batch: Batch, section: int, view: View, outcomes: np.ndarray, edits: list[Edit]
) -> Findings:
    """Combine the detector's outcomes for a section's tokens with the best change to each."""
    tokens, text = batch.tokens, view.original
    rows = slice(*tokens.section.searchsorted((section, section + 1)))
    starts, ends = (column[rows] - tokens.offsets[section] for column in (tokens.start, tokens.end))
    wrong, changed = 1 - outcomes[rows, RIGHT], np.zeros(len(starts), bool)
    suspects = []
    for edit in edits:
        start, end = view.span(edit.start, edit.end)
        under = slice(ends.searchsorted(start, "right"), starts.searchsorted(end))
        if _WORD.findall(edit.original) != _WORD.findall(edit.replacement):  # not marks alone
            wrong[under][:1] = np.maximum(wrong[under][:1], edit.confidence)
        one_word = under.stop - under.start == 1 and edit.replacement
        if (chance := max(edit.confidence, wrong[under.start] if one_word else 0)) >= SUSPECT:
            changed[under] = True
            suspects.append(_suspect(edit, float(chance)))
    for i in np.flatnonzero((wrong >= SUSPECT) & ~changed).tolist():
        start, end = view.origin(int(starts[i]), int(ends[i]))
        suspects.append(Suspect(start, end, text[start:end], round(float(wrong[i]), 3)))
    return Findings(len(wrong), float(wrong.sum() + outcomes[rows, SEVERAL].sum()), suspects)


def _suspect(edit: Edit, probability: float) -> Suspect:
    word = edit.original.strip()  # a speck's edit takes in a space
    start = edit.start + edit.original.index(word)
    suggestions = (Suggestion(edit.replacement, edit.confidence), *edit.alternatives)
    return Suspect(start, start + len(word), word, round(probability, 3), suggestions)
