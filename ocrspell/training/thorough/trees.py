"""Fit boosted trees with scikit-learn, and keep them as plain arrays."""

from collections.abc import Sequence

import numpy as np

from ocrspell.correction.classifier.network import FIXES
from ocrspell.storage.modelfile import Arrays
from ocrspell.training.corrector.fitting import Examples

TREES, LEAVES, DEPTH, RATE = 600, 31, 8, 0.04
LEVELS = 200
# More of these never speaks against a change, or never for it. That holds on any collection.
FAVOURABLE = {
    *("own", "own odds", "context gain", "net gain", "confusion gain", "noise"),
    *("gain onward", "score", "share", "margin", "margin over changes"),
}
UNFAVOURABLE = {"confusions", "confusions a letter", "rival", "new cost here", "new cost next"}


def fit_trees(examples: Sequence[Examples]) -> Arrays:
    from sklearn.ensemble import HistGradientBoostingClassifier

    boosted = HistGradientBoostingClassifier(
        max_iter=TREES,
        learning_rate=RATE,
        max_leaf_nodes=LEAVES,
        max_depth=DEPTH,
        min_samples_leaf=25,
        max_features=0.2,
        l2_regularization=2,
        monotonic_cst=[(n in FAVOURABLE) - (n in UNFAVOURABLE) for n in examples[0].names],
        early_stopping=False,
        random_state=0,
    ).fit(
        _coarse(np.concatenate([e.features for e in examples])),
        np.concatenate([e.outcomes == FIXES for e in examples]),
        np.concatenate([e.weights for e in examples]),
    )
    # scikit-learn has no public way to the nodes.
    trees = [predictor.nodes for (predictor,) in boosted._predictors]
    sizes = [len(tree) for tree in trees]
    nodes, roots = np.concatenate(trees), np.cumsum([0, *sizes[:-1]])
    children = np.column_stack((nodes["left"], nodes["right"])) + np.repeat(roots, sizes)[:, None]
    leaves = np.flatnonzero(nodes["is_leaf"])
    children[leaves] = leaves[:, None]
    return {
        "roots": roots.astype(np.int32),
        "children": children.astype(np.int32).ravel(),
        "feature": nodes["feature_idx"].astype(np.uint8),
        "threshold": nodes["num_threshold"],
        "value": nodes["value"].astype(np.float32),
        "depth": np.array([nodes["depth"].max()]),
        "base": boosted._baseline_prediction.ravel(),
    }


def _coarse(features: np.ndarray) -> np.ndarray:
    """Move each value to the nearest of a few. scikit-learn bins weighted values very slowly."""
    for column in features.T:
        levels = np.unique(np.quantile(column, np.linspace(0, 1, LEVELS), method="nearest"))
        column[:] = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, column)]
    return features
