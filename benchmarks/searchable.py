"""The size and the peak memory of a searchable PDF, on copies of one page that is read once."""

import multiprocessing
import tempfile
from dataclasses import replace
from pathlib import Path

from common import heading, images_in, row, run_parts
from PIL import Image

from ocrspell.document import Page

COUNTS = (50, 500)


def _peak_megabytes(source: Path, page: Page, count: int, target: Path) -> int:
    from ocrspell.searchable.writing import Scan, write_pdf

    if source.suffix == ".pdf":
        scans = [Scan(source, (replace(page, number=n + 1) for n in range(count)), source.name)]
    else:
        scans = [Scan(source, [page], source.name)] * count
    with target.open("wb") as file:
        write_pdf(scans, file.write)
    # getrusage would count the parent's memory too.
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) // 1024


def memory(data: Path) -> None:
    from ocrspell import read

    with (
        tempfile.TemporaryDirectory() as folder,
        multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh,
    ):
        photo, first, second = (Path(folder, name) for name in ("page.jpg", "1.pdf", "2.pdf"))
        scan = Image.open(images_in(data / "dev" / "images" / "book-pages")[2])
        scan.convert("L").save(photo, dpi=(300, 300))
        page, size = read(photo).pages[0], photo.stat().st_size
        print(f"A JPEG of {size // 1000} KB with {len(page.text.split())} words")
        heading("Pages", "Growth a page, KB", "From images, MB", "Replacing a PDF's layer, MB")
        for count in COUNTS:
            steps = (photo, page, count, first), (first, page, count, second)
            peaks = [fresh.apply(_peak_megabytes, step) for step in steps]
            row(count, f"{(first.stat().st_size / count - size) / 1000:.1f}", *peaks)


if __name__ == "__main__":
    run_parts(__doc__, [memory])
