"""Find skew from the Fourier transform: lines of text are a wave, whose peak shows its angle."""

import numpy as np
from PIL import Image
from scipy import fft, ndimage

from ocrspell.classic.marks import find_marks
from ocrspell.classic.rows import clean_page
from ocrspell.imaging.cleaning import ink_level
from ocrspell.imaging.grey import opaque
from ocrspell.imaging.view import View
from ocrspell.recognition.scan import grey_view

LETTER_HEIGHT = 6  # the page is scaled until its letters are this high
FEWEST_LINES = 2.5  # lower frequencies are the shape of the page


def without_borders(ink: np.ndarray) -> np.ndarray:
    """Without frames, rules and scan edges."""
    marks = find_marks(ink)
    size = marks.letter_height()
    long = (np.maximum(marks.widths, marks.heights) > 12 * size) & (
        (marks.heights > 4 * size) | (marks.heights < size / 2)
    )
    cleared = ink.copy()
    cleared[marks.ys[long[marks.owners]], marks.xs[long[marks.owners]]] = False
    return cleared


def without_colour(image: Image.Image) -> Image.Image:
    """Where most ink is black, coloured marks are underlines and highlights."""
    pixels = np.asarray(opaque(image))
    if pixels.ndim == 2 or (pixels.max(2) < 128).sum() < 0.25 * (pixels.min(2) < 128).sum():
        return image
    return Image.fromarray(pixels.max(2))


def bare_page(image: Image.Image) -> tuple[View, int]:
    """The page with only its text, and the level below which that is ink."""
    view = clean_page(grey_view(without_colour(image)))
    level = ink_level(view.grey)
    ink = view.grey < level
    return view.with_pixels(np.where(ink & ~without_borders(ink), np.uint8(255), view.grey)), level


def image_skew(image: Image.Image) -> float:
    view, level = bare_page(image)
    return fourier_skew(view.grey < level)


def fourier_skew(ink: np.ndarray) -> float:
    """Degrees anticlockwise, up to 45 either way."""
    scale = min(1, LETTER_HEIGHT / find_marks(ink).letter_height())
    size = (max(1, round(scale * ink.shape[1])), max(1, round(scale * ink.shape[0])))
    small = np.asarray(Image.fromarray(ink.astype(np.float32)).resize(size, Image.Resampling.BOX))
    if min(size) < 8 or not small.any():
        return 0.0
    blurred = ndimage.gaussian_filter(small, LETTER_HEIGHT / 4)  # until the letters of a line merge
    side = fft.next_fast_len(2 * max(size))
    spectrum = np.abs(fft.rfft2(blurred - blurred.mean(), (side, side)))
    down, across = np.meshgrid(fft.fftfreq(side), fft.rfftfreq(side), indexing="ij", sparse=True)
    radius = np.hypot(down, across)
    spectrum *= radius * ((radius > FEWEST_LINES / min(size)) & (np.abs(down) >= 0.95 * across))
    row, column = np.unravel_index(spectrum.argmax(), spectrum.shape)
    rough = np.degrees(np.arctan(across[0, column] / (down[row, 0] or 1)))
    ys, xs = np.nonzero(small)
    angles = rough + np.arange(-2, 2.01, 0.04)

    def sharpness(angle: float) -> float:
        rows = xs * np.sin(np.radians(angle)) + ys * np.cos(np.radians(angle))
        low, part = np.divmod(rows - rows.min(), 1)
        profile = np.bincount(low.astype(int), small[ys, xs] * (1 - part), side) + np.bincount(
            low.astype(int) + 1, small[ys, xs] * part, side
        )
        return float((np.diff(ndimage.gaussian_filter1d(profile, 1)) ** 2).sum())

    return round(float(max(angles, key=sharpness)), 2)
