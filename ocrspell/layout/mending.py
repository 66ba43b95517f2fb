"""Mend what the detector gets wrong: a line found twice or in pieces, or a phantom letter."""

from collections.abc import Sequence

import numpy as np

from ocrspell.layout.graphics import Rule, crosses_a_rule
from ocrspell.layout.outline import Outline, even_steps

LOWEST_PIECE = 0.3  # of a line's height; anything lower inside it is other text
SURE = 0.8  # of a line's strength
# In line heights:
TOUCHING, MARK_GAP = 0.2, 0.8
SHORTEST_COLUMN = 6


def without_doubles(
    outlines: Sequence[Outline], worths: Sequence[float], shared: float = 0
) -> list[int]:
    """Which to keep: of a line and the pieces that lie in it, whichever are worth more.

    `shared` is what two pieces may both claim, as a letter that is cut in two.
    """
    middles = np.array([each.middle for each in outlines], complex)
    heights, worth = np.array([each.height for each in outlines]), np.array(worths)
    kept = np.zeros(len(outlines), bool)
    for i in np.argsort([each.length * each.height for each in outlines]).tolist():
        inside = outlines[i].grown(0, 0, 0.3).holds(middles)
        held = kept & inside & (heights > LOWEST_PIECE * heights[i])
        parts = worth[held].sum() - shared * max(int(np.count_nonzero(worth[held])) - 1, 0)
        if not held.any() or worth[i] > max(parts, 0):
            kept[held], kept[i] = False, True
    return np.flatnonzero(kept).tolist()


def without_phantoms(outlines: list[Outline]) -> list[Outline]:
    """From afar, some lines of small print or the gutter between them look like a large letter."""
    lines = [
        each
        for each in outlines
        if each.length > SHORTEST_COLUMN * each.height and each.strength > SURE
    ]
    heights = np.array([each.height for each in lines])
    # Not their starts, which may lie close to a dropped capital.
    spines = np.array(
        [each.points(0.25 + 0.75 * even_steps(24), np.array(0.5)) for each in lines]
    ).reshape(-1, 24)
    return [
        outline
        for outline in outlines
        if outline.length > 2 * outline.height
        or outline.strength > SURE
        or not outline.grown(0, -0.2, 0.15).holds(spines[heights < 0.65 * outline.height]).any()
    ]


def joined_up(outlines: list[Outline], direction: complex, rules: Sequence[Rule]) -> list[Outline]:
    """Join pieces that touch, which would share a letter, and join a bullet to its line."""
    result = sorted(outlines, key=lambda each: (each.spine[0] / direction).real)
    starts = np.array([each.spine[0] for each in result], complex)
    lengths, heights = np.array([(each.length, each.height) for each in result]).reshape(-1, 2).T
    level = np.array(
        [abs(o.direction - direction) < 0.1 and len(o.spine) == 2 for o in result], bool
    )
    free, absorbed = level & (lengths > 2 * heights), set()
    for i, first in enumerate(result):
        short = first.length < 2 * first.height
        if not (short or level[i]):
            continue
        gaps = (starts - first.middle) / direction - first.length / 2
        near = (gaps.real > -np.minimum(heights, first.length / 2)) & (
            gaps.real < (MARK_GAP if short else TOUCHING) * heights
        )
        near &= (np.abs(gaps.imag) < 0.25 * heights) & (np.abs(first.height / heights - 1) < 0.25)
        for j in (i + 1 + np.flatnonzero((near & free)[i + 1 :])[:1]).tolist():
            inside = result[j].spine[:1] + result[j].height * direction
            if crosses_a_rule(np.array([first.middle]), inside, rules).any():
                continue
            result[j] = result[j].started_earlier(gaps[j].real + first.length)
            free[j] = False
            absorbed.add(i)
    return [outline for i, outline in enumerate(result) if i not in absorbed]
