"""The classifier's features that come from the neural language model's scores."""

import math
from collections.abc import Sequence

import numpy as np

from ocrspell.correction.classifier.network import Features
from ocrspell.correction.classifier.text_candidates import columns
from ocrspell.correction.thorough.lattice import Comparison, Path
from ocrspell.correction.thorough.section import Section
from ocrspell.correction.thorough.window import Replacement

WIDEST_MARGIN = 15.0
UNOPPOSED = np.array([15.0, -4.0, 3.0, 1.0])  # gains over a reading that was not worth trying
TEMPERATURE = 2.0


def describe(comparisons: Sequence[Comparison], section: Section) -> Features:
    """Describe how each replacement fares against what was read, and against its rivals."""
    noise = math.log((section.kinds_of_damage + 0.3) / (section.size + 30))
    return columns([_against_rivals(comparison) | {"noise": noise} for comparison in comparisons])


def _against_rivals(comparison: Comparison) -> dict[str, float]:
    change, taking, leaving, as_read, rivals = comparison
    gains = (taking.gains - as_read.gains if as_read else UNOPPOSED).clip(-25, 45).tolist()
    margin = taking.score - leaving.score if leaving else WIDEST_MARGIN
    others = [score for score in rivals if not as_read or score != as_read.score]
    share = sum(math.exp(min(score - taking.score, 30) / TEMPERATURE) for score in rivals)
    any_change = TEMPERATURE * np.logaddexp.reduce(np.divide([taking.score, *others], TEMPERATURE))
    new_cost, new_next = _costs(change, taking)
    old_cost, old_next = _costs(change, as_read) if as_read else (20, 6)
    return {
        "gain in place": gains[0],
        "gain in confusions": gains[1],
        "gain onward": gains[3],
        "score": min(max(sum(gains), -15), 30),
        "margin": min(max(margin, -WIDEST_MARGIN), WIDEST_MARGIN),
        "margin over changes": min(taking.score - max(others, default=-math.inf), WIDEST_MARGIN),
        "share": -min(math.log1p(share), 8),
        "doubt": min(max(any_change - as_read.score, -10), 25) if as_read else 25,
        "share of changes": max((taking.score - any_change) / TEMPERATURE, -8),
        "rivals": math.log1p(len(rivals)),
        "new cost here": min(new_cost, 35),
        "new cost next": min(new_next, 15),
        "old cost here": min(old_cost, 50),
        "old cost next": min(old_next, 15),
    }


def _costs(change: Replacement, path: Path) -> tuple[float, float]:
    """Give the model's cost of the pieces under the change, and of what comes next."""
    pieces, _, costs = path.hypothesis
    under = [i for i, p in enumerate(pieces) if p.start < change.end and change.start < p.end]
    return sum(costs[i] for i in under or [0]), costs[max(under, default=0) + 1]
