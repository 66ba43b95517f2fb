"""Mend words that no lexicon has (names, compounds, inflections) by how word-like they become."""

from collections import defaultdict

import numpy as np

from ocrspell.common.arrays import ranks
from ocrspell.correction.channel.costs import STEPS, Channel, key_text
from ocrspell.correction.model import Model
from ocrspell.correction.prior.letter_model import spelling_costs
from ocrspell.correction.text.letters import case_of, fold

DEAREST_SLIP = 4.6
LEAST_GAIN = 1.0


def commonest_slips(channel: Channel) -> dict[str, list[tuple[str, float]]]:
    """For each string read, the letters that it often stands for, and at what cost."""
    slips = defaultdict(list)
    for rule in np.flatnonzero(
        (channel.cost < DEAREST_SLIP * STEPS) & (channel.rarity < 5.5 * STEPS)
    ).tolist():
        read, meant = (
            key_text(channel.read_keys, channel.read[rule]),
            key_text(channel.meant_keys, channel.meant[rule]),
        )
        if read and meant.isalpha():
            slips[read].append((meant, channel.cost[rule] / STEPS))
    return dict(slips)


def respellings(
    strings: list[str], costs: np.ndarray, slips: dict[str, list[tuple[str, float]]], model: Model
) -> tuple[np.ndarray, list[str]]:
    """The strings that one common slip makes much more word-like than `costs`, and as what."""
    variants = [
        (index, variant, cost)
        for index, string in enumerate(strings)
        for size in (1, 2)
        for place in range(len(string) - size + 1)
        for meant, cost in slips.get(string[place : place + size], ())
        if (variant := string[:place] + meant + string[place + size :]).isalpha()
        and (variant[1:].islower() or case_of(variant) == case_of(string) or variant.isupper())
    ]
    if not variants:
        return np.zeros(0, int), []
    owners, texts, slip_costs = zip(*variants, strict=True)
    index, folded = np.array(owners), [fold(text) for text in texts]
    gains = costs[index] - spelling_costs(model.spelling, model.lexicon, folded) - slip_costs
    best = np.flatnonzero((gains > LEAST_GAIN) & (ranks(index, -gains) == 0))
    return index[best], [folded[i] for i in best.tolist()]
