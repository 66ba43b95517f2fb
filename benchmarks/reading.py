"""How well images are read. Prints the tables of docs/engines.md."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from common import heading, images_in, row, run_parts, truth_of
from peer_reading import open_peer
from rapidfuzz.distance import LCSseq

from ocrspell import Document, read
from ocrspell.evaluation import Tally, comparable

# Each set's measure, and its language, which only the peers are told.
SETS = {
    "journal-lines": ("CER", "en"),
    "modern-lines": ("CER", "en"),
    "typewriter-lines": ("CER", "en"),
    "receipt-lines": ("CER, any case", "en"),
    "photo-words": ("words right, any case", "en"),
    "book-pages": ("CER", "en"),
    "magazine-pages": ("CER", "en"),
    "column-pages": ("CER", "en"),
    "office-pages": ("CER", "en"),
    "receipt-pages": ("word F1, any case", "en"),
    "form-pages": ("word F1, any case", "en"),
    "screen-pages": ("word F1, any case", "en"),
    "photo-pages": ("word F1, any case", "en"),
    "modern-pages": ("word F1", "en"),
    "course-pages": ("CER", "en"),
    "french-lines": ("CER", "fr"),
    "german-lines": ("CER", "de"),
    "greek-lines": ("CER", "el"),
    "news-de-pages": ("CER", "de"),
    "news-en-pages": ("CER", "en"),
    "fraktur-lines": ("CER", "de"),
    "long-s-fr-lines": ("CER", "fr"),
    "russian-lines": ("CER", "ru"),
}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", comparable(text))


def _figures(measure: str, guesses: Sequence[str], truths: Sequence[str]) -> tuple[float, float]:
    """The set's own measure, and the word error rate."""
    case = str.upper if "any case" in measure else str
    tally, shared, total, exact = Tally(), 0, 0, 0
    for guess, truth in zip(map(case, guesses), map(case, truths), strict=True):
        tally.add(guess, truth)
        shared += (Counter(_words(guess)) & Counter(_words(truth))).total()
        total += len(_words(guess)) + len(_words(truth))
        exact += "".join(_words(guess)) == "".join(_words(truth))
    others = {"word F1": 200 * shared / total, "words right": 100 * exact / len(truths)}
    return round(others.get(measure.partition(",")[0], tally.figures()["cer"]), 2), tally.figures()[
        "wer"
    ]


def _confidences(document: Document, truth: str) -> list[tuple[float, bool]]:
    seen = [
        (part, word.confidence)
        for page in document.pages
        for line in page.lines
        for word in line.words
        if word.text[-1] != "-"
        for part in _words(word.text)
    ]
    blocks = LCSseq.editops(
        [part for part, _ in seen], _words(truth.replace("-", " "))
    ).as_matching_blocks()
    right = {place for block in blocks for place in range(block.a, block.a + block.size)}
    return [(confidence, place in right) for place, (_, confidence) in enumerate(seen)]


def _images(data: Path, name: str) -> list[Path]:
    return images_in(data / ("classic" if name == "course-pages" else "dev/images") / name)


def _table(data: Path, engine: str) -> None:
    heading("Set", "Measure", "--raw", "Corrected", "WER --raw", "WER corrected")
    judged: list[tuple[float, bool]] = []
    for name, (measure, lang) in SETS.items():
        if engine != "builtin" and lang != "en":
            continue
        images = _images(data, name)
        documents, truths = (
            [read(image, engine=engine) for image in images],
            list(map(truth_of, images)),
        )
        raw, raw_wer = _figures(measure, [document.raw_text for document in documents], truths)
        corrected, wer = _figures(measure, [document.text for document in documents], truths)
        row(name, measure, raw, corrected, raw_wer, wer)
        if name.endswith("lines") and measure == "CER":
            judged += [
                pair
                for document, truth in zip(documents, truths, strict=True)
                for pair in _confidences(document, truth)
            ]
    heading("Word confidence", "Words", "Mean confidence, %", "Right, %")
    table = np.array(judged)
    for low, high in ((0, 0.5), (0.5, 0.8), (0.8, 0.95), (0.95, 1.01)):
        inside = table[(table[:, 0] >= low) & (table[:, 0] < high)]
        row(f"{low} to {min(high, 1)}", len(inside), *(100 * inside.mean(0)).round(1))


def builtin(data: Path) -> None:
    _table(data, "builtin")


def tesseract(data: Path) -> None:
    _table(data, "tesseract")


def rapidocr(data: Path) -> None:
    _table(data, "rapidocr")


def peers(data: Path) -> None:
    """The other engines alone. PP-OCRv6 takes every image for a page."""
    names = ("tesseract", "paddle-tiny", "paddle-small")
    heading("Set", "Measure", *names)
    for name, (measure, lang) in SETS.items():
        images, pages, cells = _images(data, name), name.endswith("pages"), []
        for peer in names if pages else names[:1]:
            guesses = list(map(open_peer(peer, lang, pages), images))
            cells.append(_figures(measure, guesses, list(map(truth_of, images)))[0])
        row(name, measure, *cells)


if __name__ == "__main__":
    run_parts(__doc__, (builtin, tesseract, rapidocr, peers))
