"""Make training strips: a text, set in a font, framed loosely and degraded."""

import random
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from PIL import Image

from ocrspell.common.arrays import runs
from ocrspell.recognition.framing import HEIGHT, to_strip
from ocrspell.training.reader import degrade, odd_print
from ocrspell.training.reader.fonts import Font, FontSet
from ocrspell.training.reader.texts import TextSource
from ocrspell.training.reader.typeset import Setting, can_set, typeset

PRINT_SIZE = 42
MEDIA = {
    "scan": 24,
    "clean": 15,
    "screen": 15,
    "typewriter": 3,
    "till": 6,
    "fax": 15,
    "banner": 10,
    "photograph": 28,
}
MONOSPACED_SHARES = {"typewriter": 0.8, "till": 0.4, "screen": 0.25, "clean": 0.35, "fax": 0.35}
TECHNICAL_SHARE = 0.55  # of monospaced lines on screens and clean pages
STAMPED_SHARE, LINKED_SHARE, STRUCK_SHARE, DIVIDED_SHARE = 0.025, 0.15, 0.025, 0.01
BLACKLETTER_SHARE, LONG_S_SHARE, LIGATURE_SHARE = 0.2, 0.08, 0.08  # of scans
CLUTTER_SHARE = 0.015
SEGMENT_SHARE, DOT_MATRIX_SHARE, COMB_SHARE = 0.012, 0.022, 0.012
ODD_MEDIA = ("clean", "clean", "scan", "banner", "photograph")


def render_sample(
    texts: TextSource, fonts: FontSet, media: Mapping[str, float], rng: random.Random
) -> tuple[np.ndarray, str]:
    """A strip and what it says."""
    if rng.random() < CLUTTER_SHARE:
        return _finish(degrade.clutter(rng), 1), ""
    if odd := _odd_sample(texts, fonts, rng):
        return odd
    medium = rng.choices(list(media), list(media.values()))[0]
    german = rng.random() < BLACKLETTER_SHARE and texts.has("de")
    long_s = (
        medium == "scan"
        and rng.random() < LONG_S_SHARE
        and "ſ" in texts.alphabet
        and texts.has("fr")
    )
    monospaced = rng.random() < MONOSPACED_SHARES.get(medium, 0.03)
    attempt = 0
    while True:
        attempt += 1
        monospaced &= attempt < 50  # those fonts may lack the letters
        if medium == "scan" and german:
            font, text = fonts.blackletter.choose(rng), texts.prose(rng, "de")
        elif long_s:
            font, text = fonts.old_style.choose(rng), texts.prose(rng, rng.choice(("fr", "", "")))
        elif medium == "scan" and rng.random() < LIGATURE_SHARE:  # ﬁ is much like ſi
            font, lines = fonts.choose(rng), (texts.prose(rng) for _ in range(30))
            text = next((line for line in lines if re.search("f[fil]", line)), "")
        else:
            font = (fonts.monospaced if monospaced else fonts).choose(
                rng,
                evenly=(monospaced and rng.random() < 0.5)
                or medium in ("photograph", "banner", "till"),
            )
            text = _text(texts, medium, monospaced, rng)
        text = text.upper() if font.capitals_only else text
        if long_s or (font.blackletter and "ſ" in texts.alphabet and rng.random() < 0.9):
            text = re.sub(r"s(?=[^\W\d])", "ſ", text)
        if font.monospaced:  # its dashes all look alike, and typists had only the hyphen
            text = text.replace("—", "--").replace("–", "-")
        if not text or not can_set(text, font, fonts):
            continue
        if (strip := _render(text, font, fonts, medium, rng)) is not None:
            return strip, text


def _odd_sample(
    texts: TextSource, fonts: FontSet, rng: random.Random
) -> tuple[np.ndarray, str] | None:
    """Now and then, a display, dot-matrix print or a comb field."""
    kind, setting = rng.random(), None
    if kind < SEGMENT_SHARE:
        text = odd_print.display_reading(rng)
        setting = odd_print.seven_segment(text, PRINT_SIZE, rng)
    elif kind < SEGMENT_SHARE + DOT_MATRIX_SHARE + COMB_SHARE:
        dotted = kind < SEGMENT_SHARE + DOT_MATRIX_SHARE
        font = (
            fonts.gridded.choose(rng)
            if dotted
            else rng.choice((fonts, fonts.monospaced)).choose(rng)
        )
        text = texts.entry(rng).upper() if font.capitals_only else texts.entry(rng)
        if text and font.characters.issuperset(text):
            setting = (odd_print.dot_matrix if dotted else odd_print.comb)(
                text, font, PRINT_SIZE, rng
            )
    if setting is None or not set(text) <= set(texts.alphabet):
        return None
    return printed_strip(setting, PRINT_SIZE, rng.choice(ODD_MEDIA), rng), text


