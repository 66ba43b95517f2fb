"""Cut the line within an outline from a page, straight and at the network's height."""

import numpy as np
from PIL import Image

from ocrspell.layout.outline import Outline
from ocrspell.recognition.framing import HEIGHT, STRIDE

LONGEST = 1000  # in its own heights; nothing that long is a line of text
STEEPEST_SHEARED = 0.07  # radians; up to here shifting columns is as good as turning, and faster


def cut_outline(page: Image.Image, outline: Outline, stretch: float = 1.0) -> np.ndarray:
    """In the page's own mode. Beyond the page, its outermost pixels' usual colour goes on."""
    width = max(STRIDE, round(HEIGHT * min(stretch * outline.length / outline.height, LONGEST)))
    if abs(outline.direction - 1) < STEEPEST_SHEARED and not np.ptp(outline.heights):
        return _sheared(page, outline, width)
    return _warped(page, outline, width)


def _window(page: Image.Image, low: complex, high: complex) -> tuple[Image.Image, complex]:
    """The part between these corners, and where it starts."""
    box = (int(low.real) - 2, int(low.imag) - 2, int(high.real) + 2, int(high.imag) + 2)
    inside = np.clip(box, 0, page.size * 2).tolist()
    window = page.crop(inside)
    if inside != list(box):
        pixels = np.asarray(window)
        whole = Image.new(page.mode, (box[2] - box[0], box[3] - box[1]), "white")
        if pixels.size:
            rim = np.concatenate((pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]))
            whole.paste(
                tuple(np.atleast_1d(np.median(rim, 0)).astype(int).tolist()), (0, 0, *whole.size)
            )
            whole.paste(window, (inside[0] - box[0], inside[1] - box[1]))
        window = whole
    return window, complex(*box[:2])


def _sheared(page: Image.Image, outline: Outline, width: int) -> np.ndarray:
    spine, step = outline.spine, outline.height / HEIGHT
    middles = np.interp(np.linspace(spine[0].real, spine[-1].real, width), spine.real, spine.imag)
    drops = np.rint((middles - middles.min()) / step).astype(int)
    rows = HEIGHT + int(drops.max())
    low = complex(spine[0].real, middles.min() - outline.height / 2)
    high = complex(spine[-1].real, low.imag + rows * step)
    window, origin = _window(page, low, high)
    low, high = low - origin, high - origin
    box = (low.real, low.imag, high.real, high.imag)
    resampling = Image.Resampling.HAMMING if step > 1.2 else Image.Resampling.BICUBIC  # faster
    scaled = np.asarray(window.resize((width, rows), resampling, box))
    edges = [0, *(np.flatnonzero(np.diff(drops)) + 1).tolist(), width]
    return np.hstack(
        [scaled[drops[a] : drops[a] + HEIGHT, a:b] for a, b in zip(edges, edges[1:], strict=False)]
    )


def _warped(page: Image.Image, outline: Outline, width: int) -> np.ndarray:
    along = np.linspace(0, 1, len(outline.spine))
    rims = np.array([outline.points(along, np.array(side)) for side in (0, 1)])
    low, high = (complex(end(rims.real), end(rims.imag)) for end in (np.min, np.max))
    window, origin = _window(page, low, high)
    # A warp does not average, so large print is shrunk before it, and once more after it.
    factor = max(1, int(outline.height / HEIGHT))
    fine = 2 if outline.height / factor > 1.2 * HEIGHT else 1
    (tops, bottoms), xs = (rims - origin) / factor, np.rint(along * width * fine).astype(int)
    mesh = [
        (
            (xs[i], 0, xs[i + 1], HEIGHT * fine),
            np.array((tops[i], bottoms[i], bottoms[i + 1], tops[i + 1])).view(float).tolist(),
        )
        for i in range(len(xs) - 1)
    ]
    size = (width * fine, HEIGHT * fine)
    warped = window.reduce(factor).transform(
        size, Image.Transform.MESH, mesh, Image.Resampling.BICUBIC
    )
    return np.asarray(warped.reduce(fine))
