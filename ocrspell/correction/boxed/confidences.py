"""Let an OCR engine's word confidences sway the corrector."""

from collections.abc import Sequence

import numpy as np

from ocrspell.common.arrays import logit, sigmoid
from ocrspell.correction.boxed.wordedits import WordText
from ocrspell.correction.selection import Evidence, Proposal

# Engines do not agree on what a confidence means, so its say is small and bounded.
NEUTRAL, WEIGHT, MAX_SWAY = 0.8, 0.6, 1.5
SAME = 0.02


def confidence_evidence(confidences: Sequence[float | None], laid: WordText) -> Evidence:
    """Make evidence from each word's confidence, which is from 0 to 1 or None."""
    given = [confidence for confidence in confidences if confidence is not None]
    # Some producers write one value for every word, and some rate nearly all words low.
    informative = len(given) < 10 or max(given) - min(given) > SAME
    neutral = min(NEUTRAL, float(np.percentile(given, 30))) if len(given) >= 30 else NEUTRAL

    def weigh(proposal: Proposal) -> float:
        own = [
            c
            for i in laid.words_under(proposal.start, proposal.end)
            if (c := confidences[i]) is not None
        ]
        if not own or not informative:
            return proposal.probability
        sway = np.clip(
            WEIGHT * (logit(neutral, 0.05) - logit(min(own), 0.01)), -MAX_SWAY, MAX_SWAY / 2
        )
        return float(sigmoid(logit(proposal.probability) + sway))

    return weigh
