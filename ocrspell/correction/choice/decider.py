"""The decision: a few small neural networks, fitted with scikit-learn and run as plain arrays."""

import numpy as np

from ocrspell.correction.choice.features import Features
from ocrspell.storage.modelfile import Arrays, unpack_text

MENDS, IN_VAIN, BREAKS = range(3)  # what a change does to the word


def feature_matrix(features: Features, names: list[str]) -> np.ndarray:
    return np.array([features[name] for name in names], float).T


def outcomes(decider: Arrays, features: Features) -> np.ndarray:
    """For each arc, the probability of MENDS, IN_VAIN and BREAKS.

    The model names the features that it reads, so features can be added without outdating it.
    """
    values = feature_matrix(features, unpack_text(decider["features"]).split(","))
    values = values.clip(decider["lowest"], decider["highest"])
    for layer in range(sum(name.startswith("weights") for name in decider)):
        if layer:
            np.maximum(values, 0, out=values)
        values = values @ decider[f"weights{layer}"].astype(float) + decider[f"biases{layer}"]
    odds = np.exp(values - values.max(2, keepdims=True))  # [network, arc, outcome]
    return (odds / odds.sum(2, keepdims=True)).mean(0)
