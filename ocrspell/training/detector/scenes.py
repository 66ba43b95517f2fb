"""Make up photographs of streets and shops: signs in perspective among things that are not text."""

import random
from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from ocrspell.document import Box
from ocrspell.training.detector import pictures
from ocrspell.training.detector.sheet import SIDE, Sheet, projected
from ocrspell.training.detector.signs import sign
from ocrspell.training.detector.supplies import Supplies
from ocrspell.training.reader import degrade

SIGNS, PLACES_TRIED = 20, 12
UPENDED_SHARE = 0.05  # signs whose text runs up or down


def scene(supplies: Supplies, rng: random.Random) -> Sheet:
    sheet = Sheet(_background(supplies, rng), rng, knows_rules=False)
    sheet.pictures.append(Box(0, 0, SIDE, SIDE))
    taken = np.zeros((SIDE, SIDE), bool)
    signs = [sign(supplies, rng) for _ in range(SIGNS)]
    for each in sorted(signs, key=lambda each: -each.image.width * each.image.height):
        image, matrix = _in_perspective(each.image, rng)
        covered = np.asarray(image.getchannel("A")) > 0
        for _ in range(PLACES_TRIED if max(image.size) < SIDE else 0):
            x, y = (rng.randrange(SIDE - side) for side in image.size)
            if not ((area := taken[y : y + image.height, x : x + image.width]) & covered).any():
                area |= covered
                sheet.image.paste(image.getchannel("L"), (x, y), image.getchannel("A"))
                sheet.labels += [
                    replace(label, corners=projected(label.corners, matrix) + (x, y))
                    for label in each.labels
                ]
                break
    sheet.image = _photographed(sheet.image, supplies, rng)
    return sheet


def close_up(supplies: Supplies, rng: random.Random) -> Sheet:
    """A photograph of one sign."""
    flat = sign(supplies, rng)
    seen, matrix = _in_perspective(flat.image, rng)
    image = pictures.photo(supplies.photos, seen.size, rng)
    image.paste(seen.getchannel("L"), mask=seen.getchannel("A"))
    labels = [replace(label, corners=projected(label.corners, matrix)) for label in flat.labels]
    return Sheet(_photographed(image, supplies, rng), rng, labels)


def _in_perspective(image: Image.Image, rng: random.Random) -> tuple[Image.Image, np.ndarray]:
    """As on a wall that runs away from the camera, and the homography that takes it there."""
    (width, height), steep = image.size, rng.choice((0.03, 0.12, 0.3))
    tilt, taper = np.clip(rng.gauss(0, steep), -0.55, 0.55), rng.uniform(-1, 1) * steep
    wall = np.array(((1, rng.gauss(0, 0.06), 0), (tilt, 1, 0), (1.3 * taper / width, 0, 1)))
    roll = rng.gauss(0, 0.05) + (rng.random() < UPENDED_SHARE) * rng.choice((-1, 1)) * np.pi / 2
    cos, sin = np.cos(roll), np.sin(roll)
    centred = np.array(((1, 0, -width / 2), (0, 1, -height / 2), (0, 0, 1)))
    matrix = np.array(((cos, -sin, 0), (sin, cos, 0), (0, 0, 1))) @ wall @ centred
    corners = projected(np.array(((0, 0), (width, 0), (width, height), (0, height))), matrix)
    matrix[:2] -= np.outer(corners.min(0), matrix[2])
    back = np.linalg.inv(matrix)
    size = np.ceil(np.ptp(corners, axis=0)).astype(int).tolist()
    mapping = (back / back[2, 2]).ravel()[:8].tolist()
    seen = image.transform(size, Image.Transform.PERSPECTIVE, mapping, Image.Resampling.BILINEAR)
    return seen, matrix


def _background(supplies: Supplies, rng: random.Random) -> Image.Image:
    image = pictures.room(supplies.photos, (SIDE, SIDE), rng)
    draw = ImageDraw.Draw(image)
    for _ in range(rng.randint(5, 30)):
        size = (round(14 * 16 ** rng.random()), round(14 * 16 ** rng.random()))
        kind, place = rng.random(), (rng.randint(-40, SIDE), rng.randint(-40, SIDE))
        if kind < 0.15:  # a wall, a floor or a ceiling
            draw.regular_polygon((*place, max(size)), 4, rng.gauss(0, 12), rng.randint(0, 255))
            continue
        if kind < 0.35:
            thing = _in_perspective(pictures.pattern(size, rng).convert("LA"), rng)[0]
        else:
            height = round(size[0] * rng.lognormvariate(0.2, 0.3))
            thing = pictures.cut_out(supplies.photos, (size[0], height), rng)
        image.paste(thing.getchannel("L"), place, thing.getchannel("A"))
    for _ in range(rng.randint(0, 8)):
        _add_lamps_or_rails(draw, rng)
    return image


def _add_lamps_or_rails(draw: ImageDraw.ImageDraw, rng: random.Random) -> None:
    """A row that recedes."""
    place = complex(rng.uniform(0, SIDE), rng.uniform(0, SIDE))
    step = 6 * 10 ** rng.random() * np.exp(1j * rng.gauss(0, 0.7))
    radius, flatness = abs(step) * rng.uniform(0.05, 0.3), rng.uniform(0.3, 1)
    rail = rng.choice((0, 0, 1j, np.exp(1j * rng.gauss(0, 0.5)))) * 15 * 20 ** rng.random()
    shade, receding = rng.choice((255, 255, rng.randint(0, 255))), rng.uniform(0.85, 1)
    for _ in range(rng.randint(1, 12)):
        x, y = place.real, place.imag
        if rail:
            draw.line((x, y, x + rail.real, y + rail.imag), shade, max(1, round(radius / 2)))
        else:
            draw.ellipse((x, y, x + 2 * radius, y + 2 * radius * flatness), shade)
        place, step, radius = place + step, step * receding, radius * receding


def _photographed(image: Image.Image, supplies: Supplies, rng: random.Random) -> Image.Image:
    """With reflections in glass, uneven light, and a camera that moves or is out of focus."""
    if rng.random() < 0.3:
        reflection = pictures.room(supplies.photos, image.size, rng)
        image = Image.blend(image, reflection, rng.uniform(0.04, 0.16))
    values = degrade.to_values(image.filter(ImageFilter.GaussianBlur(rng.uniform(0.3, 1.15))))
    light = rng.uniform(0.65, 1) + 0.2 * degrade.noise(values.shape, 256, rng)
    values = values * light.clip(0.4, 1.1)
    return degrade.to_image(degrade.shaken(values, rng, 0.7) if rng.random() < 0.35 else values)
