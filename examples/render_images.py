"""Render the example images: python examples/render_images.py SERIF.ttf SERIF-BOLD.ttf

The committed ones are set in Liberation Serif (SIL Open Font License).
"""

import sys
import textwrap
from pathlib import Path

from PIL import Image, ImageDraw, ImageFilter, ImageFont

HERE = Path(__file__).parent
HEADING = "The Lighthouse at Gannet Point"
# With three misprints, for the corrector to find.
COLUMNS = (
    "The lighthouse was built in 1884, after two ships were lost on the rocks in a single winter. "
    "Stone for the tower came by boat from a quarry across the bay, and the work could go on only "
    "when the wheather was calm.\n"
    "Three keepers lived in the cottages below it. They took turns to trim the lamp and to "
    "wind the "
    "clockwork that turned the lens.",
    "The light has been automatic since 1962. Its last keeper stayed on the island for the rest of "
    "his life, and kept a careful recorcl of the birds that he saw there.\n"
    "Today the cottages are a museum. Visitors may climb the 117 steps to the gallery on any "
    "morning from April untill the end of October.",
)


def one_line(text: str, font: ImageFont.FreeTypeFont) -> Image.Image:
    image = Image.new("L", (round(font.getlength(text)) + 30, round(1.5 * font.size)), 255)
    ImageDraw.Draw(image).text((15, image.height / 2), text, 0, font, anchor="lm")
    return image


def page(font: ImageFont.FreeTypeFont, bold: ImageFont.FreeTypeFont) -> Image.Image:
    image = Image.new("L", (1240, 700), 244)
    draw = ImageDraw.Draw(image)
    draw.text((620, 85), HEADING, 20, bold, anchor="mm")
    for left, column in zip((70, 660), COLUMNS, strict=True):
        text = "\n\n".join(textwrap.fill(paragraph, 42) for paragraph in column.split("\n"))
        draw.multiline_text((left, 160), text, 20, font, spacing=11)
    return image.rotate(0.8, Image.Resampling.BICUBIC, fillcolor=244).filter(
        ImageFilter.GaussianBlur(0.6)
    )


if __name__ == "__main__":
    regular, heavy = sys.argv[1:]
    one_line("speling", ImageFont.truetype(regular, 56)).save(HERE / "word.png")
    one_line(
        "Printed text goes in, and correct text comes out.", ImageFont.truetype(regular, 36)
    ).save(HERE / "line.png")
    page(ImageFont.truetype(regular, 29), ImageFont.truetype(heavy, 50)).save(
        HERE / "page.png", optimize=True
    )
