"""Tell the gutters between columns from the gaps between the cells of a table.

Both are channels of white that run down between pieces. What lies on their two sides decides.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from ocrspell.layout.pieces import CLOSE_PITCH, NONE, Pieces, nearest

# In line heights:
NARROWEST = 0.3
SLACK = 0.2  # a line may reach so far into a channel: its ends are rough, and columns lean
ALIGNED = 0.25  # the cells of a row are no further out of level
PICTURE = 4  # so much height without text is taken for a picture
STANDOFF = 6  # the most room between an inset and the text that flows round it
RIVER = (6, 0.9)  # a channel that is shorter and narrower is only spaces that line up
CROSSING = 3  # how far a horizontal rule reaches into both columns, if it ends their stories
HEADLINE, HEADLINE_GAP, SECTION_GAP = 1.5, 1.0, 2.5
LONGEST_INSET = 12  # lines of a caption or a pulled quotation
BULLETS = "•○■►✓☐☑☒"
FEWEST_ENTRIES = 6
MOST_CHANNELS = 500


@dataclass(frozen=True)
class Channel:
    left: float
    right: float
    top: float
    bottom: float

    def sides(self, pieces: Pieces) -> tuple[np.ndarray, np.ndarray]:
        """Which pieces are to its left, and which to its right. One that crosses it is left."""
        inside = (pieces.middle > self.top) & (pieces.middle < self.bottom)
        # A line's ends are rough, so it must reach well over to the left.
        reach = np.minimum(pieces.left + pieces.height, pieces.centre.real)
        before = reach < (self.left + self.right) / 2
        return inside & before, inside & ~before


def find_gutters(pieces: Pieces) -> list[Channel]:
    channels = chain(_channels(pieces), _ruled_channels(pieces))
    gutters = [channel for channel in channels if _is_gutter(channel, pieces)]
    gutters.sort(key=lambda gutter: gutter.top)
    whole: list[Channel] = []
    for lower in gutters:
        for i, upper in enumerate(whole):
            left, right = max(upper.left, lower.left), min(upper.right, lower.right)
            if left < right and _goes_on(pieces, (left + right) / 2, upper, lower):
                whole[i] = Channel(left, right, upper.top, max(upper.bottom, lower.bottom))
                break
        else:
            whole.append(lower)
    stories = (part for gutter in whole for part in _between_rules(gutter, pieces))
    return [part for gutter in stories for part in _sections(gutter, pieces)]


def _ruled_channels(pieces: Pieces) -> Iterator[Channel]:
    """A vertical rule is a channel however little room it has."""
    body = float(np.median(pieces.height))
    for start, end in pieces.rules:
        if abs((end - start).imag) > max(RIVER[0] * body, 5 * abs((end - start).real)):
            x, (top, bottom) = (start + end).real / 2, sorted((start.imag, end.imag))
            yield Channel(x - body / 2, x + body / 2, top - body / 2, bottom + body / 2)


def _between_rules(gutter: Channel, pieces: Pieces) -> list[Channel]:
    """A horizontal rule across a gutter ends the stories above it, so the columns start anew."""
    x, body = (gutter.left + gutter.right) / 2, float(np.median(pieces.height))
    levels = [
        start.imag + (x - start.real) * (end - start).imag / (end - start).real
        for start, end in pieces.rules
        if min(start.real, end.real) + CROSSING * body
        < x
        < max(start.real, end.real) - CROSSING * body
    ]
    edges = sorted(y for y in levels if gutter.top < y < gutter.bottom)
    parts = [
        Channel(gutter.left, gutter.right, *ends)
        for ends in pairwise((gutter.top, *edges, gutter.bottom))
    ]
    return [part for part in parts if all(side.any() for side in part.sides(pieces))]


def _channels(pieces: Pieces) -> Iterator[Channel]:
    """From each gap between neighbours, the narrowest first, as far up and down as it is clear."""
    following = nearest(pieces.beside, pieces.left)
    firsts = np.flatnonzero(following != NONE)
    lefts, rights, ys = pieces.right[firsts], pieces.left[following[firsts]], pieces.middle[firsts]
    least = NARROWEST * np.minimum(pieces.height[firsts], pieces.height[following[firsts]])
    waiting = rights - lefts > least
    for _ in range(MOST_CHANNELS):
        if not waiting.any():
            return
        seed = np.where(waiting, rights - lefts, np.inf).argmin()
        yield (channel := _grown(pieces, lefts[seed], rights[seed], ys[seed], least[seed]))
        x = (channel.left + channel.right) / 2
        waiting &= ~((lefts < x) & (x < rights) & (channel.top < ys) & (ys < channel.bottom))
        waiting[seed] = False


def _grown(pieces: Pieces, left: float, right: float, y: float, least: float) -> Channel:
    top, bottom = -np.inf, np.inf
    slack = SLACK * np.minimum(pieces.height, least / NARROWEST)
    starts, ends = pieces.left + slack, pieces.right - slack
    near = np.flatnonzero((starts < right) & (ends > left))
    for i in near[np.argsort(np.abs(pieces.middle[near] - y))].tolist():
        if top < pieces.middle[i] < bottom and starts[i] < right and ends[i] > left:
            before, after = starts[i] - left, right - ends[i]
            if max(before, after) > least:
                left, right = (left, starts[i]) if before > after else (ends[i], right)
            elif pieces.middle[i] < y:
                top = pieces.middle[i]
            else:
                bottom = pieces.middle[i]
    return Channel(left, right, top, bottom)


def _is_gutter(channel: Channel, pieces: Pieces) -> bool:
    left, right = (np.flatnonzero(side) for side in channel.sides(pieces))
    left = left[~pieces.beside[np.ix_(left, left)].any(1)]
    right = right[~pieces.beside[np.ix_(right, right)].any(0)]
    if not len(left) or not len(right):
        return False
    fewer, more = sorted((left, right), key=len)
    body = np.median(pieces.height[more])
    if (
        channel.bottom - channel.top < RIVER[0] * body
        and channel.right - channel.left < RIVER[1] * body
    ):
        return False
    prose = [_is_prose(side, pieces) for side in (fewer, more)]
    if all(prose) or _is_list(left, right, pieces):
        return True
    if len(more) < 3:
        return False
    offsets = np.abs(pieces.middle[fewer, None] - pieces.middle[more])
    mates = more[offsets.argmin(1)]
    level = offsets.min(1) < ALIGNED * np.maximum(pieces.height[fewer], pieces.height[mates])
    if len(fewer) > 2 and (pieces.light[fewer] != pieces.light[mates]).mean() > 0.8:
        return True  # a panel of another colour
    if np.mean([pieces.texts[i].endswith(":") for i in left.tolist()]) > 0.7:
        return False  # the questions of a form
    if not any(prose):
        faced = pieces.beside[np.ix_(left, right)].any(1).sum()
        # The answers on a form may all sit a little above their questions.
        drift = np.abs(np.diff(np.sort(pieces.middle[fewer] - pieces.middle[mates])))
        even = np.median(drift) < 0.1 * pieces.height[fewer].mean() if len(drift) else True
        return bool(len(fewer) > 2 and faced > 2 and level.mean() < 0.3 and not even)
    if np.mean([pieces.texts[i].strip(".").isdigit() for i in fewer.tolist()]) > 0.8:
        return False  # the numbers of lines, items or pages
    # A cell is level with the start or the end of the prose in its row, never with its middle.
    amid = pieces.runs_on & pieces.is_run_into & pieces.starts_small
    return bool((level & ~amid[fewer] & ~amid[mates]).mean() < 0.6)


def _is_prose(side: np.ndarray, pieces: Pieces) -> bool:
    """Or verse, whose lines are many words long and close together."""
    if pieces.runs_on[side].sum() >= max(2, min(0.4 * len(side), 6)):
        return True
    wordy = len(side) > 3 and np.median([pieces.texts[i].count(" ") for i in side.tolist()]) >= 4
    pitches = np.diff(np.sort(pieces.middle[side])) / np.median(pieces.height[side])
    return bool(wordy and np.median(pitches) < CLOSE_PITCH)


def _is_list(left: np.ndarray, right: np.ndarray, pieces: Pieces) -> bool:
    """Whether both sides have bullets, or are one index in the order of the alphabet."""
    sides = [
        [pieces.texts[i].lower() for i in side[np.argsort(pieces.middle[side])].tolist()]
        for side in (left, right)
    ]
    if all(
        sum(text[0] in BULLETS and len(text) > 3 for text in side) >= max(2, 0.4 * len(side))
        for side in sides
    ):
        return True
    words = [[text for text in side if text[0].isalpha()] for side in sides]
    if min(map(len, words)) < FEWEST_ENTRIES:
        return False
    rising = np.mean([a <= b for a, b in pairwise(words[0] + words[1])])
    return bool(rising > 0.8 and min(words[1][:2]) > max(words[0][-2:]) and len(set(words[0])) > 3)


def _sections(gutter: Channel, pieces: Pieces) -> list[Channel]:
    """Under a gap across both columns, a headline or a pair of headings starts them anew."""
    left, right = gutter.sides(pieces)
    order = np.flatnonzero(left | right)[np.argsort(pieces.top[left | right])]
    gaps = pieces.top[order[1:]] - np.maximum.accumulate(pieces.bottom[order])[:-1]
    body, edges = np.median(pieces.height[order]), [gutter.top]
    for first, gap in zip(order[1:].tolist(), (gaps / body).tolist(), strict=True):
        if gap < HEADLINE_GAP:
            continue
        row = order[pieces.top[order] < pieces.bottom[first]]
        row = row[pieces.top[row] >= pieces.top[first]]
        titled = all(
            pieces.texts[i][0].isupper() and pieces.texts[i][-1] not in ".,-" for i in row.tolist()
        )
        paired = gap > SECTION_GAP and left[row].any() and right[row].any()
        headline = left[row].all() and pieces.height[row].min() > HEADLINE * body
        if titled and (headline or (paired and not pieces.runs_on[row].any())):
            edges.append(pieces.top[first])
    parts = [
        Channel(gutter.left, gutter.right, *ends) for ends in pairwise([*edges, gutter.bottom])
    ]
    return parts if len(parts) == 1 else [part for part in parts if _is_gutter(part, pieces)]


def _goes_on(pieces: Pieces, x: float, upper: Channel, lower: Channel) -> bool:
    """Whether the columns go on past what parts two gutters. A heading starts them anew."""
    if lower.top < upper.bottom:
        return True
    between = (pieces.middle >= upper.bottom) & (pieces.middle <= lower.top)
    crossing = between & (pieces.left < x) & (pieces.right > x)
    if not 0 < crossing.sum() <= LONGEST_INSET:
        return False
    columns = np.logical_or(*upper.sides(pieces))
    body = np.median(pieces.height[columns])
    left, right = pieces.left[crossing].min(), pieces.right[crossing].max()
    near = np.abs(pieces.left + pieces.right - 2 * x) < pieces.right - pieces.left + 6 * body
    flanked = [
        (
            pieces.runs_on
            & beside[crossing].any(0)
            & (pieces.left < x + reach)
            & (pieces.right > x - reach)
        ).any()
        for beside, reach in (
            (pieces.beside, right - x + STANDOFF * body),
            (pieces.beside.T, x - left + STANDOFF * body),
        )
    ]
    if all(flanked):  # the text flows round it
        return True
    others = near & ~crossing
    above = pieces.top[crossing].min() - pieces.bottom[others & columns].max(initial=-np.inf)
    below = (
        pieces.top[others & (pieces.middle > lower.top)].min(initial=np.inf)
        - pieces.bottom[crossing].max()
    )
    small = np.median(pieces.height[crossing]) < 1.12 * body
    run_together = crossing.sum() <= 2 and max(above, below) < body / 2  # by the detector
    return bool(small and (run_together or max(above, below) > PICTURE * body))
