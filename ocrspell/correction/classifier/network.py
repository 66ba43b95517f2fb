"""The classifier: an ensemble of small multilayer perceptrons, run as plain arrays."""

from functools import cache

import numpy as np

from ocrspell.storage.modelfile import SHIPPED, Arrays, load_model, part, unpack_text

KIND, PATH = "classifiers", SHIPPED / "classifiers.model"
# What a change does: it fixes a wrong word, leaves it wrong, or breaks a right one.
FIXES, NO_EFFECT, BREAKS = range(3)
ROWS = 256  # at a time; more would not fit the processor's cache
Features = dict[str, np.ndarray]


class Classifier:
    """Its arrays name the features that it reads, and hold each layer for all networks at once."""

    def __init__(self, arrays: Arrays) -> None:
        self.names = unpack_text(arrays["features"]).split(",")
        self._lowest, self._highest = arrays["lowest"], arrays["highest"]
        self._layers = [
            (arrays[f"weights{i}"].astype(float), arrays[f"biases{i}"])
            for i in range(sum(name.startswith("weights") for name in arrays))
        ]

    def outcomes(self, features: Features) -> np.ndarray:
        """Give the probability of each outcome, as [row, outcome]."""
        values = feature_matrix(features, self.names)
        np.minimum(values, self._highest, out=values)
        np.maximum(values, self._lowest, out=values)
        starts = range(0, max(len(values), 1), ROWS)
        return np.concatenate([self._forward(values[start : start + ROWS]) for start in starts])

    def classify(
        self, features: Features, harm_weight: np.ndarray | float = 1
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give each change's probability of fixing a word, and of breaking one if it does not.

        `harm_weight` multiplies the prior odds of breaking one.
        """
        odds = self.outcomes(features)
        odds[:, BREAKS] *= harm_weight
        odds /= odds.sum(1, keepdims=True)
        return odds[:, FIXES], odds[:, BREAKS] / np.maximum(1 - odds[:, FIXES], 1e-9)

    def _forward(self, values: np.ndarray) -> np.ndarray:
        for i, (weights, biases) in enumerate(self._layers):
            if i:
                np.maximum(values, 0, out=values)
            values = values @ weights
            values += biases
        odds = np.exp(values - values.max(2, keepdims=True))  # [network, row, outcome]
        return (odds / odds.sum(2, keepdims=True)).sum(0) / len(odds)


def feature_matrix(features: Features, names: list[str]) -> np.ndarray:
    return np.array([features[name] for name in names], float).T


@cache
def shipped_classifier(name: str) -> Classifier:
    """Load one of those that every model shares: "ocr", "typed" or "detector"."""
    return Classifier(part(name, load_model(PATH, KIND).arrays))
