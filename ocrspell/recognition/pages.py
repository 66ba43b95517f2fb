"""Read a whole page: find which way is up, read every band, and drop what is not text."""

from dataclasses import dataclass

import numpy as np

from ocrspell.imaging.view import View
from ocrspell.layout.page import Layout, clean_page, lay_out
from ocrspell.layout.rows import paragraph_starts
from ocrspell.recognition.lines import BandReading, read_bands
from ocrspell.recognition.network import Network

SAMPLED_BANDS = 4
UPRIGHT = 0.93  # text the wrong way up is never read with this certainty
Row = list[BandReading]


@dataclass(frozen=True)
class PageReading:
    paragraphs: list[list[Row]]
    angle: float

    @property
    def weight(self) -> float:
        return sum(
            band.weight for paragraph in self.paragraphs for row in paragraph for band in row
        )


def read_page(view: View, network: Network) -> PageReading:
    layout, sample = _upright(clean_page(view), network)
    bands = [band.with_margin() for band in layout.bands]
    done = {reading.band: reading for reading in sample}
    rest = [(layout.view, band) for band in bands if band not in done]
    done |= {reading.band: reading for reading in read_bands(network, rest)}
    paragraphs: list[list[Row]] = []
    for region in layout.regions:
        rows = ([done[band.with_margin()] for band in row] for row in region)
        paragraphs += _paragraphs([kept for row in rows if (kept := _text_of(row))])
    return PageReading(paragraphs, round((layout.angle + 180) % 360 - 180, 2))


def _upright(view: View, network: Network) -> tuple[Layout, list[BandReading]]:
    """The layout of the quarter turn that reads best, and the bands that were read to find it."""
    tried = []
    for turn in (0, 180, 90, 270):
        layout = lay_out(view.straightened(turn))
        longest = sorted(layout.bands, key=lambda band: -band.width / band.height)[:SAMPLED_BANDS]
        sample = read_bands(network, [(layout.view, band.with_margin()) for band in longest])
        certainty = np.mean([reading.characters.certainty for reading in sample] or [0])
        weight = sum(reading.weight for reading in sample)
        if not layout.bands or (
            certainty > UPRIGHT and weight > min(len(layout.bands), 6 * SAMPLED_BANDS)
        ):
            return layout, sample
        # A page is turned only on clear evidence: "6", "no" and "HOH" read well both ways.
        tried.append((weight if not turn else 0.8 * weight - 1, layout, sample))
    _, layout, sample = max(tried, key=lambda attempt: attempt[0])
    return layout, sample


def _text_of(row: Row) -> Row:
    """Pictures, dirt and borders read as a few doubtful characters."""
    in_text = sum(reading.weight for reading in row) > 6
    kept = []
    for reading in row:
        text, certainty = reading.characters.text.strip(), reading.characters.certainty
        letters = sum(map(str.isalnum, text))
        needed = 0.6 if letters > 7 else 0.7 if letters > 3 or (in_text and letters > 1) else 0.85
        if len(row) > 2 and text in ("0", "O", "o"):  # in a table; the doubt is only which it is
            needed = 0.35
        if certainty > needed and (
            2 * letters >= len(text.replace(" ", ""))
            or letters > 3
            or (in_text and text in "$€£%&•")
        ):
            kept.append(reading)
    return kept


def _paragraphs(rows: list[Row]) -> list[list[Row]]:
    mains = [max(row, key=lambda reading: reading.band.width).band for row in rows]
    heights = np.array([band.height for band in mains])
    starts = paragraph_starts(
        np.array([row[0].band.left for row in rows]),
        np.array([row[-1].band.right for row in rows]),
        np.array([band.top + band.height * 0.72 - band.slope * band.left for band in mains]),
        0.63 * heights,  # the tall letters' share of a band with its margin
    )
    edges = [*np.flatnonzero(starts), len(rows)]
    return [rows[start:end] for start, end in zip(edges, edges[1:], strict=False)]
