"""Images are drawn in the font that Pillow carries, so the tests need no system font."""

import io
import os
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from PIL import Image, ImageDraw, ImageFont

EXAMPLES = Path(__file__).parent.parent / "examples"
STORED = Path(__file__).parent / "stored"
LINES = [
    "The ferry leaves the harbour at seven each morning",
    "and reaches the island a little before noon. In winter",
    "it carries mostly letters, coal and bread, but in summer",
    "the deck is crowded with people and their bicycles.",
]
PAGE = "\n".join(LINES)


def font(size):
    return ImageFont.load_default(size)


def drawn(text, size=28, margin=20, ink=0, paper=255, mode="L", spacing=0.5):
    options = {"font": font(size), "spacing": spacing * size}
    left, top, right, bottom = ImageDraw.Draw(Image.new("L", (1, 1))).textbbox(
        (0, 0), text, **options
    )
    image = Image.new(mode, (int(right - left) + 2 * margin, int(bottom - top) + 2 * margin), paper)
    ImageDraw.Draw(image).text((margin - left, margin - top), text, ink, **options)
    return image


def spaced_out(lines, size=40):
    """With room between the letters, as the classic methods need."""
    image = Image.new("L", (size * max(map(len, lines)), 2 * size * len(lines) + size), 255)
    draw = ImageDraw.Draw(image)
    for row, line in enumerate(lines):
        x = size / 2
        for character in line:
            draw.text((x, size / 2 + 2 * size * row), character, 0, font(size))
            x += font(size).getlength(character) + size * (0.4 if character == " " else 0.12)
    return image


def encoded(image, kind="PNG", **options):
    data = io.BytesIO()
    image.save(data, kind, **options)
    return data.getvalue()


def typeset_pdf(line):
    """A PDF whose one line is real text."""
    import pikepdf

    pdf, data = pikepdf.new(), io.BytesIO()
    page = pdf.add_blank_page(page_size=(400, 100))
    face = {"/Subtype": pikepdf.Name.Type1, "/BaseFont": pikepdf.Name.Helvetica}
    page.Resources = {"/Font": {"/F": {"/Type": pikepdf.Name.Font, **face}}}
    page.Contents = pdf.make_stream(f"BT /F 14 Tf 20 50 Td ({line}) Tj ET".encode())
    pdf.save(data)
    return data.getvalue()


def glyph_folder(folder, characters="abox", sizes=range(20, 28)):
    for character in characters:
        (folder / character).mkdir(parents=True)
        for size in sizes:
            drawn(character, size, margin=1).save(folder / character / f"{size}.png")
    return folder


def needs(module):
    """An extra. CI installs every one, so there a missing one is a failure."""
    return import_module(module) if os.environ.get("CI") else pytest.importorskip(module)


def needs_program(name):
    if not shutil.which(name) and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    return shutil.which(name)


def refused(done, *words, status=1):
    """Whether the command failed with one line that holds these words."""
    assert (done.status, done.data, done.err.count("\n")) == (status, b"", 1), done
    assert "unexpectedly" not in done.err
    return all(word in done.err for word in words)
