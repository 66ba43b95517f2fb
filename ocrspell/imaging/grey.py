"""From any kind of pixel to grey, with dark ink on light paper."""

import numpy as np
from PIL import Image

from ocrspell.imaging.sources import to_bytes

SMALL_IMAGE = 400_000  # pixels; such an image holds one colour of text on one of ground
EDGE, FEWEST_EDGES = 30, 60  # grey levels between neighbours; and about as many as a word has
HALFTONE = 45  # the mean step between neighbouring pixels, in grey levels


def opaque(image: Image.Image) -> Image.Image:
    """As mode L or RGB. What is transparent becomes whichever ground shows the rest."""
    if image.mode in ("I", "F") or image.mode.startswith("I;"):
        return Image.fromarray(to_bytes(np.asarray(image)))
    if image.mode == "LAB":
        return image.getchannel("L")
    if not image.has_transparency_data:
        return (
            image
            if image.mode in ("L", "RGB")
            else image.convert("L" if image.mode == "1" else "RGB")
        )
    image = image.convert("LA" if image.mode == "La" else "RGBA").convert("RGBA")
    alpha = image.getchannel("A")
    if alpha.getextrema()[0] == 255:
        return image.convert("RGB")
    levels = np.array(image.convert("L").histogram(alpha))
    light_ink = levels[:128].sum() < 0.005 * levels.sum() and np.asarray(alpha).mean() < 128
    ground = Image.new("RGB", image.size, "black" if light_ink else "white")
    ground.paste(image, mask=alpha)
    return ground


def to_grey(image: Image.Image) -> np.ndarray:
    image = opaque(image)
    if image.mode == "L":
        return np.asarray(image)
    # Equal weights, since brightness alone would all but lose yellow on white.
    weights, offset = np.full(3, 1 / 3), 0.0
    if image.width * image.height <= SMALL_IMAGE:
        weights, offset = most_contrast(np.asarray(image).reshape(-1, 3))
    return np.asarray(image.convert("L", (*weights.tolist(), offset)))


def grey_quantiles(grey: np.ndarray, shares: tuple[float, ...]) -> list[int]:
    """From the histogram of bytes, which is many times faster than `np.quantile`."""
    counts = np.bincount(grey.ravel()).cumsum()
    levels: list[int] = counts.searchsorted([share * grey.size for share in shares]).tolist()
    return levels


def most_contrast(colours: np.ndarray) -> tuple[np.ndarray, float]:
    """The mix of red, green and blue that varies most, scaled to stay within a byte."""
    sample = colours[:: len(colours) // 20_000 + 1].astype(float)
    centred = sample - sample.mean(0)
    spread, axes = np.linalg.eigh(centred.T @ centred)
    weights = axes[:, -1] if spread[-1] > len(sample) else np.ones(3)
    weights = weights / np.abs(weights).sum() * (1 if weights.sum() >= 0 else -1)
    return weights, -255 * float(weights.clip(max=0).sum())


def hidden_channel(colour: Image.Image, grey: Image.Image) -> Image.Image | None:
    """The channel with most edges that the grey lacks, as those of blue letters on red; if any."""
    step = max(1, round((grey.width * grey.height / SMALL_IMAGE) ** 0.5))
    small = grey.resize([max(1, side // step) for side in grey.size], Image.Resampling.NEAREST)
    planes = np.dstack(
        (np.asarray(small), np.asarray(colour.resize(small.size, Image.Resampling.NEAREST)))
    )[::2]
    edges = np.abs(planes[:, 1:].astype(np.int16) - planes[:, :-1])
    counts = [
        np.sum((edges[..., c] > EDGE) & (edges[..., c] > 2.5 * edges[..., 0])) for c in (1, 2, 3)
    ]
    if max(counts) < FEWEST_EDGES:
        return None
    return colour.getchannel(int(np.argmax(counts))).resize(grey.size, Image.Resampling.BOX)


def ink_is_light(grey: np.ndarray) -> bool:
    """In any small piece of a page ink is the minority, so it pulls the mean from the median."""
    step = max(1, int((grey.size / 250_000) ** 0.5))
    sample = grey[::step, ::step]
    rows, columns = (min(n, max(24, max(sample.shape) // 24)) for n in sample.shape)
    down, across = sample.shape[0] // rows, sample.shape[1] // columns
    grid = sample[: down * rows, : across * columns].reshape(down, rows, across, columns)
    tiles = grid.transpose(0, 2, 1, 3).reshape(down * across, rows, columns)
    pixels = tiles.reshape(len(tiles), -1)
    pulls = pixels.mean(1) - np.sort(pixels, kind="stable")[:, pixels.shape[1] // 2]
    # Letters vary both across and down. The edge of a banner or a border varies one way.
    steps = (np.abs(np.diff(tiles.astype(np.int16), axis=axis)).sum((1, 2)) for axis in (1, 2))
    busy = np.minimum(*steps) / pixels.shape[1]
    # Caps keep pictures from outvoting the text, and halftone dots have no vote.
    return bool((pulls.clip(-12, 12) * busy.clip(max=8))[busy < HALFTONE].sum() > 0)


def edge_is_dark(grey: np.ndarray) -> bool:
    """Whether a crop's rim, which is ground, is darker than its middle."""
    rim = np.concatenate((grey[0], grey[-1], grey[:, 0], grey[:, -1]))
    return bool(grey_quantiles(rim, (0.5,))[0] < grey.mean())
