"""The kinds of matter on a made-up page. Each fills a box of a sheet."""

import random
from dataclasses import replace

import numpy as np

from ocrspell.document import Box
from ocrspell.training.detector import pictures
from ocrspell.training.detector.sheet import Pen, Sheet
from ocrspell.training.detector.supplies import LONE_MARKS, Supplies, figure, fitting
from ocrspell.training.reader import odd_print
from ocrspell.training.reader.typeset import Setting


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
        sheet.picture(pictures.picture(supplies.photos, (x, y), rng), hole)
    leading = rng.choice((rng.uniform(0.98, 1.25), rng.uniform(1.1, 1.5), rng.uniform(1.1, 2.2)))
    align, ruled = rng.choice("jjjjlllcr"), rng.random() < 0.15
    for i in range(count):
        left = box.left + i * (width + gutter)
        top = box.top + rng.choice((0, 0, rng.randint(0, pen.size)))
        column = Box(round(left), top, round(left + width), box.bottom)
        prose(sheet, column, pen, supplies, leading * pen.size, align, hole)
        if ruled and i and not hole:
            sheet.rule((left - gutter / 2, box.top, left - gutter / 2, box.bottom), pen.shade)


def prose(
    sheet: Sheet,
    box: Box,
    pen: Pen,
    supplies: Supplies,
    pitch: float,
    align: str,
    hole: Box | None = None,
) -> None:
    rng, words = sheet.rng, supplies.words(sheet.rng, group="de" * pen.font.blackletter)
    struck = rng.choice((0.01, 0.01, 0.01, 0.01, 0.4))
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
        line, width = fitting(words, pen, (right - left) * (rng.random() if last else 1))
        space = pen.space
        if align == "j" and not last and len(line) > 1:
            space = min(space + (right - left - width) / (len(line) - 1), 1.7 * pen.size)
        left += (right - left - width) * {"c": 0.5, "r": 1}.get(align, 0) * (not beside)
        end = sheet.write(pen, line, left, y, space)
        if line and (stroke := rng.random()) < 0.04 + struck:
            row = y + max(1.5, 0.13 * pen.size) if stroke < 0.04 else y - 0.3 * pen.size
            first, final = (rng.choice((edge, rng.uniform(left, end))) for edge in (left, end))
            sheet.draw.line((first, row, final, row), pen.shade, 1 + (pen.size > 17 * (1 + stroke)))
        y, opening, beside = y + pitch + between * (last and not beside), last, max(beside - 1, 0)