def _text(texts: TextSource, medium: str, monospaced: bool, rng: random.Random) -> str:
    if medium == "photograph" or (medium == "banner" and rng.random() < 0.5):
        return texts.sign(rng)
    if monospaced and medium in ("screen", "clean") and rng.random() < TECHNICAL_SHARE:
        return texts.technical(rng)
    text = texts.line(rng)
    return text.upper() if medium in ("fax", "till") and rng.random() < 0.25 else text


def _render(
    text: str, font: Font, fonts: FontSet, medium: str, rng: random.Random
) -> np.ndarray | None:
    dotted = medium == "till" and rng.random() < 0.65
    size = PRINT_SIZE
    if medium == "screen" or dotted:
        size = rng.choice((12, 14, 16, 20) if dotted else (9, 10, 11, 12, 13, 14, 16, 20))
    setting = typeset(text, font, size, rng, medium == "typewriter", fonts)
    if setting is None or not setting.ink.any():
        return None
    if dotted:
        setting, size = _as_dots(setting, rng), size * 3
    if medium in ("screen", "clean") and "_" not in text and rng.random() < LINKED_SHARE:
        setting = _linked(setting, size, rng)
    if len(text) > 2 and rng.random() < STRUCK_SHARE:
        setting = struck_through(setting, size, rng)
    if " " in text and rng.random() < DIVIDED_SHARE:
        setting = replace(setting, dividers=tuple(_wide_gaps(setting, size // 2)))
    return printed_strip(setting, size, medium, rng)


def printed_strip(setting: Setting, size: int, medium: str, rng: random.Random) -> np.ndarray:
    """A set line, framed loosely and degraded as on that medium."""
    ink = _frame(setting, size, rng, tilted=medium == "photograph")
    if size > 30 and rng.random() < STAMPED_SHARE:
        ink = _stamped(ink, setting, rng)
    return _finish(_degraded(ink, medium, rng), rng.lognormvariate(0, 0.13))


def _degraded(ink: np.ndarray, medium: str, rng: random.Random) -> np.ndarray:
    if medium == "banner":
        return degrade.banner(ink, rng)
    if medium == "fax":
        return degrade.fax(ink, rng)
    if medium == "photograph":
        return degrade.photograph(_bent(ink, rng) if rng.random() < 0.12 else ink, rng)
    if medium == "till":
        return degrade.paper(degrade.thermal(ink, rng), rng)
    if medium == "screen":
        ink = ink ** rng.uniform(0.6, 1.4)
        return degrade.jpeg(ink, rng) if rng.random() < 0.25 else ink
    if medium == "clean":
        return degrade.shrink(ink, rng.uniform(0.3, 1))
    ink = degrade.scan(degrade.distorted(ink, rng) if rng.random() < 0.25 else ink, rng)
    ink = degrade.show_through(ink, rng) if rng.random() < 0.12 else ink
    return degrade.paper(ink, rng) if rng.random() < 0.35 else ink


def _as_dots(setting: Setting, rng: random.Random) -> Setting:
    """Each pixel becomes a pin's dot or a thermal head's square."""
    dot = np.ones((3, 3), np.uint8)
    if rng.random() < 0.5:
        dot[2, :] = 0
        dot[:, 2] = rng.random() < 0.5
    on = setting.ink > setting.ink.max() * rng.uniform(0.28, 0.42)
    return Setting(np.kron(on * np.uint8(255), dot), setting.baseline * 3)


def _linked(setting: Setting, size: int, rng: random.Random) -> Setting:
    """With some words underlined as a browser does it, stopping short of each descender."""
    row, thickness = setting.baseline + round(size * rng.uniform(0.05, 0.14)), 1 + size // 25
    ink = np.pad(setting.ink, ((0, max(row + thickness - len(setting.ink), 0)), (0, 0)))
    blank = np.flatnonzero(np.convolve(ink.any(0), np.ones(max(size // 5, 1)), "same") == 0)
    start, end = sorted(
        rng.choice([edge, rng.choice([edge, *blank])]) for edge in (0, ink.shape[1])
    )
    crossed = (ink[max(row, 0) : row + thickness] > 90).any(0) & (rng.random() < 0.7)
    free = np.convolve(crossed, np.ones(2 * thickness + 1))[thickness:-thickness] == 0
    ink[max(row, 0) : row + thickness, start + np.flatnonzero(free[start:end])] = 255
    return Setting(ink, setting.baseline)


def struck_through(setting: Setting, size: int, rng: random.Random) -> Setting:
    """With a stroke through some of its words, or through all."""
    ink, edges = setting.ink.copy(), [0, *_wide_gaps(setting, size // 5), setting.ink.shape[1]]
    start, end = sorted(rng.sample(edges, 2))
    inked = start + np.flatnonzero(ink[:, start:end].any(0))
    row = max(setting.baseline - round(size * rng.uniform(0.22, 0.38)), 0)
    thickness = max(1, round(size * rng.uniform(0.03, 0.085)))
    ink[row : row + thickness, inked.min(initial=end) : inked.max(initial=0) + 1] = 255
    return replace(setting, ink=ink)


def _wide_gaps(setting: Setting, narrowest: int) -> list[int]:
    """The middle of each."""
    gaps = runs(setting.ink.max(0) == 0).tolist()
    return [(start + end) // 2 for start, end in gaps if end - start > narrowest]


def _frame(setting: Setting, size: int, rng: random.Random, tilted: bool) -> np.ndarray:
    """Add margins, and whatever a careless crop of a real page would bring along."""
    height, width = setting.ink.shape
    top, bottom = 0, height
    if height < 0.42 * size or rng.random() < (0.4 if tilted else 0.6):  # framed as the font's line
        top = min(top, setting.baseline - round(0.7 * size))
        bottom = max(bottom, setting.baseline + round(rng.choice((0, 0.2, 0.2, 0.2)) * size))
        if rng.random() < 0.5:  # a detected line has no room for the accents of capitals
            top = max(top, setting.baseline - round(0.8 * size))
            bottom = min(bottom, setting.baseline + round(0.22 * size))
    spare = (bottom - top) * (1 / rng.triangular(0.62, 1.03, 0.85) - 1)
    above = round(spare * rng.betavariate(2.5, 2.5)) - top
    rows = max(round(bottom - top + spare), 4)
    left, right = (round(size * rng.uniform(0, 0.35)) for _ in range(2))
    dividers = list(setting.dividers)
    if rng.random() < 0.06:  # the rule of a column or a cell
        left, right = left + size // 5, right + size // 5
        ends = (-rng.randint(size // 8 + 1, left + 1), width + rng.randint(size // 10, right))
        dividers += rng.choice((ends[:1], ends[1:], ends))
    if max(width, height) < size and rng.random() < 0.5:  # a lone mark gets a letter's room
        left, right = left + size // 4, right + size // 4
    canvas = np.zeros((rows, left + width + right), np.uint8)
    _add_dividers(canvas, [left + x for x in dividers], size, rng)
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


def _stamped(ink: np.ndarray, setting: Setting, rng: random.Random) -> np.ndarray:
    """Crossed by the large, pale and slanted letters of a stamp or a watermark."""
    height, width = ink.shape
    letters = Image.fromarray(np.tile(np.pad(setting.ink, ((0, 12), (0, 0))), (3, 1)))
    zoom, turn = rng.uniform(0.25, 0.7), rng.uniform(-0.5, 0.5)
    cos, sin = zoom * np.cos(turn), zoom * np.sin(turn)
    matrix = (cos, -sin, -rng.uniform(0, 0.5) * width * zoom, sin, cos, rng.uniform(0, 60))
    mark = letters.transform((width, height), Image.Transform.AFFINE, matrix)
    return 1 - (1 - ink) * (1 - rng.uniform(0.2, 0.65) * degrade.to_values(mark))


def _stamp(canvas: np.ndarray, ink: np.ndarray, x: int, y: int) -> None:
    ink = ink[max(-y, 0) : max(len(canvas) - y, 0)]
    area = canvas[max(y, 0) :][: len(ink), x : x + ink.shape[1]]
    np.maximum(area, ink, out=area)


def _add_dividers(canvas: np.ndarray, columns: list[int], size: int, rng: random.Random) -> None:
    """Vertical rules, which differ from a | in going on beyond the line. Some combs have ticks."""
    thickness, shade = max(1, round(size * rng.uniform(0.02, 0.07))), rng.choice((255, 255, 140))
    top = round(len(canvas) * rng.choice((0, 0, 0, 0.6))) if len(columns) > 3 else 0
    for x in columns:
        canvas[top:, max(x, 0) : max(x + thickness, 0)] = shade
    if len(columns) > 3:
        for edge in rng.sample((np.s_[:thickness], np.s_[-thickness:]), rng.randint(0, 2)):
            canvas[edge] = shade


def _add_rules(canvas: np.ndarray, baseline: int, size: int, rng: random.Random) -> None:
    kind = rng.random()
    if kind > 0.14:
        return
    thickness = max(1, round(size * rng.uniform(0.03, 0.07)))
    width = canvas.shape[1]
    start, end = (0, width) if rng.random() < 0.6 else sorted(rng.choices(range(width), k=2))
    columns = np.arange(start, end)
    if kind < 0.1:  # an underline, or a spelling checker's wave
        wave = 0.06 * size * np.sin(columns * 20 / size) if kind < 0.015 else 0 * columns
        rows = baseline + size * rng.uniform(0.04, 0.2) + wave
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
