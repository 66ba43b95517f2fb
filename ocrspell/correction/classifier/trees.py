"""From features to outcomes: the first pass's kind of networks, and boosted trees beside them.

Examples are dear here, since the language model must read each. On so few, the two kinds err in
different places, and their mean is clearly better than either.
"""

import numpy as np

from ocrspell.common.arrays import logit, sigmoid
from ocrspell.correction.classifier.network import Classifier, Features, feature_matrix
from ocrspell.storage.modelfile import Arrays, part


def classify_with_trees(arrays: Arrays, features: Features) -> tuple[np.ndarray, np.ndarray]:
    """Give each change's probability of being right, and of doing harm if it is not."""
    networks = Classifier(part("networks", arrays))
    by_networks, harm = networks.classify(features)
    values = feature_matrix(features, networks.names)
    right = sigmoid((logit(by_networks) + tree_log_odds(part("trees", arrays), values)) / 2)
    return right, harm


def tree_log_odds(trees: Arrays, values: np.ndarray) -> np.ndarray:
    """Run gradient-boosted trees on all rows at once. A leaf is its own child."""
    values = values.astype(np.float32)
    nodes = np.tile(trees["roots"], (len(values), 1))
    rows = np.arange(len(values))[:, None]
    for _ in range(trees["depth"].item()):
        right = values[rows, trees["feature"].take(nodes)] > trees["threshold"].take(nodes)
        nodes = trees["children"].take(2 * nodes + right)
    return trees["value"].take(nodes).sum(1, dtype=float) + trees["base"].item()
