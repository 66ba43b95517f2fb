"""Fourier descriptors of a glyph's outlines, and a vote among glyphs with as many outlines."""

from collections.abc import Sequence

import numpy as np
from contourpy import contour_generator

MOST_CONTOURS = 3
NEIGHBOURS = {1: 2, 2: 2, 3: 3}  # by the number of contours
POINTS = 128
HARMONICS = 16  # kept in each direction; the rest is pixel noise
LEAST_AREA = 0.004  # of the largest contour's; anything smaller is a speck


def outlines(grey: np.ndarray, least_area: float = LEAST_AREA) -> list[tuple[np.ndarray, bool]]:
    """Each contour as points x + iy, and whether it is outer. Outer and larger come first."""
    lines = contour_generator(z=np.pad(255.0 - grey, 1), line_type="Separate").lines(127.5)
    points = [np.asarray(line) @ (1, 1j) - (0.5 + 0.5j) for line in lines]
    # A hole's area is negative.
    areas = [float((p[:-1].conj() * p[1:]).imag.sum()) for p in points]
    order = sorted(range(len(points)), key=lambda i: (areas[i] < 0, -abs(areas[i])))
    return [
        (points[i], areas[i] > 0) for i in order if abs(areas[i]) > least_area * areas[order[0]]
    ]


def describe(grey: np.ndarray, unit: float = 1.0, points: int = POINTS) -> np.ndarray:
    """(contour, harmonic): magnitudes without the first term, which is only the glyph's place."""
    kept = min(HARMONICS, (points - 1) // 2)
    descriptor = np.zeros((MOST_CONTOURS, 2 * kept), np.float32)
    for row, (outline, _) in zip(descriptor, outlines(grey), strict=False):
        along = np.concatenate(([0], np.abs(np.diff(outline)).cumsum()))
        even = np.interp(np.arange(points) * along[-1] / points, along, outline)
        row[:] = np.abs(np.fft.fft(even))[np.r_[1 : kept + 1, -kept:0]] / (points * unit)
    return descriptor


def classify(
    known: np.ndarray, labels: np.ndarray, asked: Sequence[np.ndarray] | np.ndarray
) -> np.ndarray:
    from sklearn.neighbors import KNeighborsClassifier

    asked = np.asarray(asked)
    known_counts, counts = (descriptors.any(2).sum(1) for descriptors in (known, asked))
    result = np.zeros(len(asked), labels.dtype)
    for count in np.unique(counts):
        peers = known_counts == count if count in known_counts else np.ones(len(known), bool)
        vote = KNeighborsClassifier(
            min(NEIGHBOURS.get(count, 1), peers.sum()), weights="distance", metric="manhattan"
        )
        vote.fit(known[peers].reshape(peers.sum(), -1), labels[peers])
        result[counts == count] = vote.predict(asked[counts == count].reshape(-1, known[0].size))
    return result
