"""Read an image that holds one word or one line."""

from collections.abc import Iterator

import numpy as np
from PIL import Image

from ocrspell.common.arrays import runs
from ocrspell.document import Box
from ocrspell.imaging.cleaning import flattened, ink_level
from ocrspell.imaging.grey import edge_is_dark
from ocrspell.imaging.view import View
from ocrspell.layout.outline import Outline, even_steps
from ocrspell.recognition.cutting import LONGEST, cut_outline
from ocrspell.recognition.framing import HEIGHT, Band, cut_band, find_band
from ocrspell.recognition.lines import Cut, LineReading, read_cuts
from ocrspell.recognition.readers import Readers
from ocrspell.recognition.scripts import identify_scripts
from ocrspell.recognition.voting import best_of

SURE, DOUBTFUL = 0.97, 0.9
LONG_LINE, LONGEST_WORD, LONGEST_LETTERING = 5, 7, 15  # times its height
LEAST_CURL = 0.08  # of its height
BENT_HEIGHTS = (0.84, 0.65, 0.47, 0.34)  # of the crop's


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


def edges_by_row(view: View) -> np.ndarray:
    """How often each row of pixels changes between ink and ground."""
    ink = view.grey < ink_level(view.grey)
    return (ink[:, 1:] != ink[:, :-1]).sum(1)


def rows_of_text(view: View) -> int:
    """How many lines a crop seems to hold, counting those that its edges cut."""
    edges = edges_by_row(view)
    heights = np.diff(runs(edges > 0.1 * edges.max())).ravel()
    return int((heights > 0.4 * heights.max(initial=0)).sum())


def read_crop(view: View, readers: Readers) -> tuple[LineReading, list[str]]:
    """Its reading, and its scripts unless it is all in that of the first reader.

    The more doubt a first reading leaves, the more other framings are tried.
    """
    grey, band = view.grey, find_band(view.grey).with_margin()
    (first,) = read_cuts(readers.first, [_cut(grey, band)])
    (spans,) = identify_scripts([(first.outline, first)], readers)
    scripts = list(dict.fromkeys(span.script for span in spans))
    if other := next((readers.of(name) for name in scripts if name in readers.others), None):
        (first,) = read_cuts(other, [_cut(grey, band)])
    if not (_is_sure(first) and first.characters.text.isascii()):  # or no language would change it
        (first,) = readers.adapted([first])
    return first if _is_sure(first) else _best_framing(grey, band, first, readers), scripts


def _is_sure(line: LineReading) -> bool:
    return bool(line.characters.text) and line.characters.probabilities.min() > SURE


def _best_framing(
    grey: np.ndarray, band: Band, first: LineReading, readers: Readers
) -> LineReading:
    whole, certainty = Band(0, 0, *grey.shape[::-1]), first.characters.certainty
    cuts = [_cut(grey, band.grown(0.07 * band.height, 0.07 * band.height)), _cut(grey, band, 1.3)]
    if band.width > LONG_LINE * band.height:
        cuts += _dewarped_cuts(grey, band)
    if band.height > 0.6 * len(grey) or certainty < DOUBTFUL:
        cuts.append(_cut(grey, whole))
    if certainty < DOUBTFUL:  # a sign's letters may be lighter than its rim, too
        cuts += [_cut(255 - grey, each) for each in (whole, find_band(255 - grey).with_margin())]
    if certainty < SURE and whole.width < LONGEST_WORD * whole.height:
        cuts += [_cut(grey, whole, 1.45), _cut(grey, whole, 0.78), *_bent_cuts(grey)]
    others = read_cuts(first.network, cuts)
    if whole.width < LONGEST_LETTERING * whole.height:
        others += readers.second_readings(first, cuts)
    return best_of([first, *others])


def _dewarped_cuts(grey: np.ndarray, band: Band) -> Iterator[Cut]:
    """Follow a line that curls, as it does towards a book's spine, if it does so noticeably."""
    straight, level = _cut(grey, band)
    ink = level < ink_level(level)
    pieces = np.array_split(ink[:, 1:] != ink[:, :-1], max(ink.shape[1] // (2 * HEIGHT), 2), axis=1)
    profiles = np.array([piece.sum(1) for piece in pieces], float)
    # Each piece lies as far from the middle as its profile must move to match that of the whole.
    matches = np.array([np.correlate(own, profiles.mean(0), "same") for own in profiles])
    middles = (np.arange(len(pieces)) + 0.5) / len(pieces)
    weights = np.sqrt(profiles.sum(1)) + 1e-3
    curve = np.polyfit(middles, matches.argmax(1) / HEIGHT, min(len(pieces) // 3, 4), w=weights)
    along = even_steps(len(pieces) + 1)
    down = np.polyval(curve, along).clip(0.1, 0.9)
    if np.ptp(down) > LEAST_CURL:
        for share in (1, 1 - np.ptp(down) / 2):
            outline = Outline(
                straight.points(along, down), np.full(len(along), share * band.height)
            )
            yield outline, cut_outline(Image.fromarray(grey), outline, 1.1)


def _bent_cuts(grey: np.ndarray) -> Iterator[Cut]:
    """A word on a sign or a badge may cross its crop on a slope or an arc."""
    (height, width), image = grey.shape, Image.fromarray(grey)
    x = np.linspace(-1, 1, 7)
    courses = np.array((x, 2 * x**2 - 1, (x + 1) ** 2 / 2 - 1, (x - 1) ** 2 / 2 - 1))
    for share in BENT_HEIGHTS:
        for course in (0 * x, *courses, *-courses):
            spine = width * (1 + x) / 2 + 1j * height * (1 + 1.1 * (1 - share) * course) / 2
            outline = Outline(spine, np.full(len(x), share * height))
            yield outline, cut_outline(image, outline, 1.1)


def _cut(grey: np.ndarray, band: Band, stretch: float = 1.0) -> Cut:
    start = complex(band.left, (band.top + band.bottom) / 2)
    spine = start + np.array((0, band.width * complex(1, band.slope)))
    stretch = min(stretch, LONGEST * band.height / band.width)
    return Outline(spine, np.full(2, band.height)), cut_band(grey, band, stretch)
