"""A loaded model and its settings: texts in, lists of edits out."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np

from ocrspell.common.arrays import keep_freed_memory, logit, sigmoid
from ocrspell.correction.candidates.numbering import RARE, Words
from ocrspell.correction.candidates.search import Searcher
from ocrspell.correction.candidates.user_words import user_words
from ocrspell.correction.choice.decider import BREAKS, MENDS, outcomes
from ocrspell.correction.choice.proposals import (
    LEAST_ALTERNATIVE,
    Evidence,
    Proposal,
    choose,
    pool_cases,
)
from ocrspell.correction.choice.rewriting import rewrites
from ocrspell.correction.edit import Edit, Suggestion
from ocrspell.correction.loading import open_model
from ocrspell.correction.methods.context import Analysis, analyse
from ocrspell.correction.prior.foreign import ForeignWords
from ocrspell.correction.prior.lexicon import LISTED, Lexicon
from ocrspell.correction.settings import Settings
from ocrspell.correction.text.letters import fold
from ocrspell.correction.text.sections import sections

DEFAULT_CONFIDENCE = {"context": 0.5, "norvig": 0.0}
BATCH_CHARACTERS = 250_000
BATCH_TEXTS = 5000


class Editor:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.model = open_model(settings.lang, settings.model)
        self.errors = self.model.errors[settings.source]
        words = dict(settings.words)
        self.user = user_words(words, self.errors.channel) if words else None
        chosen = settings.min_confidence
        self.min_confidence = DEFAULT_CONFIDENCE[settings.method] if chosen is None else chosen

    @cached_property
    def _searcher(self) -> Searcher:
        keep_freed_memory()
        return Searcher(self.model, self.errors.channel)

    @property
    def _lexicons(self) -> list[Lexicon]:
        return [self.model.lexicon, *([self.user.lexicon] if self.user else [])]

    def edits(self, text: str, evidence: Evidence | None = None) -> list[Edit]:
        if evidence is None:
            return next(self.edits_of_each([text]))[1]
        edits, offset = [], 0
        for section in sections([text]):
            weighed = [
                p._replace(
                    probability=evidence(p._replace(start=p.start + offset, end=p.end + offset))
                )
                for p in self._propose([section])[0]
            ]
            edits += [edit.shifted(offset) for edit in self._choose(section, weighed)]
            offset += len(section)
        return edits

    def edits_of_each(self, texts: Iterable[str]) -> Iterator[tuple[str, list[Edit]]]:
        """Each text with its edits. Texts are read a batch ahead, and never affect each other."""
        waiting: deque[str] = deque()

        def all_sections() -> Iterator[str]:
            for text in texts:
                if not isinstance(text, str):
                    raise TypeError(f"text must be a str, not {type(text).__name__}")
                waiting.append(text)
                yield from sections([text]) if text else [text]

        edits, offset = [], 0
        for section, found in self.edits_of_sections(all_sections()):
            edits += [edit.shifted(offset) for edit in found]
            offset += len(section)
            if offset == len(waiting[0]):
                yield waiting.popleft(), edits
                edits, offset = [], 0

    def edits_of_sections(self, stream: Iterable[str]) -> Iterator[tuple[str, list[Edit]]]:
        for batch in batches(stream):
            for section, proposals in zip(batch, self._propose(batch), strict=True):
                yield section, self._choose(section, proposals)

    def suggest(self, word: str) -> list[Suggestion]:
        if self.settings.method == "norvig":
            from ocrspell.correction.methods.norvig import in_case_of, suggestions

            ranked = suggestions([fold(word)], self._lexicons)[0] if word else []
            return [Suggestion(in_case_of(word, w), round(p, 4)) for w, p in ranked[:10]]
        from ocrspell.correction.methods.suggesting import suggest

        words = Words(self.model, self.user.entries if self.user else {})
        return suggest(word, words, self._searcher, self.user)

    def other_language(self, text: str) -> str | None:
        """The language or script that the text is clearly in, if it is not the model's."""
        return ForeignWords(self.model.foreign).language_of(text, self.model.style.script)

    def _propose(self, batch: Sequence[str]) -> list[list[Proposal]]:
        if self.settings.method == "norvig":
            from ocrspell.correction.methods.norvig import propose

            protected = set(self.user.entries) if self.user else set()
            return propose(batch, self.model.style, self._lexicons, protected)
        analysis = analyse(batch, self.model, self._searcher, self.user)
        if analysis is None:
            return [[] for _ in batch]
        odds = outcomes(self.errors.decider, analysis.features)
        probabilities, harms = odds[:, MENDS], odds[:, BREAKS] / (1 - odds[:, MENDS]).clip(min=1e-9)
        if self.model.caution:
            probabilities = _cautious(analysis, probabilities, self.model.caution)
        found = proposals_of(analysis, probabilities, harms)
        return [list(pool_cases(*pair)) for pair in zip(batch, found, strict=True)]

    def _choose(self, section: str, proposals: list[Proposal]) -> list[Edit]:
        edits = choose(section, proposals, self.min_confidence)
        if self.settings.dehyphenate:
            from ocrspell.correction.choice.dehyphenation import dehyphenate

            return dehyphenate(section, edits, self.model.lexicon)
        return edits


def editor_for(settings: Settings) -> Editor:
    """Equal settings share an editor, so a corrector is cheap to make again in every task."""
    path = settings.model
    return _editor(settings, os.stat(path).st_mtime_ns if path and os.path.exists(path) else 0)


@lru_cache(maxsize=8)
def _editor(settings: Settings, _model_version: int) -> Editor:
    return Editor(settings)


def _cautious(analysis: Analysis, probabilities: np.ndarray, caution: float) -> np.ndarray:
    """Where little is known of a language, only a non-word may become one word, and seldom."""
    features = analysis.features
    plain = features["unknown"] & (features["words"] == 1) & (features["tokens"] == 0)
    # A new ending may be an inflection that the word list lacks.
    doubt = caution * (2 - features["same end"])
    return sigmoid(logit(probabilities) - doubt) * plain


def proposals_of(
    analysis: Analysis, probabilities: np.ndarray, harms: np.ndarray
) -> list[list[Proposal]]:
    """For each section, the arcs that have any chance."""
    lattice, words = analysis.lattice, analysis.lattice.words
    # Rivals are judged one by one, but only one of them can be right.
    totals = np.bincount(analysis.arcs["first"], probabilities)
    probabilities = probabilities / totals[analysis.arcs["first"]].clip(min=1)
    likely = probabilities >= LEAST_ALTERNATIVE
    arcs = analysis.arcs.compress(likely)
    common = (words.prior(arcs["words"]).max(1) < RARE + 1) & (
        words.trust(arcs["words"][:, 0]) == LISTED
    )
    non_word = common & analysis.features["unknown"][likely]
    result: list[list[Proposal]] = [[] for _ in lattice.tokens.offsets]
    columns = (
        rewrites(lattice, arcs),
        probabilities[likely].tolist(),
        non_word.tolist(),
        harms[likely].tolist(),
    )
    for (section, start, end, replacement), *odds in zip(*columns, strict=True):
        result[section].append(Proposal(start, end, replacement, *odds))
    return result


def batches(stream: Iterable[str]) -> Iterator[list[str]]:
    batch: list[str] = []
    size = 0
    for section in stream:
        batch.append(section)
        size += len(section)
        if size >= BATCH_CHARACTERS or len(batch) == BATCH_TEXTS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
