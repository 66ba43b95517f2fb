import numpy as np
import pytest

pytest.importorskip("numba")

from ocrspell.correction.classifier.network import BREAKS, FIXES, NO_EFFECT
from ocrspell.correction.classifier.trees import tree_log_odds
from ocrspell.training.corrector.fitting import Examples
from ocrspell.training.corrector.pairs import Pair
from ocrspell.training.thorough.labels import StrictLabeller
from ocrspell.training.thorough.trees import fit_trees

PAIR = Pair(
    "It is bulk}', and tbe. nest | is t be found, in. May.",
    "It is bulky, and the nest is to be found, in May.",
)


@pytest.mark.parametrize(
    "context, old, new, outcome",
    [
        ("is ", "bulk}'", "bulky", FIXES),
        ("and ", "tbe.", "the", FIXES),
        ("nest ", "| ", "", FIXES),
        (" in", ".", "", FIXES),
        ("and ", "tbe", "toe", NO_EFFECT),
        ("found", ",", ".", BREAKS),
        ("| is ", "t ", "", BREAKS),
        ("tbe. ", "nest", "best", BREAKS),
    ],
)
def test_words_and_marks_are_both_judged(context, old, new, outcome):
    start = PAIR.read.index(context + old) + len(context)
    assert StrictLabeller(PAIR).outcome(start, start + len(old), new) == outcome


def test_a_mended_word_that_swallows_its_comma_is_no_mend():
    labeller = StrictLabeller(Pair("the blrd, they say", "the bird, they say"))
    assert (labeller.outcome(4, 8, "bird"), labeller.outcome(4, 9, "bird")) == (FIXES, NO_EFFECT)


def test_dropping_half_of_a_broken_word_is_harm():
    labeller = StrictLabeller(Pair("he went to th e works today", "he went to the works today"))
    assert (labeller.outcome(11, 14, ""), labeller.outcome(11, 15, "the")) == (BREAKS, FIXES)


def test_stored_trees_give_what_was_learned_and_never_hold_a_gain_against_a_change():
    values = np.random.default_rng(0).normal(size=(600, 2)).astype(np.float32)
    right = (values[:, 0] > 0) & (np.abs(values[:, 1]) < 1)
    trees = fit_trees(
        [Examples(["score", "other"], values, np.where(right, FIXES, BREAKS), np.ones(600))]
    )
    assert ((tree_log_odds(trees, values) > 0) == right).mean() > 0.98
    rising = np.column_stack((np.linspace(-3, 3, 50), np.zeros(50)))
    assert (np.diff(tree_log_odds(trees, rising)) >= 0).all()
