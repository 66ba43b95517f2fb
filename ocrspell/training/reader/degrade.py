"""What presses, scanners, screens and cameras do to ink. Arrays are float32, 1 for full ink."""

import io
import random
from functools import cache

import numpy as np
from PIL import Image, ImageFilter
from scipy import ndimage


@cache
def _noise_sheet(grain: int) -> np.ndarray:
    values = np.random.default_rng(grain).standard_normal((1024 // grain, 4096 // grain))
    image = Image.fromarray(values.astype(np.float32))
    sheet = np.asarray(image.resize((4096, 1024), Image.Resampling.BICUBIC))
    return sheet / sheet.std()


def noise(shape: tuple[int, ...], grain: int, rng: random.Random) -> np.ndarray:
    """Unit noise with blobs of about `grain` pixels. Cutting it from a sheet costs nothing."""
    sheet = _noise_sheet(grain)
    if shape[0] > sheet.shape[0] or shape[1] > sheet.shape[1]:
        sheet = np.tile(sheet, (shape[0] // sheet.shape[0] + 1, shape[1] // sheet.shape[1] + 1))
    y, x = rng.randint(0, sheet.shape[0] - shape[0]), rng.randint(0, sheet.shape[1] - shape[1])
    return sheet[y : y + shape[0], x : x + shape[1]]


def to_image(values: np.ndarray) -> Image.Image:
    return Image.fromarray((values * 255).clip(0, 255).astype(np.uint8))


def to_values(image: Image.Image) -> np.ndarray:
    return np.asarray(image, np.float32) / 255


def blur(ink: np.ndarray, radius: float) -> np.ndarray:
    return to_values(to_image(ink).filter(ImageFilter.BoxBlur(radius)))


def shrink(ink: np.ndarray, scale: float) -> np.ndarray:
    size = max(2, round(ink.shape[1] * scale)), max(2, round(ink.shape[0] * scale))
    return to_values(to_image(ink).resize(size, Image.Resampling.BILINEAR))


def jpeg(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    buffer = io.BytesIO()
    to_image(ink).save(buffer, "JPEG", quality=rng.randint(15, 80))
    return to_values(Image.open(buffer))


def scan(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """Spread or starved ink with rough edges, often cut to black and white."""
    harm = rng.random() ** 1.5
    soft = blur(ink, rng.uniform(0.4, 1.0 + harm))
    peak = max(float(soft.max()), 0.1)
    soft = soft / peak + noise(ink.shape, rng.choice((1, 2, 2, 4)), rng) * (0.02 + 0.11 * harm)
    soft += noise(ink.shape, 32, rng) * 0.09 * harm * (soft > 0.15)
    level = 0.42 + rng.uniform(-0.2, 0.17) * (0.4 + 0.6 * harm)
    if rng.random() < 0.6:
        if rng.random() < 0.35:
            soft = shrink(soft, rng.uniform(0.5, 0.9))
        inked = (soft > level).astype(np.float32)
    else:
        inked = ((soft - level) * rng.uniform(1.5, 4) + 0.5).clip(0, 1)
        inked = shrink(inked, rng.uniform(0.35, 1))
    if rng.random() < 0.15:
        specks = noise(inked.shape, rng.choice((1, 2, 4)), rng) > rng.uniform(2.1, 3.3)
        inked = np.maximum(inked, specks)
    if rng.random() < 0.025:  # a halftone tint behind the text
        period = rng.uniform(0.9, 1.6)
        rows, columns = (np.sin(np.arange(n) * period) for n in inked.shape)
        inked = np.maximum(inked, np.outer(rows, columns) > rng.uniform(0.3, 0.8))
    return inked.astype(np.float32)


def show_through(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """With the mirrored print of the other side of thin paper."""
    back = np.roll(blur(ink, rng.uniform(0.5, 1.5))[:, ::-1], rng.randrange(len(ink)), 0)
    return np.maximum(ink, back * rng.uniform(0.1, 0.4))


def distorted(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """Elastic distortion (Simard et al., 2003) and a slant, which make new letters of old ones."""
    rows, columns = np.indices(ink.shape, np.float32)
    reach = len(ink) * rng.uniform(0, 0.018)
    down, across = (reach * noise(ink.shape, rng.choice((8, 16, 32)), rng) for _ in range(2))
    down += len(ink) * rng.uniform(0, 0.04) * noise((1, ink.shape[1]), 256, rng)  # a curled page
    across += (rows - len(ink) / 2) * rng.gauss(0, 0.05)
    return ndimage.map_coordinates(ink, (rows + down, columns + across), order=1, mode="nearest")


def thermal(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """A till roll: faded patches and dead columns of the print head."""
    ink = ink * (1 - rng.uniform(0, 0.3) * (noise(ink.shape, rng.choice((4, 8, 32)), rng) + 1))
    if rng.random() < 0.5:
        ink = ink * (noise((1, ink.shape[1]), 2, rng) < rng.uniform(1.1, 2.2))
    return blur(ink, rng.uniform(0.2, 1.1))


def paper(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """Less contrast, uneven light, sensor noise and compression."""
    contrast = rng.uniform(0.3, 0.85)
    shade = noise(ink.shape, 64, rng) * rng.uniform(0, 0.07)
    grain = noise(ink.shape, rng.choice((1, 1, 2)), rng) * rng.uniform(0, 0.07)
    result = 0.1 + (ink + shade + grain) * contrast
    return jpeg(result, rng) if rng.random() < 0.35 else result


def fax(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """A worn scan that was stored at about 90 dots to the inch."""
    ink = scan(ink, rng) if rng.random() < 0.85 else ink
    size = rng.uniform(10, 19) / len(ink) * np.array(ink.shape[::-1])
    method = rng.choice((Image.Resampling.BOX, Image.Resampling.LANCZOS, Image.Resampling.BICUBIC))
    ink = to_values(to_image(ink).resize((max(2, round(size[0])), round(size[1])), method))
    return jpeg(ink, rng) if rng.random() < 0.15 else ink ** rng.uniform(0.7, 1.4)


def banner(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """Small, sharp lettering on a gradient or a picture. With an outline, it is a subtitle."""
    outlined = rng.random() < 0.25
    busy = rng.uniform(0.05, 0.3) if outlined else 0.1 * rng.random() ** 3
    ground = rng.uniform(0.1, 0.7 if outlined else 0.35) + busy * (
        noise(ink.shape, rng.choice((16, 32, 64)), rng) + noise(ink.shape, 4, rng) * 0.3
    )
    if outlined:
        ground = ground.clip(0, 1) * (1 - (blur(ink, rng.uniform(1.2, 3.2)) * 6).clip(0, 1))
    slope = np.linspace(0, 1, len(ink), dtype=np.float32)[:, None] * rng.gauss(0, 0.1)
    face = np.full(ink.shape[1], 0.95, np.float32)
    if not outlined and rng.random() < 0.25:  # part of it in another colour
        face[rng.randrange(len(face)) :] = rng.uniform(0.6, 0.8)
        face = face[:: rng.choice((1, -1))]
    scene = (ground + slope) * (1 - ink) + face * ink
    scene = shrink(scene, min(1, 8.5 * 4.5 ** rng.random() ** 1.4 / len(scene)))
    return jpeg(scene, rng) if rng.random() < 0.3 else scene


def shaken(scene: np.ndarray, rng: random.Random, reach: float = 1.0) -> np.ndarray:
    """Smeared by a moving camera."""
    down, across = rng.gauss(0, 0.7 * reach), rng.gauss(0, 1.1 * reach)
    shifts = [(round(step * down), round(step * across)) for step in (-2, -1, 0, 1, 2)]
    return np.mean([np.roll(scene, shift, (0, 1)) for shift in shifts], 0)


def photograph(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """Lettering with outlines and shadows on a busy ground, out of focus and small."""
    if rng.random() < 0.35:  # signs are bolder than books
        ink = (blur(ink, rng.uniform(1, 2.2)) * 3).clip(0, 1)
    ground = 0.25 + noise(ink.shape, rng.choice((4, 16, 32, 64)), rng) * rng.random() ** 2 * 0.12
    effect = rng.random()
    if effect < 0.3:
        halo = (blur(ink, rng.uniform(1, 3)) * rng.uniform(1.5, 5)).clip(0, 1)
        if effect < 0.13:
            halo = np.roll(halo, (rng.randint(-2, 4), rng.randint(-4, 4)), (0, 1))
        ground = ground * (1 - halo) + rng.choice((0, 0, 0.5, 1)) * halo
    face = rng.uniform(0.6, 0.95) + noise(ink.shape, rng.choice((4, 16, 64)), rng) * 0.05
    if 0.13 < effect < 0.17:  # hollow letters
        ground, face = np.maximum(ground, halo), face * rng.uniform(0, 0.4)
    scene = ground * (1 - ink) + face * ink
    if rng.random() < 0.4:
        scene = blur(scene, rng.uniform(0.5, 1.8))
    elif rng.random() < 0.3:
        scene = shaken(scene, rng)
    scene = shrink(scene, min(1, 11 * 4.4 ** rng.random() / scene.shape[0]))
    scene = scene + noise(scene.shape, 1, rng) * rng.uniform(0, 0.04)
    return jpeg(scene, rng) if rng.random() < 0.5 else scene


def clutter(rng: random.Random) -> np.ndarray:
    """No text at all: pieces of pictures, rules and dirt."""
    shape = (40, rng.randint(16, 240))
    field = noise(shape, rng.choice((2, 4, 8, 16, 32)), rng) + noise(shape, 2, rng) * rng.random()
    kind = rng.random()
    if kind < 0.55:
        return (field > rng.uniform(-1, 3)).astype(np.float32)
    if kind < 0.75:
        return 0.5 + field * rng.uniform(0, 0.25)
    rule = np.zeros(shape, np.float32)
    rule[rng.randint(0, 20) :][: rng.randint(2, 30)] = 1
    return scan(rule, rng) if shape[1] > 120 else rule * 0
