"""Mix rendered and real lines into batches of like width."""

import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ocrspell.errors import InputError
from ocrspell.recognition.framing import HEIGHT, STRIDE
from ocrspell.training.reader.fonts import FontSet
from ocrspell.training.reader.render import MEDIA, render_sample
from ocrspell.training.reader.scanned import ScannedLine, varied_strip
from ocrspell.training.reader.texts import TextSource

BATCH_COLUMNS = 8192
WIDEST = 4000
POOL = 1500
WIDTH_STEP = 16  # few distinct shapes, because the convolution library compiles for each


@dataclass(frozen=True)
class LineSet:
    lines: list[ScannedLine]
    share: float  # of all training lines; renderings fill what the sets leave
    caseless: bool = False  # the transcripts are in capitals whatever the print


@dataclass(frozen=True)
class Sample:
    strip: np.ndarray
    text: str
    caseless: bool = False


@dataclass(frozen=True)
class Material:
    """Everything that a reader is taught from."""

    line_sets: list[LineSet]
    texts: TextSource | None = None
    fonts: FontSet | None = None
    media: Mapping[str, float] = field(default_factory=MEDIA.copy)

    def sample(self, rng: random.Random) -> Sample:
        shares = [line_set.share for line_set in self.line_sets]
        if self.texts and self.fonts and rng.random() >= sum(shares):
            return Sample(*render_sample(self.texts, self.fonts, self.media, rng))
        line_set = rng.choices(self.line_sets, shares)[0]
        line = rng.choice(line_set.lines)
        return Sample(varied_strip(line, rng), line.text, line_set.caseless)


def batches(material: Material, seed: int) -> Iterator[tuple[np.ndarray, list[str], list[bool]]]:
    """Without end: strips (batch, HEIGHT, width), their texts, and which are caseless."""
    rng = random.Random(seed)
    while True:
        pool = [material.sample(rng) for _ in range(POOL)]
        # CTC needs a frame for each character and one between twins.
        pool = [s for s in pool if 1.3 * STRIDE * len(s.text) < s.strip.shape[1] < WIDEST]
        if not pool:
            raise InputError("no line is wide enough for its transcript; check that they match")
        groups: list[list[Sample]] = [[]]
        for sample in sorted(pool, key=lambda s: -s.strip.shape[1] * rng.uniform(0.93, 1)):
            if groups[-1] and len(groups[-1]) * groups[-1][0].strip.shape[1] >= BATCH_COLUMNS:
                groups.append([])
            groups[-1].append(sample)
        rng.shuffle(groups)
        for group in groups:
            width = -(-max(s.strip.shape[1] for s in group) // WIDTH_STEP) * WIDTH_STEP
            strips = np.zeros((len(group), HEIGHT, width), np.uint8)
            for row, sample in zip(strips, group, strict=True):
                row[:, : sample.strip.shape[1]] = sample.strip
            yield strips, [s.text for s in group], [s.caseless for s in group]
