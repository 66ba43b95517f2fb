"""Refuse the changes of an opinion that are editing and not correction, however good the source."""

import numpy as np

from ocrspell.correction.classifier.network import Features
from ocrspell.correction.vocabulary import RARE

# The error model's cost of a likely confusion, of any one, of two, and of a short garbled word.
LIKELY_CONFUSION, ONE_CONFUSION, TWO_CONFUSIONS, GARBLED = 8.0, 9.0, 13.5, 25.0
# The share of its letters that a real word may change, and a damaged one.
MAX_REAL_WORD_DIVERGENCE, MAX_DIVERGENCE = 0.34, 0.7
DOUBTFUL, SUSPECT = 0.12, 0.5  # probabilities of being wrong
OUT_OF_PLACE = 6.0  # log-odds, by the n-grams, of the new word against the old
RARE_SPECK = 7.5  # the least cost of a letter that is no word
LONGEST_SPECK = 2  # letters


def is_correction(features: Features) -> np.ndarray:
    """Mark the changes that may be corrections of what was read."""
    return ~np.any([rule(features) for rule in RULES], axis=0)


def _is_protected(f: Features) -> np.ndarray:
    return f["protected"] > 0


def _drops_a_word(f: Features) -> np.ndarray:
    """Only a speck may go: a letter or two that stand alone, and are no word or number."""
    short = (f["length"] <= np.log1p(LONGEST_SPECK)) & (f["stands alone"] > 0)
    speck = short & (f["old cost"] > RARE_SPECK) & (f["old digits"] < 1) & (f["damage"] > DOUBTFUL)
    return (f["new words"] == 0) & ~speck & (f["own"] == 0)


def _is_unlike(f: Features) -> np.ndarray:
    """A synonym does not look like the word that it replaces, nor fit its context much better."""
    real = (f["old unlisted"] == 0) & (f["damage"] < SUSPECT)
    misfit = (f["context gain"] > OUT_OF_PLACE) & (f["damage"] > DOUBTFUL / 4)
    divergent = f["divergence"] > np.where(real, MAX_REAL_WORD_DIVERGENCE, MAX_DIVERGENCE)
    costly = f["confusions"] > np.where(real & ~misfit, TWO_CONFUSIONS, GARBLED)
    return divergent & costly & (f["own"] == 0) & (f["new words"] > 0)


def _modernises(f: Features) -> np.ndarray:
    """No rule knows `chuse`, but it is a rare word that no likely confusion makes of `choose`."""
    rare_word = (f["old unknown"] == 0) & (f["old cost"] > RARE) & (f["old words"] == 1)
    undoubted = (f["damage"] < SUSPECT) & (f["own"] == 0) & (f["marks"] + f["old digits"] == 0)
    respelt = (f["new words"] == 1) & (f["confusions"] > LIKELY_CONFUSION)
    return (f["respelling"] > 0) | (rare_word & undoubted & respelt)


def _changes_a_number(f: Features) -> np.ndarray:
    spelt_out = (f["confusions"] > ONE_CONFUSION) & (f["own"] == 0)
    return (f["old digits"] == 1) & ((f["new digits"] > 0) | spelt_out)


def _changes_a_name(f: Features) -> np.ndarray:
    """A model knows which name is commoner, but not which was printed."""
    name = (f["old title"] > 0) & (f["old words"] == 1) & (f["marks"] + f["old digits"] == 0)
    name &= (f["new words"] == 1) & ((f["new name"] > 0.5) | (f["new unknown"] > 0))
    plausible = f["damage"] < np.where(f["old unknown"], DOUBTFUL, SUSPECT)
    return name & plausible & (f["own"] < DOUBTFUL)


RULES = (_is_protected, _drops_a_word, _is_unlike, _modernises, _changes_a_number, _changes_a_name)
