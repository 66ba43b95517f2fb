"""Read the strips of lines with the network, and place each word back on the image."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ocrspell.common.arrays import logit, sigmoid
from ocrspell.imaging.view import View
from ocrspell.layout.outline import Outline
from ocrspell.recognition.decoding import Characters, decode
from ocrspell.recognition.engines import Frames, RecognizedWord
from ocrspell.recognition.framing import HEIGHT, INK, SIDE_PADDING, STRIDE, to_strip
from ocrspell.recognition.homoglyphs import in_one_script
from ocrspell.recognition.long_s import LONG_S
from ocrspell.recognition.network import RULED_OUT, Network
from ocrspell.recognition.underlines import without_underlines
from ocrspell.recognition.zeros import with_printed_zeros

# From the product of a word's character probabilities to the chance that it is right.
CONFIDENCE_SLOPE, CONFIDENCE_SHIFT = 0.8, 0.8
Cut = tuple[Outline, np.ndarray]  # a place, and HEIGHT rows of dark letters on a light ground
WIDE_GAP = 12  # columns of a strip; no gap within a word is as wide


@dataclass(frozen=True)
class LineReading:
    outline: Outline  # as it was cut, margin included
    strip: np.ndarray
    network: Network
    scores: np.ndarray  # log-probabilities, by frame and class
    scripts: np.ndarray  # probabilities, by frame and the network's scripts
    characters: Characters
    long_s: bool = False  # whether the print has been found to have one

    @cached_property
    def weight(self) -> float:
        """About the number of letters and digits that were read with confidence."""
        pairs = zip(self.characters.text, self.characters.probabilities.tolist(), strict=True)
        return sum(2.5 * (p - 0.6) for c, p in pairs if c.isalnum())

    @cached_property
    def sureness(self) -> float:
        """The log-probability of its best path through the frames, blanks included."""
        return float(self.scores.max(1).sum(dtype=float))

    @cached_property
    def span(self) -> tuple[int, int]:
        """The strip's columns from its first letter to its last, without a neighbour's ink."""
        ink = np.flatnonzero((self.strip[4:-4] > INK).any(0))
        shown = self.characters.starts[[c != " " for c in self.characters.text]]
        if not len(ink) or not len(shown):
            return SIDE_PADDING, self.strip.shape[1] - SIDE_PADDING
        breaks = np.flatnonzero(np.diff(ink) > WIDE_GAP)
        starts, ends = ink[np.r_[0, breaks + 1]], ink[np.r_[breaks, -1]] + 1
        own = (ends > STRIDE * shown[0] - WIDE_GAP) & (starts < STRIDE * shown[-1] + WIDE_GAP)
        own |= not own.any()
        return int(starts[own][0]), int(ends[own][-1])

    def read_by(self, network: Network) -> "LineReading":
        """As an adapted copy of its network reads it."""
        if self.characters.text.isascii():
            return replace(self, network=network)
        long_s = network.long_s == "s" and LONG_S in self.characters.text
        scores = network.weighted(self.scores)
        characters = _characters(scores, self.strip, network)
        return replace(self, network=network, scores=scores, characters=characters, long_s=long_s)

    def with_class(self, frame: int, number: int) -> "LineReading":
        """As it reads if that class, and not the best one, wins the frame, and only just."""
        scores, own = self.scores.copy(), self.scores[frame, number]
        scores[frame] = np.minimum(scores[frame], own - 0.01)
        scores[frame, number] = own
        return replace(
            self, scores=scores, characters=_characters(scores, self.strip, self.network)
        )

    def inked(self, height: float) -> Outline:
        """Its outline at this height, and as long as its span."""
        start, end = (np.array(self.span) - SIDE_PADDING) / (self.strip.shape[1] - 2 * SIDE_PADDING)
        return replace(
            self.outline.part(start, end), heights=np.full(len(self.outline.spine), height)
        )


def read_cuts(network: Network, cuts: Sequence[Cut]) -> list[LineReading]:
    """Run the network on each cut."""
    strips = [to_strip(grey) for _, grey in cuts]
    return [
        LineReading(outline, strip, network, scores, scripts, _characters(scores, strip, network))
        for (outline, _), strip, (scores, scripts) in zip(
            cuts, strips, network.run(strips), strict=True
        )
    ]


def _characters(scores: np.ndarray, strip: np.ndarray, network: Network) -> Characters:
    """Decode the frames, and settle the look-alikes that their neighbours tell apart."""
    characters = decode(scores, network.alphabet)
    characters = replace(characters, text=in_one_script(characters.text))
    return with_printed_zeros(without_underlines(characters, strip), strip)


def words_of(reading: LineReading, view: View) -> list[RecognizedWord]:
    characters, scores = reading.characters, _agreeing_scores(reading)
    matches = list(re.finditer(r"\S+", characters.text))
    if not matches:
        return []
    ink = reading.strip[2:-2] > INK
    ink[:, : max(reading.span[0] - STRIDE, 0)] = ink[:, reading.span[1] + STRIDE :] = False
    # The frames of each word, from the end of the space before it to the start of the one after.
    starts = [0, *(characters.ends[m.start() - 1] for m in matches[1:])]
    ends = [*(characters.starts[m.end()] for m in matches[:-1]), len(scores)]
    lasts, firsts = [m.end() - 1 for m in matches[:-1]], [m.start() for m in matches[1:]]
    extents = _extents(ink, STRIDE * characters.starts[lasts], STRIDE * characters.ends[firsts])
    along = (extents[:, [0, 2, 2, 0]] - SIDE_PADDING) / (ink.shape[1] - 2 * SIDE_PADDING)
    corners = reading.outline.points(along, (extents[:, [1, 1, 3, 3]] + 2) / HEIGHT)
    boxes = view.original_boxes(corners.real, corners.imag)
    products = np.multiply.reduceat(characters.probabilities, [m.start() for m in matches])
    confidences = sigmoid(CONFIDENCE_SLOPE * logit(products) + CONFIDENCE_SHIFT).tolist()
    gaps = [*(scores[end:start] for end, start in zip(ends, starts[1:], strict=False)), None]
    return [
        RecognizedWord(
            match[0],
            box,
            round(confidence, 3),
            Frames(reading.network.classes, scores[start:end], gap, reading.long_s),
        )
        for match, box, confidence, start, end, gap in zip(
            matches, boxes, confidences, starts, ends, gaps, strict=True
        )
    ]


def _agreeing_scores(reading: LineReading) -> np.ndarray:
    """Its scores, with those characters made certain that were settled after decoding."""
    characters, scores = reading.characters, reading.scores
    settled = np.array([reading.network.classes.get(c, 0) for c in characters.text], int)
    decoded = scores[characters.starts].argmax(1)
    for i in np.flatnonzero(settled != decoded).tolist():
        scores, frames = scores.copy(), slice(characters.starts[i], characters.ends[i])
        scores[frames, settled[i]] = scores[frames, decoded[i]]
        scores[frames, decoded[i]] = RULED_OUT
    return scores


def _extents(ink: np.ndarray, lows: np.ndarray, highs: np.ndarray) -> np.ndarray:
    """Each word's box in the strip. Words part at the widest gap from each low to its high."""
    inked, columns = ink.any(0), np.arange(ink.shape[1])
    before = np.maximum.accumulate(np.where(inked, columns, -1))
    after = np.minimum.accumulate(np.where(inked, columns, len(columns))[::-1])[::-1]
    room = np.minimum(columns - before, after - columns)
    cuts = [
        low + room[low:high].argmax() if room[low:high].any() else (low + high) // 2
        for low, high in zip(lows.tolist(), highs.tolist(), strict=True)
    ]
    starts = np.maximum.accumulate(np.clip([0, *cuts], 0, len(columns) - 1))
    ends = np.append(starts[1:], len(columns))
    rows = np.logical_or.reduceat(ink, starts, axis=1)
    left, right = after[starts], before[ends - 1] + 1
    extents = np.stack((left, rows.argmax(0), right, len(rows) - rows[::-1].argmax(0)), 1)
    extents[left >= right, ::2] = np.stack((starts, ends), 1)[left >= right]
    return extents
