"""The features that only the beam search has: the language model's scores, and its window."""

import math
from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrspell.common.arrays import logit
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.classifier.text_candidates import columns
from ocrspell.correction.normalize.typography import FOR_THE_MODEL
from ocrspell.correction.thorough.draft import Draft
from ocrspell.correction.thorough.lattice import Comparison, Path
from ocrspell.correction.thorough.window import WORD, Replacement, Window

WIDEST_MARGIN = 15.0
UNOPPOSED = np.array([15.0, -4.0, 3.0, 1.0])  # gains over a reading that was not worth trying
TEMPERATURE = 2.0
MAX_ERROR_COST = 40.0
MIN_CONFIDENCE = 0.005  # stands for that of a change which the first pass did not propose
NEAR, AROUND = 12, 140  # characters
_WIDTHS = dict.fromkeys(" \n.,:;'!|-", 0.4) | dict.fromkeys("ijlftrIJ1()[]", 0.6)
_WIDTHS |= {"m": 1.5, "w": 1.5, "M": 1.9, "W": 1.9}


def describe(draft: Draft, comparisons: Sequence[Comparison]) -> Features:
    """Compute the features of a window's replacements."""
    window, section = draft.window, draft.section
    changes = [comparison.change for comparison in comparisons]
    pairs = [(change.new, window.read[change.start : change.end]) for change in changes]
    own, general = (
        np.array([min(tables.cost(*pair), MAX_ERROR_COST) for pair in pairs])
        for tables in (section.confusions, section.general_confusions)
    )
    return (
        {"confusions": own, "confusion gain": general - own}
        | columns([_against_rivals(comparison) for comparison in comparisons])
        | columns([_shapes(*pair) for pair in pairs])
        | _by_first_pass(window, changes)
        | _surroundings(draft, changes)
    )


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


def _shapes(new: str, old: str) -> dict[str, float]:
    """Compare the words' widths and outlines, which an engine seldom gets wrong."""
    width, tall, deep = (b - a for a, b in zip(_outline(old), _outline(new), strict=True))
    steps = [step.tag for step in Levenshtein.editops(old.translate(FOR_THE_MODEL), new)]
    return {
        "wider": min(max(width, -4), 4),
        "other width": min(abs(width), 4),
        "taller": min(max(tall, -2), 2),
        "deeper": min(max(deep, -2), 2),
        "lost letters": min(steps.count("insert"), 3),
        "dropped letters": min(steps.count("delete"), 3),
    }


def _outline(text: str) -> tuple[float, int, int]:
    """Give a text's width in small letters, and how many of its characters rise and descend."""
    return (
        sum(_WIDTHS.get(c, 1.4 if c.isupper() else 1.0) for c in text),
        sum(c.isupper() or c.isdigit() or c in "bdfhklt!?|/\\()[]" for c in text),
        sum(c in "gjpqy" for c in text),
    )


def _by_first_pass(window: Window, changes: Sequence[Replacement]) -> Features:
    doubt = np.zeros(len(window.read))
    for proposed in window.proposed:
        doubt[proposed.start : proposed.end] += proposed.confidence
    doubts = np.array([doubt[change.start : change.end].max() for change in changes])
    displaced = [window.drafted_in(change.start, change.end) for change in changes]
    return {
        "first pass doubt": logit(doubts, MIN_CONFIDENCE),
        "drafted": np.array([c in own for c, own in zip(changes, displaced, strict=True)]),
        "displaces": np.array([min(len(own), 2) for own in displaced]),
    }


def _surroundings(draft: Draft, changes: Sequence[Replacement]) -> Features:
    """Describe how damaged the text is beside each change, and whether it is prose."""
    window, section = draft.window, draft.section
    starts, ends = np.array([change[:2] for change in changes]).T
    damage, unknown, capitals, digits = np.zeros((4, len(window.read) + 1))
    damage[[change.start for change in window.drafted]] = [c.confidence for c in window.drafted]
    for word in WORD.finditer(window.read):
        digits[word.start()], capitals[word.start()] = word[0][0].isdigit(), word[0][0].isupper()
        unknown[word.start()] = not (draft.dictionary.info(word[0]).trust or word[0][0].isdigit())

    def beside(values: np.ndarray, reach: int) -> np.ndarray:
        totals = np.append(0, values.cumsum())
        outer = totals.take(ends + reach, mode="clip") - totals.take(starts - reach, mode="clip")
        return np.log1p((outer - totals[ends] + totals[starts]).clip(min=0))

    noise = math.log((section.kinds_of_damage + 0.3) / (section.size + 30))
    features = {"noise": np.full(len(changes), noise), "digits near": beside(digits, NEAR)}
    for name, values in (("damage", damage), ("unknown", unknown), ("capitals", capitals)):
        features |= {f"{name} near": beside(values, NEAR), f"{name} around": beside(values, AROUND)}
    return features
