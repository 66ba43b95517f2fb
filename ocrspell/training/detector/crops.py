"""Cut training crops from labelled pages, as a camera might see them, with their target maps."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from PIL import Image, ImageDraw

from ocrspell.layout.detector import CORE_HEIGHT, CORE_INSET, USUAL_HEIGHT
from ocrspell.training.detector import pictures
from ocrspell.training.detector.sheet import Sheet, projected
from ocrspell.training.detector.supplies import Supplies
from ocrspell.training.reader import degrade

CROP, BATCH = 256, 10
FINE = 2  # targets are drawn this much finer than the crop, so that their edges are soft
RULE_WIDTH = 7  # pixels of the crop, so that a rule fills at least one cell of its map
REAL_SHARE = 0.13
DISTANT_SHARE = 0.05  # as a page is seen in the search for very large letters
LEAST_HEIGHT = 2.8  # pixels; smaller print is only texture
POOL, CROPS_PER_PAGE = 600, 36  # drawing a page costs as much as cutting many crops
Kinds = Mapping[Callable[[Supplies, random.Random], Sheet], float]  # of page, with their shares


def batches(
    supplies: Supplies, kinds: Kinds, real: Sequence[Sheet], seed: int
) -> Iterator[tuple[np.ndarray, ...]]:
    """Without end: pixels, and the targets that `detection_loss` takes."""
    rng = random.Random(seed)
    pool: list[Sheet] = []
    while True:
        while len(pool) < BATCH or rng.random() < BATCH / (BATCH + CROPS_PER_PAGE):
            pool.append(rng.choices(list(kinds), list(kinds.values()))[0](supplies, rng))
        del pool[:-POOL]
        chosen = (
            rng.choice(real if real and rng.random() < REAL_SHARE else pool) for _ in range(BATCH)
        )
        crops = [crop(sheet, supplies, rng) for sheet in chosen]
        yield tuple(np.stack(side) for side in zip(*crops, strict=True))


def crop(sheet: Sheet, supplies: Supplies, rng: random.Random) -> tuple[np.ndarray, ...]:
    zoom = 0.5 * 3 ** rng.random()
    zoom = zoom * rng.uniform(0.15, 0.4) if rng.random() < DISTANT_SHARE else zoom
    matrix = _camera(sheet, zoom, rng)
    corners = projected(np.reshape([label.corners for label in sheet.labels], (-1, 4, 2)), matrix)
    inverted = rng.random() < 0.04
    light = np.array([label.light != inverted for label in sheet.labels])
    pixels = _exposed(_seen(sheet.image, matrix, zoom, supplies, rng), rng)
    known = np.repeat(np.array((sheet.knows_rules, sheet.knows_regions), np.float32), 2)
    targets = (*_targets(corners, light), _graphics(sheet, matrix), known)
    return (255 - pixels if inverted else pixels, *targets)


def _graphics(sheet: Sheet, matrix: np.ndarray) -> np.ndarray:
    """At a quarter of the crop's size: horizontal rules, vertical rules, tables and pictures."""
    maps = [Image.new("L", (CROP, CROP)) for _ in range(4)]
    draws = [ImageDraw.Draw(each) for each in maps]
    for ends in projected(np.reshape(sheet.rules, (-1, 2, 2)), matrix):
        across, down = np.abs(ends[1] - ends[0])
        draws[int(down > across)].line(ends.ravel().tolist(), 255, RULE_WIDTH)
    for draw, boxes in zip(draws[2:], (sheet.tables, sheet.pictures), strict=True):
        corners = np.array(boxes).reshape(-1, 4)[:, [0, 1, 2, 1, 2, 3, 0, 3]]
        for area in projected(corners.reshape(-1, 4, 2), matrix):
            draw.polygon(area.ravel().tolist(), 255)
    return np.stack([np.asarray(each.reduce(4)) for each in maps])


def _camera(sheet: Sheet, zoom: float, rng: random.Random) -> np.ndarray:
    """From the page's points to the crop's."""
    turns = (
        0,
        rng.gauss(0, 1.2),
        rng.gauss(0, 10),
        rng.choice((90, 180, 270)),
        rng.uniform(0, 360),
    )
    turn = np.radians(rng.choices(turns, (35, 42, 13, 6, 4))[0])
    cos, sin = zoom * np.cos(turn), zoom * np.sin(turn)
    narrow = rng.lognormvariate(0, 0.12)
    lean = [rng.gauss(0, 3e-4) for _ in range(2)] if rng.random() < 0.15 else [0, 0]
    x, y = (side * rng.uniform(0.1, 0.9) for side in sheet.image.size)
    if sheet.labels and rng.random() < 0.45:  # or sparse pages would teach little
        x, y = (n + rng.uniform(-90, 90) / zoom for n in rng.choice(sheet.labels).corners.mean(0))
    turned = np.array(((cos * narrow, -sin, 0), (sin * narrow, cos, 0), (*lean, 1)))
    return _shift(CROP / 2, CROP / 2) @ turned @ _shift(-x, -y)


