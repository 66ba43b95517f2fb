"""Draw a part of an old newspaper page: dense columns between rules, in worn type."""

import random
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from PIL import Image

from ocrspell.document import Box
from ocrspell.recognition.framing import MIN_CONTRAST, cut_band
from ocrspell.training.detector import blocks, pictures
from ocrspell.training.detector.sheet import Pen, Sheet
from ocrspell.training.detector.supplies import Supplies, fitting
from ocrspell.training.detector.tables import table
from ocrspell.training.reader import degrade
from ocrspell.training.reader.scanned import ScannedLine
from ocrspell.training.reader.typeset import Setting

SIDE = 720
REAL_SHARE = 0.4  # of the pages, those whose text is real lines


def newspaper(supplies: Supplies, rng: random.Random) -> Sheet:
    sheet = Sheet(Image.new("L", (SIDE, SIDE), 255), rng)
    fonts = rng.choice((supplies.fonts.blackletter, supplies.fonts.old_style, supplies.fonts))
    size = rng.randint(11, 22)
    pen = Pen(fonts.choose(rng), size, 0, False, size * rng.choice((0, -0.03)))
    real = (
        rng.choice(supplies.old_lines) if supplies.old_lines and rng.random() < REAL_SHARE else ()
    )
    margin = rng.randint(4, 30)
    cuts = sorted(rng.sample(range(90, SIDE - 90, 90), rng.choice((0, 0, 1, 2))))
    for top, bottom in pairwise((margin, *cuts, SIDE - margin)):
        if top > margin:  # under the masthead, or over the feuilleton
            _worn_rule(sheet, (margin, top, SIDE - margin, top), rng.choice((1, 2, 4)))
        gap = round(size * rng.uniform(0.3, 0.9))
        box = Box(margin, top + gap, SIDE - margin, bottom - gap)
        if box.height < 200 and rng.random() < 0.6:
            blocks.headings(sheet, box, pen, supplies)
        else:
            _columns(sheet, box, pen, supplies, real)
    sheet.image = degrade.to_image(1 - _worn(1 - degrade.to_values(sheet.image), size, rng))
    return sheet


def _columns(
    sheet: Sheet, box: Box, pen: Pen, supplies: Supplies, real: Sequence[ScannedLine]
) -> None:
    rng = sheet.rng
    count = max(2, round(box.width / (pen.size * rng.uniform(9, 20))))
    ruled = rng.random() < 0.88
    gutter = pen.size * (0.35 + 1.2 * rng.random() ** 2 if ruled else rng.uniform(0.7, 1.3))
    pitch, width = pen.size * rng.uniform(0.95, 1.25), (box.width + gutter) / count
    level = rng.random() < 0.5  # lines that are level across the rule are the hard case
    for i in range(count):
        left = box.left + i * width
        top = box.top + (0 if level else rng.randint(0, pen.size))
        column = Box(round(left), top, round(left + width - gutter), box.bottom)
        _stories(sheet, column, pen, supplies, pitch, real)
        if i and ruled:
            x, lean = left - gutter * rng.uniform(0.3, 0.7), gutter * rng.uniform(-0.15, 0.15)
            thickness = rng.choice((1, 1, 2)) if gutter > 6 else 1
            _worn_rule(sheet, (x - lean, box.top, x + lean, box.bottom), thickness)


def _stories(
    sheet: Sheet, box: Box, pen: Pen, supplies: Supplies, pitch: float, real: Sequence[ScannedLine]
) -> None:
    """Down one column: stories under their headings, with a table or a picture now and then."""
    rng, top = sheet.rng, box.top
    while box.bottom - top > 2 * pen.size:
        story = box._replace(
            top=top, bottom=min(box.bottom, top + round(pitch * rng.randint(4, 45)))
        )
        kind = rng.random()
        if kind < 0.06:
            story = story._replace(bottom=min(story.bottom, top + story.width))
            sheet.picture(
                pictures.picture(supplies.photos, (story.width, story.height), rng), story
            )
        elif kind < 0.18:
            rng.choice((table, blocks.listing, blocks.headings))(sheet, story, pen, supplies)
        elif real:
            _real_lines(sheet, story, real, pen.size, pitch)
        else:
            blocks.prose(sheet, story, pen, supplies, pitch, "j")
        top = story.bottom + round(0.5 * pen.size)
        if box.bottom - top < 4 * pen.size:
            return
        if rng.random() < 0.7:
            inset = box.width * rng.choice((0, 0, 0.3, 0.4))
            _worn_rule(sheet, (box.left + inset, top, box.right - inset, top), 1)
        tracking = pen.size * rng.choice((0, 0, 0.3, 0.5))
        title = replace(pen.sized(rng.uniform(0.9, 1.7)), tracking=tracking)
        words, width = fitting(supplies.words(rng, 0.3), title, box.width, rng.randint(1, 3))
        top += title.ascent + round(0.4 * pen.size)
        sheet.write(title, words, box.left + (box.width - width) / 2, top)
        top += round(title.size * rng.uniform(0.35, 0.7))


