"""Make up whole pages: documents and banners, each line exactly labelled."""

import random
from dataclasses import replace

import numpy as np
from PIL import Image

from ocrspell.document import Box
from ocrspell.training.detector import blocks, pictures
from ocrspell.training.detector.sheet import SIDE, Pen, Sheet
from ocrspell.training.detector.supplies import Supplies
from ocrspell.training.detector.tables import table
from ocrspell.training.reader import degrade

DOCUMENT = {
    blocks.columns: 30,
    table: 22,
    blocks.headings: 12,
    blocks.listing: 9,
    blocks.form: 10,
    blocks.code: 6,
    blocks.chart: 4,
    blocks.sparse: 9,
    blocks.odd_lines: 8,
}
BANNER = {
    blocks.headings: 72,
    blocks.columns: 10,
    blocks.listing: 5,
    blocks.sparse: 10,
    blocks.odd_lines: 3,
}


def document(supplies: Supplies, rng: random.Random) -> Sheet:
    paper = (
        rng.choice((255, 255, rng.randint(170, 255))) if rng.random() < 0.9 else rng.randint(0, 60)
    )
    sheet = Sheet(Image.new("L", (SIDE, SIDE), paper), rng)
    left, top, right, bottom = (round(4 * 25 ** rng.random()) for _ in range(4))
    for box in _divided(Box(left, top, SIDE - right, SIDE - bottom), rng, 0.72):
        kind, ground = rng.random(), paper
        if kind < 0.12:
            sheet.picture(pictures.picture(supplies.photos, (box.width, box.height), rng), box)
            continue
        if kind < 0.3:
            ground = rng.randint(0, 255) if kind < 0.24 else paper
            sheet.frame(box, ground, rng.choice((None, 255 - paper)), rng.randint(1, 3))
            box = _inset(box, rng.randint(3, 12))
        pen = _pen(supplies, ground, round(9 * 2.5 ** rng.random()), rng)
        rng.choices(list(DOCUMENT), list(DOCUMENT.values()))[0](sheet, box, pen, supplies)
    if paper > 160:
        _spoil(sheet, supplies)
    return sheet


def banner(supplies: Supplies, rng: random.Random) -> Sheet:
    """Advertisements, slides and subtitles: lettering on colour and on pictures."""
    sheet = Sheet(Image.new("L", (SIDE, SIDE), rng.randint(0, 255)), rng)
    sheet.knows_rules = sheet.knows_regions = False
    for box in _divided(Box(0, 0, SIDE, SIDE), rng, 1.0):
        _panel(sheet, box, supplies, rng.random() < 0.8)
    return sheet


