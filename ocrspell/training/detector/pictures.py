"""Everything on a page that is not text: photographs, halftones, drawings and busy rooms."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageOps

from ocrspell.errors import InputError
from ocrspell.training.reader.degrade import noise, to_image

PHOTO_SIDE, OBJECT_SIDE = 1400, 200
Size = tuple[int, int]


@dataclass(frozen=True)
class Photos:
    views: list[Image.Image]
    objects: list[Image.Image]  # with an alpha channel


def load_photos(folders: Sequence[Path]) -> Photos:
    """JPEG files are views, and PNG files are cut-out objects. They must hold no lettering."""
    views, objects = (
        sorted(path for folder in folders for path in folder.rglob(pattern))
        for pattern in ("*.jpg", "*.png")
    )
    if not (views and objects):
        raise InputError("--photos must hold views as JPEG and cut-out objects as PNG")
    return Photos(
        [ImageOps.autocontrast(_reduced(path, PHOTO_SIDE).convert("L")) for path in views],
        [_reduced(path, OBJECT_SIDE).convert("RGBA").convert("LA") for path in objects],
    )


def _reduced(path: Path, side: int) -> Image.Image:
    image = Image.open(path)
    image.draft("L", (side, side // 2))
    image.thumbnail((side, side))
    return image


def cut_out(photos: Photos, size: Size, rng: random.Random) -> Image.Image:
    """An object, with an alpha channel."""
    image = rng.choice(photos.objects).resize(size, Image.Resampling.BILINEAR)
    return ImageOps.mirror(image) if rng.random() < 0.5 else image


def photo(photos: Photos, size: Size, rng: random.Random) -> Image.Image:
    whole = rng.choice(photos.views)
    scale = min(whole.width / size[0], whole.height / size[1], 6) * rng.uniform(0.55, 0.99)
    x, y = (
        rng.uniform(0, have - scale * need) for have, need in zip(whole.size, size, strict=True)
    )
    box = (x, y, x + scale * size[0], y + scale * size[1])
    part = whole.resize(size, Image.Resampling.BILINEAR, box)
    return ImageOps.invert(part) if rng.random() < 0.15 else part


def picture(photos: Photos, size: Size, rng: random.Random) -> Image.Image:
    """As a printer or a scanner may have left it."""
    image = room(photos, size, rng) if rng.random() < 0.5 else photo(photos, size, rng)
    kind, values = rng.random(), np.asarray(image, np.float32) / 255
    if kind < 0.12:
        return image.convert("1").convert("L")
    if kind < 0.3:
        return to_image((values > _screen(values.shape, rng)).astype(np.float32))
    if kind < 0.45:
        grain = noise(values.shape, rng.choice((1, 2, 4)), rng) * rng.uniform(0, 0.25)
        return to_image((values + grain > rng.uniform(0.3, 0.7)).astype(np.float32))
    if kind < 0.53:  # an engraving
        return image.filter(ImageFilter.FIND_EDGES).point(lambda v: 255 * (v < 24))
    if kind < 0.58:
        return to_image(0.5 + noise(values.shape, rng.choice((1, 2, 4)), rng) * rng.random())
    return image


def _screen(shape: tuple[int, ...], rng: random.Random) -> np.ndarray:
    """The thresholds of a halftone's dots."""
    ys, xs = np.indices(shape, np.float32) * rng.uniform(0.6, 2)
    ys, xs = ((ys + xs) * 0.7, (ys - xs) * 0.7) if rng.random() < 0.7 else (ys, xs)
    return 0.5 + 0.25 * (np.sin(ys) + np.sin(xs))


def room(photos: Photos, size: Size, rng: random.Random) -> Image.Image:
    """Shelves, railings, windows, lamps and crowds: what looks most like text and is not."""
    image = photo(photos, size, rng)
    for _ in range(rng.randint(1, 3 + size[0] * size[1] // 5000)):
        part = (round(8 * 30 ** rng.random()), round(8 * 30 ** rng.random()))
        patch = photo(photos, part, rng) if rng.random() < 0.45 else pattern(part, rng)
        mask = Image.new("L", part, 0)
        outline = ImageDraw.Draw(mask)
        (outline.ellipse if rng.random() < 0.3 else outline.rectangle)((0, 0, *part), 255)
        turn = rng.choice((0, 0, rng.gauss(0, 20)))
        patch, mask = (each.rotate(turn, expand=True) for each in (patch, mask))
        image.paste(patch, (rng.randint(-30, size[0]), rng.randint(-30, size[1])), mask)
    return image


def pattern(size: Size, rng: random.Random) -> Image.Image:
    image = Image.new("L", size, rng.randint(0, 255))
    draw, shade, kind = ImageDraw.Draw(image), rng.randint(0, 255), rng.random()
    across, down, fill = rng.randint(4, 30), rng.randint(6, 60), rng.uniform(0.2, 0.85)
    if kind < 0.55:
        shape, ragged = rng.choice((draw.rectangle, draw.rectangle, draw.ellipse)), kind < 0.25
        for y in range(0, size[1], down):
            for x in range(0, size[0], across):
                shade = rng.randint(0, 255) if ragged else shade
                top = y + ragged * rng.uniform(0, 0.4) * down
                shape((x, top, x + fill * across, y + max(fill, 0.5) * down), shade)
    elif kind < 0.8:
        scribble(draw, (0, 0, *size), shade, rng)
    return image


def scribble(
    draw: ImageDraw.ImageDraw, box: Sequence[float], shade: int, rng: random.Random
) -> None:
    """Lines, rings and boxes, as in a diagram or an icon."""
    for _ in range(rng.randint(1, 9)):
        xs, ys = ([rng.uniform(box[i], box[i + 2]) for _ in range(4)] for i in (0, 1))
        frame, width = (min(xs), min(ys), max(xs), max(ys)), rng.randint(1, 3)
        kind = rng.random()
        if kind < 0.4:
            draw.line(list(zip(xs, ys, strict=True))[: rng.randint(2, 4)], shade, width)
        elif kind < 0.55:
            draw.polygon(list(zip(xs, ys, strict=True)), rng.randint(0, 255))
        else:
            filling = rng.choice((None, rng.randint(0, 255)))
            rng.choice((draw.ellipse, draw.rectangle))(frame, filling, shade, width)
