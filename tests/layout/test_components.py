import numpy as np
import pytest
from scipy import ndimage

from ocrspell.layout.components import components


@pytest.mark.parametrize("density", [0, 0.2, 0.55, 0.7, 1])
def test_the_components_are_scipys(density):
    mask = np.random.default_rng(0).random((60, 80)) < density
    labels, count = ndimage.label(mask)
    expected = {frozenset(np.flatnonzero(labels == n).tolist()) for n in range(1, count + 1)}
    assert {frozenset((80 * ys + xs).tolist()) for ys, xs in components(mask, 1, 9999)} == expected


def test_only_the_largest_are_given():
    mask = np.array([[1, 0, 1, 1, 0, 1, 1, 1]], bool)
    assert [xs.tolist() for _, xs in components(mask, 2, 9)] == [[5, 6, 7], [2, 3]]
    assert len(components(mask, 1, 1)) == 1
