"""The thorough method's candidate source, scorer and classifier.

Each passes windows on lazily, since the KV cache of one takes much memory.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ocrspell.correction.batch import Batch, Resources
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.classifier.trees import classify_with_trees
from ocrspell.correction.language_model.llama.network import Network
from ocrspell.correction.normalize.view import Span
from ocrspell.correction.pace import current_pace
from ocrspell.correction.pipeline import Method, Proposals
from ocrspell.correction.selection import MIN_ALTERNATIVE, Proposal
from ocrspell.correction.text.letters import MIXED
from ocrspell.correction.text.token_kinds import PROTECTED
from ocrspell.correction.thorough.beam import Hypothesis, hypotheses
from ocrspell.correction.thorough.confusions import ConfusionTables
from ocrspell.correction.thorough.constraints import may_be_meant
from ocrspell.correction.thorough.dictionary import Dictionary
from ocrspell.correction.thorough.draft import Draft
from ocrspell.correction.thorough.lattice import comparisons
from ocrspell.correction.thorough.model_features import describe
from ocrspell.correction.thorough.section import Section
from ocrspell.correction.thorough.text_features import spans_of
from ocrspell.correction.thorough.window import Replacement, Window
from ocrspell.correction.vocabulary import RARE
from ocrspell.storage.modelfile import SHIPPED, Arrays, load_model, part

KIND, CLASSIFIER = "thorough", SHIPPED / "thorough.model"
COMMON = 13.5  # the cost of a word that a non-word may become, even if it is clearly printed
REPEATED = 3  # times in a section, for a rare word to be the author's own
MAX_AT_ONCE = 2  # windows. Each takes about 200 MB, so further cores share in the model's calls
T = TypeVar("T")
U = TypeVar("U")


class Searched(NamedTuple):
    number: int  # of the section in its batch
    section: Section
    window: Window
    draft: Draft | None = None  # None if the window was not worth searching
    hypotheses: list[Hypothesis] = []


class ScoredWindow(NamedTuple):
    number: int
    section: Section
    window: Window
    searched: bool
    changes: list[Replacement]
    features: Features


class BeamSearch:
    """The candidate source: a first pass's proposals, and what a beam search finds around them."""

    def __init__(self, resources: Resources, weights: Path, first_pass: Method[Any, Any]) -> None:
        self.first_pass = first_pass
        self.network = _network(weights, weights.exists() and weights.stat().st_mtime_ns)
        self.dictionary = Dictionary(resources, self.network.tokenizer.pieces)
        self.confusions = ConfusionTables(resources.model.errors[resources.source].counts)

    def __call__(self, batch: Batch) -> Iterator[Searched]:
        threads = current_pace().threads
        self.network.use_threads(threads)
        return _in_threads(self.search, self.windows(batch), min(threads, MAX_AT_ONCE))

    def windows(self, batch: Batch) -> Iterator[Searched]:
        proposals = self.first_pass.propose(batch)
        sections = zip(batch.texts, proposals, _protected_spans(batch, proposals), strict=True)
        for number, own in enumerate(sections):
            section = Section(*own, self.dictionary, self.confusions)
            yield from (Searched(number, section, window) for window in section.windows())

    def search(self, item: Searched, always: bool = False) -> Searched:
        """Search a window, unless its section looks clean and the first pass left it alone."""
        _, section, window, *_ = item
        changed = any(change.start in window.own for change in window.drafted)
        blank = not window.read[window.own.start : window.own.stop].strip()
        if blank or (section.looks_clean and not changed and not always):
            return item
        draft = Draft(window, section, self.dictionary, self.network)
        return item._replace(draft=draft, hypotheses=hypotheses(draft))


def score_by_language_model(
    _batch: Batch, found: list[Iterator[Searched]]
) -> Iterator[ScoredWindow]:
    """Score each replacement by the best path with it, against the best path without."""
    for number, section, window, draft, own in chain.from_iterable(found):
        compared, best = comparisons(draft, own) if draft else ([], [])
        features = describe(draft, compared, best) if draft and compared else {}
        changes = [comparison.change for comparison in compared]
        yield ScoredWindow(number, section, window, draft is not None, changes, features)


