"""Draw tables: ruled, unruled and shaded, with wrapped cells, turned heads and lone dashes."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, cycle

import numpy as np

from ocrspell.document import Box
from ocrspell.training.detector.sheet import Pen, Sheet
from ocrspell.training.detector.supplies import Supplies, figure, fitting

TURNED_HEAD = 5.5  # its height, in font sizes


@dataclass(frozen=True)
class Column:
    left: float
    right: float
    align: float  # from 0 for the left to 1 for the right


def table(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    rng = sheet.rng
    across, down, striped = rng.random() < 0.45, rng.random() < 0.4, rng.random() < 0.15
    turned = rng.random() < 0.12 and box.height > 2 * TURNED_HEAD * pen.size
    columns = _columns(box, (3 if turned else 5) * pen.size, rng)
    pitch = pen.size * rng.uniform(1.3 if across else 1.05, 2.6)
    padding = pen.size * rng.uniform(0.2 if down else 0.65, 0.9)
    weight, most_lines = rng.choice((1, 1, 2)), rng.choice((1, 1, 1, 3))
    ruling = pen.shade if rng.random() < 0.7 else (pen.shade + sheet.shade_in(box)) // 2
    headed, top = rng.random() < 0.6, float(box.top)
    for row, texts in enumerate(_rows(len(columns), supplies, rng)):
        cells = [
            _wrapped(text, pen, column.right - column.left - 2 * padding, most_lines)
            for text, column in zip(texts, columns, strict=True)
        ]
        height = pitch + 1.15 * pen.size * (max(1, *map(len, cells)) - 1)
        height = TURNED_HEAD * pen.size if turned and not row else height
        if top + height > box.bottom:
            break
        band, own = (box.left, top, box.right, top + height), pen
        if row == 0 and rng.random() < 0.3:
            sheet.frame(band, pen.shade)
            own = replace(pen, shade=0 if pen.light else 255, light=not pen.light)
        elif striped and row % 2:
            sheet.frame(band, 45 if pen.light else rng.choice((205, 225)))
        if across or (headed and row < 2):
            sheet.rule((box.left, top, box.right, top), ruling, weight)
        for column, lines in zip(columns, cells, strict=True):
            if turned and not row:
                words, _ = fitting(supplies.words(rng), own, height - 2 * padding, 2)
                x = (column.left + column.right + 0.8 * own.ascent) / 2
                sheet.write(own, words, x, top + height - padding, turn=90)
                continue
            for i, (words, width) in enumerate(lines):
                room = column.right - column.left - 2 * padding - width
                y = top + (pitch + 0.8 * own.ascent) / 2 + 1.15 * pen.size * i
                sheet.write(own, words, column.left + padding + room * column.align, y)
        top += height
    if across or headed:
        sheet.rule((box.left, top, box.right, top), ruling, weight)
    if down:
        edges = [column.left for column in columns[1:]] + [box.left, box.right] * across
        for x in edges:
            sheet.rule((x, box.top, x, top), ruling, weight)
    if len(columns) > 1 and top > box.top + 2 * pitch:
        sheet.tables.append(box._replace(bottom=round(top)))


def _columns(box: Box, narrowest: int, rng: random.Random) -> list[Column]:
    shares = [rng.uniform(1, 3.5) for _ in range(rng.randint(2, max(2, box.width // narrowest)))]
    edges = (box.left + np.cumsum([0, *shares]) / sum(shares) * box.width).tolist()
    return [
        Column(*ends, rng.choice((0, 0, 0.5, 1))) for ends in zip(edges, edges[1:], strict=False)
    ]


def _rows(width: int, supplies: Supplies, rng: random.Random) -> Iterator[list[str]]:
    """Without end: the texts of each row's cells."""
    real = cycle(rng.choice(supplies.tables)) if supplies.tables and rng.random() < 0.35 else None
    words, figures = supplies.words(rng, 0.3), [rng.random() < 0.7 and i > 0 for i in range(width)]
    missing, filler = rng.choice((0, 0.1, 0.25, 0.5)), rng.choice(("", "", "-", "-", "–", "—"))
    for row in count():
        if real:
            texts = (next(real) * width)[:width]
        else:
            texts = [
                figure(rng)
                if own and row
                else " ".join(next(words) for _ in range(rng.randint(1, 4)))
                for own in figures
            ]
        yield [filler if row and i and rng.random() < missing else t for i, t in enumerate(texts)]


def _wrapped(text: str, pen: Pen, room: float, most: int) -> list[tuple[list[str], float]]:
    words, lines = text.split(), list[tuple[list[str], float]]()
    while len(lines) < most and (line := fitting(iter(words), pen, room))[0]:
        lines.append(line)
        del words[: len(line[0])]
    return lines
