import pytest

from ocrspell.correction.choice.decider import BREAKS, IN_VAIN, MENDS
from ocrspell.training.corrector.pairs import Pair
from ocrspell.training.thorough.labels import Referee

PAIR = Pair(
    "It is bulk}', and tbe. nest | is t be found, in. May.",
    "It is bulky, and the nest is to be found, in May.",
)


@pytest.mark.parametrize(
    "context, old, new, outcome",
    [
        ("is ", "bulk}'", "bulky", MENDS),
        ("and ", "tbe.", "the", MENDS),
        ("nest ", "| ", "", MENDS),
        (" in", ".", "", MENDS),
        ("and ", "tbe", "toe", IN_VAIN),
        ("found", ",", ".", BREAKS),
        ("| is ", "t ", "", BREAKS),
        ("tbe. ", "nest", "best", BREAKS),
    ],
)
def test_words_and_marks_are_both_judged(context, old, new, outcome):
    start = PAIR.read.index(context + old) + len(context)
    assert Referee(PAIR).outcome(start, start + len(old), new) == outcome


def test_a_mended_word_that_swallows_its_comma_is_no_mend():
    referee = Referee(Pair("the blrd, they say", "the bird, they say"))
    assert (referee.outcome(4, 8, "bird"), referee.outcome(4, 9, "bird")) == (MENDS, IN_VAIN)
