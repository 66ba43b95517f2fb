"""Adapt the language model and the error model to a section's own words and confusions.

The words form a cache model (Kuhn and De Mori, 1990), and the confusions are re-estimated from the
candidates' posteriors, as in a step of expectation maximisation. Every count leaves out the token
that it is asked about, and those repeats of it that would only vouch for each other.
"""

from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, sums_by_key
from ocrspell.correction.batch import Batch
from ocrspell.correction.candidates.table import covered
from ocrspell.correction.error_model.costs import STEPS

OWN_CONFUSIONS = 0.5  # the weight of the section's confusions against the model's
OWN_WORDS = 0.1
LETTERS_PER_TOKEN = 5
# A short section counts as longer by so many tokens, and by so many chances for each confusion.
PRIOR_TOKENS, PRIOR_CHANCES = 300, 30
PRIOR_COUNT = 0.3  # of each confusion, at its general rate
MIN_TRUST = 0.3  # in a confusion's rate here, however rare it is in general
MAX_SUPPORT, MAX_WORD_COST = 50.0, 40.0


class Adaptation(NamedTuple):
    # for each token
    damage: np.ndarray  # the posterior that it is wrong
    repeat_damage: np.ndarray  # the mean damage of the other occurrences
    # for each candidate
    confusion_gain: np.ndarray  # how much likelier its confusions are here than in general
    confusion_support: np.ndarray  # how often the rarest of them is seen in other words
    word_count: np.ndarray  # how often the section has its (rarest) word, spelled right
    word_gain: np.ndarray

    def for_candidates(self, chosen: np.ndarray) -> "Adaptation":
        per_candidate = (
            self.confusion_gain,
            self.confusion_support,
            self.word_count,
            self.word_gain,
        )
        return Adaptation(self.damage, self.repeat_damage, *(c[chosen] for c in per_candidate))


def adapt(batch: Batch, candidates: np.ndarray, posterior: np.ndarray) -> Adaptation:
    tokens, words = batch.tokens, batch.words
    owners, under = covered(candidates)
    damage = np.minimum(np.bincount(under, posterior[owners], len(tokens)), 1)
    keys, groups, repeats = batch.word_keys, batch.word_groups, batch.repeats
    repeat_damage = (np.bincount(groups, damage)[groups] - damage) / np.maximum(repeats - 1, 1)

    first = candidates["first"]
    section = tokens.section[first][:, None]
    sizes = (tokens.section_span[1] - tokens.section_span[0])[first]
    offered = candidates["words"] >= 0
    occurrences = np.zeros(offered.shape)
    occurrences[offered] = sums_by_key(
        keys, 1 - damage, (section << 32 | candidates["words"])[offered]
    )
    itself = candidates["words"] == batch.forms.word[tokens.form[first]][:, None]
    occurrences = np.maximum(occurrences - itself * (1 - damage[first])[:, None], 0).round(6)
    expected = (sizes[:, None] + PRIOR_TOKENS) * np.exp(
        -np.minimum(words.prior(candidates["words"]), MAX_WORD_COST)
    )
    word_gain = np.log1p(OWN_WORDS * occurrences / expected).sum(1)
    word_count = np.where(offered, occurrences, occurrences[:, :1]).min(1)
    confusions = _own_confusions(
        candidates, posterior, groups[first], repeats[first], section, sizes
    )
    return Adaptation(damage, repeat_damage, *confusions, word_count, word_gain)


def _own_confusions(
    candidates: np.ndarray,
    posterior: np.ndarray,
    groups: np.ndarray,
    repeats: np.ndarray,
    section: np.ndarray,
    sizes: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    rows, columns = np.nonzero(candidates["confusions"])
    confusions = candidates["confusions"][rows, columns].astype(np.int64)
    # A word that comes a hundred times is ten witnesses, not a hundred.
    scores = (posterior / np.sqrt(repeats))[rows]
    seen = _group_sums(section[rows, 0] << 16 | confusions, scores)
    seen = np.maximum(seen - _group_sums(groups[rows] << 16 | confusions, scores), 0).round(6)
    chances = (
        np.exp(candidates["confusion_rarities"][rows, columns] / -STEPS)
        * LETTERS_PER_TOKEN
        * sizes[rows]
        + PRIOR_CHANCES
    )
    general = np.exp(candidates["confusion_costs"][rows, columns] / -STEPS)
    # Absence tells against a confusion only once the section is long enough to have shown it.
    own = (seen + PRIOR_COUNT) / (chances + PRIOR_COUNT / general)
    gains = np.log(
        1 - OWN_CONFUSIONS + OWN_CONFUSIONS * np.maximum(own, MIN_TRUST * seen / chances) / general
    )
    support = np.full(len(candidates), MAX_SUPPORT)
    np.minimum.at(support, rows, seen)
    return np.bincount(rows, gains, len(candidates)), support


def _group_sums(keys: np.ndarray, scores: np.ndarray) -> np.ndarray:
    inverse = grouped(keys)[1]
    return np.bincount(inverse, scores)[inverse]
