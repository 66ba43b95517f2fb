"""Pages whose words are known without reading them, and other people's programs as judges."""

import io
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
from helpers import LINES, encoded, font, needs_program
from lxml import etree
from pikepdf import Dictionary, Name
from PIL import Image, ImageDraw

from ocrspell.document import Box, Page, Word, blocks_of
from ocrspell.searchable.writing import Scan, write_pdf

WORDS = " ".join(LINES).split()
SIZE = (900, 400)


def printed(lines=LINES, angle=0):
    """An image, and the page that reading it without a fault would give."""
    image, rows = Image.new("L", SIZE, 255), []
    for row, line in enumerate(lines):
        x, words = 40, []
        for text in line.split():
            alone = Image.new("L", SIZE, 0)
            ImageDraw.Draw(alone).text((x, 60 + 50 * row), text, 255, font(30))
            image.paste(0, mask=alone)
            words.append(Word(text, text, Box(*alone.rotate(angle, expand=True).getbbox()), 1.0))
            x += font(30).getlength(text + "  ")
        rows.append(words)
    image = image.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    return image, Page(tuple(blocks_of([rows])), *image.size, angle=angle)


def reworded(page, text):
    """The same boxes with these words."""
    texts = iter(text.split())
    lines = [[replace(word, text=next(texts)) for word in line.words] for line in page.lines]
    return replace(page, blocks=tuple(blocks_of([lines])))


def scanned_pdf(image, pages=1):
    """A point for each pixel."""
    data = encoded(image, "PDF", save_all=True, append_images=[image] * (pages - 1))
    return pikepdf.open(io.BytesIO(data))


def saved(pdf, **options):
    data = io.BytesIO()
    pdf.save(data, **options)
    return data.getvalue()


def tagged(pdf):
    """The first page's content becomes a figure."""
    page, root = pdf.pages[0], pdf.make_indirect(Dictionary(Type=Name.StructTreeRoot))
    page.contents_add(b"/Figure <</MCID 0>> BDC ", prepend=True)
    page.contents_add(b" EMC")
    root.K = body = pdf.make_indirect(Dictionary(S=Name.Document, P=root))
    body.K = [pdf.make_indirect(Dictionary(S=Name.Figure, P=body, Pg=page.obj, K=0))]
    page.StructParents, root.ParentTree = 0, Dictionary(Nums=[0, list(body.K)])
    pdf.Root.StructTreeRoot, pdf.Root.MarkInfo = root, Dictionary(Marked=True)
    return pdf


def written(*scans, **options):
    """Write out.pdf from pairs of a file's content and its pages, check it, and give the notes."""
    with open("out.pdf", "wb") as file:
        named = [Scan(data, pages, str(i), **options) for i, (data, pages) in enumerate(scans)]
        notes = write_pdf(named, file.write)
    run("qpdf", "--check", "out.pdf")
    return notes


def searchable(*scans):
    written(*scans)
    return Path("out.pdf")


def run(program, *arguments):
    done = subprocess.run([needs_program(program), *map(str, arguments)], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b""), done
    return done.stdout


def words_in(path, *options):
    return run("pdftotext", *options, path, "-").decode().split()


def misplaced(path, page):
    """The words that pdftotext does not find whole on their print."""
    sheet = etree.fromstring(run("pdftotext", "-bbox", "-cropbox", path, "-")).find(".//{*}page")
    across, down = (
        pixels / points
        for pixels, points in zip((page.width, page.height), shown_size(path), strict=True)
    )
    scales = {"xMin": across, "yMin": down, "xMax": across, "yMax": down}
    found = [(w.text, [float(w.get(key)) * by for key, by in scales.items()]) for w in sheet]
    return [
        word.text
        for line in page.lines
        for word in line.words
        if not any(text == word.text and _overlap(word.box, box) > 0.4 for text, box in found)
    ]


def shown_size(path):
    return pypdfium2.PdfDocument(path)[0].get_size()


def _overlap(a, b):
    """A word of small letters fills only half the height of its line."""
    width, height = (max(0, min(a[i + 2], b[i + 2]) - max(a[i], b[i])) for i in (0, 1))
    both = width * height
    return both / (a.width * a.height + (b[2] - b[0]) * (b[3] - b[1]) - both)


def pixels(source, scale=1):
    pages = pypdfium2.PdfDocument(source)
    return np.array([page.render(scale=scale, rev_byteorder=True).to_pil() for page in pages])
