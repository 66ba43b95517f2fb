"""PAGE XML. Its text may stand at four levels at once: region, line, word and glyph."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.document import Box, union
from ocrspell.formats.layered import Change, Paragraphs, Unit, number
from ocrspell.formats.splicing import Markup, Node, escape


class PageXml:
    def __init__(self, source: str, name: str) -> None:
        self.markup = Markup(source, name)

    def pages(self) -> list[Paragraphs[Node]]:
        return [
            [self._lines(region) for region in _regions(page)]
            for page in self.markup.root.descendants("Page")
        ]

    def _lines(self, region: Node) -> list[list[Unit[Node]]]:
        """From the finest level that has text."""
        lines = [
            self._units(line.named("Word")) or self._units([line])
            for line in region.named("TextLine")
        ]
        return [line for line in lines if line] or [self._units([region])]

    def _units(self, nodes: list[Node]) -> list[Unit[Node]]:
        return [
            Unit(
                text,
                number(reading.get("conf")),
                node,
                self.markup.has_own_entity(reading),
                node.name != "Word",
            )
            for node in nodes
            if (reading := _reading(node)) and (text := self._text(node).strip())
        ]

    def _text(self, node: Node) -> str:
        reading = _reading(node)
        return "".join(map(self.markup.text, reading.named("Unicode"))) if reading else ""

    def _set_text(self, node: Node, text: str) -> None:
        reading = _reading(node)
        for holder in reading.named("Unicode", "PlainText") if reading else ():
            if self.markup.text(holder).strip() == self._text(node).strip():
                self.markup.set_text(
                    holder,
                    text.replace("\n", "\r\n")
                    if "\r\n" in self.markup.text(holder) and "\r" not in text
                    else text,
                )

    def changed(self, changes: Sequence[Change[Node]]) -> str:
        pending: dict[Node, list[Change[Node]]] = defaultdict(list)
        for change in changes:
            nodes = [unit.handle for unit in change.old]
            if len(nodes) == len(change.new) == 1:
                self._set_text(nodes[0], change.new[0])
                self._update_glyphs(nodes[0], change.new[0])
            else:
                self._regroup(nodes, change.new)
            above = nodes[0].parent
            while above and above.name in ("TextLine", "TextRegion"):
                pending[above].append(change)
                above = above.parent if above.name == "TextLine" else None
        for node, own in pending.items():
            self._carry_up(node, own)
        return self.markup.result()

    def _carry_up(self, node: Node, changes: list[Change[Node]]) -> None:
        """Make the same changes in the text that a line or region repeats."""
        lines = (
            self._lines(node) if node.name == "TextRegion" else [self._units(node.named("Word"))]
        )
        text, done, spans = self._text(node), 0, {}
        for unit in (unit for line in lines for unit in line):
            if (start := text.find(unit.text, done)) >= 0 and len(text[done:start].strip()) < 3:
                done = start + len(unit.text)
                spans[unit.handle] = start, done
            elif start >= 0:
                done = start + len(unit.text) if text.count(unit.text, done) == 1 else done
        for change in reversed(changes):
            first, last = change.old[0].handle, change.old[-1].handle
            if first in spans and last in spans:
                text = text[: spans[first][0]] + " ".join(change.new) + text[spans[last][1] :]
        if text != self._text(node):
            self._set_text(node, text.strip())

    def _update_glyphs(self, word: Node, text: str) -> None:
        """A glyph may hold several characters, so each gets the part that lines up with it."""
        from ocrspell.correction.text.line_breaks import matching_place

        glyphs = word.named("Glyph")
        old = [self._text(glyph) for glyph in glyphs]
        done = used = 0
        for glyph, own in zip(glyphs, old, strict=True):
            done += len(own)
            until = matching_place("".join(old), text, done)
            if until == used:
                self.markup.remove(glyph)
            elif text[used:until] != own:
                self._set_text(glyph, text[used:until])
            used = until

    def _regroup(self, words: list[Node], texts: list[str]) -> None:
        markup, first = self.markup, words[0]
        for word in words[1:] if texts else words:
            markup.remove(word)
        boxes = [box for word in words if (box := _box(word))]
        outlines = (
            [_outline(box) for box in divide(union(boxes), texts)] if boxes else [""] * len(texts)
        )
        prefix = markup.qualified(first).removesuffix("Word")
        for i, (text, outline) in enumerate(zip(texts, outlines, strict=True)):
            coords = [
                markup.copy(
                    c,
                    {"points": outline},
                    None if outline else markup.source[c.inside : c.inside_end],
                )
                for c in first.named("Coords")
            ]
            if i:
                reading = (
                    f"<{prefix}TextEquiv><{prefix}Unicode>{escape(text)}</{prefix}Unicode>"
                    f"</{prefix}TextEquiv>"
                )
                copy = markup.copy(
                    first, {"id": markup.new_id(first.get("id"))}, "".join(coords) + reading
                )
                markup.append(first, markup.indent(first) + copy)
                continue
            self._set_text(first, text)
            for node in first.named("Coords") * bool(outline):
                markup.set(node, points=outline)
            for glyph in first.named("Glyph"):
                markup.remove(glyph)


def _reading(node: Node) -> Node | None:
    """Of several, the one with the lowest index is the main one."""
    return min(
        node.named("TextEquiv"), key=lambda reading: number(reading.get("index")) or 0, default=None
    )


def _regions(page: Node) -> list[Node]:
    """In the page's reading order, and after those the ones that it does not list."""
    references = [r for order in page.named("ReadingOrder") for r in _in_order(order)]
    ranks = {reference: rank for rank, reference in enumerate(references)}
    return sorted(
        page.descendants("TextRegion"), key=lambda region: ranks.get(region.get("id"), len(ranks))
    )


def _in_order(group: Node) -> list[str]:
    children = sorted(group.children, key=lambda child: number(child.get("index")) or 0)
    return [
        name for child in children for name in (child.get("regionRef"), *_in_order(child)) if name
    ]


def _box(node: Node) -> Box | None:
    points = [
        int(n)
        for coords in node.named("Coords")
        for n in re.findall(r"-?\d+", coords.get("points"))
    ]
    return (
        Box(min(points[::2]), min(points[1::2]), max(points[::2]), max(points[1::2]))
        if len(points) > 1
        else None
    )


def _outline(box: Box) -> str:
    return "{0},{1} {2},{1} {2},{3} {0},{3}".format(*box)
