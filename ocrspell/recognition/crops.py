"""Read an image that holds one word or one line."""

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.document import Box
from ocrspell.imaging.cleaning import flattened, ink_level
from ocrspell.imaging.grey import edge_is_dark
from ocrspell.imaging.view import View
from ocrspell.recognition.framing import Band, find_band
from ocrspell.recognition.lines import BandReading, read_bands
from ocrspell.recognition.network import Network

SURE = 0.97
LONG_LINE = 5  # times its height


def dark_on_light(view: View) -> View:
    """A long line may also run into a shadow."""
    height, width = view.grey.shape
    if width < LONG_LINE * height:
        return view.with_pixels(255 - view.grey) if edge_is_dark(view.grey) else view
    pieces = np.array_split(view.grey, min(width // height, 50), axis=1)
    votes = [edge_is_dark(piece) for piece in pieces if np.ptp(piece) > np.ptp(view.grey) / 4]
    dark = 2 * sum(votes) > len(votes)
    return view.with_pixels(flattened(255 - view.grey if dark else view.grey, 2 * height))


def trimmed(view: View) -> View | None:
    """Without the wide margins around dark ink; None if there is no ink."""
    ink = view.grey < ink_level(view.grey)
    rows, columns = np.flatnonzero(ink.any(1)), np.flatnonzero(ink.any(0))
    if not len(rows):
        return None
    margin = (rows[-1] - rows[0]) // 5 + 2
    left, top = max(columns[0] - margin, 0), max(rows[0] - margin, 0)
    return view.cropped(Box(left, top, columns[-1] + margin + 1, rows[-1] + margin + 1))


def rows_of_text(view: View) -> int:
    """How many lines a crop seems to hold, counting those that its edges cut."""
    ink = view.grey < ink_level(view.grey)
    edges = (ink[:, 1:] != ink[:, :-1]).sum(1)
    heights = np.diff(runs(edges > 0.1 * edges.max())).ravel()
    return int((heights > 0.4 * heights.max(initial=0)).sum())


def read_crop(view: View, network: Network) -> BandReading:
    """The surest of several framings. A sign's letters may be lighter than its rim, too."""
    band = find_band(view.grey).with_margin()
    readings = read_bands(network, [(view, band)])
    if readings[0].characters.text and readings[0].characters.probabilities.min() > SURE:
        return readings[0]
    height, width = view.grey.shape
    whole, inverted = Band(0, 0, width, height), view.with_pixels(255 - view.grey)
    cuts = [(view, band.grown(0.07 * band.height, 0.07 * band.height))]
    if band.height > 0.6 * height or readings[0].characters.certainty < 0.9:
        cuts.append((view, whole))
    if readings[0].characters.certainty < 0.9:
        cuts += [(inverted, whole), (inverted, find_band(inverted.grey).with_margin())]
    readings += read_bands(network, cuts) + read_bands(network, [(view, band)], stretch=1.3)
    return max(readings, key=lambda reading: _merit(reading) - 0.1 * (reading.view is inverted))


def _merit(reading: BandReading) -> float:
    """How sure the network is of each frame, blanks included, with a little credit for length."""
    length = len(reading.characters.text.replace(" ", ""))
    return (
        float(reading.scores.max(1).sum() - 0.5) / length + 0.03 * np.log(length) if length else -9
    )
