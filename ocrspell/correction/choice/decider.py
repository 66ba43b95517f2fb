"""The decision: a few small neural networks, fitted with scikit-learn and run as plain arrays."""

import numpy as np

from ocrspell.correction.choice.signs import Features
from ocrspell.storage.modelfile import Arrays, unpack_text

MENDS, IN_VAIN, BREAKS = range(3)  # what a change does to the word
ROWS = 256  # arcs at a time; more would not fit the processor's cache


def feature_matrix(features: Features, names: list[str]) -> np.ndarray:
    return np.array([features[name] for name in names], float).T


def decide(decider: Arrays, features: Features) -> tuple[np.ndarray, np.ndarray]:
    """For each change, the probability that it mends, and that it breaks if it does not."""
    odds = outcomes(decider, features)
    return odds[:, MENDS], odds[:, BREAKS] / np.maximum(1 - odds[:, MENDS], 1e-9)


def outcomes(decider: Arrays, features: Features) -> np.ndarray:
    """For each arc, the probability of MENDS, IN_VAIN and BREAKS.

    The model names the features that it reads, so features can be added without outdating it.
    """
    values = feature_matrix(features, unpack_text(decider["features"]).split(","))
    np.minimum(values, decider["highest"], out=values)
    np.maximum(values, decider["lowest"], out=values)
    layers = [
        (decider[f"weights{i}"].astype(float), decider[f"biases{i}"])
        for i in range(sum(name.startswith("weights") for name in decider))
    ]
    parts = range(0, max(len(values), 1), ROWS)
    return np.concatenate([_odds(layers, values[start : start + ROWS]) for start in parts])


def _odds(layers: list[tuple[np.ndarray, np.ndarray]], values: np.ndarray) -> np.ndarray:
    for i, (weights, biases) in enumerate(layers):
        if i:
            np.maximum(values, 0, out=values)
        values = values @ weights
        values += biases
    odds = np.exp(values - values.max(2, keepdims=True))  # [network, arc, outcome]
    return (odds / odds.sum(2, keepdims=True)).sum(0) / len(odds)
