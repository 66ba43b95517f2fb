"""Read bands of an image with the network, and place each word back on the image."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ocrspell.common.arrays import logit, sigmoid
from ocrspell.imaging.view import View
from ocrspell.recognition.decoding import Characters, decode
from ocrspell.recognition.engines import Frames, Sighting
from ocrspell.recognition.framing import HEIGHT, SIDE_PADDING, STRIDE, Band, cut_band, to_strip
from ocrspell.recognition.network import Network

# From the product of a word's character probabilities to the chance that it is right.
CONFIDENCE_SLOPE, CONFIDENCE_SHIFT = 0.8, 0.8
LONGEST_BAND = 1000  # in its own heights; nothing that long is a line of text


@dataclass(frozen=True)
class BandReading:
    view: View
    band: Band  # as it was cut, margin included
    strip: np.ndarray
    scores: np.ndarray
    characters: Characters

    @property
    def weight(self) -> float:
        """About the number of letters and digits that were read with confidence."""
        pairs = zip(self.characters.text, self.characters.probabilities, strict=True)
        return sum(2.5 * (p - 0.6) for c, p in pairs if c.isalnum())


def read_bands(
    network: Network, cuts: Sequence[tuple[View, Band]], stretch: float = 1.0
) -> list[BandReading]:
    strips = [
        to_strip(cut_band(view.grey, band, min(stretch, LONGEST_BAND * band.height / band.width)))
        for view, band in cuts
    ]
    return [
        BandReading(view, band, strip, scores, decode(scores, network.alphabet))
        for (view, band), strip, scores in zip(cuts, strips, network.scores(strips), strict=True)
    ]


def words_of(reading: BandReading, network: Network) -> list[Sighting]:
    characters, band, scores = reading.characters, reading.band, reading.scores
    matches = list(re.finditer(r"\S+", characters.text))
    if not matches:
        return []
    ink = reading.strip[2:-2] > 100
    # The frames of each word, from the end of the space before it to the start of the one after.
    starts = [0, *(characters.ends[m.start() - 1] for m in matches[1:])]
    ends = [*(characters.starts[m.end()] for m in matches[:-1]), len(scores)]
    lasts, firsts = [m.end() - 1 for m in matches[:-1]], [m.start() for m in matches[1:]]
    extents = _extents(ink, STRIDE * characters.starts[lasts], STRIDE * characters.ends[firsts])
    left = max(0, int(band.left))
    width = min(reading.view.grey.shape[1], np.ceil(band.right)) - left
    along = (extents[:, [0, 2, 2, 0]] - SIDE_PADDING) * (width / (ink.shape[1] - 2 * SIDE_PADDING))
    down = (extents[:, [1, 1, 3, 3]] + 2) * (band.height / HEIGHT) + band.slope * along
    boxes = reading.view.original_boxes(left + along, band.top + down)
    products = np.multiply.reduceat(characters.probabilities, [m.start() for m in matches])
    confidences = sigmoid(CONFIDENCE_SLOPE * logit(products) + CONFIDENCE_SHIFT).tolist()
    gaps = [*(scores[end:start] for end, start in zip(ends, starts[1:], strict=False)), None]
    return [
        Sighting(
            match[0], box, round(confidence, 3), Frames(network.classes, scores[start:end], gap)
        )
        for match, box, confidence, start, end, gap in zip(
            matches, boxes, confidences, starts, ends, gaps, strict=True
        )
    ]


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