def _real_lines(
    sheet: Sheet, box: Box, lines: Sequence[ScannedLine], size: int, pitch: float
) -> None:
    rng, height = sheet.rng, round(0.93 * size)
    for top in np.arange(box.top, box.bottom - height, pitch).tolist():
        indent = size * (rng.random() < 0.12)
        width = round((box.width - indent) * min(1, rng.uniform(0.1, 7)))
        ink = np.hstack([_ink(rng.choice(lines), height) for _ in range(3)])[:, :width]
        if (inked := np.flatnonzero(ink.max(0) > 128)).size > height:
            line = Image.fromarray(ink[:, inked[0] : inked[-1] + 1])
            setting = Setting(np.asarray(line.resize((width, height))), round(0.78 * height))
            sheet.place(setting, setting.baseline, 0, box.left + indent, top + setting.baseline)


def _ink(line: ScannedLine, height: int) -> np.ndarray:
    """Scaled to that height, with a space after it."""
    grey = cut_band(line.grey, line.band, height=height)
    dark, paper = np.percentile(grey, (1, 85))
    ink = ((paper - grey) * 255 / max(paper - dark, MIN_CONTRAST)).clip(0, 255).astype(np.uint8)
    inked = np.flatnonzero(ink.max(0) > 128)
    return np.pad(
        ink[:, inked.min(initial=0) : inked.max(initial=0) + 1], ((0, 0), (0, height // 3))
    )


def _worn_rule(sheet: Sheet, ends: tuple[float, float, float, float], thickness: int) -> None:
    """In lengths of brass that neither quite meet nor take the ink alike. Some are doubled."""
    rng, start, end = sheet.rng, complex(*ends[:2]), complex(*ends[2:])
    along, broken = (end - start) / abs(end - start), rng.choice((0, 0, 0.15, 0.4))
    shifts = (0, 1j * along * (thickness + 1)) if thickness > 1 and rng.random() < 0.3 else (0,)
    stops = sorted([0, 1, *(rng.random() for _ in range(round(abs(end - start) / 25)))])
    for first, last in pairwise(stops):
        last -= (rng.random() < broken) * min(last - first, 12 / abs(end - start))
        points = start + np.array((first, last)) * (end - start) + 1j * along * rng.gauss(0, 0.25)
        for shift in shifts:
            shade = rng.randint(0, round(60 + 300 * broken))
            sheet.draw.line((points + shift).view(float).tolist(), shade, thickness)
    sheet.rules.append(ends)


def _worn(ink: np.ndarray, size: int, rng: random.Random) -> np.ndarray:
    """Too much ink or too little, the other side showing through, and stains."""
    back = np.roll(degrade.blur(ink, 0.8)[:, ::-1], rng.randint(0, 99), 0)
    ink = degrade.blur(ink, rng.uniform(0.2, 0.045 * size))
    ink = ink * (1 + degrade.noise(ink.shape, 64, rng) * rng.uniform(0, 0.16))
    ink = np.maximum(ink, back * rng.choice((0, 0.1, 0.2, 0.3)))
    ink += degrade.noise(ink.shape, rng.choice((1, 1, 2)), rng) * rng.uniform(0.01, 0.07)
    stains = degrade.noise(ink.shape, 64, rng) + 0.5 * degrade.noise(ink.shape, 4, rng)
    ink += (stains - rng.uniform(1.5, 4)).clip(0, 1) * 0.4
    if rng.random() < 0.65:
        return ((ink - rng.uniform(0.2, 0.36)) * rng.uniform(2, 7) + 0.5).clip(0, 1)
    return rng.uniform(0.05, 0.35) + ink * rng.uniform(0.5, 0.9)
