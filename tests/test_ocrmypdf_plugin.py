import subprocess
import sys

from helpers import PAGE, drawn, needs, needs_program


def test_a_searchable_pdf_through_ocrmypdf():
    needs("ocrmypdf")
    needs_program("tesseract")
    drawn(PAGE.replace("morning", "mornlng"), 40, 100).save("scan.pdf", resolution=200)
    plugin = ["--plugin", "ocrspell.ocrmypdf_plugin", "--output-type", "pdf", "--optimize", "0"]
    subprocess.run([sys.executable, "-m", "ocrmypdf", *plugin, "scan.pdf", "out.pdf"], check=True)
    document = needs("pypdfium2").PdfDocument("out.pdf")
    assert document[0].get_textpage().get_text_bounded().split() == PAGE.split()
    assert "ocrspell" in document.get_metadata_value("Creator")