def _panel(sheet: Sheet, box: Box, supplies: Supplies, lettered: bool) -> None:
    rng, size = sheet.rng, (box.width, box.height)
    if not lettered:
        return sheet.image.paste(pictures.room(supplies.photos, size, rng), box)
    ground, busy = rng.randint(0, 255), rng.choice((0, 0, 0.15, 0.3, 0.4, 1))
    plain = Image.new("L", size, ground)
    sheet.image.paste(Image.blend(plain, pictures.photo(supplies.photos, size, rng), busy), box)
    pen = _pen(supplies, ground, rng.randint(10, 24), rng, evenly=True)
    if busy == 1 or rng.random() < 0.08:
        light = rng.random() < 0.8 if busy == 1 else pen.light
        pen = replace(pen.sized(1.3), shade=250 * light, light=light, outline=rng.randint(1, 2))
    inner = _inset(box, rng.randint(2, 4 + min(size) // 7))
    rng.choices(list(BANNER), list(BANNER.values()))[0](sheet, inner, pen, supplies)


def _pen(
    supplies: Supplies, ground: int, size: int, rng: random.Random, evenly: bool = False
) -> Pen:
    light = ground < rng.uniform(90, 190)
    room = 255 - ground if light else ground
    contrast = round(room if rng.random() < 0.6 else rng.uniform(min(60, room), room))
    fonts = supplies.fonts.monospaced if rng.random() < 0.12 else supplies.fonts
    tracking = size * rng.choice((0, 0, 0, rng.uniform(-0.05, 0.1)))
    shade = ground + contrast if light else ground - contrast
    return Pen(fonts.choose(rng, evenly or rng.random() < 0.2), size, shade, light, tracking)


def _inset(box: Box, by: int) -> Box:
    return Box(box.left + by, box.top + by, box.right - by, box.bottom - by)


def _divided(box: Box, rng: random.Random, chance: float) -> list[Box]:
    if rng.random() < chance:
        if box.width > 260 and rng.random() < 0.4:
            x, gap = rng.randint(box.left + 110, box.right - 110), rng.randint(9, 20)
            halves = [box._replace(right=x - gap), box._replace(left=x + gap)]
        elif box.height > 110:
            y, gap = rng.randint(box.top + 48, box.bottom - 48), rng.randint(2, 12)
            halves = [box._replace(bottom=y - gap), box._replace(top=y + gap)]
        else:
            return [box]
        return [part for half in halves for part in _divided(half, rng, 0.8 * chance)]
    return [box]


def _spoil(sheet: Sheet, supplies: Supplies) -> None:
    """Show-through, stamps, a scanner's thresholds and dirt, and the edges of the paper."""
    rng = sheet.rng
    values = degrade.to_values(sheet.image)
    if rng.random() < 0.15:
        back = np.roll(degrade.blur(values, 1.2)[:, ::-1], rng.randint(0, 99), 0)
        values = values * (1 - rng.uniform(0.04, 0.17) * (1 - back))
    if rng.random() < 0.12:
        values = values * _stamp(sheet, supplies)
    kind = rng.random()
    if kind < 0.38 and np.median(values) > 0.95:
        grain = degrade.noise(values.shape, rng.choice((1, 2)), rng) * rng.uniform(0.01, 0.07)
        soft = degrade.blur(values, rng.uniform(0.1, 0.6)) + grain
        level = float(np.median(values)) * rng.uniform(0.66, 0.82)
        cut = ((soft - level) * 6 + 0.5).clip(0, 1)
        # Where a panel went all black or all white, its text would be lost but still labelled.
        values = np.where(
            degrade.blur(np.abs(np.diff(cut, axis=1, append=1)), 9) > 0.04, cut, values
        )
    elif kind > 0.88:  # faded
        fading = 0.65 + 0.2 * degrade.noise(values.shape, rng.choice((4, 16, 64)), rng)
        values = 1 - (1 - values) * fading.clip(0.25, 1)
    if rng.random() < 0.3:
        dirt = degrade.noise(values.shape, rng.choice((1, 2, 4)), rng)
        dirt = dirt + 0.5 * degrade.noise(values.shape, 64, rng)
        values = values * (dirt < rng.uniform(2.5, 4.2))
    sheet.image = degrade.to_image(values)
    if rng.random() < 0.15:
        pictures.scribble(sheet.draw, (0, 0, rng.randint(3, 12), SIDE), 0, rng)


def _stamp(sheet: Sheet, supplies: Supplies) -> np.ndarray:
    """It is labelled only where it crosses no line: the lines under it must stay whole."""
    rng, stamp = sheet.rng, Sheet(Image.new("L", (SIDE, SIDE), 255), sheet.rng)
    pen = Pen(supplies.fonts.choose(rng), rng.choice((36, 48, 72)), rng.randint(100, 215), False)
    x, y, turn = rng.randint(60, 300), rng.randint(200, 450), rng.uniform(-40, 40)
    stamp.write(pen, [supplies.texts.word(rng).upper()], x, y, turn=turn)
    for label in stamp.labels:
        frame = label.corners + (label.corners - label.corners.mean(0)) * 0.2
        stamp.draw.polygon(frame.ravel().tolist(), None, pen.shade, rng.randint(0, 4))
        low, high = label.corners.min(0), label.corners.max(0)
        if not any(
            ((o.corners.max(0) > low) & (o.corners.min(0) < high)).all() for o in sheet.labels
        ):
            sheet.labels.append(label)
    return degrade.to_values(stamp.image)
