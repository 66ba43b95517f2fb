"""Real lines with their transcripts: NAME.png beside NAME.gt.txt, in a folder or a tar file."""

import random
import tarfile
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from ocrspell.errors import InputError
from ocrspell.imaging.grey import to_grey
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.imaging.sources import open_pages
from ocrspell.recognition.framing import (
    HEIGHT,
    MIN_CONTRAST,
    STRIDE,
    Band,
    cut_band,
    find_band,
    to_strip,
)
from ocrspell.storage.encoding import detect
from ocrspell.storage.signatures import IMAGE_SUFFIXES
from ocrspell.training.reader import degrade

TRUTH_SUFFIX = ".gt.txt"
WORKING_HEIGHT = 48  # rows, at which a line is worn
SAME_CHARACTERS = str.maketrans({"⸗": "-", "¬": "-", "ʼ": "’", "…": "..."})


@dataclass(frozen=True)
class ScannedLine:
    grey: np.ndarray
    band: Band
    text: str


def load_lines(source: Path) -> list[ScannedLine]:
    files = dict(_files(source))
    lines = []
    for name, content in sorted(files.items()):
        truth = files.get(name.rpartition(".")[0] + TRUTH_SUFFIX)
        truth = truth or files.get(name.rsplit(".", 2)[0] + TRUTH_SUFFIX)  # kraken's NAME.bin.png
        if truth is not None and Path(name).suffix.lower() in IMAGE_SUFFIXES:
            grey = to_grey(next(open_pages(content, PageChoice(), name))[1])
            text = unicodedata.normalize("NFC", detect(truth, name).decode(truth))
            text = " ".join(text.translate(SAME_CHARACTERS).split())
            lines.append(ScannedLine(grey, find_band(grey), text))
    return lines


def _files(source: Path) -> Iterator[tuple[str, bytes]]:
    if source.is_dir():
        yield from ((str(path), path.read_bytes()) for path in source.rglob("*") if path.is_file())
        return
    if not tarfile.is_tarfile(source):
        raise InputError(f"{source}: give a folder of lines, or a tar file of one")
    with tarfile.open(source) as archive:
        for member in archive:
            if file := archive.extractfile(member):
                yield member.name, file.read()


def plain_strip(line: ScannedLine) -> np.ndarray:
    return to_strip(cut_band(line.grey, line.band.with_margin()))


def varied_strip(line: ScannedLine, rng: random.Random) -> np.ndarray:
    """The line framed and worn a little differently each time, since there are few of them."""
    grey, band = line.grey, line.band
    if band.height < 0.4 * len(grey) and band.width < 4 * len(grey):  # too short to trust the band
        band = Band(0, 0, band.width, len(grey))
    above, below = (band.height * rng.uniform(0, 0.22) for _ in range(2))
    stretch, wear = rng.lognormvariate(0.04, 0.12), rng.random()
    grey = cut_band(grey, band.grown(above, below), stretch, WORKING_HEIGHT)
    dark, paper = np.percentile(grey[:, ::3], (0.5, 85))
    ink = ((paper - grey) / max(paper - dark, MIN_CONTRAST)).clip(0, 1).astype(np.float32)
    if rng.random() < 0.5:
        ink = degrade.distorted(ink, rng)
    if wear < 0.1:
        ink = degrade.blur(ink, rng.uniform(0.4, 1.2))
    elif wear < 0.3:
        ink = ink * (1 + degrade.noise(ink.shape, rng.choice((2, 4, 16)), rng) * 0.2)
    elif wear < 0.55 and band.height > 24:  # smaller print would not survive it
        ink = degrade.scan(ink, rng) if wear < 0.48 else degrade.shrink(ink, rng.uniform(0.35, 0.6))
    ink = ink.clip(0, 1) ** rng.uniform(0.7, 1.5)
    if rng.random() < 0.1:
        ink = degrade.show_through(ink, rng)
    if rng.random() < 0.3:
        ink = degrade.paper(ink, rng)
    size = max(STRIDE, round(ink.shape[1] * HEIGHT / len(ink))), HEIGHT
    return to_strip(np.asarray(degrade.to_image(1 - ink).resize(size, Image.Resampling.BICUBIC)))
