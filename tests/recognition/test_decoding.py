import numpy as np
import pytest

from ocrspell.recognition.decoding import decode, likelihood


def test_ctc_sums_over_alignments():
    scores = np.log([[0.6, 0.4], [0.3, 0.7], [0.8, 0.2]])
    assert decode(scores, "a").text == "a"
    chances = [np.exp(likelihood(scores, [1] * count)) for count in range(3)]
    assert chances[0] == pytest.approx(0.6 * 0.3 * 0.8)
    assert chances[2] == pytest.approx(0.4 * 0.3 * 0.2)
    assert sum(chances) == pytest.approx(1)
