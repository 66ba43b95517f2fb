"""Write pages as CommonMark with pipe tables, holding no more than an open paragraph's pages."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ocrspell.document import Page
from ocrspell.formats.markdown_code import fenced
from ocrspell.formats.markdown_flow import Placed, continues, hard_breaks
from ocrspell.formats.markdown_lists import list_pieces
from ocrspell.formats.markdown_tables import table_markdown
from ocrspell.formats.markdown_text import escaped, escaped_lines, run_on, unwrapped

Element = Sequence[Placed]  # the blocks of one paragraph, item, table or the like
RUNNING = ("page_header", "page_footer")
FLOATS = ("table", "caption", "footnote")  # a paragraph may go on after these
LONGEST_ELEMENT = 40  # blocks; a paragraph that never ends is written in parts


def markdown_pieces(pages: Iterable[Page]) -> Iterator[str]:
    gap = ""
    for is_list, run in groupby(_elements(pages), lambda each: each[0].block.kind == "list_item"):
        if is_list:
            yield gap
            yield from list_pieces((item[0].block.level, _running_text(item)) for item in run)
        else:
            for element in run:
                yield gap + _written(element) + "\n"
                gap = "\n"
        gap = "\n"


def _elements(pages: Iterable[Page]) -> Iterator[Element]:
    """In order, except that what interrupts a paragraph follows it."""
    current: list[Placed] = []
    floats: list[Element] = []
    for page in pages:
        for block in page.blocks:
            placed = Placed(block, page)
            if block.kind in RUNNING or not block.text.strip():
                continue
            if block.kind in FLOATS:
                floats.append([placed])
            elif 0 < len(current) < LONGEST_ELEMENT and _goes_on(current, placed, bool(floats)):
                current.append(placed)
            else:
                yield from filter(None, (current, *floats))
                current, floats = [placed], []
        if not current or current[-1].page is not page:
            yield from filter(None, (current, *floats))
            current, floats = [], []
    yield from filter(None, (current, *floats))


def _goes_on(element: Element, placed: Placed, is_interrupted: bool) -> bool:
    kinds = element[0].block.kind, placed.block.kind
    if placed.page.number - element[-1].page.number not in (0, 1):
        return False
    if kinds in (("paragraph", "paragraph"), ("list_item", "paragraph")):
        return continues(placed, element[-1], is_interrupted)
    return kinds == ("code", "code") and not is_interrupted


def _written(element: Element) -> str:
    block, lang = element[0].block, element[0].lang
    if block.kind == "table" and block.cells:
        return table_markdown(block, lang)
    if block.kind == "code":
        return fenced(element)
    if block.kind == "heading":
        text = escaped(unwrapped((line.text for line in block.lines), lang))
        return "#" * min(max(block.level, 1), 6) + " " + re.sub(r"(?<!\S)#+$", r"\\\g<0>", text)
    return escaped_lines(_running_text(element))


def _running_text(element: Element) -> str:
    """With only the line ends that the author meant."""
    text = ""
    for part in element:
        for line, is_new in zip(part.texts, [False, *hard_breaks(part)], strict=True):
            text = f"{text}\n{line}" if is_new else run_on(text, line, part.lang)
    return text
