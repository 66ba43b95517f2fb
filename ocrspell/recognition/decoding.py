"""From the network's frames to characters, and how well any other string fits the same frames."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from ocrspell.common.arrays import run_starts

SURE_BLANK = math.log(0.93)
RUNNER_UP = 3.0  # nats behind the best class of its frame


@dataclass(frozen=True)
class Characters:
    """The best reading of a strip."""

    text: str
    starts: np.ndarray  # the first frame of each character
    ends: np.ndarray
    probabilities: np.ndarray
    omitted: float = 0.0  # the probability of the likeliest character that was left out

    @cached_property
    def certainty(self) -> float:
        """The mean probability of the visible characters; 0 if there are none."""
        visible = [
            p for c, p in zip(self.text, self.probabilities.tolist(), strict=True) if c != " "
        ]
        return sum(visible) / len(visible) if visible else 0.0


def decode(scores: np.ndarray, alphabet: str) -> Characters:
    """Best-path CTC decoding, with the characters that it would lose between frames."""
    best = scores.argmax(1)
    chosen, omitted = scores[np.arange(len(best)), best], 0.0
    for frame, number, chance in _spread_characters(scores, best):
        if chance > 0.5:
            best[frame], chosen[frame] = number, math.log(chance)
        elif alphabet[number - 1] != " ":
            omitted = max(omitted, chance)
    starts = np.flatnonzero(run_starts(best))
    peaks = np.maximum.reduceat(chosen, starts)
    ends, shown = np.append(starts[1:], len(best)), best[starts] > 0
    text = "".join(alphabet[i - 1] for i in best[starts][shown].tolist())
    return Characters(text, starts[shown], ends[shown], np.exp(peaks[shown], dtype=float), omitted)


def _spread_characters(scores: np.ndarray, best: np.ndarray) -> list[tuple[int, int, float]]:
    """Where the blank narrowly wins: the frame, class and total probability of its rival.

    A narrow mark that lies between two frames may lose in both, and still be likelier than not.
    """
    close = np.flatnonzero((best == 0) & (scores[:, 0] < SURE_BLANK))
    rivals = scores[close, 1:].argmax(1) + 1
    chances = np.exp(scores[close, rivals], dtype=float)
    gaps: dict[tuple[int, int], list[tuple[float, int]]] = defaultdict(list)
    shown = np.flatnonzero(best)
    classes, places = [0, *best[shown].tolist(), 0], np.searchsorted(shown, close).tolist()
    for frame, rival, chance, place in zip(
        close.tolist(), rivals.tolist(), chances.tolist(), places, strict=True
    ):
        if rival not in classes[place : place + 2]:  # or it is only the edge of a neighbour
            gaps[place, rival].append((chance, frame))
    return [
        (max(own)[1], rival, min(sum(chance for chance, _ in own), 1.0))
        for (_, rival), own in gaps.items()
    ]


def runners_up(scores: np.ndarray, alphabet: str) -> Iterator[tuple[str, float, int, int]]:
    """The paths that differ from the best in one frame, by a letter.

    Gives each one's text and log-probability, and that frame with its class.
    """
    best, top = scores.argmax(1).tolist(), scores.max(1).astype(float)
    symbols = ["", *alphabet]
    for frame, number in np.argwhere(scores > top[:, None] - RUNNER_UP).tolist():
        if number != best[frame] and (symbols[number] + symbols[best[frame]]).isalpha():
            path = [*best[:frame], number, *best[frame + 1 :]]
            text = "".join(symbols[each] for each, _ in groupby(path))
            yield text, top.sum() - top[frame] + float(scores[frame, number]), frame, number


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
