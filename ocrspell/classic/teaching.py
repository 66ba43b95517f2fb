"""Learn a typeface from one transcribed page, or from a set of labelled glyphs."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from ocrspell.classic import cnn, contours
from ocrspell.classic.glyphlines import Glyph, glyph_lines
from ocrspell.classic.glyphsets import load_glyphs
from ocrspell.classic.typeface import (
    KIND,
    USUAL_SPACE,
    contour_shapes,
    gaps,
    glyph_height,
    pixel_shapes,
    standing,
)
from ocrspell.errors import InputError
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.imaging.sources import open_pages
from ocrspell.storage.encoding import read_text
from ocrspell.storage.modelfile import Arrays, ModelFile, nest

Report = Callable[[str], None]
SKIP_COST = 0.4  # of leaving a line unmatched, against the share by which its length is off


@dataclass(frozen=True)
class Lesson:
    """A line's glyphs with their characters; None where that is not known."""

    glyphs: list[Glyph]
    characters: list[str | None]
    spaced: list[bool]  # whether a space comes before each


def teach_from_page(
    page: Path, transcript: Path, method: str, cut: str, epochs: int, report: Report
) -> ModelFile:
    lessons, unit = page_lessons(page, transcript, cut, report)
    classes = sorted({c for lesson in lessons for c in lesson.characters if c})
    named = np.array([c is not None for lesson in lessons for c in lesson.characters])
    glyphs = [
        g for lesson in lessons for g, c in zip(lesson.glyphs, lesson.characters, strict=True) if c
    ]
    labels = np.array(
        [classes.index(c) for lesson in lessons for c in lesson.characters if c], np.int32
    )
    arrays = _spacing(lessons, classes, unit) | {"labels": labels}
    arrays["standing"] = np.vstack([standing(lesson.glyphs, unit) for lesson in lessons])[
        named
    ].astype(np.float32)
    if method == "contours":
        arrays["shapes"] = contour_shapes(glyphs, unit)
    else:
        arrays |= _learned([glyph.grey for glyph in glyphs], labels, method, epochs, report)
    return ModelFile(KIND, {"method": method, "cut": cut, "classes": classes}, arrays)


def teach_from_classes(
    path: Path, method: str, cut: str, epochs: int, merge_case: bool, report: Report
) -> ModelFile:
    glyphs = load_glyphs(path).with_merged_case() if merge_case else load_glyphs(path)
    arrays = {"labels": glyphs.labels.astype(np.int32)}
    if method == "contours":  # with no line to measure against, each glyph is its own unit
        shapes = np.array([contours.describe(image) for image in glyphs.images])
        arrays["shapes"] = shapes / shapes[:, :1].max((1, 2), keepdims=True).clip(min=1e-6)
    else:
        arrays |= _learned(glyphs.images, glyphs.labels, method, epochs, report)
    classes = ["".join(name.split()) for name in glyphs.classes]
    return ModelFile(KIND, {"method": method, "cut": cut, "classes": classes}, arrays)


def _learned(
    images: Sequence[np.ndarray], labels: np.ndarray, method: str, epochs: int, report: Report
) -> Arrays:
    if method == "pixels":
        return {"shapes": pixel_shapes(images).astype(np.float16)}
    from ocrspell.classic.cnn_training import train_network

    return nest(
        "network",
        train_network(cnn.inputs(images), labels, int(labels.max()) + 1, "nadam", epochs, report),
    )


def page_lessons(
    page: Path, transcript: Path, cut: str, report: Report
) -> tuple[list[Lesson], float]:
    """The lines that align with the transcript, and the page's glyph height."""
    lines, _ = glyph_lines(next(open_pages(page, PageChoice()))[1], cut)
    numbered = enumerate(unicodedata.normalize("NFC", read_text(transcript)).splitlines(), 1)
    texts = {
        number: [_characters(word) for word in text.split()]
        for number, text in numbered
        if text.strip()
    }
    matches = dict(
        _match([sum(map(len, words)) for words in texts.values()], [len(line) for line in lines])
    )
    lessons = []
    for i, (number, words) in enumerate(texts.items()):
        lesson = _lesson(lines[matches[i]], words) if i in matches else None
        if lesson is None or None in lesson.characters:
            found = f"{len(lines[matches[i]])} glyphs" if i in matches else "no line of the page"
            used = "skipped" if lesson is None else "only the words that align are used"
            report(
                f"{transcript}: line {number} has {sum(map(len, words))} characters for "
                f"{found}; {used}"
            )
        lessons += [lesson] if lesson else []
    if not lessons:
        raise InputError(
            f"{transcript}: no line aligns with {page}; give one line of text for each printed line"
        )
    return lessons, glyph_height(lines)


