"""Write pages as CommonMark with pipe tables, holding no more than an open paragraph's pages."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby
from statistics import median
from typing import NamedTuple

from ocrspell.common.markers import BULLET, BULLETS
from ocrspell.document import Block, Page
from ocrspell.formats import markdown_flow as flow
from ocrspell.formats.geometry import level_rect
from ocrspell.formats.markdown_tables import table_markdown
from ocrspell.formats.markdown_text import escaped, escaped_lines, run_on, unwrapped

RUNNING = ("page_header", "page_footer")
FLOATS = ("table", "caption", "footnote")  # a paragraph may go on after these
LONGEST_PARAGRAPH = 40  # blocks; one that never ends is written in parts
_NUMBERED = re.compile(r"(0|[1-9]\d{0,8})([.)]) +(?=\S)")


class Placed(NamedTuple):
    block: Block
    page: Page

    @property
    def lang(self) -> str:
        return self.block.lang or self.page.lang


def markdown_pieces(pages: Iterable[Page]) -> Iterator[str]:
    items, kind_before = _Items(), ""
    for parts in _joined(pages):
        kind = parts[0].block.kind
        if kind != "list_item":
            items = _Items()
        text = items.written(parts) if kind == "list_item" else _written(parts)
        is_tight = kind == kind_before == "list_item" and not items.is_interrupting
        yield "\n" * bool(kind_before and not is_tight) + text + "\n"
        kind_before = kind


def _joined(pages: Iterable[Page]) -> Iterator[list[Placed]]:
    """The blocks of each paragraph or other element. What interrupts a paragraph follows it."""
    parts: list[Placed] = []
    floats: list[list[Placed]] = []
    for page in pages:
        for block in page.blocks:
            if block.kind in RUNNING or not block.text.strip():
                continue
            placed = Placed(block, page)
            if block.kind in FLOATS:
                floats.append([placed])
            elif parts and len(parts) < LONGEST_PARAGRAPH and _goes_on(parts, placed, bool(floats)):
                parts.append(placed)
            else:
                yield from filter(None, (parts, *floats))
                parts, floats = [placed], []
        if not parts or parts[-1].page is not page:
            yield from filter(None, (parts, *floats))
            parts, floats = [], []
    yield from filter(None, (parts, *floats))


def _goes_on(parts: Sequence[Placed], placed: Placed, is_interrupted: bool) -> bool:
    kind, before = parts[0].block.kind, parts[-1]
    if kind == placed.block.kind == "code":
        return not is_interrupted
    if kind not in ("paragraph", "list_item") or placed.block.kind != "paragraph":
        return False
    if placed.page.number - before.page.number not in (0, 1):
        return False
    end = level_rect(before.block.words[-1], before.page.angle)
    start = level_rect(placed.block.words[0], placed.page.angle)
    is_elsewhere = is_interrupted or placed.page is not before.page or start.bottom < end.top
    return flow.continues(
        placed.block, placed.page.angle, before.block, before.page.angle, is_elsewhere
    )


def _written(parts: Sequence[Placed]) -> str:
    block, lang = parts[0].block, parts[0].lang
    if block.kind == "table" and block.cells:
        return table_markdown(block, lang)
    if block.kind == "code":
        return _fenced(parts)
    if block.kind == "heading":
        text = escaped(unwrapped((line.text for line in block.lines), lang))
        return "#" * min(max(block.level, 1), 6) + " " + re.sub(r"(?<!\S)#+$", r"\\\g<0>", text)
    return escaped_lines(_running_text(parts))


def _running_text(parts: Sequence[Placed]) -> str:
    """With only the line ends that the author meant."""
    text = ""
    for part in parts:
        block, page = part
        measure = flow.measure_of(block, page.blocks, page.angle) if block.lines[1:] else 0
        for line, is_new in zip(
            block.lines, chain([False], flow.hard_breaks(block, page.angle, measure)), strict=True
        ):
            text = (
                f"{text}\n{line.text}"
                if is_new
                else run_on(text, line.text, part.lang)
                if text
                else line.text
            )
    return text


def _fenced(parts: Sequence[Placed]) -> str:
    """Indents and runs of spaces are restored from the boxes."""
    blocks = []
    for _, own in groupby(parts, lambda part: id(part.page)):
        rects = [
            [
                [(word.text, level_rect(word, page.angle)) for word in line.words]
                for line in block.lines
            ]
            for block, page in own
        ]
        words = [word for block in rects for line in block for word in line]
        pitch = max(median((r.right - r.left) / max(len(text) - 0.2, 0.5) for text, r in words), 1)
        margin = min(rect.left for _, rect in words)
        for block in rects:
            lines = []
            for line in block:
                text, end = "", margin
                for word, rect in line:
                    text += " " * max(round((rect.left - end) / pitch - 0.3), bool(text)) + word
                    end = rect.right
                lines.append(text)
            blocks.append("\n".join(lines))
    code = "\n\n".join(blocks)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}\n{code}\n{fence}"


@dataclass
class _Items:
    """Writes consecutive list items, each indented under the item that holds it."""

    is_interrupting: bool = False  # the last one needs a blank line before it

    def __post_init__(self) -> None:
        self._markers: list[str] = []  # of the open items, from the outermost

    def written(self, parts: Sequence[Placed]) -> str:
        depth = min(max(parts[0].block.level, 1), len(self._markers) + 1)
        before = self._markers[depth - 1] if depth <= len(self._markers) else ""
        marker, text = _marked(_running_text(parts), before)
        self._markers[depth - 1 :] = [marker]
        # Only a list that counts from 1 may start right under a line of text.
        self.is_interrupting = marker[:-1] not in ("", "1") and before[-1:] != marker[-1]
        indent = " " * sum(len(outer) + 1 for outer in self._markers[:-1])
        inner = "\n" + indent + " " * (len(marker) + 1)
        return f"{indent}{marker} " + escaped_lines(text).replace("\n", inner)


def _marked(text: str, before: str) -> tuple[str, str]:
    """An item's marker and its text. A number that a renderer would count otherwise stays text."""
    if numbered := _NUMBERED.match(text):
        number, stop = numbered.groups()
        if before[-1:] != stop or int(before[:-1]) + 1 == int(number):
            return number + stop, text[numbered.end() :]
    first, _, rest = text.partition(" ")
    if rest and BULLET.fullmatch(first):
        return "-", rest
    return "-", re.sub(rf"^[{BULLETS}](?=\w)", "", text)
