"""Make training strips: a text, set in a font, framed loosely and degraded."""

import random
from collections.abc import Mapping

import numpy as np
from PIL import Image

from ocrspell.recognition.framing import HEIGHT, to_strip
from ocrspell.training.reader import degrade
from ocrspell.training.reader.fonts import Font, FontSet
from ocrspell.training.reader.texts import TextSource
from ocrspell.training.reader.typeset import Setting, typeset

PRINT_SIZE = 42
MEDIA = {"scan": 43, "clean": 10, "screen": 14, "typewriter": 4, "till": 8, "photograph": 30}
MONOSPACED_SHARES = {"typewriter": 0.8, "till": 0.4, "screen": 0.2, "clean": 0.25}
BLACKLETTER_SHARE = 0.06  # of scans
CLUTTER_SHARE = 0.015


def render_sample(
    texts: TextSource, fonts: FontSet, media: Mapping[str, float], rng: random.Random
) -> tuple[np.ndarray, str]:
    """A strip and what it says."""
    if rng.random() < CLUTTER_SHARE:
        return _finish(degrade.clutter(rng), 1), ""
    medium = rng.choices(list(media), list(media.values()))[0]
    german = rng.random() < BLACKLETTER_SHARE and texts.has("de")
    monospaced = rng.random() < MONOSPACED_SHARES.get(medium, 0.03)
    attempt = 0
    while True:
        attempt += 1
        monospaced &= attempt < 50  # those fonts may lack the letters
        if medium == "scan" and german:
            font, text = fonts.blackletter.choose(rng), texts.prose(rng, "de")
        else:
            font = (fonts.monospaced if monospaced else fonts).choose(
                rng, evenly=monospaced or medium in ("photograph", "till")
            )
            text = texts.sign(rng) if medium == "photograph" else texts.line(rng)
        text = text.upper() if font.capitals_only else text
        if not text or not font.characters.issuperset(text):
            continue
        if (ink := _render(text, font, medium, rng)) is not None:
            return _finish(ink, rng.lognormvariate(0, 0.13)), text


def _render(text: str, font: Font, medium: str, rng: random.Random) -> np.ndarray | None:
    dotted = medium == "till" and rng.random() < 0.65
    size = PRINT_SIZE
    if medium == "screen" or dotted:
        size = rng.choice((12, 14, 16, 20) if dotted else (9, 10, 11, 12, 13, 14, 16, 20))
    setting = typeset(text, font, size, rng, worn=medium == "typewriter")
    if setting is None or not setting.ink.any():
        return None
    if dotted:
        setting, size = _as_dots(setting, rng), size * 3
    ink = _frame(setting, size, rng, tilted=medium == "photograph")
    if medium == "photograph":
        return degrade.photograph(_bent(ink, rng) if rng.random() < 0.12 else ink, rng)
    if medium == "till":
        return degrade.paper(degrade.thermal(ink, rng), rng)
    if medium == "screen":
        ink = ink ** rng.uniform(0.6, 1.4)
        return degrade.jpeg(ink, rng) if rng.random() < 0.25 else ink
    if medium == "clean":
        return degrade.shrink(ink, rng.uniform(0.3, 1))
    ink = degrade.scan(ink, rng)
    return degrade.paper(ink, rng) if rng.random() < 0.35 else ink


def _as_dots(setting: Setting, rng: random.Random) -> Setting:
    """Each pixel becomes a pin's dot or a thermal head's square."""
    dot = np.ones((3, 3), np.uint8)
    if rng.random() < 0.5:
        dot[2, :] = 0
        dot[:, 2] = rng.random() < 0.5
    on = setting.ink > setting.ink.max() * rng.uniform(0.28, 0.42)
    return Setting(np.kron(on * np.uint8(255), dot), setting.baseline * 3)


