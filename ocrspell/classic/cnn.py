"""The small glyph network, run as arrays so that reading with it needs no torch."""

from collections.abc import Sequence

import numpy as np

from ocrspell.classic.glyphsets import centred
from ocrspell.storage.modelfile import Arrays

SIDE = 32
CHUNK = 256


def inputs(images: Sequence[np.ndarray]) -> np.ndarray:
    """(glyph, row, column), with ink as 1."""
    return 1 - np.array([centred(image, SIDE) for image in images], np.float32) / 255


def probabilities(weights: Arrays, images: np.ndarray) -> np.ndarray:
    return np.vstack(
        [_forward(weights, images[i : i + CHUNK]) for i in range(0, len(images), CHUNK)]
    )


def _forward(weights: Arrays, images: np.ndarray) -> np.ndarray:
    values = images[..., None]
    for layer in (0, 1):
        windows = np.lib.stride_tricks.sliding_window_view(values, (3, 3), (1, 2))
        values = np.tensordot(windows, weights[f"weight{layer}"], ((3, 4, 5), (1, 2, 3)))
        half = values.shape[1] // 2
        values = (
            values[:, : 2 * half, : 2 * half].reshape(len(values), half, 2, half, 2, -1).max((2, 4))
        )
        values = np.maximum(values + weights[f"bias{layer}"], 0)
    values = values.transpose(0, 3, 1, 2).reshape(len(values), -1)
    for layer in (2, 3, 4):
        values = np.maximum(values, 0) @ weights[f"weight{layer}"].T + weights[f"bias{layer}"]
    odds = np.exp(values - values.max(1, keepdims=True))
    return odds / odds.sum(1, keepdims=True)
