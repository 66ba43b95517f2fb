"""Read with a model of one typeface: cut the glyphs, name each, and find the spaces between."""

from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy import ndimage

from ocrspell.classic import cnn, contours
from ocrspell.classic.glyphlines import MARGIN, Glyph, glyph_lines
from ocrspell.classic.glyphsets import centred
from ocrspell.document import union
from ocrspell.layout.paragraphs import paragraph_starts
from ocrspell.recognition.engines import Reading, RecognizedWord
from ocrspell.storage.modelfile import ModelFile, part

KIND = "glyphs"
SIDE = 16
PLACE_WEIGHT = 0.7  # of a glyph's size and height on the line, against its shape
USUAL_SPACE = 0.55  # in glyph heights, where no page has shown it
CONTOUR_CONFIDENCE = 0.8  # a vote of two gives no finer measure


def pixel_shapes(images: Sequence[np.ndarray]) -> np.ndarray:
    """Small, blurred and of unit length, so that weight and resolution matter little."""
    ink = 1 - np.array([centred(_tight(image), SIDE) for image in images], np.float32) / 255
    flat = ndimage.gaussian_filter(np.pad(ink, ((0, 0), (1, 1), (1, 1))), (0, 0.9, 0.9)).reshape(
        len(ink), -1
    )
    return flat / np.linalg.norm(flat, axis=1, keepdims=True).clip(min=1e-6)


def _tight(grey: np.ndarray) -> np.ndarray:
    rows, columns = (np.flatnonzero((grey < 128).any(axis)) for axis in (1, 0))
    return grey[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if len(rows) else grey


def glyph_height(lines: Sequence[Sequence[Glyph]]) -> float:
    """The unit of all sizes on a page: that of its short letters, in most texts."""
    return float(
        np.percentile([glyph.place[3] - glyph.place[1] for line in lines for glyph in line], 35)
    )


def standing(line: Sequence[Glyph], unit: float, baseline: float | None = None) -> np.ndarray:
    """Each glyph's top and bottom from the baseline, and its width."""
    left, top, right, bottom = np.array([glyph.place for glyph in line]).T
    baseline = float(np.median(bottom)) if baseline is None else baseline
    return np.stack((top - baseline, bottom - baseline, right - left), 1) / unit


def gaps(line: Sequence[Glyph]) -> np.ndarray:
    return np.array([b.place[0] - a.place[2] for a, b in zip(line, line[1:], strict=False)])


def contour_shapes(glyphs: Sequence[Glyph], unit: float) -> np.ndarray:
    return np.array(
        [
            contours.describe(
                np.pad(g.grey[MARGIN:-MARGIN], 1, constant_values=255), unit / g.scale
            )
            for g in glyphs
        ]
    )


class GlyphEngine:
    def __init__(self, file: ModelFile) -> None:
        self.method, self.cut, self.classes = (
            file.settings[key] for key in ("method", "cut", "classes")
        )
        self.arrays = file.arrays

    def read(self, image: Image.Image, layout: str) -> Reading:
        lines, angle = glyph_lines(image, self.cut, layout)
        if not lines:
            return Reading([])
        unit = glyph_height(lines)
        paragraphs: list[list[list[RecognizedWord]]] = []
        lefts, rights, baselines = np.array(
            [
                (line[0].place[0], line[-1].place[2], np.median([g.place[3] for g in line]))
                for line in lines
            ]
        ).T
        opening = paragraph_starts(lefts, rights, baselines, np.full(len(lines), 1.5 * unit))
        for line, starts in zip(lines, opening, strict=True):
            paragraphs += [[]] * int(starts)
            paragraphs[-1].append(self._words(line, unit))
        return Reading(paragraphs, angle)

    def _words(self, line: list[Glyph], unit: float) -> list[RecognizedWord]:
        if self.method == "cnn":
            odds = cnn.probabilities(
                part("network", self.arrays), cnn.inputs([glyph.grey for glyph in line])
            )
            labels, confidences = odds.argmax(1), odds.max(1)
        elif self.method == "contours":
            shapes = contour_shapes(line, unit)
            if "standing" not in self.arrays:
                shapes /= shapes[:, :1].max((1, 2), keepdims=True).clip(min=1e-6)
            labels = contours.classify(self.arrays["shapes"], self.arrays["labels"], shapes)
            confidences = np.full(len(line), CONTOUR_CONFIDENCE)
        else:
            labels, confidences, unit = self._by_pixels(line, unit)
        starts = [0, *(1 + np.flatnonzero(self._spaces(gaps(line) / unit, labels))), len(line)]
        return [
            RecognizedWord(
                "".join(self.classes[i] for i in labels[a:b]),
                union(g.box for g in line[a:b]),
                round(float(confidences[a:b].min()), 3),
            )
            for a, b in zip(starts, starts[1:], strict=False)
        ]

    def _by_pixels(self, line: list[Glyph], unit: float) -> tuple[np.ndarray, np.ndarray, float]:
        """By shape first. That gives the line's size and baseline, which then tell o from O."""
        labels = self.arrays["labels"]
        distances = (
            2
            - 2
            * pixel_shapes([glyph.grey for glyph in line])
            @ self.arrays["shapes"].astype(np.float32).T
        )
        if (known := self.arrays.get("standing")) is not None:
            alike, places = known[distances.argmin(1)], np.array([glyph.place for glyph in line])
            unit = float(np.median((places[:, 3] - places[:, 1]) / (alike[:, 1] - alike[:, 0])))
            own = standing(line, unit, float(np.median(places[:, 3] - unit * alike[:, 1])))
            distances += PLACE_WEIGHT * ((own[:, None] - known) ** 2).sum(2)
        best, least = labels[distances.argmin(1)], distances.min(1).clip(min=1e-4)
        rival = np.where(labels == best[:, None], 4, distances).min(1).clip(min=1e-4)
        return best, rival / (rival + least), unit

    def _spaces(self, between: np.ndarray, labels: np.ndarray) -> np.ndarray:
        if "bearings" in self.arrays:
            after, before = self.arrays["bearings"]
            return between - after[labels[:-1]] - before[labels[1:]] > self.arrays["space"][0] / 2
        return (
            between > min(float(np.median(between)) if len(between) else 0, 0.4) + USUAL_SPACE / 2
        )
