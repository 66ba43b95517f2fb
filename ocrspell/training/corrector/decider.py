"""Fit the networks that decide whether to make a change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ocrspell.correction.candidates.search import Searcher
from ocrspell.correction.choice.decider import BREAKS, feature_matrix
from ocrspell.correction.choice.rewriting import rewrites
from ocrspell.correction.editor import batches
from ocrspell.correction.methods.context import analyse
from ocrspell.correction.model import Model
from ocrspell.storage.modelfile import Arrays, pack_text
from ocrspell.training.corrector.labels import Judge
from ocrspell.training.corrector.pairs import Pair

HIDDEN = (96, 48)
NETWORKS = 3  # together they are wrong less often than any of them
WEIGHT_PENALTY = 0.3
PART = 25_000
# These are alike throughout a text. Unless they are blurred, a network learns single texts by them.
SECTION_FEATURES, BLUR = ("size", "noise", "plain noise", "oddness"), 0.35
RATES = (2e-3,) * 6 + (1e-3,) * 3 + (4e-4,) * 2 + (1e-4,) * 2  # one for each pass over the examples


@dataclass(frozen=True)
class Examples:
    names: list[str]
    features: np.ndarray
    outcomes: np.ndarray
    weight: float = 1.0


def examples_of(
    pairs: Sequence[Pair], model: Model, searcher: Searcher, weight: float = 1.0
) -> Iterator[Examples]:
    """Every change that the corrector weighs on these texts, with what it would do."""
    remaining = iter(pairs)
    for batch in batches(pair.read for pair in pairs):
        judges = [Judge(next(remaining)) for _ in batch]
        if analysis := analyse(batch, model, searcher):
            changes = rewrites(analysis.lattice, analysis.arcs)
            outcomes = [judges[section].outcome(*change) for section, *change in changes]  # type: ignore[arg-type]
            names = list(analysis.features)
            features = feature_matrix(analysis.features, names).astype(np.float32)
            yield Examples(names, features, np.array(outcomes), weight)


def fit_decider(examples: Sequence[Examples], harm_weight: float = 1.0) -> Arrays:
    features = np.concatenate([e.features for e in examples])
    outcomes = np.concatenate([e.outcomes for e in examples])
    weights = np.concatenate([np.full(len(e.outcomes), e.weight, np.float32) for e in examples])
    weights[outcomes == BREAKS] *= harm_weight
    blurred = np.flatnonzero(np.isin(examples[0].names, SECTION_FEATURES))
    networks = [
        _fit_network(features, outcomes, weights, blurred, seed) for seed in range(NETWORKS)
    ]
    decider = {"features": pack_text(",".join(examples[0].names))}
    decider |= {"lowest": features.min(0), "highest": features.max(0)}
    return decider | {
        name: np.array([n[name] for n in networks], np.float32) for name in networks[0]
    }


def _fit_network(
    features: np.ndarray, outcomes: np.ndarray, weights: np.ndarray, blurred: np.ndarray, seed: int
) -> Arrays:
    from sklearn.neural_network import MLPClassifier

    mean, spread = features.mean(0), np.maximum(features.std(0), 0.2)
    scaled = (features - mean) / spread
    rng = np.random.RandomState(seed)
    network = MLPClassifier(HIDDEN, alpha=WEIGHT_PENALTY, batch_size=256, random_state=rng)
    for rate in RATES:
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
