"""Draw a sign, a shop front or a poster as seen from straight ahead."""

import random
from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from ocrspell.document import Box
from ocrspell.training.detector import pictures
from ocrspell.training.detector.sheet import Pen, Sheet
from ocrspell.training.detector.supplies import Supplies
from ocrspell.training.reader import degrade
from ocrspell.training.reader.fonts import Font
from ocrspell.training.reader.typeset import Setting, typeset

SIZE = 40  # every line is set at this size and then scaled, so that its glyphs are drawn once
LOWEST, HIGHEST = 7, 54  # pixels, of capitals
WIDEST = 380
LEAST_CONTRAST = 50
Line = tuple[str, Setting, int]  # with the height of its capitals


def sign(supplies: Supplies, rng: random.Random) -> Sheet:
    """Its image has an alpha channel, since the letters may stand on a wall or on glass."""
    height = LOWEST * (HIGHEST / LOWEST) ** rng.random() ** 1.5
    letters, inner = _stacked(_lines(supplies, height, rng), height, rng)
    light = rng.random() < 0.62
    contrast = LEAST_CONTRAST * (250 / LEAST_CONTRAST) ** rng.random() ** 0.75
    dark = (255 - contrast) * rng.random() ** (1.8 if light else 0.7)
    ground, face = (dark, dark + contrast) if light else (dark + contrast, dark)
    panel = _panel(supplies, letters.image.size, ground, contrast, rng)
    _add_ornaments(panel, inner, height, face, supplies, rng)
    _add_letters(panel, letters.image, height, ground, face, rng)
    panel.putalpha(_opacity(panel.size, inner, rng))
    return Sheet(panel, rng, [replace(label, light=light) for label in letters.labels])


def _lines(supplies: Supplies, height: float, rng: random.Random) -> list[Line]:
    count = rng.choice((1, 1, 1, 2, 2, 3) if height > 22 else (1, 1, 2, 2, 3, 4, 6))
    font, bold = _font(supplies, rng), rng.random() < 0.3
    capitals = rng.random() < 0.5
    lines: list[Line] = []
    while len(lines) < count:
        if rng.random() < 0.2:
            font, bold, capitals = _font(supplies, rng), rng.random() < 0.3, rng.random() < 0.5
        text = supplies.texts.sign(rng)
        text = text.upper() if capitals or font.capitals_only else text
        if not (any(map(str.isalnum, text)) and font.characters.issuperset(text)):
            font = _font(supplies, rng)
        elif (setting := typeset(text, font, SIZE, rng, False)) and setting.ink.any():
            ascent = Pen(font, SIZE, 0, False).ascent
            if setting.ink.shape[1] * height / ascent < 1.3 * WIDEST:
                lines.append((text, _emboldened(setting, rng) if bold else setting, ascent))
    return lines


def _font(supplies: Supplies, rng: random.Random) -> Font:
    """Signs are seldom in italics or monospaced."""
    while True:
        font = supplies.fonts.choose(rng, evenly=rng.random() < 0.7)
        if rng.random() < 0.25 or not (font.monospaced or "italic" in font.path.name.lower()):
            return font


def _emboldened(setting: Setting, rng: random.Random) -> Setting:
    """Its strokes spread, unless they are so heavy that its counters would close."""
    if setting.ink.mean() > 70:
        return setting
    spread = Image.fromarray(np.pad(setting.ink, 1)).filter(
        ImageFilter.BoxBlur(rng.uniform(0.7, 1.5))
    )
    return Setting(np.asarray(spread.point(lambda v: min(255, 4 * v))), setting.baseline + 1)


def _stacked(lines: list[Line], height: float, rng: random.Random) -> tuple[Sheet, Box]:
    """The lines' ink with margins around it, and the box that they fill."""
    narrowing = min(rng.lognormvariate(-0.17, 0.25), 1.3)
    justified, gap = rng.random() < 0.2, 0.13 + 0.9 * rng.random() ** 2
    scaled: list[Line] = []
    for text, setting, ascent in lines:
        own = height * (rng.uniform(0.4, 1.3) if scaled and rng.random() < 0.3 else 1)
        if scaled and justified:
            own = scaled[0][1].ink.shape[1] / setting.ink.shape[1] * ascent / narrowing
        scale = min(max(own, LOWEST, 0.35 * height), 2 * height, HIGHEST) / ascent
        size = np.maximum(np.array(setting.ink.shape[::-1]) * scale * (narrowing, 1), 2)
        ink = Image.fromarray(setting.ink).resize(size.round().astype(int).tolist())
        baseline = round(setting.baseline * scale)
        scaled.append((text, Setting(np.asarray(ink), baseline), round(ascent * scale)))
    baselines, y = [], 0.0
    for _, setting, ascent in scaled:
        baselines.append(y := y + ascent)
        y += max(gap * min(ascent, height), len(setting.ink) - setting.baseline + 0.05 * ascent, 2)
    width, align = max(line[1].ink.shape[1] for line in scaled), rng.choice((0, 0, 0.5, 0.5, 1))
    left, top, right, bottom = (round(2 + height * 0.15 * 18 ** rng.random()) for _ in range(4))
    inner = Box(left, top, left + width, top + round(baselines[-1] + 0.2 * scaled[-1][2]))
    sheet = Sheet(Image.new("L", (inner.right + right, inner.bottom + bottom)), rng)
    for (text, setting, ascent), drop in zip(scaled, baselines, strict=True):
        x, shade = left + (width - setting.ink.shape[1]) * align, rng.choice((255, 255, 255, 170))
        sheet.place(setting, ascent, shade, x, top + drop, text=text)
    return sheet, inner


