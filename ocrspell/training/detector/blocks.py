"""The kinds of matter on a made-up page. Each fills a box of a sheet."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from ocrspell.document import Box
from ocrspell.training.detector import pictures
from ocrspell.training.detector.sheet import Pen, Sheet
from ocrspell.training.reader.fonts import FontSet
from ocrspell.training.reader.texts import TextSource

LONE_MARKS = ("{", "}", "}", "};", ")", "]", "});", "1", "I", "i", "7", "A", "x", "%", "$", "&")


@dataclass(frozen=True)
class Supplies:
    texts: TextSource
    fonts: FontSet
    photos: list[Image.Image]


def _words(sheet: Sheet, supplies: Supplies, capitals: float = 0.08) -> Iterator[str]:
    upper = sheet.rng.random() < capitals
    while True:
        text = supplies.texts.prose(sheet.rng)
        yield from (text.upper() if upper else text).split()


def _fitting(
    words: Iterator[str], pen: Pen, room: float, most: int = 99
) -> tuple[list[str], float]:
    """The next words that fit, and their width."""
    line: list[str] = []
    width = -pen.space
    for word in words:
        if len(line) == most or width + pen.space + pen.width(word) > room:
            break
        line.append(word)
        width += pen.space + pen.width(word)
    return line, width


def _figure(sheet: Sheet) -> str:
    rng = sheet.rng
    number = rng.randrange(10 ** rng.randint(1, 4))
    forms = ("{}", "{}", "{:.2f}", "${:,}", "({})", "{}%", "{:02}:30", "{}/97")
    if rng.random() < 0.35:
        return rng.choice((str(rng.randint(0, 9)), rng.choice(LONE_MARKS)))
    return rng.choice(forms).format(number)


def columns(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """Prose in columns, which may flow round a picture."""
    rng = sheet.rng
    count = min(rng.choice((1, 2, 2, 2, 3, 4)), max(1, box.width // (10 * pen.size)))
    gutter = pen.size * (rng.uniform(0.65, 1.5) if rng.random() < 0.7 else rng.uniform(1.6, 3))
    width, hole = (box.width - gutter * (count - 1)) / count, None
    if rng.random() < 0.2 and min(box.width, box.height) > 14 * pen.size:
        x, y = (round(n * rng.uniform(0.2, 0.4)) for n in (box.width, box.height))
        start = box.left + (box.width - x) // rng.choice((2, 2, 1, box.width))
        hole = Box(start, box.top + y, start + x, box.top + 2 * y)
        sheet.image.paste(pictures.picture(supplies.photos, (x, y), rng), hole[:2])
    leading = rng.choice((rng.uniform(0.98, 1.25), rng.uniform(1.1, 1.5), rng.uniform(1.1, 2.2)))
    align, ruled = rng.choice("jjjjlllcr"), rng.random() < 0.15
    for i in range(count):
        left = box.left + i * (width + gutter)
        top = box.top + rng.choice((0, 0, rng.randint(0, pen.size)))
        column = Box(round(left), top, round(left + width), box.bottom)
        _prose(sheet, column, pen, supplies, leading * pen.size, align, hole)
        if ruled and i and not hole:
            sheet.draw.line((left - gutter / 2, box.top, left - gutter / 2, box.bottom), pen.shade)


def _prose(
    sheet: Sheet, box: Box, pen: Pen, supplies: Supplies, pitch: float, align: str, hole: Box | None
) -> None:
    rng, words = sheet.rng, _words(sheet, supplies)
    indent, between = rng.choice((0, 1, 2, 4)) * pen.size, rng.choice((0, 0, 0.5, 1)) * pitch
    y, opening, beside, initial_end = box.top + pen.ascent + 0.0, True, 0, 0.0
    while y < box.bottom - 0.2 * pen.size:
        left, right = float(box.left), float(box.right)
        if hole and hole.top - pen.size < y < hole.bottom + 1.5 * pen.size:
            if hole.left - left > right - hole.right:
                right = min(right, hole.left - pen.size)
            else:
                left = max(left, hole.right + pen.size)
        drop = rng.choice((1, 1, 2, 2, 3, 4))
        if (
            opening
            and not beside
            and not hole
            and y + drop * pitch < box.bottom
            and rng.random() < 0.2
        ):
            initial = pen.sized((drop * pitch + pen.ascent) / pen.ascent * rng.uniform(0.9, 1))
            if rng.random() < 0.3:
                initial = replace(initial, font=supplies.fonts.choose(rng))
            end = sheet.write(initial, [rng.choice("TTTAAIIWWMSOBHNFCDEL")], left, y + drop * pitch)
            beside, initial_end = drop + 1, end + pen.size * rng.uniform(0, 0.4)
        left = initial_end if beside else left + indent * opening
        last = rng.random() < 0.17
        line, width = _fitting(words, pen, (right - left) * (rng.random() if last else 1))
        space = pen.space
        if align == "j" and not last and len(line) > 1:
            space = min(space + (right - left - width) / (len(line) - 1), 1.7 * pen.size)
        left += (right - left - width) * {"c": 0.5, "r": 1}.get(align, 0) * (not beside)
        end = sheet.write(pen, line, left, y, space)
        if line and rng.random() < 0.04:
            under = y + max(1.5, 0.13 * pen.size)
            sheet.draw.line(
                (rng.choice((left, rng.uniform(left, end))), under, end, under), pen.shade
            )
        y, opening, beside = y + pitch + between * (last and not beside), last, max(beside - 1, 0)


def headings(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """A few words to the line in changing sizes, as in a title, a poster or a banner."""
    rng, y, align = sheet.rng, float(box.top), sheet.rng.choice((0, 0, 0.5, 0.5, 1))
    own, words = pen, _words(sheet, supplies, 0.45)
    while True:
        if own is pen or rng.random() < 0.55:
            own = pen.sized(min(7.5 ** rng.random() ** 1.7, 150 / pen.size))
            own = own if own.size < box.height else pen.sized(0.9 * box.height / pen.size)
            font = supplies.fonts.choose(rng, evenly=True) if rng.random() < 0.5 else pen.font
            tracking = own.size * rng.choice((0, 0, 0, -0.03, 0.08, rng.uniform(0.1, 0.5)))
            own = replace(own, font=font, tracking=tracking)
        y += own.ascent
        if y > box.bottom - 0.2 * own.size:
            return
        line, width = _fitting(words, own, box.width, rng.randint(1, 6))
        if rng.random() < 0.1:
            line, width = _fitting(iter([_figure(sheet)]), own, box.width)
        sheet.write(own, line, box.left + (box.width - width) * align, y)
        y += own.ascent * rng.choice((rng.uniform(0.25, 0.6), rng.uniform(0.3, 1.6)))


def table(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    rng, words, draw = sheet.rng, _words(sheet, supplies, 0.3), sheet.draw
    shares = [
        rng.uniform(1, 3.5) for _ in range(rng.randint(1, max(1, box.width // (5 * pen.size))))
    ]
    edges = box.left + np.cumsum([0, *shares]) / sum(shares) * box.width
    kinds = [
        (rng.random() < (0.65 if i else 0.1), rng.choice((0, 0, 0.5, 1)))
        for i in range(len(shares))
    ]
    across, down, striped = rng.random() < 0.55, rng.random() < 0.45, rng.random() < 0.15
    pitch = pen.size * rng.uniform(1.3 if across else 1.05, 2.6)
    padding, empty = pen.size * rng.uniform(0.2 if down else 0.65, 0.9), rng.choice((0, 0.1, 0.6))
    weight = rng.choice((1, 1, 2))
    for row, top in enumerate(np.arange(box.top, box.bottom - pitch, pitch).tolist()):
        own = pen
        if row == 0 and rng.random() < 0.4:
            draw.rectangle((box.left, top, box.right, top + pitch), pen.shade)
            own = replace(pen, shade=0 if pen.light else 255, light=not pen.light)
        elif striped and row % 2:
            draw.rectangle((box.left, top, box.right, top + pitch), 45 if pen.light else 205)
        for left, right, (figures, align) in zip(edges, edges[1:], kinds, strict=False):
            if across and down:
                draw.rectangle((left, top, right, top + pitch), None, pen.shade, weight)
            elif across or down:
                draw.line(
                    (left, top, *((right, top) if across else (left, top + pitch))), pen.shade
                )
            room = right - left - 2 * padding
            source = iter([_figure(sheet)]) if figures and row else words
            line, width = _fitting(source, own, room, rng.randint(1, 4))
            if rng.random() >= empty:
                x = left + padding + (room - width) * align
                sheet.write(own, line, x, top + (pitch + 0.8 * own.ascent) / 2)


def listing(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """Items behind bullets or numbers, or the entries of a contents page with their leaders."""
    rng, words = sheet.rng, _words(sheet, supplies)
    pitch, contents = pen.size * rng.uniform(1.15, 2.2), rng.random() < 0.35
    marks = rng.choice(("•", "●○■", "☐☑", "☐☒", "►", "✓", "-", "", "")) * (not contents)
    gap, step = pen.size * rng.uniform(0.3, 1.3), pen.size * rng.uniform(0.25, 1)
    for row, y in enumerate(np.arange(box.top + pen.size, box.bottom, pitch).tolist()):
        x = box.left + rng.choice((0, 0, 0, 2)) * pen.size
        line, _ = _fitting(words, pen, box.right - x - 5 * pen.size, rng.randint(1, 8))
        if not line:
            continue
        if contents:
            number = str(rng.randrange(10 ** rng.randint(1, 3)))
            end, start = sheet.write(pen, line, x, y), box.right - pen.width(number)
            sheet.write(pen, [number], start, y)
            radius = pen.size / 20
            for dot in np.arange(end + 0.4 * pen.size, start - 0.5 * pen.size, step).tolist():
                sheet.draw.ellipse((dot - radius, y - 2 * radius, dot + radius, y), pen.shade)
            continue
        mark = rng.choice(marks) if marks else f"{row + 1}."
        lenders = supplies.fonts.lenders.get(mark)
        marker = replace(pen, font=rng.choice(lenders)) if lenders else pen
        before = len(sheet.labels)
        sheet.write(pen, line, sheet.write(marker, [mark], x, y) + gap, y)
        if len(sheet.labels) == before + 2:  # the mark is part of its line
            first, rest = sheet.labels.pop(before), sheet.labels[before]
            rest.corners[[0, 3], 0] = first.corners[0, 0]


def code(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    rng = sheet.rng
    pen, depth = replace(pen, font=supplies.fonts.monospaced.choose(rng, True), tracking=0), 0
    for y in np.arange(box.top + pen.size, box.bottom, pen.size * rng.uniform(1.1, 1.7)).tolist():
        depth = min(max(depth + rng.choice((-1, 0, 0, 1)), 0), 3)
        x, kind = box.left + 4 * depth * pen.space, rng.random()
        text = " ".join(supplies.texts.technical(rng) for _ in range(rng.randint(1, 2)))
        text = rng.choice(LONE_MARKS[:7]) if kind < 0.3 else "" if kind < 0.38 else text
        sheet.write(pen, _fitting(iter(text.split()), pen, box.right - x)[0], x, y)


def form(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """Printed questions, and typed answers that sit carelessly on their rules."""
    rng, words = sheet.rng, _words(sheet, supplies, 0.5)
    fonts = supplies.fonts.monospaced if rng.random() < 0.7 else supplies.fonts
    typed = replace(pen.sized(rng.uniform(0.95, 1.35)), font=fonts.choose(rng, True))
    for y in np.arange(
        box.top + 1.3 * pen.size, box.bottom, typed.size * rng.uniform(1.5, 3)
    ).tolist():
        x = box.left + rng.choice((0, 0, rng.random())) * box.width
        while line := _fitting(words, pen, box.right - x, rng.randint(1, 3))[0]:
            x = sheet.write(pen, [*line[:-1], line[-1] + rng.choice(("", ":"))], x, y)
            end = min(x + pen.size * rng.uniform(4, 22), box.right)
            if rng.random() < 0.7:
                sheet.draw.line((x + 3, y + 2, end, y + 2), pen.shade, rng.choice((1, 1, 2)))
            x += pen.size * rng.uniform(1.2, 3)
            source = iter([_figure(sheet)]) if rng.random() < 0.4 else words
            answer, _ = _fitting(source, typed, end - x, rng.randint(0, 4))
            sheet.write(typed, answer, x, y - rng.uniform(-0.15, 0.3) * pen.size)
            x = end + pen.size * rng.uniform(1.2, 5)


def chart(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """Bars or a drawing, with figures along one axis and slanted labels along the other."""
    rng, size = sheet.rng, pen.size
    left, bottom = box.left + 5 * size, box.bottom - 5 * size
    if left + 3 * size > box.right or bottom < box.top + 3 * size:
        return pictures.scribble(sheet.draw, box, pen.shade, rng)
    sheet.draw.line((left, box.top, left, bottom, box.right, bottom), pen.shade)
    for y in range(bottom, box.top + size, -round(size * rng.uniform(1.6, 4))):
        number = str(rng.randrange(10 ** rng.randint(1, 3)))
        sheet.write(pen, [number], left - pen.width(number) - size / 2, y + size / 3)
    title, _ = _fitting(_words(sheet, supplies), pen, bottom - box.top, 3)
    sheet.write(pen, title, box.left + size, bottom, turn=90)
    turn, bars, step = (
        rng.choice((30, 45, 45, 60, 90)),
        rng.random() < 0.6,
        rng.uniform(2.4, 4) * size,
    )
    for x in np.arange(left + size, box.right - size, step).tolist():
        if bars:
            sheet.draw.rectangle((x, rng.uniform(box.top, bottom), x + step / 2, bottom), 128)
        word = supplies.texts.word(rng)[: rng.randint(3, 7)]
        along = pen.width(word) * np.array((-np.cos(np.radians(turn)), np.sin(np.radians(turn))))
        sheet.write(pen, [word], x + size + along[0], bottom + size + along[1], turn=turn)
    if not bars:
        pictures.scribble(sheet.draw, (left, box.top, box.right, bottom), pen.shade, rng)


def sparse(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """A page number or a word on its own, perhaps beside an icon or a bar code."""
    rng = sheet.rng
    source = iter([_figure(sheet)]) if rng.random() < 0.6 else _words(sheet, supplies)
    line, width = _fitting(source, pen, box.width, 3)
    x, y = rng.uniform(box.left, box.right - width), rng.uniform(box.top + pen.size, box.bottom)
    if width < y - box.top and rng.random() < 0.3:  # up the margin
        sheet.write(pen, line, max(x, box.left + pen.size), y, turn=90)
        return
    sheet.write(pen, line, x, y)
    if y - box.top > 4 * pen.size and rng.random() < 0.5:
        top, bottom = y - 4 * pen.size, y - 1.3 * pen.size
        if rng.random() < 0.6:
            return pictures.scribble(sheet.draw, (x, top, x + 3 * pen.size, bottom), pen.shade, rng)
        for bar in range(round(x), min(round(x) + 12 * pen.size, box.right), 4):
            sheet.draw.line((bar, top, bar, bottom), pen.shade, rng.randint(1, 3))
