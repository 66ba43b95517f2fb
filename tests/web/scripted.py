"""A scan with a reading that is written down, so that no test depends on a model's doubts."""

from helpers import encoded, font
from PIL import Image, ImageChops, ImageDraw, ImageStat

from ocrspell.document import Box, Page, Word, blocks_of

SIZE = (900, 400)
UNREAD = Box(40, 260, 600, 360)
# "read>corrected|alternative" is a change, and "word?" a doubt.
SCRIPT = [
    ["In tbe>the|tie end we lest? the", "harbour of Nereès? at noon"],
    ["The modem>modern ship took 1543? men", "to (Nereès), and <b>the</b> follow ing day"],
    ["NEREÈS lay behind us"],
]
TEXTS = [
    "In the end we lest the\nharbour of Nereès at noon",
    "The modern ship took 1543 men\nto (Nereès), and <b>the</b> follow ing day",
    "NEREÈS lay behind us",
]


def _word(token, draw, x, y):
    raw, _, changed = token.rstrip("?").partition(">") if token[0] != "<" else (token, "", "")
    text, *alternatives = (changed or raw).split("|")
    draw.text((x, y), raw, 0, font(30))
    box = Box(*map(int, draw.textbbox((x, y), raw, font(30))))
    return Word(text, raw, box, 0.5 if token.endswith("?") else 1.0, tuple(alternatives))


def scripted_page(number, lines):
    image, rows = Image.new("L", SIZE, 255), []
    for row, line in enumerate(lines):
        rows.append([])
        for token in line.split():
            x = rows[-1][-1].box.right + 18 if rows[-1] else 40
            rows[-1].append(_word(token, ImageDraw.Draw(image), x, 60 + 70 * row))
    unread = (UNREAD,) * (number == 2)
    return image, Page(tuple(blocks_of([rows])), *SIZE, number, unread=unread)


IMAGES, PAGES = zip(*(scripted_page(n, lines) for n, lines in enumerate(SCRIPT, 1)), strict=True)
SCAN = encoded(IMAGES[0], "TIFF", save_all=True, append_images=IMAGES[1:], compression="tiff_lzw")


def scripted_reading(image):
    """The page whose image this is, at any size."""
    grey = image.convert("L").resize(SIZE)
    errors = [ImageStat.Stat(ImageChops.difference(grey, own)).sum for own in IMAGES]
    return PAGES[errors.index(min(errors))]