def _panel(
    supplies: Supplies, size: tuple[int, int], ground: float, contrast: float, rng: random.Random
) -> Image.Image:
    busy = rng.choice((0, 0.05, 0.15, 0.3, 0.5)) * contrast / 255
    picture = degrade.to_values(pictures.photo(supplies.photos, size, rng))
    return degrade.to_image(ground / 255 + busy * (picture - picture.mean()))


def _add_ornaments(
    panel: Image.Image,
    inner: Box,
    height: float,
    face: float,
    supplies: Supplies,
    rng: random.Random,
) -> None:
    """A rim, and emblems or pictures in the margins that are wide enough."""
    draw, (width, depth) = ImageDraw.Draw(panel), panel.size
    if rng.random() < 0.25:
        shade = rng.choice((round(face), rng.randint(0, 255)))
        draw.rectangle((0, 0, width - 1, depth - 1), None, shade, 1 + round(height / 25))
    gap = round(height * rng.uniform(0.15, 0.5))
    margins = (
        inner._replace(left=1, right=inner.left - gap),
        inner._replace(left=inner.right + gap, right=width - 1),
        inner._replace(top=1, bottom=inner.top - gap),
        inner._replace(top=inner.bottom + gap, bottom=depth - 1),
    )
    for box in margins:
        if min(box.width, box.height) > 0.6 * height and (kind := rng.random()) < 0.4:
            if kind < 0.15:
                pictures.scribble(draw, box, round(face), rng)
            else:
                emblem = pictures.cut_out(supplies.photos, (box.width, box.height), rng)
                filling = round(face) if kind < 0.28 else emblem.getchannel("L")
                panel.paste(filling, box, emblem.getchannel("A"))


def _add_letters(
    panel: Image.Image,
    ink: Image.Image,
    height: float,
    ground: float,
    face: float,
    rng: random.Random,
) -> None:
    """Flat, glowing, outlined, or standing out from the panel."""
    effect, opposite = rng.random(), 0 if face > ground else 255
    if effect < 0.15:
        glow = ink.filter(ImageFilter.GaussianBlur(height * rng.uniform(0.05, 0.2)))
        panel.paste(round(rng.uniform((face + ground) / 2, face)), mask=glow)
    elif effect < 0.27:
        rim = ink.filter(ImageFilter.BoxBlur(height * rng.uniform(0.03, 0.09)))
        panel.paste(opposite, mask=rim.point(lambda v: min(255, 5 * v)))
    elif effect < 0.45:
        shade = rng.choice((opposite, round((face + 2 * ground) / 3)))
        across, down = (height * rng.gauss(0, 0.06) for _ in range(2))
        for step in (0.5, 1):
            panel.paste(shade, (round(step * across), round(step * down)), ink)
    if rng.random() < 0.3:  # unevenly lit, or in several colours
        values = degrade.to_values(ink)
        fading = 0.8 + 0.2 * degrade.noise(values.shape, rng.choice((16, 64)), rng)
        ink = degrade.to_image(values * fading.clip(0.5, 1))
    panel.paste(round(face), mask=ink)


def _opacity(size: tuple[int, int], inner: Box, rng: random.Random) -> Image.Image:
    """A board with edges, or a patch that fades into what is around it."""
    level = rng.choice((255, 255, rng.randint(190, 255)))
    if rng.random() < 0.65:
        return Image.new("L", size, level)
    across = np.interp(np.arange(size[0]), (0, inner.left, inner.right, size[0]), (0, 1, 1, 0))
    down = np.interp(np.arange(size[1]), (0, inner.top, inner.bottom, size[1]), (0, 1, 1, 0))
    return degrade.to_image(np.outer(down, across) * level / 255)