def classify_replacements(batch: Batch, scored: Iterator[ScoredWindow]) -> Proposals:
    proposals: Proposals = [[] for _ in batch.texts]
    progress = current_pace().progress
    for item in scored:
        proposals[item.number] += _proposals(item)
        progress(item.section.characters_in(item.window))
    return proposals


def _proposals(item: ScoredWindow) -> list[Proposal]:
    """Where nothing shows damage, the model may only object to the first pass's changes."""
    first_pass = [change.first_pass for change in item.window.proposed if change.first_pass]
    if not item.searched:
        return first_pass
    found, section = _classified(item) if item.changes else [], item.section
    if section.looks_clean:
        return _agreed(first_pass, found)
    if section.kinds_of_damage > 1:  # one may be the very change in question
        return found
    # A short text may be too short to show damage, so only some changes are held back.
    risky = [p for p in found if may_be_meant(section.source[p.start : p.end], p.replacement)]
    return [p for p in found if p not in risky] + _agreed(risky, first_pass)


def _classified(item: ScoredWindow) -> list[Proposal]:
    changes, features = item.changes, item.features
    chances, harms = classify_with_trees(_classifier(), features)
    # Rivals for the same characters are judged one by one, but only one of them can be right.
    starts, ends = spans_of(changes)
    spans = np.unique(starts << 32 | ends, return_inverse=True)[1]
    chances /= np.bincount(spans, chances)[spans].clip(min=1)
    non_word = (features["old unknown"] > 0) & (features["new cost"] < COMMON)
    return [
        Proposal(
            *item.section.written(item.window, change),
            chances.item(i),
            change.first_pass.non_word if change.first_pass else bool(non_word[i] and change.new),
            harms.item(i),
        )
        for i, change in enumerate(changes)
        if chances[i] >= MIN_ALTERNATIVE
    ]


def _agreed(proposals: list[Proposal], others: list[Proposal]) -> list[Proposal]:
    """Keep the proposals that are in both lists, each with the worse opinion of it."""
    same = {p[:3]: p for p in others}
    return [
        p._replace(probability=min(p.probability, other.probability), harm=max(p.harm, other.harm))
        for p in proposals
        if (other := same.get(p[:3]))
    ]


def _protected_spans(batch: Batch, proposals: Proposals) -> list[list[Span]]:
    """List each section's protected tokens, with the rare words that it repeats unchallenged."""
    tokens, forms = batch.tokens, batch.forms
    offsets = zip(tokens.offsets.tolist(), proposals, strict=True)
    doubted = tokens.within((at + p.start, at + p.end) for at, own in offsets for p in own)
    plain = (forms.digits + forms.marks == 0) & (forms.case != MIXED) & (forms.length > 2)
    marked = (plain & (forms.cost > RARE))[tokens.form] & (batch.repeats >= REPEATED)
    marked = (marked | batch.protection.old_spelling) & ~doubted
    marked |= batch.protection.protected | (forms.kind == PROTECTED)[tokens.form]
    section, found = tokens.section[marked], [list[Span]() for _ in batch.texts]
    spans = np.stack((tokens.start[marked], tokens.end[marked])) - tokens.offsets[section]
    for number, start, end in zip(section.tolist(), *spans.tolist(), strict=True):
        found[number].append((start, end))
    return found


@cache
def _classifier() -> Arrays:
    return part("decider", load_model(CLASSIFIER, KIND).arrays)


@lru_cache(maxsize=1)
def _network(path: Path, _version: int) -> Network:
    """Load the weights once for correctors of any settings: they are most of the memory."""
    return Network(path, current_pace().threads)


def _in_threads(function: Callable[[T], U], items: Iterable[T], threads: int) -> Iterator[U]:
    """Map in order, and only a little ahead. The model runs outside the interpreter's lock."""
    if threads == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(threads)
    running: deque[Future[U]] = deque()
    try:
        for item in items:
            running.append(pool.submit(function, item))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