def _characters(word: str) -> list[str]:
    """An accent that has no composed form stays with its letter."""
    characters: list[str] = []
    for character in word:
        characters.append(
            (characters.pop() if characters and unicodedata.combining(character) else "")
            + character
        )
    return characters


def _match(expected: list[int], found: list[int]) -> Iterator[tuple[int, int]]:
    """Pair the transcript's lines with the page's, in order, by their numbers of characters."""
    costs = SKIP_COST * np.add.outer(np.arange(len(expected) + 1), np.arange(len(found) + 1))
    for i, want in enumerate(expected):
        for j, have in enumerate(found):
            paired = costs[i, j] + 2 * abs(want - have) / max(want, have)
            costs[i + 1, j + 1] = min(
                paired, costs[i, j + 1] + SKIP_COST, costs[i + 1, j] + SKIP_COST
            )
    i, j = len(expected), len(found)
    while i and j:
        if costs[i, j] == costs[i - 1, j] + SKIP_COST:
            i -= 1
        elif costs[i, j] == costs[i, j - 1] + SKIP_COST:
            j -= 1
        else:
            i, j = i - 1, j - 1
            yield i, j


def _lesson(glyphs: list[Glyph], words: list[list[str]]) -> Lesson | None:
    """Where letters touch or break, the words that still have a glyph for each letter will do."""
    if len(glyphs) < len(words):
        return None
    starts = [
        0,
        *sorted(1 + np.argsort(-gaps(glyphs), kind="stable")[: len(words) - 1]),
        len(glyphs),
    ]
    sizes = np.diff(starts).tolist()
    agreeing = sum(size == len(word) for size, word in zip(sizes, words, strict=True))
    if len(glyphs) == sum(map(len, words)) and 4 * agreeing >= len(words):
        sizes = [len(word) for word in words]
    elif 2 * agreeing < len(words):
        return None
    characters = [
        c
        for size, word in zip(sizes, words, strict=True)
        for c in (word if size == len(word) else [None] * size)
    ]
    return Lesson(glyphs, characters, [i == 0 for size in sizes for i in range(size)])


def _spacing(lessons: list[Lesson], classes: list[str], unit: float) -> Arrays:
    """Fit each gap as the room after one letter, the room before the next, and perhaps a space."""
    numbers = {c: i for i, c in enumerate(classes)}
    rows = [
        (numbers[a], numbers[b], spaced, gap / unit)
        for lesson in lessons
        for a, b, spaced, gap in zip(
            lesson.characters,
            lesson.characters[1:],
            lesson.spaced[1:],
            gaps(lesson.glyphs),
            strict=False,
        )
        if a and b
    ]
    if not rows:
        return {}
    first, second, spaced, widths = (np.array(column) for column in zip(*rows, strict=True))
    usual = float(np.median(widths[~spaced])) if not spaced.all() else 0.0
    space = float(np.percentile(widths[spaced], 30)) - usual if spaced.any() else USUAL_SPACE
    inside = np.flatnonzero(np.abs(widths - usual - space * spaced) < 0.5 * space)
    places = (
        np.tile(np.arange(len(inside)), 2),
        np.concatenate((first[inside], len(classes) + second[inside])),
    )
    design = sparse.csr_array((np.ones(2 * len(inside)), places), (len(inside), 2 * len(classes)))
    bearings = lsqr(design, (widths - usual - space * spaced)[inside], damp=0.5)[0] + usual / 2
    return {"bearings": bearings.reshape(2, -1), "space": np.array([space])}
