"""Cut a row into the bands that the network reads: straight, and of one size of type."""

from collections.abc import Iterator

import numpy as np

from ocrspell.layout.fragments import Fragment
from ocrspell.layout.marks import BOTTOM, LEFT, RIGHT, TOP
from ocrspell.layout.rows import Row, main_fragment
from ocrspell.recognition.framing import Band

WIDEST_SPACE = 2.6
DESCENT = 0.27  # of the height of the tall letters


def bands_of(row: Row, small: np.ndarray, slope: float) -> list[Band]:
    """`small` are the boxes of possible punctuation; `slope` is put back as the page's skew."""
    main = main_fragment(row)
    middles = (small[:, TOP] + small[:, BOTTOM]) / 2
    small = small[np.abs(middles - main.middle) < 2 * main.size]
    pieces = _pieces(row, main, small)
    limits = [
        -np.inf,
        *(
            (max(f.right for f in a) + b[0].left) / 2
            for a, b in zip(pieces, pieces[1:], strict=False)
        ),
        np.inf,
    ]
    bands = []
    for piece, low, high in zip(pieces, limits, limits[1:], strict=False):
        parts = list(_straight(np.concatenate([f.letters for f in piece]), main))
        for i, band in enumerate(parts):
            left = _reach(band, small, -1) if i == 0 else band.left
            right = _reach(band, small, 1) if i == len(parts) - 1 else band.right
            left, right = max(left - 0.1 * band.height, low), min(right + 0.1 * band.height, high)
            drop = band.slope * (left - band.left) + slope * left
            if right > left:
                bands.append(
                    Band(left, band.top + drop, right, band.bottom + drop, band.slope + slope)
                )
    return bands


def _pieces(row: Row, main: Fragment, small: np.ndarray) -> list[Row]:
    """Parted at wide gaps and at changes of size."""
    dashes = small[
        (small[:, RIGHT] - small[:, LEFT] > 0.8 * main.size)
        & (np.abs(small[:, TOP] - main.middle) < 0.5 * main.size)
    ]
    pieces, right = [[row[0]]], row[0].right
    for fragment in row[1:]:
        other = main_fragment(pieces[-1])
        between = dashes[(dashes[:, LEFT] >= right - 2) & (dashes[:, RIGHT] <= fragment.left + 2)]
        gap = fragment.left - right - (between[:, RIGHT] - between[:, LEFT]).sum()
        smaller, larger = sorted((fragment.size, other.size))
        dropped_capital = len(pieces[-1]) == 1 and other.size > 2.2 * main.size
        resized = larger > 2 * smaller and min(len(fragment.letters), len(other.letters)) > 3
        if gap > WIDEST_SPACE * max(min(larger, 1.5 * main.size), smaller) or (
            gap > 0 and (resized or dropped_capital)
        ):
            pieces.append([])
        pieces[-1].append(fragment)
        right = max(right, fragment.right)
    return pieces


def _straight(letters: np.ndarray, main: Fragment) -> Iterator[Band]:
    """One band through the letters, or several if the line bends."""
    letters = letters[np.argsort(letters[:, LEFT], kind="stable")]
    left, right = letters[0, LEFT], letters[:, RIGHT].max()
    xs, bottoms = (letters[:, LEFT] + letters[:, RIGHT]) / 2 - left, letters[:, BOTTOM]
    height, slope = _median(bottoms - letters[:, TOP]), 0.0
    if len(letters) >= 12 and right - left > 10 * height:
        # Medians of thirds, which descenders do not move.
        (x0, y0), (x1, y1), (x2, y2) = (
            (_median(x), _median(y, 0.4))
            for x, y in zip(np.array_split(xs, 3), np.array_split(bottoms, 3), strict=True)
        )
        slope = (y2 - y0) / max(x2 - x0, 1)
        if len(letters) >= 24 and abs(y0 + slope * (x1 - x0) - y1) > max(0.3 * height, 2.5):
            third = len(letters) // 3
            gaps = letters[1:, LEFT] - np.maximum.accumulate(letters[:-1, RIGHT])
            cut = third + int(gaps[third:-third].argmax()) + 1
            if gaps[cut - 1] > 0.35 * height:
                yield from _straight(letters[:cut], main)
                yield from _straight(letters[cut:], main)
                return
    tops, bottoms = letters[:, TOP] - slope * xs, bottoms - slope * xs
    baseline = _median(bottoms, 0.4)
    # Marks that reach into another line must not stretch the band.
    top = tops[tops >= min(baseline - 2 * height, tops.max())].min()
    if len(letters) > 15:
        top = max(top, _median(tops, 0.08) - 0.25 * height)
    if abs(baseline - main.baseline) < 0.3 * main.size and baseline - top > 0.55 * main.size:
        top = min(top, baseline - main.size)  # a word with no tall letter, as high as its row
    ascent = max(baseline - top, 1)
    bottom = np.clip(
        bottoms.max(), baseline + 0.6 * DESCENT * ascent, baseline + 1.7 * DESCENT * ascent
    )
    yield Band(left, top, right, bottom, slope)


def _median(values: np.ndarray, share: float = 0.5) -> float:
    return float(np.sort(values)[int(share * (len(values) - 0.5))])


def _reach(band: Band, small: np.ndarray, direction: int) -> float:
    """How far the punctuation goes at one end of the band."""
    edge = band.right if direction > 0 else band.left
    drop = band.slope * (edge - band.left)
    inside = (small[:, TOP] > band.top + drop - 0.15 * band.height) & (
        small[:, BOTTOM] < band.bottom + drop + 0.2 * band.height
    )
    visible = (small[:, 2:] - small[:, :2]).max(1) >= 0.07 * band.height
    spans = np.sort(direction * small[inside & visible][:, [LEFT, RIGHT]], axis=1)
    edge *= direction
    for near, far in sorted(spans[spans[:, 1] > edge].tolist())[:5]:
        if near - edge > 0.75 * band.height:
            break
        edge = max(edge, far)
    return direction * edge
