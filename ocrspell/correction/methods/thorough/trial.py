"""Let the model follow the hopeful changes into the text after them, and describe how they fare."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrspell.correction.methods.thorough.features import Features, margins, rivals_of, spans_of
from ocrspell.correction.methods.thorough.passes import Passes
from ocrspell.correction.methods.thorough.stretch import Change, Stretch

# By the scout's probability that a change is right:
HOPEFUL, CERTAIN = 0.03, 0.98  # between these it is tried
PARTNER, PARTNERED = 0.15, 0.04  # two neighbours this likely are also tried together
MOST_BETTER_RIVALS = 4
ADJACENT = 3  # characters between neighbours
MODEL_SHARE = 0.7  # in a score that has the n-grams' opinion too


class Trial(NamedTuple):
    tried: np.ndarray  # which changes
    # For each of those, as `Passes.gains` has it:
    changed: np.ndarray
    as_read: np.ndarray
    partnered: np.ndarray  # what it adds to its neighbour's change; its own gain if it has none
    partner: np.ndarray  # the scout's belief in that neighbour


def try_out(
    stretch: Stretch, changes: Sequence[Change], hopes: np.ndarray, passes: Passes
) -> Trial:
    rivals = rivals_of(changes)
    hopeful = (hopes > HOPEFUL) & ((rivals & (hopes > hopes[:, None])).sum(1) <= MOST_BETTER_RIVALS)
    tried = np.flatnonzero(hopeful & ((hopes < CERTAIN) | (rivals & hopeful).any(1)))
    chosen, hopes = [changes[i] for i in tried.tolist()], hopes[tried]
    partners = _partners(stretch, chosen, hopes)
    swaps = [stretch.swap(change) for change in chosen]
    swaps += [stretch.swap(stretch.as_read(change)) for change in chosen]
    swaps += [
        stretch.swap(*(chosen[k] for k in sorted({i, partner})))
        for i, partner in enumerate(partners.tolist())
    ]
    changed, as_read, together = np.split(passes.gains([passes.detour(s) for s in swaps]), 3)
    paired = partners != np.arange(len(chosen))
    partnered = together[:, -1] - paired * changed[partners, -1]
    return Trial(tried, changed, as_read, partnered, paired * hopes[partners])


def _partners(stretch: Stretch, changes: list[Change], hopes: np.ndarray) -> np.ndarray:
    """For each change its likeliest neighbour that the draft lacks, or else itself.

    Of two damaged words in a row, neither reads well while the other is left.
    """
    starts, ends = spans_of(changes)
    gaps = np.maximum(starts - ends[:, None], starts[:, None] - ends)
    new = np.array([c not in stretch.drafted_in(c.start, c.end) for c in changes], bool)
    fit = (gaps >= 0) & (gaps <= ADJACENT) & new & (hopes > PARTNER)
    fit &= (new & (hopes > PARTNERED))[:, None]
    own = np.arange(len(changes))
    return np.where(fit.any(1), (fit * hopes).argmax(1), own) if changes else own


def describe_trial(changes: Sequence[Change], features: Features, trial: Trial) -> Features:
    """For the changes that were tried: their features, and those that the trial adds."""
    own = {name: column[trial.tried] for name, column in features.items()}
    rivals = rivals_of([changes[i] for i in trial.tried.tolist()])
    over_read, gain = (trial.changed - trial.as_read).clip(-25, 45), trial.changed[:, -1]
    slips = own["displaced slips"] - own["slips"]
    score = gain + slips
    mixed = MODEL_SHARE * gain + (1 - MODEL_SHARE) * own["n-grams over draft"] + slips
    mixed += own["new excess"] / 2
    unchanged = trial.as_read[:, -1] + own["displaced slips"]
    shares = np.exp((score - score[:, None]).clip(max=30) / 2) * rivals
    return own | {
        "gain in place": over_read[:, 0],
        "gain on next": over_read[:, 1] - over_read[:, 0],
        "gain on second": over_read[:, 2] - over_read[:, 1],
        "gain onward": over_read[:, -1] - over_read[:, 2],
        "gain": over_read[:, -1],
        "score over read": (score - unchanged).clip(-15, 25),
        "score over draft": score.clip(-15, 25),
        "mixed score": (
            MODEL_SHARE * over_read[:, -1]
            + (1 - MODEL_SHARE) * own["n-grams over read"]
            - own["slips"]
            + (own["new excess"] - own["old excess"]) / 2
        ).clip(-15, 25),
        "margin": margins(score, rivals),
        "mixed margin": margins(mixed, rivals),
        "share": -np.log1p(shares.sum(1) + np.exp((unchanged - score).clip(max=30) / 2)).clip(
            max=8
        ),
        "rivals": np.log1p(rivals.sum(1)),
        "best rival": np.where(rivals, score - unchanged[:, None], -10).max(1).clip(-10, 25),
        "new cost here": (own["cost here"] - trial.changed[:, 0]).clip(0, 40),
        "new cost next": (own["cost next"] - trial.changed[:, 1] + trial.changed[:, 0]).clip(0, 20),
        "gain by partner": (trial.partnered - gain).clip(-12, 12),
        "partner": trial.partner,
    }
