"""From the network's frames to characters, and how well any other string fits the same frames."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocrspell.common.arrays import run_starts


@dataclass(frozen=True)
class Characters:
    """The best reading of a strip."""

    text: str
    starts: np.ndarray  # the first frame of each character
    ends: np.ndarray
    probabilities: np.ndarray

    @cached_property
    def certainty(self) -> float:
        """The mean probability of the visible characters; 0 if there are none."""
        visible = [
            p for c, p in zip(self.text, self.probabilities.tolist(), strict=True) if c != " "
        ]
        return sum(visible) / len(visible) if visible else 0.0


def decode(scores: np.ndarray, alphabet: str) -> Characters:
    best = scores.argmax(1)
    starts = np.flatnonzero(run_starts(best))
    peaks = np.maximum.reduceat(scores[np.arange(len(best)), best], starts)
    ends, shown = np.append(starts[1:], len(best)), best[starts] > 0
    text = "".join(alphabet[i - 1] for i in best[starts][shown].tolist())
    return Characters(text, starts[shown], ends[shown], np.exp(peaks[shown], dtype=float))


def likelihood(scores: np.ndarray, classes: list[int]) -> float:
    """The log-probability of these classes over all alignments with the frames (CTC)."""
    states = np.zeros(2 * len(classes) + 1, int)  # with a blank around each class
    states[1::2] = classes
    may_skip = np.zeros(len(states))
    may_skip[3::2] = states[3::2] != states[1:-2:2]
    emissions = np.exp(scores[:, states].astype(float).clip(min=-25))
    paths = np.zeros(len(states) + 2)
    paths[2] = 1
    for emission in emissions:
        paths[2:] = (paths[2:] + paths[1:-1] + may_skip * paths[:-2]) * emission
    return float(np.log(paths[-2:].sum() + 1e-300))
