"""Draw what was found on top of the image."""

import numpy as np
from PIL import Image, ImageDraw

from ocrspell.classic.contours import outlines
from ocrspell.classic.glyphlines import glyph_lines
from ocrspell.classic.rows import clean_page
from ocrspell.classic.statistics import LineStatistics
from ocrspell.imaging.grey import opaque
from ocrspell.recognition.scan import grey_view

LINE, WORD, CUT, OUTER, INNER = "#0050c8", "#00803c", "#e07800", "#e00000", "#00a0e0"
LEAST_SIDE = 1400  # a smaller image is enlarged, to leave room for the numbers


def overlay(
    image: Image.Image, lines: list[LineStatistics], cut: str | None, contours: bool
) -> Image.Image:
    zoom = max(1, min(LEAST_SIDE // max(image.size), 6))
    picture = (
        opaque(image)
        .convert("RGB")
        .resize((zoom * image.width, zoom * image.height), Image.Resampling.BICUBIC)
    )
    draw, width = ImageDraw.Draw(picture), max(1, max(picture.size) // 900)
    for number, line in enumerate(lines, 1):
        size = int(np.clip(zoom * line.box.height / 4, 10, 40))
        for count, word in enumerate(line.words, 1):
            draw.rectangle([zoom * n for n in word], outline=WORD, width=width)
            _label(
                draw,
                str(count),
                (zoom * word.right, zoom * word.bottom),
                "rm",
                WORD,
                size * 3 // 4 + 2,
            )
        draw.rectangle([zoom * n for n in line.box], outline=LINE, width=width)
        _label(
            draw,
            str(number),
            (zoom * line.box.left, max(zoom * line.box.top, size // 2)),
            "lm",
            LINE,
            size,
        )
    for glyphs in glyph_lines(image, cut)[0] if cut else ():
        for a, b in zip(glyphs, glyphs[1:], strict=False):
            x, top, bottom = (
                (a.box.right + b.box.left) / 2,
                min(a.box.top, b.box.top),
                max(a.box.bottom, b.box.bottom),
            )
            draw.line([zoom * n for n in (x, top, x, bottom)], CUT, width)
    if contours:
        view = clean_page(grey_view(image))
        for outline, outer in outlines(view.grey, least_area=0):
            points = outline * zoom * view.to_original[0, 0]
            draw.line(
                list(zip(points.real, points.imag, strict=True)),
                OUTER if outer else INNER,
                width + 1,
            )
    return picture


def _label(
    draw: ImageDraw.ImageDraw,
    text: str,
    place: tuple[int, int],
    anchor: str,
    colour: str,
    size: int,
) -> None:
    draw.text(
        place, text, colour, anchor=anchor, font_size=size, stroke_width=2, stroke_fill="white"
    )
