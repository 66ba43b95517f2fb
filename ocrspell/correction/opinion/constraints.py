"""Refuse the changes of an opinion that are editing and not correction, however good the source.

The first pass's proposal of a refused change stands as it was.
"""

import numpy as np

from ocrspell.correction.classifier.network import Features
from ocrspell.correction.vocabulary import RARE

# The error model's cost of a likely confusion, of any one, of two, and of a short garbled word.
LIKELY_CONFUSION, ONE_CONFUSION, TWO_CONFUSIONS, GARBLED = 8.0, 9.0, 13.5, 25.0
# The share of its letters that a real word may change, and a damaged one.
MAX_REAL_WORD_DIVERGENCE, MAX_DIVERGENCE = 0.34, 0.7
SOUND, DOUBTFUL, SUSPECT, DAMAGED = 0.03, 0.12, 0.5, 0.7  # probabilities of being wrong
BETTER, OUT_OF_PLACE = 2.0, 6.0  # log-odds, by the n-grams, of the new word against the old
RARE_SPECK, UNCOMMON = 7.5, 10.0  # costs: the least of a letter that is no word, and of `sung`
LONGEST_SPECK, SHORT_WORD = np.log1p(2), np.log1p(3.5)  # as the feature "length" has them
OFTEN_A_NAME = 0.2  # the share of a word's occurrences that have a capital


def is_correction(features: Features) -> np.ndarray:
    """Mark the changes that may be corrections of what was read."""
    return ~np.any([rule(features) for rule in RULES], axis=0)


def _is_protected(f: Features) -> np.ndarray:
    return f["protected"] > 0


def _drops_a_word(f: Features) -> np.ndarray:
    """Only a speck may go: a letter or two that are no word, number or initial."""
    short = (f["length"] <= LONGEST_SPECK) & (f["old cost"] > RARE_SPECK) & (f["old digits"] < 1)
    speck = short & (f["damage"] > np.where(f["stands alone"], DOUBTFUL, SUSPECT))
    return (f["new words"] == 0) & ~speck & (f["own"] == 0)


def _is_unlike(f: Features) -> np.ndarray:
    """A synonym does not look like the word that it replaces, nor fit its context much better."""
    real = (f["old unlisted"] == 0) & ((f["damage"] < SUSPECT) | _word_for_word(f))
    misfit = (f["context gain"] > OUT_OF_PLACE) & (f["damage"] > SOUND)
    divergent = f["divergence"] > np.where(real, MAX_REAL_WORD_DIVERGENCE, MAX_DIVERGENCE)
    costly = f["confusions"] > np.where(real & ~misfit, TWO_CONFUSIONS, GARBLED)
    return divergent & costly & (f["own"] == 0) & (f["new words"] > 0)


def _has_no_cause(f: Features) -> np.ndarray:
    """A word that is sound and fits its context is the author's choice: `has` or `had`."""
    sound = (f["old unlisted"] == 0) & (f["damage"] < SOUND) & (f["context gain"] < BETTER)
    return _word_for_word(f) & sound


def _modernises(f: Features) -> np.ndarray:
    """An old form, such as `spake`, is an uncommon word that sounds like the new one.

    If it sounds otherwise, as `whilst` does, it is a rare word that nothing else casts doubt on.
    """
    costly = f["confusions"] > LIKELY_CONFUSION
    uncommon = (f["old cost"] > UNCOMMON) & (f["length"] > SHORT_WORD)
    old_form = costly | (uncommon & (f["old unlisted"] == 0))
    rare = (f["old cost"] > RARE) & costly & (f["damage"] < DOUBTFUL) & (f["own"] == 0)
    unattested = np.where(f["sounds alike"], old_form, rare) & (f["old unknown"] == 0)
    return (f["respelling"] > 0) | (_word_for_word(f) & unattested)


def _changes_a_number(f: Features) -> np.ndarray:
    spelt_out = (f["confusions"] > ONE_CONFUSION) & (f["own"] == 0)
    return (f["old digits"] == 1) & ((f["new digits"] > 0) | spelt_out)


def _changes_a_name(f: Features) -> np.ndarray:
    """A model knows which name is commoner, but not which was printed."""
    names = (f["old title"] > 0) & ((f["new name"] > 0.5) | (f["new unknown"] > 0))
    signs = f["sounds alike"] + f["after a title"]
    other = np.where(f["old unknown"], DOUBTFUL, SUSPECT * (f["old name"] > OFTEN_A_NAME))
    plausible = f["damage"] < np.where(signs > 1, np.inf, np.where(signs, DAMAGED, other))
    return _word_for_word(f) & names & plausible & ((signs > 0) | (f["own"] < DOUBTFUL))


def _word_for_word(f: Features) -> np.ndarray:
    """Mark where one plain word becomes another, by more than its accents or its case."""
    single = (f["old words"] == 1) & (f["new words"] == 1) & (f["marks"] + f["old digits"] == 0)
    return single & (f["accents only"] + f["case only"] == 0)


RULES = (
    _is_protected,
    _drops_a_word,
    _is_unlike,
    _has_no_cause,
    _modernises,
    _changes_a_number,
    _changes_a_name,
)
