"""Mend what the detector gets wrong: a line found twice, in pieces, or across a narrow gutter."""

from collections.abc import Sequence

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.imaging.grey import grey_quantiles
from ocrspell.layout.graphics import Rule, crosses_a_rule
from ocrspell.layout.outline import Outline, even_steps

LOWEST_PIECE = 0.3  # of a line's height; anything lower inside it is other text
SURE = 0.8  # of a line's strength
# In line heights:
NARROWEST_GUTTER, WIDE_GUTTER, WIDEST_GUTTER = 0.4, 0.9, 3.0
TOUCHING, MARK_GAP = 0.2, 0.8
NEXT_LINE = 1.6
SHORTEST_COLUMN, TWO_COLUMNS, NARROWEST_SPACE = 6, 10, 0.22
GUTTER_REACH = 8  # how far above and below a seen gap the same gutter is looked for
WITNESSES = 4
BLANK_SAMPLES = 28  # to a line height, along a line: no stroke falls between two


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


def parted_at_gutters(
    outlines: list[Outline], grey: np.ndarray, direction: complex
) -> list[Outline]:
    """Cut a line where it is blank, if a column starts there in the lines around it."""
    level = [each for each in outlines if abs(each.direction - direction) < 0.15]
    long = [each for each in level if each.length > SHORTEST_COLUMN * each.height]
    blanks = {each: _blanks(each, grey) for each in long if each.length > TWO_COLUMNS * each.height}
    starts, ends = (np.array([each.spine[end] for each in long], complex) for end in (0, -1))
    gaps = (starts[:, None] - ends) / np.array([each.height * direction for each in long])
    beside = (np.abs(gaps.imag) < 0.8) & (gaps.real > 0) & (gaps.real < WIDEST_GUTTER)
    # A gap that the detector saw counts twice as much as a wide space in a line.
    witnesses = [*starts[beside.any(1)]] * 2
    for outline, own in blanks.items():
        widths = own[:, 1] - own[:, 0]
        spaces = widths[widths > NARROWEST_SPACE * outline.height]
        if len(spaces):
            wide = widths > max(1.3 * np.median(spaces), 1.5 * NARROWEST_GUTTER * outline.height)
            witnesses += [*(outline.spine[0] + outline.direction * own[wide, 1])]
    column_starts = np.array(witnesses, complex)
    return [
        part
        for outline in outlines
        for part in (
            _parted(outline, blanks[outline], column_starts) if outline in blanks else [outline]
        )
    ]


def _parted(outline: Outline, blanks: np.ndarray, column_starts: np.ndarray) -> list[Outline]:
    height, length = outline.height, outline.length
    own = (column_starts - outline.spine[0]) / outline.direction
    own = own[(np.abs(own.imag) < GUTTER_REACH * height) & (np.abs(own.imag) > height / 2)]
    edges = [0.0]
    for start, end in blanks[blanks[:, 1] - blanks[:, 0] >= NARROWEST_GUTTER * height].tolist():
        near = own[(own.real > start - 0.2 * height) & (own.real < end + 0.4 * height)]
        aligned = np.abs(near.real[:, None] - near.real) < 0.3 * height
        if aligned.sum(1).max(initial=0) >= WITNESSES and height < start < end < length - height:
            # A line above the columns may have a space there by chance, so it needs a wide one.
            among = (
                near.imag.min() < 0 < near.imag.max()
                or np.abs(near.imag).min() < NEXT_LINE * height
            )
            if among or end - start >= WIDE_GUTTER * height:
                edges += [start / length, end / length]
    if len(edges) == 1:
        return [outline]
    return [outline.part(*ends) for ends in np.reshape([*edges, 1], (-1, 2)).tolist()]


def _blanks(outline: Outline, grey: np.ndarray) -> np.ndarray:
    """The start and end of each stretch without ink, in pixels along the line."""
    step = max(outline.height / BLANK_SAMPLES, 1)
    along = np.arange(step / 2, outline.length, step) / outline.length
    points = outline.points(along, 0.15 + 0.65 * even_steps(7)[:, None])
    shades = grey.take(
        points.imag.astype(int) * grey.shape[1] + points.real.astype(int), mode="clip"
    )
    shades = 255 - shades if outline.lightness > 0.5 else shades
    ink, paper = grey_quantiles(shades, (0.02, 0.9))
    return step * runs(shades.min(0) > 0.4 * ink + 0.6 * paper)
