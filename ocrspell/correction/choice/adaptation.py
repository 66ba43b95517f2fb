"""What a section says of itself: how noisy it is, which words it uses, which slips it makes.

Every figure leaves out the token that it is asked about, and its twins where they would only
vouch for each other.
"""

from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, sums_by_key
from ocrspell.correction.candidates.arcs import covered
from ocrspell.correction.channel.costs import STEPS
from ocrspell.correction.choice.lattice import Lattice

OWN_SLIPS = 0.5  # the weight of the section's slips against the model's
OWN_WORDS = 0.1
LETTERS_PER_TOKEN = 5
# A short section counts as longer by so many tokens, and by so many chances for each slip.
PRIOR_TOKENS, PRIOR_CHANCES = 300, 30
PRIOR_SIGHTINGS = 0.3  # of each slip, at its general rate
LEAST_TRUST = 0.3  # in a slip's rate here, however rare it is in general
MOST_SUPPORT, DEAREST_WORD = 50.0, 40.0


class Adaptation(NamedTuple):
    # for each token
    damage: np.ndarray  # the belief that it is wrong
    twins: np.ndarray  # how often its word occurs in the section
    twin_damage: np.ndarray  # the mean damage of the other occurrences
    # for each arc
    slip_gain: np.ndarray  # how much likelier its slips are here than in general
    slip_support: np.ndarray  # how often the rarest of them is seen in other words
    word_count: np.ndarray  # how often the section has its (rarest) word, spelled right
    word_gain: np.ndarray

    def for_arcs(self, chosen: np.ndarray) -> "Adaptation":
        per_arc = (self.slip_gain, self.slip_support, self.word_count, self.word_gain)
        return Adaptation(self.damage, self.twins, self.twin_damage, *(c[chosen] for c in per_arc))


def adapt(lattice: Lattice, arcs: np.ndarray, belief: np.ndarray) -> Adaptation:
    tokens, words = lattice.tokens, lattice.words
    owners, under = covered(arcs)
    damage = np.minimum(np.bincount(under, belief[owners], len(tokens)), 1)
    keys, groups, twins = lattice.word_keys, lattice.word_groups, lattice.twins
    twin_damage = (np.bincount(groups, damage)[groups] - damage) / np.maximum(twins - 1, 1)

    first = arcs["first"]
    section = tokens.section[first][:, None]
    sizes = (tokens.section_span[1] - tokens.section_span[0])[first]
    offered = arcs["words"] >= 0
    sightings = np.zeros(offered.shape)
    sightings[offered] = sums_by_key(keys, 1 - damage, (section << 32 | arcs["words"])[offered])
    itself = arcs["words"] == lattice.forms.word[tokens.form[first]][:, None]
    sightings = np.maximum(sightings - itself * (1 - damage[first])[:, None], 0).round(6)
    expected = (sizes[:, None] + PRIOR_TOKENS) * np.exp(
        -np.minimum(words.prior(arcs["words"]), DEAREST_WORD)
    )
    word_gain = np.log1p(OWN_WORDS * sightings / expected).sum(1)
    word_count = np.where(offered, sightings, np.inf).min(1)
    slips = _own_slips(arcs, belief, groups[first], twins[first], section, sizes)
    return Adaptation(damage, twins, twin_damage, *slips, word_count, word_gain)


def _own_slips(
    arcs: np.ndarray,
    belief: np.ndarray,
    groups: np.ndarray,
    twins: np.ndarray,
    section: np.ndarray,
    sizes: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    rows, columns = np.nonzero(arcs["slips"])
    slips = arcs["slips"][rows, columns].astype(np.int64)
    # A word that comes a hundred times is ten witnesses, not a hundred.
    weights = (belief / np.sqrt(twins))[rows]
    seen = _group_sums(section[rows, 0] << 16 | slips, weights)
    seen = np.maximum(seen - _group_sums(groups[rows] << 16 | slips, weights), 0).round(6)
    chances = (
        np.exp(arcs["slip_rarities"][rows, columns] / -STEPS) * LETTERS_PER_TOKEN * sizes[rows]
        + PRIOR_CHANCES
    )
    general = np.exp(arcs["slip_costs"][rows, columns] / -STEPS)
    # Absence tells against a slip only once the section is long enough to have shown it.
    own = (seen + PRIOR_SIGHTINGS) / (chances + PRIOR_SIGHTINGS / general)
    gains = np.log(
        1 - OWN_SLIPS + OWN_SLIPS * np.maximum(own, LEAST_TRUST * seen / chances) / general
    )
    support = np.full(len(arcs), MOST_SUPPORT)
    np.minimum.at(support, rows, seen)
    return np.bincount(rows, gains, len(arcs)), support


def _group_sums(keys: np.ndarray, weights: np.ndarray) -> np.ndarray:
    inverse = grouped(keys)[1]
    return np.bincount(inverse, weights)[inverse]
