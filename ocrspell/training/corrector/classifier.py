"""Fit the networks that classify whether to make a change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ocrspell.correction.candidates.rewriting import rewrites
from ocrspell.correction.candidates.search import Searcher
from ocrspell.correction.classifier.network import BREAKS, FIXES, feature_matrix
from ocrspell.correction.classifier.section_features import Features
from ocrspell.correction.editor import batches
from ocrspell.correction.methods.context import analyse
from ocrspell.correction.model import Model
from ocrspell.storage.modelfile import Arrays, nest, pack_text
from ocrspell.training.corrector.labels import Labeller
from ocrspell.training.corrector.pairs import Pair

HIDDEN = (96, 48)
SPECK_HIDDEN, SPECK_PASSES = (32,), 4
NETWORKS = 3  # together they are wrong less often than any of them
WEIGHT_PENALTY = 0.3
IDLE_POSTERIOR, IDLE_SAMPLE = 0.25, 3
PART = 25_000
# These are alike throughout a text. Unless they are blurred, a network learns single texts by them.
SECTION_FEATURES = (
    "size",
    "noise",
    "plain noise",
    "oddness",
    "look-alikes",
    "debris",
    "unquoted noise",
    "spoken",
    "code",
    "specks",
)
BLUR = 0.35
RATES = (2e-3,) * 6 + (1e-3,) * 3 + (4e-4,) * 2 + (1e-4,) * 2  # one for each pass over the examples


@dataclass(frozen=True)
class Examples:
    names: list[str]
    features: np.ndarray
    outcomes: np.ndarray
    weight: float = 1.0
    specks: bool = False  # these are for the classifier that removes specks


def examples_of(
    pairs: Sequence[Pair], model: Model, searcher: Searcher, weight: float = 1.0
) -> Iterator[Examples]:
    """Every change that the corrector weighs on these texts, with what it would do."""
    remaining = iter(pairs)
    for batch in batches(pair.read for pair in pairs):
        labellers = [Labeller(next(remaining)) for _ in batch]
        if analysis := analyse(batch, model, searcher):
            changes = rewrites(analysis.lattice, analysis.candidates)
            outcomes = [
                labellers[c.section].outcome(c.start, c.end, c.replacement) for c in changes
            ]
            yield _examples(analysis.features, outcomes, weight, False)
            if specks := analysis.specks():
                outcomes = [labellers[r.section].removal(r.start, r.end) for r in specks.removals]
                yield _examples(specks.features, outcomes, weight, True)


def _examples(features: Features, outcomes: list[int], weight: float, specks: bool) -> Examples:
    matrix = feature_matrix(features, list(features)).astype(np.float32)
    return Examples(list(features), matrix, np.array(outcomes), weight, specks)


def leaning(classifier: Arrays, shifts: tuple[float, float, float]) -> Arrays:
    """With so much added to the log-odds of each outcome."""
    last = f"biases{len(HIDDEN)}"
    return classifier | {last: classifier[last] + np.array(shifts, np.float32)}


def fit_speck_classifier(examples: Sequence[Examples]) -> Arrays:
    """To be stored among the arrays of the main classifier."""
    # There are few examples, so a small network passes over them many times.
    return nest("specks", _fit([e for e in examples if e.specks], 1.0, SPECK_HIDDEN, SPECK_PASSES))


def fit_classifier(examples: Sequence[Examples], harm_weight: float = 1.0) -> Arrays:
    return _fit([e for e in examples if not e.specks], harm_weight, HIDDEN, 1)


def _fit(
    examples: Sequence[Examples], harm_weight: float, hidden: tuple[int, ...], passes: int
) -> Arrays:
    features = np.concatenate([e.features for e in examples])
    outcomes = np.concatenate([e.outcomes for e in examples])
    weights = np.concatenate([np.full(len(e.outcomes), e.weight, np.float32) for e in examples])
    weights[outcomes == BREAKS] *= harm_weight
    ranges = {"lowest": features.min(0), "highest": features.max(0)}
    if (
        "belief" in examples[0].names
    ):  # most changes are plainly idle, and a sample of those will do
        idle = (features[:, examples[0].names.index("belief")] < IDLE_POSTERIOR) & (
            outcomes != FIXES
        )
        weights[idle] *= IDLE_SAMPLE
        kept = ~idle | (np.arange(len(idle)) % IDLE_SAMPLE == 0)
        features, outcomes, weights = features[kept], outcomes[kept], weights[kept]
    blurred = np.flatnonzero(np.isin(examples[0].names, SECTION_FEATURES))
    rates = np.repeat(RATES, passes).tolist()
    networks = [
        _fit_network(features, outcomes, weights, blurred, hidden, rates, seed)
        for seed in range(NETWORKS)
    ]
    classifier = {"features": pack_text(",".join(examples[0].names))}
    classifier |= ranges
    return classifier | {
        name: np.array([n[name] for n in networks], np.float32) for name in networks[0]
    }


def _fit_network(
    features: np.ndarray,
    outcomes: np.ndarray,
    weights: np.ndarray,
    blurred: np.ndarray,
    hidden: tuple[int, ...],
    rates: list[float],
    seed: int,
) -> Arrays:
    from sklearn.neural_network import MLPClassifier

    mean, spread = features.mean(0), np.maximum(features.std(0), 0.2)
    scaled = (features - mean) / spread
    rng = np.random.RandomState(seed)
    network = MLPClassifier(hidden, alpha=WEIGHT_PENALTY, batch_size=256, random_state=rng)
    for rate in rates:
        network.learning_rate_init = rate
        for part in np.array_split(rng.permutation(len(scaled)), len(scaled) // PART + 1):
            vars(network).pop("_optimizer", None)  # which would keep the old rate
            values = scaled[part]
            values[:, blurred] += rng.normal(0, BLUR, (len(part), len(blurred)))
            network.partial_fit(
                values, outcomes[part], sample_weight=weights[part], classes=[0, 1, 2]
            )
            for matrix in network.coefs_:  # or unused weights decay into denormals, which are slow
                matrix[np.abs(matrix) < 1e-6] = 1e-6
    network.coefs_[0] /= spread[:, None]
    network.intercepts_[0] -= mean @ network.coefs_[0]
    layers = {f"weights{i}": matrix for i, matrix in enumerate(network.coefs_)}
    return layers | {f"biases{i}": row[None] for i, row in enumerate(network.intercepts_)}
