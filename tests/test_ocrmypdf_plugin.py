import re
import subprocess
import sys
from types import SimpleNamespace

import pypdfium2
import pytest
from helpers import PAGE, drawn, needs, needs_program
from PIL import Image

from ocrspell import read

DPI = 200


def ocrmypdf(*arguments):
    needs("ocrmypdf")
    needs_program("tesseract")
    plugin = ["--plugin", "ocrspell.ocrmypdf_plugin", "--output-type", "pdf", "--optimize", "0"]
    command = [sys.executable, "-m", "ocrmypdf", *plugin, *arguments, "scan.pdf", "out.pdf"]
    subprocess.run(command, check=True)
    return pypdfium2.PdfDocument("out.pdf")


def word_boxes(number):
    """As Poppler finds them, in the image's pixels."""
    command = [needs_program("pdftotext"), "-bbox", "-f", str(number), "-l", str(number)]
    listing = subprocess.check_output([*command, "out.pdf", "-"], text=True)
    words = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', listing)
    return [(text, [float(n) * DPI / 72 for n in box]) for *box, text in words]


def test_the_text_lies_on_the_words_of_level_turned_and_skewed_pages():
    level = drawn(PAGE.replace("morning", "mornlng"), 40, 100)
    images = [
        level.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
        for angle in (0, 90, 180, 6, -84)
    ]
    images[0].save("scan.pdf", resolution=DPI, save_all=True, append_images=images[1:])
    document = ocrmypdf("--jobs", "1")
    assert document[0].get_textpage().get_text_bounded().split() == PAGE.split()
    assert "ocrspell" in document.get_metadata_value("Creator")
    for number, image in enumerate(images, 1):
        laid = word_boxes(number)
        printed = [word for line in read(image).pages[0].lines for word in line.words]
        assert len(laid) == len(printed)
        for word in printed:
            assert (word.text, pytest.approx(word.box, abs=16)) in laid


def test_a_page_over_our_limit_of_pixels_is_read_all_the_same(monkeypatch, tmp_path):
    needs("ocrmypdf")
    from ocrspell import ocrmypdf_plugin

    for module in ("ocrspell.imaging.sources", "ocrspell.ocrmypdf_plugin"):
        monkeypatch.setattr(f"{module}.MAX_PIXELS", 1000)
    drawn(PAGE).save("page.png")
    paths = (tmp_path / name for name in ("page.png", "page.hocr", "page.txt"))
    ocrmypdf_plugin.OcrspellEngine.generate_hocr(*paths, SimpleNamespace(languages=["eng"]))
    assert (tmp_path / "page.txt").read_text() == PAGE + "\n"


def test_another_engine_may_be_chosen():
    drawn(PAGE).save("scan.pdf", resolution=DPI)
    assert not ocrmypdf("--ocr-engine", "none")[0].get_textpage().get_text_bounded().strip()
