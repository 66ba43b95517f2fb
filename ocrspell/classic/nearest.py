"""One nearest neighbour. The first training sample wins a tie."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

CHUNK = 500
MOST_UNARY = 12  # columns for each feature, beyond which the plain way is faster


def _best(asked: np.ndarray, likeness: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    return np.concatenate(
        [likeness(asked[i : i + CHUNK]).argmax(1) for i in range(0, len(asked), CHUNK)]
    )


def most_similar(known: np.ndarray, asked: np.ndarray, measure: str) -> np.ndarray:
    """By Jaccard's or Yule's coefficient of the framed glyphs' pixels."""
    pixels = known[0].size
    used = known.any(0) | asked.any(0)
    flat = known[:, used].astype(np.float32)
    own = flat.sum(1, dtype=float)

    def likeness(part: np.ndarray) -> np.ndarray:
        both = (part.astype(np.float32) @ flat.T).astype(float)
        only_asked, only_known = part.sum(1)[:, None] - both, own - both
        if measure == "jaccard":
            return both / (both + only_asked + only_known).clip(min=1)
        agree, differ = both * (pixels - both - only_asked - only_known), only_asked * only_known
        return (agree - differ) / (agree + differ).clip(min=1)

    return _best(asked[:, used], likeness)


def nearest(known: np.ndarray, asked: np.ndarray, metric: str = "l1") -> np.ndarray:
    """By the distance between feature vectors."""
    everything = np.vstack((known, asked))
    lowest, spans = everything.min(0), np.ptp(everything, axis=0)
    if (
        metric == "l1"
        and known.dtype.kind == "i"
        and spans.sum() <= MOST_UNARY * np.count_nonzero(spans)
    ):
        # In unary, the L1 distance of small whole numbers is a squared one: a matrix product.
        columns, steps = np.nonzero(np.arange(spans.max()) < spans[:, None])
        everything, metric = (everything - lowest)[:, columns] > steps, "l2"
        everything = everything.astype(np.float32)
    else:
        everything = everything[:, spans > 0].astype(float)
    known, asked = everything[: len(known)], everything[len(known) :]
    if metric == "l2":
        half_norms = (known**2).sum(1) / 2
        return _best(asked, lambda part: part @ known.T - half_norms)
    return _best(asked, lambda part: -cdist(part, known, "cityblock"))