def _frame(setting: Setting, size: int, rng: random.Random, tilted: bool) -> np.ndarray:
    """Add margins, and whatever a careless crop of a real page would bring along."""
    height, width = setting.ink.shape
    top, bottom = 0, height
    if height < 0.42 * size or (not tilted and rng.random() < 0.3):  # framed as the font's line
        top = min(top, setting.baseline - round(0.7 * size))
        bottom = max(bottom, setting.baseline + round(rng.choice((0, 0.2, 0.2)) * size))
    spare = (bottom - top) * (1 / rng.triangular(0.62, 1.03, 0.85) - 1)
    above = round(spare * rng.betavariate(2.5, 2.5)) - top
    rows = max(round(bottom - top + spare), 4)
    left, right = (round(size * rng.uniform(0, 0.35)) for _ in range(2))
    canvas = np.zeros((rows, left + width + right), np.uint8)
    _stamp(canvas, setting.ink, left, above)
    if rng.random() < 0.25:
        for direction in rng.choice(((-1,), (1,), (-1, 1))):
            leading = max(height, 0.9 * size) * rng.uniform(0.97, 1.25)
            neighbour = np.roll(setting.ink[:, ::-1], rng.randrange(width), 1)
            _stamp(canvas, neighbour, left, above + round(direction * leading))
    _add_rules(canvas, above + setting.baseline, size, rng)
    image = Image.fromarray(canvas)
    if size > 30 and rng.random() < (0.65 if tilted else 0.25):
        image = _warp(image, rng, max(spare, 2) / 2 + (0.05 * rows if tilted else 0), tilted)
    return degrade.to_values(image)


def _stamp(canvas: np.ndarray, ink: np.ndarray, x: int, y: int) -> None:
    ink = ink[max(-y, 0) : max(len(canvas) - y, 0)]
    area = canvas[max(y, 0) :][: len(ink), x : x + ink.shape[1]]
    np.maximum(area, ink, out=area)


def _add_rules(canvas: np.ndarray, baseline: int, size: int, rng: random.Random) -> None:
    kind = rng.random()
    if kind > 0.11:
        return
    thickness = max(1, round(size * rng.uniform(0.03, 0.07)))
    width = canvas.shape[1]
    start, end = (0, width) if rng.random() < 0.6 else sorted(rng.choices(range(width), k=2))
    columns = np.arange(start, end)
    if kind < 0.06:  # an underline, or a spelling checker's wave
        wave = 0.06 * size * np.sin(columns * 20 / size) if kind < 0.015 else 0 * columns
        rows = baseline + size * rng.uniform(0.04, 0.2) + wave
    elif kind < 0.078:  # struck through
        rows = np.full(len(columns), baseline - size * rng.uniform(0.22, 0.34))
    else:  # a table's rule
        rows = np.full(len(columns), rng.choice((0, len(canvas) - thickness)))
    for offset in range(thickness):
        canvas[(rows + offset).astype(int).clip(0, len(canvas) - 1), columns] = 255


def _warp(image: Image.Image, rng: random.Random, room: float, tilted: bool) -> Image.Image:
    """Slant and perspective: each corner moves, by no more than the margin has room for."""
    width, height = image.size
    slant = height * rng.gauss(0, 0.07 if tilted else 0.04)
    tilt = rng.uniform(-room, room)
    taper = rng.uniform(-0.1, 0.1) * height if tilted else 0
    reach = abs(slant)
    corners = (
        *(slant - reach, tilt - max(taper, 0)),
        *(-slant - reach, height + tilt + max(taper, 0)),
        *(width - slant + reach, height - tilt + max(-taper, 0)),
        *(width + slant + reach, -tilt - max(-taper, 0)),
    )
    size = (width + round(2 * reach), height)
    return image.transform(size, Image.Transform.QUAD, corners, Image.Resampling.BILINEAR)


def _bent(ink: np.ndarray, rng: random.Random) -> np.ndarray:
    """Lettering on an arc or a slope, as on badges and labels."""
    height, width = ink.shape
    along = np.linspace(-1, 1, width)
    drops = min(height, 0.3 * width) * (
        rng.uniform(-0.6, 0.6) * along**2 + rng.gauss(0, 0.2) * along
    )
    drops = np.rint(drops - drops.min()).astype(int)
    bent = np.zeros((height + drops.max(), width), np.float32)
    bent[np.arange(height)[:, None] + drops, np.arange(width)] = ink
    return bent


def _finish(ink: np.ndarray, stretch: float) -> np.ndarray:
    width = max(4, round(ink.shape[1] * stretch * HEIGHT / ink.shape[0]))
    grey = degrade.to_image(1 - ink).resize((width, HEIGHT), Image.Resampling.BICUBIC)
    return to_strip(np.asarray(grey))
