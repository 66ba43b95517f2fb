"""The thorough method's candidate source, scorer and classifier.

The source passes windows on lazily, since the KV cache of one takes much memory.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ocrspell.common.arrays import numbered
from ocrspell.correction.batch import Batch, Resources
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.classifier.text_candidates import TextCandidate, describe_changes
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
from ocrspell.correction.thorough.dictionary import Dictionary
from ocrspell.correction.thorough.draft import Draft
from ocrspell.correction.thorough.features import describe
from ocrspell.correction.thorough.lattice import comparisons
from ocrspell.correction.thorough.section import Section
from ocrspell.correction.thorough.window import Window
from ocrspell.correction.vocabulary import RARE
from ocrspell.storage.modelfile import SHIPPED, Arrays, load_model

KIND, CLASSIFIER = "thorough", SHIPPED / "thorough.model"
COMMON = 13.5  # the cost of a word that a non-word may become, even if it is clearly printed
HARM_SCALE = 0.8  # chosen on the dev sets: many a word that seems broken is wrong in the truth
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


class Scored(NamedTuple):
    candidates: list[TextCandidate]
    features: Features
    held_back: list[bool]  # for each candidate: it is no likelier than the first pass found it
    unsearched: Proposals  # the first pass's, in the windows that were not searched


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


def score_by_language_model(batch: Batch, found: list[Iterator[Searched]]) -> Scored:
    """Score each replacement by the best path with it, against the best path without."""
    scored = Scored([], {}, [], [[] for _ in batch.texts])
    parts, progress = list[Features](), current_pace().progress
    for number, section, window, draft, own in chain.from_iterable(found):
        if not draft:
            scored.unsearched[number] += (c.first_pass for c in window.proposed if c.first_pass)
        elif compared := comparisons(draft, own):
            parts.append(describe(draft, compared))
            for change, *_ in compared:
                start, end, new = section.written(window, change)
                rival = window.best_rival(change)
                candidate = TextCandidate(number, start, end, new, True, change.first_pass, rival)
                scored.candidates.append(candidate)
                scored.held_back.append(_is_held_back(section, section.source[start:end], new))
        progress(section.characters_in(window))
    if parts:
        features = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        favoured, costs = features["margin"] > 0, features["confusions"]
        scored.features.update(
            features | describe_changes(batch, scored.candidates, favoured, costs)
        )
    return scored


def _is_held_back(section: Section, old: str, new: str) -> bool:
    """Where nothing shows damage, the model may only object to the first pass's changes.

    A text may be too short to show it, and its one sure change may be the very one in question.
    There, that holds only for what could be a writer's own mark, compound or name.
    """
    may_be_meant = not new or old == new.replace(" ", "") or (old.isalpha() and old.istitle())
    return section.looks_clean or (section.kinds_of_damage <= 1 and may_be_meant)


def classify_replacements(_batch: Batch, scored: Scored) -> Proposals:
    candidates, features, held_back, proposals = scored
    if not candidates:
        return proposals
    chances, harms = classify_with_trees(_classifier(), features)
    # Rivals for the same characters are judged one by one, but only one of them can be right.
    spans = numbered([candidate[:3] for candidate in candidates])[1]
    chances /= np.bincount(spans, chances)[spans].clip(min=1)
    harms *= HARM_SCALE
    chances = np.where(held_back, np.minimum(chances, features["own"]), chances)
    harms = np.where(held_back, np.maximum(harms, features["own harm"]), harms)
    mends = (features["old unknown"] > 0) & (features["new cost"] < COMMON)
    for i in np.flatnonzero(chances >= MIN_ALTERNATIVE).tolist():
        number, start, end, new, _, own, _ = candidates[i]
        non_word = own.non_word if own else bool(mends[i] and new)
        proposal = Proposal(start, end, new, chances.item(i), non_word, harms.item(i))
        proposals[number].append(proposal)
    return proposals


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
    return load_model(CLASSIFIER, KIND).arrays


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
