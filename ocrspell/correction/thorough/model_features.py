"""The classifier's features that come from the neural language model's scores."""

import math
from collections.abc import Sequence

import numpy as np

from ocrspell.correction.classifier.network import Features
from ocrspell.correction.language_model.llama.layout import COST_STEPS
from ocrspell.correction.thorough.draft import Draft
from ocrspell.correction.thorough.lattice import Comparison, Path
from ocrspell.correction.thorough.text_features import columns, of_the_text, spans_of
from ocrspell.correction.thorough.window import Replacement, Window

WIDEST_MARGIN = 15.0
UNOPPOSED = np.array([15.0, 15.0, -4.0, 3.0, 1.0])  # gains over a reading that was not worth trying
MODEL_SHARE = 0.7  # in a score that has the n-grams' opinion too
TEMPERATURE = 2.0
AROUND = 20  # tokens
SURE, NEARBY = 8.0, 250  # the score of a change that shows damage; and characters


def describe(draft: Draft, comparisons: Sequence[Comparison], best: list[Replacement]) -> Features:
    """Compute all features of the compared replacements. `best` is the best path's."""
    changes, window = [comparison.change for comparison in comparisons], draft.window
    own = of_the_text(window, window.redrafted(best), changes, draft.section, draft.dictionary)
    own |= columns([_comparison(draft, comparison) for comparison in comparisons])
    return own | _with_the_ngrams(changes, own) | _damage_found(window, changes, own)


def _comparison(draft: Draft, comparison: Comparison) -> dict[str, float]:
    change, taking, leaving, as_read, rivals = comparison
    over_read, over_rival = (
        (taking.gains - way.gains if way else UNOPPOSED).clip(-25, 45).tolist()
        for way in (as_read, leaving)
    )
    margin = taking.score - leaving.score if leaving else WIDEST_MARGIN
    others = [score for score in rivals if not as_read or score != as_read.score]
    share = sum(math.exp(min(score - taking.score, 30) / TEMPERATURE) for score in rivals)
    any_change = TEMPERATURE * np.logaddexp.reduce(np.divide([taking.score, *others], TEMPERATURE))
    new_cost, new_next = _costs(change, taking)
    old_cost, old_next = _costs(change, as_read) if as_read else (20, 6)
    token = draft.first_tokens[draft.number_at[taking.hypothesis.pieces[0].start]]
    return {
        "read was tried": as_read is not None,
        "plain gain": over_read[0],
        "gain in place": over_read[1],
        "other slips": over_read[2],
        "gain on next": over_read[3],
        "gain onward": over_read[4],
        "gain": over_read[1] + over_read[3] + over_read[4],
        "score": min(max(sum(over_read[1:]), -15), 30),
        "plain margin": sum(over_rival) - over_rival[1],
        "margin in place": over_rival[1],
        "margin by slips": over_rival[2],
        "margin onward": over_rival[3] + over_rival[4],
        "margin": min(max(margin, -WIDEST_MARGIN), WIDEST_MARGIN),
        "margin over changes": min(taking.score - max(others, default=-math.inf), WIDEST_MARGIN),
        "share": -min(math.log1p(share), 8),
        "doubt": min(max(any_change - as_read.score, -10), 25) if as_read else 25,
        "share of changes": max((taking.score - any_change) / TEMPERATURE, -8),
        "rivals": math.log1p(len(rivals)),
        "companions": min(len(taking.changes) - 1, 3),
        "pieces": len(taking.hypothesis.pieces),
        "new cost here": min(new_cost, 35),
        "new cost next": min(new_next, 15),
        "old cost here": min(old_cost, 50),
        "old cost next": min(old_next, 15),
        "least cost here": draft.decoder.before(token).next_costs.min() / COST_STEPS,
        "cost before": draft.decoder.costs.item(token - 1),
        "cost around": draft.decoder.costs[max(token - AROUND, 0) : token + AROUND].mean(),
    }


def _costs(change: Replacement, way: Path) -> tuple[float, float]:
    """The model's, for the pieces under the change and for what comes next."""
    pieces, _, costs = way.hypothesis
    under = [i for i, p in enumerate(pieces) if p.start < change.end and change.start < p.end] or [
        0
    ]
    return sum(costs[i] for i in under), costs[under[-1] + 1]


def _damage_found(window: Window, changes: Sequence[Replacement], own: Features) -> Features:
    """Describe how many other errors the model is sure of, nearby and in the window."""
    starts, ends = spans_of(changes)
    sure = (own["score"] > SURE) & (own["margin"] > 0) & (own["new words"] > 0)
    others = sure & ((starts >= ends[:, None]) | (ends <= starts[:, None]))
    return {
        "sure nearby": np.log1p((others & (np.abs(starts - starts[:, None]) < NEARBY)).sum(1)),
        "sure in all": np.log((others.sum(1) + 0.5) / (len(window.own) + 200)),
        "usual slips": (others @ own["slips"].clip(max=20) + 10) / (others.sum(1) + 2),
    }


def _with_the_ngrams(changes: Sequence[Replacement], own: Features) -> Features:
    starts, ends = spans_of(changes)
    rivals = (starts[:, None] < ends) & (starts < ends[:, None]) & ~np.eye(len(starts), dtype=bool)

    def margins(scores: np.ndarray) -> np.ndarray:
        best = np.where(rivals, scores, -np.inf).max(1)
        return (scores - best).clip(-WIDEST_MARGIN, WIDEST_MARGIN)

    by_ngrams = own["n-grams over read"] - own["slips"]
    mixed = MODEL_SHARE * own["score"] + (1 - MODEL_SHARE) * by_ngrams
    mixed += (own["new excess"] - own["old excess"]) / 2
    return {
        "n-gram score": by_ngrams,
        "n-gram margin": margins(own["n-grams over best"] - own["slips"]),
        "mixed score": mixed.clip(-15, 25),
        "mixed margin": margins(mixed),
        "rival confidence": np.where(rivals, own["confidence"], -6).max(1),
    }