def headings(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """A few words to the line in changing sizes, as in a title, a poster or a banner."""
    rng, y, align = sheet.rng, float(box.top), sheet.rng.choice((0, 0, 0.5, 0.5, 1))
    own, words = pen, supplies.words(rng, 0.45)
    while True:
        if own is pen or rng.random() < 0.55:
            own = pen.sized(min(7.5 ** rng.random() ** 1.7, 150 / pen.size))
            own = own if own.size < box.height else pen.sized(0.9 * box.height / pen.size)
            font = supplies.fonts.choose(rng, evenly=True) if rng.random() < 0.5 else pen.font
            tracking = own.size * rng.choice((0, 0, 0, -0.03, 0.08, rng.uniform(0.1, 0.8)))
            own = replace(own, font=font, tracking=tracking)
        y += own.ascent
        if y > box.bottom - 0.2 * own.size:
            return
        line, width = fitting(words, own, box.width, rng.randint(1, 6))
        if rng.random() < 0.1:
            line, width = fitting(iter([figure(rng)]), own, box.width)
        sheet.write(own, line, box.left + (box.width - width) * align, y)
        y += own.ascent * rng.choice((rng.uniform(0.25, 0.6), rng.uniform(0.3, 1.6)))


def listing(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """Items behind bullets or numbers, or the entries of a contents page with their leaders."""
    rng, words = sheet.rng, supplies.words(sheet.rng)
    pitch, contents = pen.size * rng.uniform(1.15, 2.2), rng.random() < 0.35
    marks = rng.choice(("•", "●○■", "☐☑", "☐☒", "►", "✓", "-", "", "")) * (not contents)
    gap, step = pen.size * rng.uniform(0.3, 1.3), pen.size * rng.uniform(0.25, 1)
    for row, y in enumerate(np.arange(box.top + pen.size, box.bottom, pitch).tolist()):
        x = box.left + rng.choice((0, 0, 0, 2)) * pen.size
        line, _ = fitting(words, pen, box.right - x - 5 * pen.size, rng.randint(1, 8))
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
        sheet.write(pen, fitting(iter(text.split()), pen, box.right - x)[0], x, y)


def form(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """Printed questions, and typed answers that sit carelessly on their rules."""
    rng, words = sheet.rng, supplies.words(sheet.rng, 0.5)
    fonts = supplies.fonts.monospaced if rng.random() < 0.7 else supplies.fonts
    typed = replace(pen.sized(rng.uniform(0.95, 1.35)), font=fonts.choose(rng, True))
    for y in np.arange(
        box.top + 1.3 * pen.size, box.bottom, typed.size * rng.uniform(1.5, 3)
    ).tolist():
        x = box.left + rng.choice((0, 0, rng.random())) * box.width
        while line := fitting(words, pen, box.right - x, rng.randint(1, 3))[0]:
            x = sheet.write(pen, [*line[:-1], line[-1] + rng.choice(("", ":"))], x, y)
            end = min(x + pen.size * rng.uniform(4, 22), box.right)
            if rng.random() < 0.7:
                sheet.rule((x + 3, y + 2, end, y + 2), pen.shade, rng.choice((1, 1, 2)))
            x += pen.size * rng.uniform(1.2, 3)
            source = iter([figure(rng)]) if rng.random() < 0.4 else words
            answer, _ = fitting(source, typed, end - x, rng.randint(0, 4))
            sheet.write(typed, answer, x, y - rng.uniform(-0.15, 0.3) * pen.size)
            x = end + pen.size * rng.uniform(1.2, 5)


def chart(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """Bars or a drawing, with figures along one axis and slanted labels along the other."""
    rng, size = sheet.rng, pen.size
    left, bottom = box.left + 5 * size, box.bottom - 5 * size
    if left + 3 * size > box.right or bottom < box.top + 3 * size:
        return pictures.scribble(sheet.draw, box, pen.shade, rng)
    sheet.pictures.append(box)
    sheet.rule((left, box.top, left, bottom), pen.shade)
    sheet.rule((left, bottom, box.right, bottom), pen.shade)
    for y in range(bottom, box.top + size, -round(size * rng.uniform(1.6, 4))):
        number = str(rng.randrange(10 ** rng.randint(1, 3)))
        sheet.write(pen, [number], left - pen.width(number) - size / 2, y + size / 3)
    title, _ = fitting(supplies.words(rng), pen, bottom - box.top, 3)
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
    source = iter([figure(rng)]) if rng.random() < 0.6 else supplies.words(rng)
    line, width = fitting(source, pen, box.width, 3)
    x, y = rng.uniform(box.left, box.right - width), rng.uniform(box.top + pen.size, box.bottom)
    if width < y - box.top and rng.random() < 0.3:  # up the margin
        sheet.write(pen, line, max(x, box.left + pen.size), y, turn=90)
        return
    if rng.random() < 0.2 and box.width > 25 * pen.size:  # a letter-spaced running head
        pen = replace(pen, tracking=pen.size * rng.uniform(0.25, 0.9))
        line, width = fitting(supplies.words(rng, 1), pen, box.width, 4)
        x = box.left + (box.width - width) / 2
    sheet.write(pen, line, x, y)
    if y - box.top > 4 * pen.size and rng.random() < 0.5:
        top, bottom = y - 4 * pen.size, y - 1.3 * pen.size
        if rng.random() < 0.6:
            return pictures.scribble(sheet.draw, (x, top, x + 3 * pen.size, bottom), pen.shade, rng)
        for bar in range(round(x), min(round(x) + 12 * pen.size, box.right), 4):
            sheet.draw.line((bar, top, bar, bottom), pen.shade, rng.randint(1, 3))


def odd_lines(sheet: Sheet, box: Box, pen: Pen, supplies: Supplies) -> None:
    """Dot-matrix print, a display, comb fields, or another script."""
    rng, y = sheet.rng, float(box.top)
    kind = rng.choice(("dots", "dots", "segments", "comb", "comb", "script", "script"))
    size = pen.sized(3.5 ** rng.random() if kind in ("dots", "segments") else 1).size
    font = (supplies.fonts.gridded if kind == "dots" else supplies.fonts.monospaced).choose(rng)
    ascent, seed = round(odd_print.CAPITAL_HEIGHT * size), rng.random()
    pitch = size * rng.uniform(1.9 if kind == "comb" else 1.15, 2.4)
    while (y := y + pitch) < box.bottom - 0.4 * size:
        style, x = random.Random(seed), box.left + size  # every line is printed alike
        text = " ".join(supplies.texts.entry(rng) for _ in range(1 + 2 * (kind == "dots")))
        text = "".join(filter(font.characters.__contains__, text))
        text = text[: round((box.right - x) / (1.7 if kind == "comb" else 0.7) / size)].strip()
        if kind == "segments":
            setting = odd_print.seven_segment(odd_print.display_reading(rng), size, style)
        elif kind == "script" and supplies.other_scripts:
            setting = supplies.other_scripts.setting(size, rng, style, rng.randint(2, 12))[0]
        elif not text:
            continue
        elif kind == "comb":
            setting = odd_print.comb(text.replace(" ", ""), font, size, style)
            _comb_boxes(sheet, setting, x, y, ascent, pen.shade, style)
        elif dotted := odd_print.dot_matrix(text, font, size, style):
            setting = dotted
        else:
            continue
        setting = replace(setting, ink=setting.ink[:, : max(box.right - x, 1)])
        sheet.place(setting, ascent, pen.shade, x, y, pen.light)


def _comb_boxes(
    sheet: Sheet,
    setting: Setting,
    x: int,
    baseline: float,
    ascent: int,
    shade: int,
    rng: random.Random,
) -> None:
    """They are not labelled as rules, since they part no text."""
    first, second = setting.dividers[:2]
    pitch = (setting.dividers[-1] - first) / (len(setting.dividers) - 1)
    spare, apart = ascent * rng.uniform(0.35, 0.65), rng.choice((0, 0, 0.12)) * (second - first)
    top, bottom, ticks = baseline - ascent - spare, baseline + spare, rng.random() < 0.2
    for i in range(len(setting.dividers) - 1 + rng.randint(0, 3)):
        left = x + first + i * pitch
        if ticks:
            sheet.draw.line((left, baseline - spare, left, bottom, left + pitch, bottom), shade)
        else:
            sheet.draw.rectangle(
                (left + apart / 2, top, left + pitch - apart / 2, bottom), None, shade
            )
