"""A page's own words in reading order, together with what is read from its pictures."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from statistics import median

import numpy as np
from PIL import Image

from ocrspell.common.arrays import collector_paused
from ocrspell.document import Box, union
from ocrspell.imaging.pdf import PdfPages
from ocrspell.layout.order import arrange
from ocrspell.layout.outline import Outline, angle_of
from ocrspell.pdftext import rendering
from ocrspell.pdftext.encoding import is_sound
from ocrspell.pdftext.words import PdfWord, painted_words
from ocrspell.recognition.engines import Reading, RecognizedWord

Paragraph = list[list[RecognizedWord]]
LONGEST_FIELD = 5  # words
# In ems:
WIDEST_SPACE = 0.9
LINE_HEIGHT, LINE_MIDDLE = 0.92, 0.25  # from the top of a d to the foot of a p; above the baseline


@dataclass(frozen=True)
class PdfText:
    """Boxes are in the pixels of the page as it is rendered for reading."""

    words: Sequence[PdfWord]
    size: tuple[int, int]
    preview: Image.Image  # the whole page, smaller and in grey
    picture: tuple[Box, Image.Image] | None  # what else could be text, without the page's own

    def reading(self, recognize: Callable[[Image.Image], Reading]) -> Reading:
        own = _in_order(self.words)
        if self.picture is None:
            return own
        area, image = self.picture
        read = _placed(recognize(image), area, np.array([word.box for word in self.words]))
        major, minor = (own, read) if len(own.words) >= len(read.words) else (read, own)
        paragraphs = _merged(*_with_fields_joined(major.paragraphs, minor.paragraphs))
        return replace(read, paragraphs=paragraphs, angle=major.angle)


@collector_paused()
def pdf_text(pages: PdfPages, number: int) -> PdfText | None:
    """None if the page shows no text of its own, or if its encoding is broken."""
    with pages.opened(number) as (page, scale):
        size = math.ceil(page.get_width() * scale), math.ceil(page.get_height() * scale)
        if not (words := painted_words(page, size)):
            return None
        whole = rendering.preview(page, scale)
        images = [rendering.object_box(page, item, size) for item in rendering.hide_text(page)]
        bare = rendering.preview(page, scale)
        words = list(compress(words, rendering.showing([word.box for word in words], whole, bare)))
        if not (words and is_sound(words)):
            return None
        area = rendering.picture_area(images, bare, size)
        picture = (area, rendering.render_area(page, scale, area, size)) if area else None
    return PdfText(words, size, Image.fromarray(whole), picture)


def _in_order(words: Sequence[PdfWord]) -> Reading:
    pieces = [[words[0]]]
    for word in words[1:]:
        if _follows(word, pieces[-1][-1]):
            pieces[-1].append(word)
        else:
            pieces.append([word])
    directions = Counter(np.round([word.direction for word in words], 3).tolist())
    direction = directions.most_common(1)[0][0]
    texts = [" ".join(word.text for word in piece) for piece in pieces]
    paragraphs = [
        [[RecognizedWord(w.text, w.box, 1.0) for i in row for w in pieces[i]] for row in rows]
        for rows in arrange([_outline(piece) for piece in pieces], texts, direction)
    ]
    return Reading(paragraphs, angle_of(direction))


def _follows(word: PdfWord, last: PdfWord) -> bool:
    """Whether it is the next word of the same line, in a script that runs either way."""
    em, (start, end), (last_start, last_end) = max(word.em, last.em), word.ends, last.ends
    steps = (start - last_end) / last.direction, (last_start - end) / last.direction
    return (
        abs(word.direction - last.direction) < 0.1
        and em < 2 * min(word.em, last.em)
        and any(-0.3 < step.real / em < WIDEST_SPACE and abs(step.imag) < em / 2 for step in steps)
    )


def _outline(piece: Sequence[PdfWord]) -> Outline:
    direction, em = piece[0].direction, median(word.em for word in piece)
    start = min((word.ends[0] / direction).real for word in piece)
    end = max(start + 1, *((word.ends[1] / direction).real for word in piece))
    middle = median((word.origin / direction).imag for word in piece) - LINE_MIDDLE * em
    return Outline((np.array((start, end)) + 1j * middle) * direction, np.full(2, LINE_HEIGHT * em))


def _placed(reading: Reading, area: Box, taken: np.ndarray) -> Reading:
    """A picture's reading in the page's pixels, without what the page's own words repeat."""

    def moved(box: Box) -> Box:
        return Box(*(side + shift for side, shift in zip(box, area[:2] * 2, strict=True)))

    def is_new(word: RecognizedWord) -> bool:
        box = moved(word.box)
        shared = np.minimum(taken[:, 2:], box[2:]) - np.maximum(taken[:, :2], box[:2])
        return bool(shared.clip(0).prod(1).max() < 0.7 * box.width * box.height)

    paragraphs = [
        [[replace(w, box=moved(w.box)) for w in line] for line in lines if any(map(is_new, line))]
        for lines in reading.paragraphs
    ]
    # A picture need not hold any text.
    unread = tuple(box for box in map(moved, reading.unread) if box != area)
    graphics = reading.graphics.mapped(lambda point: point + complex(*area[:2]))
    return replace(
        reading, paragraphs=list(filter(None, paragraphs)), unread=unread, graphics=graphics
    )


def _with_fields_joined(
    major: Sequence[Paragraph], minor: Sequence[Paragraph]
) -> tuple[list[Paragraph], list[Paragraph]]:
    """Move each minor line into a short major one that it is level with, as a form's answer is."""
    joined = [[list(line) for line in lines] for lines in major]
    short = [line for lines in joined for line in lines if len(line) <= LONGEST_FIELD]

    def joins(line: list[RecognizedWord]) -> bool:
        box = union(word.box for word in line)
        for other in short if len(line) <= LONGEST_FIELD else ():
            own = union(word.box for word in other)
            shared = min(box.bottom, own.bottom) - max(box.top, own.top)
            apart = box.left >= own.right or box.right <= own.left
            if apart and shared > max(box.height, own.height) / 2:
                other[:] = other + line if box.left >= own.right else line + other
                return True
        return False

    rest = [[line for line in lines if not joins(line)] for lines in minor]
    return joined, list(filter(None, rest))


def _merged(major: Sequence[Paragraph], minor: Sequence[Paragraph]) -> list[Paragraph]:
    """Each minor paragraph goes after the nearest major one above it, in its column if any."""

    def box_of(paragraph: Paragraph) -> Box:
        return union(word.box for line in paragraph for word in line)

    boxes, places = list(map(box_of, major)), []
    for box in map(box_of, minor):
        above = [
            (other.left < box.right and box.left < other.right, other.top, i)
            for i, other in enumerate(boxes)
            if other.top < box.top
        ]
        places.append(max(above)[-1] if above else -1)
    placed = zip([*range(len(major)), *places], [*major, *minor], strict=True)
    return [paragraph for _, paragraph in sorted(placed, key=lambda pair: pair[0])]
