"""Choices that are made after decoding: among readings, and about old spelling."""

from dataclasses import replace

import numpy as np
import pytest

from ocrspell.correction.boxed.wordedits import lay_words
from ocrspell.correction.selection import Proposal
from ocrspell.document import Box
from ocrspell.engines import open_engine
from ocrspell.layout.outline import Outline
from ocrspell.recognition.decoding import decode
from ocrspell.recognition.engines import Frames, RecognizedWord
from ocrspell.recognition.evidence import evidence_of
from ocrspell.recognition.legibility import is_text
from ocrspell.recognition.lines import LineReading
from ocrspell.recognition.long_s import uses_long_s
from ocrspell.recognition.voting import best_of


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


def test_clear_print_is_overruled_only_for_one_edit():
    assert weighed("hosue", "house", long_s=False) > 0.9
    assert weighed("mobi", "most", long_s=False) < 0.5


def test_a_long_s_among_many_round_ones_is_a_worn_f():
    assert uses_long_s(["the laſt ſeaſon of the houſe", "for ſome"]) == [True, True]
    assert uses_long_s(["the last season oſ the house", "for some of the fine fish"]) == [False] * 2


def reading(*places):
    """Each place is a character, or a mapping of characters to their probabilities."""
    network = open_engine("builtin", "en", None).first.adapted("en", "f")
    chances = np.full((2 * len(places), len(network.alphabet) + 1), 1e-6)
    chances[::2, 0] = 1
    for frame, place in zip(chances[1::2], places, strict=True):
        for character, chance in (place if isinstance(place, dict) else {place: 1}).items():
            frame[network.classes[character]] = chance
    scores, strip = np.log(chances), np.zeros((32, 8 * len(places)), np.uint8)
    return LineReading(None, strip, network, scores, np.zeros(0), decode(scores, network.alphabet))


def test_a_letter_that_comes_second_in_every_framing_can_win():
    best = best_of([reading(*"ro", {rival: 0.55, "a": 0.45}, "d") for rival in "nxz"])
    assert best.characters.text == "road" and best.characters.probabilities.min() < 0.5


def test_clear_print_is_not_made_a_common_word():
    best = best_of([reading(*"ro", {"x": 0.97, "a": 0.03}, "d")] * 3)
    assert best.characters.text == "roxd"


def test_an_apostrophe_is_no_stray_mark():
    readings = [reading(*"MARTHAS"), reading(*"MARTHA", {"'": 0.7}, "S")]
    assert best_of(readings).characters.text == "MARTHA'S"


def test_a_lone_zero_that_might_be_a_letter_is_still_text():
    outline = Outline(np.array((100 + 200j, 112 + 200j)), np.full(2, 14.0), strength=0.78)
    zero, smudge = (reading({"0": 0.6, rival: 0.4}) for rival in "O#")
    assert is_text(replace(zero, outline=outline), 1000)
    assert not is_text(replace(smudge, outline=outline), 1000)
