"""Choices that are made after decoding: among readings, and about old spelling."""

import numpy as np
import pytest

from ocrspell.correction.boxed.wordedits import lay_words
from ocrspell.correction.selection import Proposal
from ocrspell.document import Box
from ocrspell.recognition.engines import Frames, RecognizedWord
from ocrspell.recognition.evidence import evidence_of
from ocrspell.recognition.long_s import uses_long_s


def weighed(printed, proposed, long_s):
    """The probability of a likely change to one letter, where the print is fairly clear."""
    classes = {c: i for i, c in enumerate(sorted({*printed, *proposed, " "}), 1)}
    scores = np.full((2 * len(printed), len(classes) + 1), -6.0)
    scores[::2, 0] = 0
    scores[np.arange(1, len(scores), 2), [classes[c] for c in printed]] = 0
    word = RecognizedWord(printed, Box(0, 0, 9, 9), 0.9, Frames(classes, scores, None, long_s))
    weigh = evidence_of([word], lay_words([[[printed]]]))
    return weigh(Proposal(0, len(printed), proposed, 0.95, non_word=True))


@pytest.mark.parametrize("pair", [("iamais", "jamais"), ("releué", "relevé"), ("pere", "père")])
def test_print_with_a_long_s_is_not_modernised(pair):
    assert weighed(*pair, long_s=True) < 0.1 and weighed(*pair, long_s=False) > 0.9


def test_print_with_a_long_s_is_still_corrected():
    assert weighed("licux", "lieux", long_s=True) > 0.5


def test_a_long_s_among_many_round_ones_is_a_worn_f():
    assert uses_long_s(["the laſt ſeaſon of the houſe", "for ſome"]) == [True, True]
    assert uses_long_s(["the last season oſ the house", "for some of the fine fish"]) == [False] * 2
