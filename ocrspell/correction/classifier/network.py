"""The decision: a few small neural networks, fitted with scikit-learn and run as plain arrays."""

import numpy as np

from ocrspell.correction.classifier.section_features import Features
from ocrspell.storage.modelfile import Arrays, unpack_text

FIXES, NO_EFFECT, BREAKS = range(3)  # what a change does to the word
ROWS = 256  # candidates at a time; more would not fit the processor's cache


def feature_matrix(features: Features, names: list[str]) -> np.ndarray:
    return np.array([features[name] for name in names], float).T


def classify(classifier: Arrays, features: Features) -> tuple[np.ndarray, np.ndarray]:
    """For each change, the probability that it fixes, and that it breaks if it does not."""
    odds = outcomes(classifier, features)
    return odds[:, FIXES], odds[:, BREAKS] / np.maximum(1 - odds[:, FIXES], 1e-9)


def outcomes(classifier: Arrays, features: Features) -> np.ndarray:
    """For each candidate, the probability of FIXES, NO_EFFECT and BREAKS.

    The model names the features that it reads, so features can be added without outdating it.
    """
    values = feature_matrix(features, unpack_text(classifier["features"]).split(","))
    np.minimum(values, classifier["highest"], out=values)
    np.maximum(values, classifier["lowest"], out=values)
    layers = [
        (classifier[f"weights{i}"].astype(float), classifier[f"biases{i}"])
        for i in range(sum(name.startswith("weights") for name in classifier))
    ]
    parts = range(0, max(len(values), 1), ROWS)
    return np.concatenate([_odds(layers, values[start : start + ROWS]) for start in parts])


def _odds(layers: list[tuple[np.ndarray, np.ndarray]], values: np.ndarray) -> np.ndarray:
    for i, (weights, biases) in enumerate(layers):
        if i:
            np.maximum(values, 0, out=values)
        values = values @ weights
        values += biases
    odds = np.exp(values - values.max(2, keepdims=True))  # [network, candidate, outcome]
    return (odds / odds.sum(2, keepdims=True)).sum(0) / len(odds)
