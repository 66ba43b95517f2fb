"""Mix rendered and real lines into batches of like width."""

import random
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ocrspell.errors import InputError
from ocrspell.recognition.framing import HEIGHT, SIDE_PADDING, STRIDE
from ocrspell.training.reader.fonts import FontSet
from ocrspell.training.reader.render import MEDIA, render_sample
from ocrspell.training.reader.scanned import ScannedLine, varied_strip
from ocrspell.training.reader.scripts import ScriptSource
from ocrspell.training.reader.texts import TextSource

BATCH_COLUMNS = 8192
# Few distinct shapes, because the convolution library compiles for each and keeps only so many.
WIDTHS = sorted({16 * round(2 * 1.15**step) for step in range(36)})
MOST_UNUSABLE = 1500  # samples in a row
OTHER_SCRIPT_SHARE, UPSIDE_DOWN_SHARE = 0.1, 0.015
MIXED_SHARE = 0.2  # of the lines in other scripts, those with a Latin part
Source = Callable[[random.Random], tuple[np.ndarray, str]]
Batch = tuple[np.ndarray, list[str | None], list[str], np.ndarray]


@dataclass(frozen=True)
class LineSet:
    lines: list[ScannedLine]
    share: float  # of all training lines; renderings fill what the sets leave
    caseless: bool = False  # the transcripts are in capitals whatever the print


@dataclass(frozen=True)
class Sample:
    strip: np.ndarray
    text: str | None  # None if only its script is to be learned
    fold: str = ""  # one of the loss's FOLDS
    scripts: np.ndarray | int = 0  # places in SCRIPTS, for the whole strip or for each column


@dataclass(frozen=True)
class Material:
    """Everything that a reader is taught from."""

    line_sets: list[LineSet]
    texts: TextSource | None = None
    fonts: FontSet | None = None
    media: Mapping[str, float] = field(default_factory=MEDIA.copy)
    other_scripts: ScriptSource | None = None
    # Further sources of strips with their texts, and the share of each among all lines.
    sources: Sequence[tuple[Source, float]] = ()

    def sample(self, rng: random.Random) -> Sample:
        kind = rng.random()
        if not self.other_scripts or kind > OTHER_SCRIPT_SHARE + UPSIDE_DOWN_SHARE:
            return self._transcribed(rng)
        if kind > OTHER_SCRIPT_SHARE:
            return Sample(self._transcribed(rng).strip[::-1, ::-1], None)
        strip, script = self.other_scripts.sample(rng)
        scripts = np.full(strip.shape[1], script)
        if rng.random() < MIXED_SHARE:
            latin = self._transcribed(rng).strip[:, SIDE_PADDING:-SIDE_PADDING]
            place = rng.choice((0, len(scripts)))
            strip = np.hstack((strip[:, :place], latin, strip[:, place:]))
            scripts = np.insert(scripts, place, np.zeros(latin.shape[1], int))
        if rng.random() < 0.15:  # the script is needed to tell which way is up
            strip, scripts = strip[::-1, ::-1], scripts[::-1]
        return Sample(strip, None, scripts=scripts)

    def _transcribed(self, rng: random.Random) -> Sample:
        kind = rng.random()
        for source, share in self.sources:
            if (kind := kind - share) < 0:
                return Sample(*source(rng))
        shares = [line_set.share for line_set in self.line_sets]
        if self.texts and self.fonts and rng.random() >= sum(shares):
            return Sample(*render_sample(self.texts, self.fonts, self.media, rng))
        line_set = rng.choices(self.line_sets, shares)[0]
        line = rng.choice(line_set.lines)
        fold = "case" if line_set.caseless else "long s" * ("ſ" not in line.text)
        return Sample(varied_strip(line, rng), line.text, fold)


def batches(material: Material, seed: int) -> Iterator[Batch]:
    """Without end: strips, their texts, their folds, and each frame's script or -1."""
    rng = random.Random(seed)
    waiting: dict[int, list[Sample]] = defaultdict(list)
    while True:
        sample = _usable_sample(material, rng)
        width = WIDTHS[bisect_left(WIDTHS, sample.strip.shape[1])]
        waiting[width].append(sample)
        if len(waiting[width]) * width >= BATCH_COLUMNS:
            group = waiting.pop(width)
            strips = np.zeros((len(group), HEIGHT, width), np.uint8)
            scripts = np.full((len(group), width), -1)
            for row, own, member in zip(strips, scripts, group, strict=True):
                row[:, : member.strip.shape[1]] = member.strip
                own[: member.strip.shape[1]] = member.scripts
            texts, folds = [s.text for s in group], [s.fold for s in group]
            yield strips, texts, folds, scripts[:, ::STRIDE].copy()


def _usable_sample(material: Material, rng: random.Random) -> Sample:
    for _ in range(MOST_UNUSABLE):
        sample = material.sample(rng)
        # CTC needs a frame for each character and one between twins.
        if 1.3 * STRIDE * len(sample.text or "") < sample.strip.shape[1] <= WIDTHS[-1]:
            return sample
    raise InputError("no line is wide enough for its transcript; check that they match")