def _shift(x: float, y: float) -> np.ndarray:
    return np.array(((1, 0, x), (0, 1, y), (0, 0, 1)))


def _seen(
    image: Image.Image, matrix: np.ndarray, zoom: float, supplies: Supplies, rng: random.Random
) -> Image.Image:
    """The crop, with a desk, a scanner's lid or more paper around the page."""
    if zoom < 0.75:  # or shrinking would drop thin strokes
        small = image.resize([round(1.2 * zoom * n) for n in image.size], Image.Resampling.HAMMING)
        matrix = matrix @ np.diag((image.width / small.width, image.height / small.height, 1))
        image = small
    back = np.linalg.inv(matrix)
    mapping = (back / back[2, 2]).ravel()[:8].tolist()
    kind = Image.Transform.PERSPECTIVE if matrix[2, :2].any() else Image.Transform.AFFINE
    size, around = (CROP, CROP), rng.random()
    fill = image.getpixel((1, 1)) if around < 0.5 else rng.choice((0, rng.randint(0, 255)))
    seen = image.transform(size, kind, mapping, Image.Resampling.BILINEAR, fillcolor=fill)
    if around > 0.9:
        page = Image.new("L", image.size, 255).transform(size, kind, mapping)
        seen = Image.composite(seen, pictures.photo(supplies.photos, size, rng), page)
    return seen


def _exposed(image: Image.Image, rng: random.Random) -> np.ndarray:
    values = degrade.to_values(image)
    if rng.random() < 0.3:
        return np.asarray(image)
    if rng.random() < 0.3:
        values = degrade.blur(values, rng.uniform(0.2, 0.8))
    if rng.random() < 0.35:
        light = np.linspace(rng.uniform(0.4, 1), rng.uniform(0.4, 1), CROP, dtype=np.float32)
        if rng.random() < 0.3:  # a shadow's edge
            light[rng.randrange(CROP) :] *= rng.uniform(0.55, 0.9)
        values = values * (light if rng.random() < 0.5 else light[:, None])
    contrast = 1 - 0.7 * rng.random() ** 2
    values = values ** rng.lognormvariate(0, 0.25) * contrast + rng.random() * (1 - contrast)
    values += (
        degrade.noise(values.shape, rng.choice((1, 1, 2)), rng)
        * 0.05
        * contrast
        * rng.random() ** 2
    )
    return np.asarray(degrade.to_image(degrade.jpeg(values, rng) if rng.random() < 0.2 else values))


def _targets(corners: np.ndarray, light: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cores at half the crop's size; and at a quarter, each line's weight and attributes."""
    shown = ((corners.max(1) > 0) & (corners.min(1) < CROP)).all(1)
    shown &= np.hypot(*(corners[:, 3] - corners[:, 0]).T) > LEAST_HEIGHT
    (a, b, c, d), light = corners[shown].transpose(1, 0, 2), light[shown]
    along, down = (b - a + c - d) / 2, (d - a + c - b) / 2
    width = np.hypot(*along.T).clip(min=0.1)
    height = (np.abs(along[:, 0] * down[:, 1] - along[:, 1] * down[:, 0]) / width).clip(min=1)
    # A narrow letter on its own still needs a core that can be seen.
    half = np.maximum(width / 2 - CORE_INSET * height, np.maximum(0.16 * height, 1.5))
    ends = (half / width)[:, None] * along
    first, last = (a + b + c + d) / 4 - ends, (a + b + c + d) / 4 + ends
    start, end = (d - a) * CORE_HEIGHT / 2, (c - b) * CORE_HEIGHT / 2
    cores = np.stack((first - start, last - end, last + end, first + start), 1)
    spare = (0.25 * height / width)[:, None] * along
    bands = np.stack((a - spare, b + spare, c + spare, d - spare), 1)
    core_map, band_map = (Image.new("L", (FINE * CROP,) * 2) for _ in range(2))
    core_draw, band_draw = ImageDraw.Draw(core_map), ImageDraw.Draw(band_map)
    for number, (core, band) in enumerate(zip(cores[:255], bands, strict=False), 1):
        core_draw.polygon((FINE * core).ravel().tolist(), 255)
        band_draw.polygon((FINE * band).ravel().tolist(), number)
    twice = 2 * np.arctan2(along[:, 1], along[:, 0])
    # Short lines have few pixels, and would otherwise count for next to nothing.
    weight = (4 * height / width).clip(1, 5) * (24 / height).clip(0.4, 1)
    table = np.stack((weight, np.log(height / USUAL_HEIGHT), np.cos(twice), np.sin(twice), light))
    numbers = np.asarray(band_map)[2 * FINE :: 4 * FINE, 2 * FINE :: 4 * FINE]
    attributes = np.pad(table, ((0, 0), (1, 0))).astype(np.float32)[:, numbers]
    return np.asarray(core_map.reduce(2 * FINE)), attributes
