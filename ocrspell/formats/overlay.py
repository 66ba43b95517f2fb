"""hOCR that tells OCRmyPDF where to lay each word, which ordinary hOCR can do only roughly.

It sizes the type by a line's box and stretches a word over its box, but on a sloping line both are
too large. So here they are the level boxes that the text would have, standing on its baseline.
"""

import html
import math
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from ocrspell.document import Line, Page
from ocrspell.formats.geometry import line_geometry, quarter_turn, unturned

# Poppler, which is behind pdftotext, breaks a sloping word into pieces that no search finds. So
# up to this many degrees the words lie level, and the line climbs in steps.
MOST_LEVELLED = 12
STEP = 0.3  # in letter heights


class _Word(NamedTuple):
    """Where its baseline starts, with the page's quarter turn undone."""

    text: str
    x: float
    y: float
    length: float


def overlay_hocr(page: Page) -> str:
    paragraphs = (
        "\n".join(span for line in block.lines for span in _spans(line, page.angle))
        for block in page.blocks
    )
    return (
        '<html xmlns="http://www.w3.org/1999/xhtml"><body>\n'
        f'<div class="ocr_page" title="bbox 0 0 {page.width} {page.height}">\n'
        + "".join(f'<p class="ocr_par">\n{spans}\n</p>\n' for spans in paragraphs)
        + "</div></body></html>\n"
    )


def _spans(line: Line, page_angle: float) -> Iterator[str]:
    geometry = line_geometry(line, page_angle)
    (turn, slope), size = quarter_turn(geometry.angle), geometry.ascent
    words = [
        _Word(word.text, *unturned(x, y, turn), length)
        for word, (x, y, length) in zip(line.words, geometry.words, strict=True)
    ]
    if abs(slope) >= math.tan(math.radians(MOST_LEVELLED)):
        start = fmean(word.y - slope * (word.x - words[0].x) for word in words)
        yield _span(words, start, slope, size, turn)
        return
    steps: list[list[_Word]] = []
    for word in (word._replace(y=word.y + slope * word.length / 2) for word in words):
        if not steps or abs(word.y - steps[-1][0].y) > STEP * size:
            steps.append([])
        steps[-1].append(word)
    yield from (_span(step, fmean(word.y for word in step), 0, size, turn) for step in steps)


def _span(words: list[_Word], baseline: float, slope: float, size: float, turn: int) -> str:
    def box(left: float, top: float, right: float, bottom: float) -> str:
        xs, ys = zip(unturned(left, top, -turn), unturned(right, bottom, -turn), strict=True)
        edges = (max(round(n), 0) for n in (min(xs), min(ys), max(xs), max(ys)))
        return "bbox {} {} {} {}".format(*edges)

    inner = " ".join(
        f'<span class="ocrx_word" title="{box(x, y - 2, x + length, y)}">{html.escape(text)}</span>'
        for text, x, y, length in words
    )
    left = min(word.x for word in words)
    right = max(left + 2 * size, *(word.x + word.length for word in words))
    title = f"{box(left, baseline - size, right, baseline)}; textangle {turn}; baseline {slope:g} 0"
    return f'<span class="ocr_line" title="{title}">{inner}</span>'
