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


def frames(*points):
    """An a, then frames with these chances of a full stop, then a b."""
    between = [(1 - p, 0, 0, p) for p in points]
    return np.log(np.array([(0, 1, 0, 0), *between, (0, 0, 1, 0)]) + 1e-9)


def test_a_mark_that_falls_between_two_frames_is_kept():
    assert decode(frames(0.4, 0.35), "ab.").text == "a.b"
    assert decode(frames(0.4, 0.9, 0.4, 0.3), "ab.").text == "a.b"


def test_a_mark_that_was_nearly_seen_leaves_a_doubt():
    characters = decode(frames(0.3, 0.1), "ab.")
    assert characters.text == "ab" and characters.omitted == pytest.approx(0.4)
