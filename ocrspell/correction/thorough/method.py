"""The thorough method, step by step."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TypeVar

import numpy as np

from ocrspell.correction.classifier.trees import classify_with_trees
from ocrspell.correction.edit import Suggestion
from ocrspell.correction.language_model.llama.network import Network
from ocrspell.correction.methods.context import ContextMethod
from ocrspell.correction.pace import current_pace
from ocrspell.correction.selection import MIN_ALTERNATIVE, Proposal
from ocrspell.correction.thorough.accents import composed_findings
from ocrspell.correction.thorough.beam import hypotheses
from ocrspell.correction.thorough.confusions import ConfusionTables
from ocrspell.correction.thorough.constraints import is_withheld, may_be_meant
from ocrspell.correction.thorough.dictionary import Dictionary
from ocrspell.correction.thorough.draft import Draft
from ocrspell.correction.thorough.lattice import comparisons
from ocrspell.correction.thorough.model_features import describe
from ocrspell.correction.thorough.section import Section
from ocrspell.correction.thorough.text_features import Features, spans_of
from ocrspell.correction.thorough.window import Replacement, Window
from ocrspell.storage.modelfile import SHIPPED, Arrays, load_model, part

KIND, CLASSIFIER = "thorough", SHIPPED / "thorough.model"
COMMON = 13.5  # the cost of a word that a non-word may become, even if it is clearly printed
# Stretches. Each takes about 200 MB, so further cores share in the model's calls instead.
MAX_AT_ONCE = 2
T = TypeVar("T")


class ThoroughMethod:
    default_confidence = 0.5

    def __init__(self, first_pass: ContextMethod, path: Path) -> None:
        self.first_pass, self.network = (
            first_pass,
            _network(path, path.exists() and path.stat().st_mtime_ns),
        )
        self.dictionary = Dictionary(first_pass, self.network.tokenizer.pieces)
        self.confusions = ConfusionTables(first_pass.errors.counts)

    def propose(self, sections: Sequence[str]) -> list[list[Proposal]]:
        pace = current_pace()
        self.network.use_threads(pace.threads)
        found: list[list[Proposal]] = [[] for _ in sections]
        work = (
            (number, section, window)
            for number, section in enumerate(self.sections(sections))
            for window in section.windows()
        )
        for (number, section, window), proposals in _in_threads(
            lambda item: self._proposals(*item[1:]), work, min(pace.threads, MAX_AT_ONCE)
        ):
            found[number] += proposals
            pace.progress(section.characters_in(window))
        return found

    def suggest(self, word: str) -> list[Suggestion]:
        """A lone word gives the language model nothing to go by."""
        return self.first_pass.suggest(word)

    def sections(self, texts: Sequence[str]) -> Iterator[Section]:
        for text, findings in zip(texts, composed_findings(self.first_pass, texts), strict=True):
            yield Section(text, findings, self.dictionary, self.confusions)

    def case(self, section: Section, window: Window) -> tuple[list[Replacement], Features] | None:
        """The changes that have a chance, and what speaks for each. None if there is none."""
        if not window.read[window.own.start : window.own.stop].strip():
            return None
        draft = Draft(window, section, self.dictionary, self.network)
        found, best = comparisons(draft, hypotheses(draft))
        return ([c.change for c in found], describe(draft, found, best)) if found else None

    def _proposals(self, section: Section, window: Window) -> list[Proposal]:
        """Where nothing shows damage, the model may only object to the first pass's changes."""
        proposed = [
            c.first_pass for c in window.proposed if c.first_pass and self._allows(window, c)
        ]
        if not section.looks_clean:
            found = self._judged(section, window)
            if section.kinds_of_damage > 1:  # one may be the very change in question
                return found
            # A short text may be too short to show damage, so only some changes are held back.
            read = section.source
            risky = [p for p in found if may_be_meant(read[p.start : p.end], p.replacement)]
            return [p for p in found if p not in risky] + _agreed(risky, proposed)
        if not any(change.start in window.own for change in window.drafted):
            return proposed
        return _agreed(proposed, self._judged(section, window))

    def _judged(self, section: Section, window: Window) -> list[Proposal]:
        if (case := self.case(section, window)) is None:
            return []
        changes, features = case
        right, harms = classify_with_trees(self._classifier, features)
        allowed = np.array([self._allows(window, change) for change in changes])
        probabilities = _shared_among_rivals(changes, right, allowed)
        non_word = (features["old unknown"] > 0) & (features["new cost"] < COMMON)
        return [
            Proposal(
                *section.written(window, change),
                probabilities.item(i),
                change.first_pass.non_word
                if change.first_pass
                else bool(non_word[i] and change.new),
                harms.item(i),
            )
            for i, change in enumerate(changes)
            if probabilities[i] >= MIN_ALTERNATIVE
        ]

    def _allows(self, window: Window, change: Replacement) -> bool:
        return not is_withheld(window.read[change.start : change.end], change.new, self.dictionary)

    @cached_property
    def _classifier(self) -> Arrays:
        return part("decider", load_model(CLASSIFIER, KIND).arrays)


def _agreed(proposals: list[Proposal], others: list[Proposal]) -> list[Proposal]:
    """Those in both lists, each by the worse opinion of it."""
    same = {p[:3]: p for p in others}
    return [
        p._replace(probability=min(p.probability, other.probability), harm=max(p.harm, other.harm))
        for p in proposals
        if (other := same.get(p[:3]))
    ]


def _shared_among_rivals(
    changes: list[Replacement], right: np.ndarray, allowed: np.ndarray
) -> np.ndarray:
    """Rivals for the same characters are judged one by one, but only one of them can be right."""
    starts, ends = spans_of(changes)
    spans = np.unique(starts << 32 | ends, return_inverse=True)[1]
    shares = right / np.bincount(spans, right)[spans].clip(min=1)
    # If a withheld change is likely, what was read is better left than given to its rival.
    withheld = np.bincount(spans, shares * ~allowed)[spans]
    return shares * allowed * (1 - withheld)


@lru_cache(maxsize=1)
def _network(path: Path, _version: int) -> Network:
    """Correctors with other settings share the weights, which are most of the KV cache."""
    return Network(path, current_pace().threads)


def _in_threads(
    function: Callable[[T], list[Proposal]], items: Iterable[T], threads: int
) -> Iterator[tuple[T, list[Proposal]]]:
    """In order, and only a little ahead. The model runs outside the interpreter's lock."""
    if threads == 1:
        yield from ((item, function(item)) for item in items)
        return
    pool = ThreadPoolExecutor(threads)
    running: deque[tuple[T, Future[list[Proposal]]]] = deque()
    try:
        for item in items:
            running.append((item, pool.submit(function, item)))
            if len(running) > 2 * threads:
                yield running[0][0], running.popleft()[1].result()
        while running:
            yield running[0][0], running.popleft()[1].result()
    finally:
        pool.shutdown(cancel_futures=True)
