"""Measure block kinds, tables, Markdown and a PDF's own text. Prints docs/structure.md's figures.

Needs markdown-it-py, and pdftotext from Poppler.
"""

import json
import subprocess
import time
import tracemalloc
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from statistics import fmean

from common import heading, images_in, row, run_parts
from structure_tests import passes

from ocrspell import Document, read
from ocrspell.formats.writers import write_pages
from ocrspell.imaging.sources import pages_of
from ocrspell.pdftext.page import pdf_text

PAGE_COUNTS = (50, 500)
_read = cache(read)


def _seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def tests(data: Path) -> None:
    folder, results = data / "dev" / "structure", defaultdict(list)
    for test in map(json.loads, (folder / "tests.jsonl").read_text("utf-8").splitlines()):
        results[test["category"]].append(passes(test, _read(folder / test["image"]).to_markdown()))
    heading("Tests", "Count", "Passed, %")
    for category, passed in sorted(results.items()):
        row(category, len(passed), f"{100 * fmean(passed):.1f}")


def prose(data: Path) -> None:
    heading("Set", "Words in tables, %")
    for name in ("book-pages", "column-pages"):
        pages = (_read(image).pages[0] for image in images_in(data / "dev" / "images" / name))
        in_table = [
            bool(block.cells) for page in pages for block in page.blocks for _ in block.words
        ]
        row(name, f"{100 * fmean(in_table):.1f}")


def own_text(data: Path) -> None:
    groups = defaultdict(list)
    for path in sorted((data / "dev" / "structure" / "pdf").glob("*.pdf")):
        with pages_of(path, path.name) as pages:
            groups["visible text" if pdf_text(pages, 1) else "scans"].append(path)
    heading("PDFs", "Count", "pdftotext's words found, %", "Seconds", "With force_ocr")
    for name, paths in sorted(groups.items(), reverse=True):
        words = [(_words_by_pdftotext(path), Counter(read(path).text.split())) for path in paths]
        found = sum((a & b).total() for a, b in words) / sum(a.total() for a, _ in words)
        seconds = [
            fmean(_seconds(partial(read, path, force_ocr=forced)) for path in paths)
            for forced in (False, True)
        ]
        row(name, len(paths), f"{100 * found:.1f}", *(f"{each:.3f}" for each in seconds))


def _words_by_pdftotext(path: Path) -> Counter[str]:
    done = subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, check=True)
    return Counter(done.stdout.decode().split())


def markdown(data: Path) -> None:
    images = images_in(data / "dev" / "images" / "column-pages")
    reading = _seconds(lambda: [read(image) for image in images])
    document = Document(tuple(_read(image).pages[0] for image in images))
    print(f"\nWriting Markdown adds {100 * _seconds(document.to_markdown) / reading:.1f}%")
    heading("Pages", "Peak memory of writing them, KB")
    for count in PAGE_COUNTS:
        pages = (replace(document.pages[n % len(images)], number=n + 1) for n in range(count))
        tracemalloc.start()
        sum(map(len, write_pages(pages, "markdown", "")))
        row(count, tracemalloc.get_traced_memory()[1] // 1000)
        tracemalloc.stop()


if __name__ == "__main__":
    run_parts(__doc__, [tests, prose, own_text, markdown])
