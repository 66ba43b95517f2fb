"""The candidate source, scorer and classifier that add a second opinion to another method."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ocrspell.common.arrays import logit
from ocrspell.correction.batch import Batch
from ocrspell.correction.classifier.network import Classifier, Features
from ocrspell.correction.classifier.text_candidates import TextCandidate, describe_changes, spans_of
from ocrspell.correction.opinion.alignment import Link
from ocrspell.correction.opinion.candidates import candidates_of
from ocrspell.correction.opinion.constraints import is_correction
from ocrspell.correction.opinion.trust import describe_trust
from ocrspell.correction.pipeline import Method, Proposals
from ocrspell.correction.selection import MIN_ALTERNATIVE, Proposal
from ocrspell.correction.text.token_kinds import PROTECTED
from ocrspell.storage.modelfile import SHIPPED, load_model

KIND, CLASSIFIER = "opinion", SHIPPED / "opinion.model"
MIN_AGREEMENT = 0.35  # the share of our sure changes that a source must make for silence to count
HOPELESS = 0.15  # a change of ours that the opinion makes too is given up only if it is so unlikely
# Where a source that agrees with us seems to break a word, the training data's truth is mostly
# wrong itself. So the estimate of harm is scaled by these factors, over this range of agreement.
AGREEMENTS, HARM_FACTORS = (0.6, 0.8), (1.0, 0.2)
# Gives the links of each section. It is told each token's probability of being wrong.
Opinion = Callable[[Batch, np.ndarray], list[list[Link]]]


class Found(NamedTuple):
    proposals: Proposals  # the first pass's
    links: list[list[Link]]
    damage: np.ndarray


class Scored(NamedTuple):
    proposals: Proposals
    candidates: list[TextCandidate]
    features: Features


@dataclass(frozen=True)
class SecondOpinion:
    """The candidate source: a first pass's proposals, and an opinion aligned with the text."""

    opinion: Opinion
    first_pass: Method[Any, Any]
    detector: Callable[[Batch], np.ndarray]

    def __call__(self, batch: Batch) -> Found:
        damage = self.detector(batch)
        return Found(self.first_pass.propose(batch), self.opinion(batch, damage), damage)


def score_candidates(batch: Batch, found: list[Found]) -> Scored:
    """Describe the candidates. Those that are then refused still tell of their source."""
    ((proposals, links, damage),) = found
    sections = enumerate(zip(batch.texts, links, proposals, strict=True))
    candidates = [c for number, own in sections for c in candidates_of(number, *own)]
    if not candidates:
        return Scored(proposals, [], {})
    offered = np.array([candidate.offered for candidate in candidates])
    features = describe_changes(batch, candidates, offered) | {"offered": offered}
    features |= _of_tokens(batch, candidates, damage)
    features |= describe_trust(batch, links, candidates, features, damage)
    kept = is_judged(features)
    candidates = [candidate for candidate, keep in zip(candidates, kept, strict=True) if keep]
    return Scored(proposals, candidates, {name: column[kept] for name, column in features.items()})


def _of_tokens(batch: Batch, candidates: list[TextCandidate], damage: np.ndarray) -> Features:
    """Describe the tokens under each change, as the earlier stages saw them."""
    tokens, protection = batch.tokens, batch.protection
    spans = spans_of(batch, candidates)
    first = tokens.end.searchsorted(spans[:, 0], "right")
    stop = tokens.start.searchsorted(spans[:, 1])

    def most(values: np.ndarray) -> np.ndarray:
        return np.array([values[a:b].max(initial=0) for a, b in zip(first, stop, strict=True)])

    return {
        "damage": most(damage),
        "damage odds": logit(most(damage), 1e-3),
        "protected": most(protection.protected | (batch.forms.kind == PROTECTED)[tokens.form]),
        "old spelling": most(protection.old_spelling),
    }


def is_judged(features: Features) -> np.ndarray:
    """Mark the opinion's corrections, and its silences where it has shown that it corrects."""
    attentive = (features["agreed"] > np.log1p(0.5)) & (features["agreement"] > MIN_AGREEMENT)
    return np.where(features["offered"], is_correction(features), attentive)


def classify_candidates(batch: Batch, scored: Scored) -> Proposals:
    """Propose the candidates, and the first pass's proposals on which the opinion has no say."""
    judged: Proposals = [[] for _ in batch.texts]
    if scored.candidates:
        chances, harms = opinion_classifier().classify(scored.features)
        agreement = scored.features["agreement"] * scored.features["offered"]
        harms = harms * np.interp(agreement, AGREEMENTS, HARM_FACTORS)
        for candidate, *odds in zip(scored.candidates, chances, harms, strict=True):
            judged[candidate.section].append(_proposal(candidate, *map(float, odds)))
    return [_merged(*pair) for pair in zip(judged, scored.proposals, strict=True)]


def _proposal(candidate: TextCandidate, chance: float, harm: float) -> Proposal:
    """The opinion's word for a change of ours seldom lowers it, and its silence never raises it."""
    own = candidate.own
    if own is None:
        return Proposal(candidate.start, candidate.end, candidate.replacement, chance, False, harm)
    stands = HOPELESS < chance < own.probability if candidate.offered else chance > own.probability
    return own if stands else own._replace(probability=chance, harm=harm)


def _merged(judged: list[Proposal], own: list[Proposal]) -> list[Proposal]:
    """Add our other proposals. One gives way only to a rival that is likelier right than not."""
    changes = {proposal[:3] for proposal in judged}
    taken = {at: p.probability for p in judged if p.probability > 0.5 for at in range(*p[:2])}
    rest = (
        p._replace(probability=min(p.probability, *(1 - taken.get(at, 0) for at in range(*p[:2]))))
        for p in own
        if p[:3] not in changes
    )
    return [p for p in (*judged, *rest) if p.probability >= MIN_ALTERNATIVE]


@cache
def opinion_classifier() -> Classifier:
    return Classifier(load_model(CLASSIFIER, KIND).arrays)
