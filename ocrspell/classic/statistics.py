"""An image's lines with their ink, boxes and words. Nothing is read, so handwriting works."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from ocrspell.classic.marks import BOTTOM, EIGHT_WAYS, LEFT, RIGHT, TOP, Marks, find_marks
from ocrspell.classic.rows import level_rows
from ocrspell.document import Box, union
from ocrspell.imaging.cleaning import ink_level
from ocrspell.imaging.grey import opaque
from ocrspell.imaging.view import View
from ocrspell.recognition.framing import Band

# The fixed method, with the constants of the course report that it comes from.
FIXED_INK, LINE_DILATION, WORD_DILATION = 205, (30, 190), (80, 40)


@dataclass(frozen=True)
class LineStatistics:
    box: Box
    ink_area: int
    words: list[Box]

    def summary(self) -> dict[str, object]:
        area = self.box.width * self.box.height
        return {
            "box": list(self.box),
            "ink_area": self.ink_area,
            "box_area": area,
            "words": len(self.words),
        }


def fixed_statistics(image: Image.Image, median: bool = False) -> list[LineStatistics]:
    grey = np.asarray(opaque(image).convert("L"))
    ink = (ndimage.median_filter(grey, 3) if median else grey) <= FIXED_INK
    ink = ndimage.binary_dilation(
        ndimage.binary_erosion(ink, EIGHT_WAYS, border_value=1), EIGHT_WAYS
    )
    lines = []
    for box in sorted(_dilated_boxes(ink, LINE_DILATION), key=lambda box: box.top):
        inside = ink[box.top : box.bottom, box.left : box.right]
        shift = (box.left, box.top) * 2
        words = sorted(
            Box(*np.add(word, shift).tolist()) for word in _dilated_boxes(inside, WORD_DILATION)
        )
        lines.append(LineStatistics(box, int(inside.sum()), words))
    return lines


def _dilated_boxes(ink: np.ndarray, size: tuple[int, int]) -> list[Box]:
    return [
        Box(*box)
        for box in find_marks(ndimage.maximum_filter(ink, size, mode="constant")).boxes.tolist()
    ]


def adaptive_statistics(image: Image.Image) -> tuple[float, list[LineStatistics]]:
    """The skew, and the lines in reading order. Every distance is measured on the page itself."""
    view, rows, angle = level_rows(image)
    marks = find_marks(view.grey < ink_level(view.grey))
    if not rows or not len(marks.boxes):
        return 0.0, []
    size = marks.letter_height()
    owners = _nearest_rows(marks, rows, size)
    lines = [
        members[np.argsort(marks.boxes[members, LEFT])]
        for i in range(len(rows))
        if len(members := np.flatnonzero(owners == i))
    ]
    gaps = [
        marks.boxes[line[1:], LEFT] - np.maximum.accumulate(marks.boxes[line[:-1], RIGHT])
        for line in lines
    ]
    space = _space_width(np.concatenate([np.zeros(0), *gaps]), size)
    pixel = abs(np.linalg.det(view.to_original))
    found = []
    for line, between in zip(lines, gaps, strict=True):
        groups = np.split(line, np.flatnonzero(between > space) + 1)
        # A dash or a quotation mark that stands alone is no word.
        middle = np.average(marks.boxes[line][:, [TOP, BOTTOM]].mean(1), weights=marks.areas[line])
        spans = [
            (marks.boxes[group, TOP].min(), marks.boxes[group, BOTTOM].max()) for group in groups
        ]
        words = [
            g
            for g, (top, bottom) in zip(groups, spans, strict=True)
            if top < middle + size / 8 < bottom + size / 8 and bottom - top > 0.35 * size
        ]
        if words:
            box = union(_box(view, marks, group) for group in groups)
            found.append(
                LineStatistics(
                    box,
                    round(pixel * marks.areas[line].sum()),
                    [_box(view, marks, w) for w in words],
                )
            )
    return angle, found


def _nearest_rows(marks: Marks, rows: list[list[Band]], size: float) -> np.ndarray:
    """The row of each mark, or -1 for specks, frames and what lies in no row."""
    x, y = ((marks.boxes[:, a] + marks.boxes[:, b]) / 2 for a, b in ((LEFT, RIGHT), (TOP, BOTTOM)))
    owners, least = np.full(len(x), -1), np.full(len(x), 0.85)
    for number, row in enumerate(rows):
        height = max(band.height for band in row)
        for band in row:
            off = np.abs(y - band.slope * (x - band.left) - (band.top + band.bottom) / 2) / height
            nearer = (
                (off < least)
                & (x > band.left - height)
                & (x < band.right + height)
                & (marks.heights < 2.5 * height)
            )
            owners[nearer], least[nearer] = number, off[nearer]
    return np.where(marks.areas > (size / 12) ** 2, owners, -1)


def _space_width(gaps: np.ndarray, size: float) -> float:
    """The width that best parts the gaps inside words from those between them (after Otsu)."""
    gaps = np.sort(gaps[gaps > 0].clip(max=1.5 * size))
    if len(gaps) < 6 or gaps[-1] < 0.3 * size:
        return 0.45 * size
    below = np.arange(1, len(gaps))
    means = gaps.cumsum()[:-1] / below, gaps[::-1].cumsum()[-2::-1] / below[::-1]
    best = np.argmax(below * below[::-1] * (means[1] - means[0]) ** 2)
    return float(np.clip((gaps[best] + gaps[best + 1]) / 2, 0.25 * size, 0.8 * size))


def _box(view: View, marks: Marks, members: np.ndarray) -> Box:
    boxes = marks.boxes[members]
    return union(
        view.original_boxes(
            boxes[:, [LEFT, RIGHT, RIGHT, LEFT]], boxes[:, [TOP, TOP, BOTTOM, BOTTOM]]
        )
    )
