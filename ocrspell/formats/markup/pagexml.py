"""PAGE XML. Its text may stand at four levels at once: region, line, word and glyph."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, count, islice, pairwise

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.document import Box, union
from ocrspell.formats.markup import custom
from ocrspell.formats.markup.parsing import Node
from ocrspell.formats.markup.patches import Patch, carried, spread
from ocrspell.formats.markup.splicing import Markup, escape
from ocrspell.formats.markup.units import Change, Unit, direction, number, unit_starts

LEVELS = ("TextRegion", "TextLine", "Word")


class PageXml:
    def __init__(self, source: str, name: str) -> None:
        self.source, self.markup = source, Markup(source, name)
        self.pages = [
            [self._lines(region) for region in _regions(page)]
            for page in self.markup.root.descendants("Page")
        ]

    def _lines(self, region: Node) -> list[list[Unit[Node]]]:
        """From the finest level that has text."""
        lines = [
            self._units(line.named("Word"), line) or self._units([line], line)
            for line in region.named("TextLine")
        ]
        if any(lines) or any(self._text(n).strip() for n in region.descendants(*LEVELS)):
            return [line for line in lines if line]
        return [self._units([region], region)]

    def _units(self, nodes: list[Node], line: Node) -> list[Unit[Node]]:
        tagged = self._as_printed(line)
        return [
            Unit(
                text.strip(),
                number(reading.get("conf")),
                node,
                self._start(reading),
                self.markup.has_unknown_entity(reading),
                tagged | self._as_printed(node),
                whole_line=node.name != "Word",
                many_lines=node.name != "Word",
            )
            for node in nodes
            if (reading := _reading(node)) and (text := self._text(node)).strip()
        ]

    def _as_printed(self, node: Node) -> frozenset[str]:
        tags = node.get("custom")
        return frozenset(custom.words_as_printed(tags, self._text(node)) if tags else ())

    def _start(self, reading: Node) -> int:
        holder = reading.named("Unicode")[0]
        return holder.inside_end - len(self.source[holder.inside : holder.inside_end].lstrip())

    def _text(self, node: Node) -> str:
        holders = _holders(node, "Unicode")
        return self.markup.text(holders[0].runs()) if holders else ""

    def changed(self, changes: Sequence[Change[Node]]) -> str:
        by_holder: dict[Node, list[Change[Node]]] = defaultdict(list)
        for change in changes:
            for node in islice(change.old[0].handle.lineage(), 1, None):
                by_holder[node].append(change)
        for node, own in by_holder.items():
            if node.name == "TextLine":
                self._change_words(node, [c for c in own if not c.old[0].whole_line])
        for change in changes:
            if change.old[0].whole_line:
                self._retype(change.old[0].handle, change.text, change.patches)
        self._carry_up(by_holder)
        for node in self.markup.root.descendants() if self.markup.heirs else ():
            if heirs := self.markup.heirs.get(node.get("regionRef").strip()):
                self.markup.set(node, {"regionRef": heirs[0]})
        return self.markup.result()

    def _carry_up(self, by_holder: dict[Node, list[Change[Node]]]) -> None:
        """Make the same changes in the text that a line or a region repeats."""
        below: dict[Node, list[Unit[Node]]] = {node: [] for node in by_holder if _reading(node)}
        for unit in (u for page in self.pages for lines in page for line in lines for u in line):
            for node in islice(unit.handle.lineage(), 1, None):
                below.get(node, []).append(unit)
        for node, units in below.items():
            starts = unit_starts(units)
            patches = [p.shifted(starts[c.old[0]]) for c in by_holder[node] for p in c.patches]
            self._retype(node, " ".join(unit.text for unit in units), patches)

    def _retype(self, node: Node, text: str, patches: list[Patch]) -> str:
        """The element repeats `text`, more or less. Returns its new `custom`."""
        tags = node.get("custom")
        for holder in _holders(node, "Unicode", "PlainText"):
            own = self.markup.text(holder.runs())
            texts = spread(own, carried(text, patches, own))
            self.markup.retype(self.markup.characters(holder.runs()), texts)
            if holder.name == "Unicode" and tags:
                tags = custom.followed(tags, texts)
                self.markup.set(node, {"custom": tags})
        return tags

    def _set_text(self, node: Node, text: str) -> None:
        for holder in _holders(node, "Unicode", "PlainText"):
            if holder.content:
                self.markup.fill(holder, escape(text))

    def _change_words(self, line: Node, changes: list[Change[Node]]) -> None:
        """Where the words are numbered, their numbers close up and make room."""
        by_word = {unit.handle: change for change in changes for unit in change.old}
        indices = [custom.index_of(word.get("custom")) for word in line.named("Word")]
        in_order = bool(indices) and indices == list(islice(count(indices[0] or 0), len(indices)))
        numbers = count(indices[0] or 0) if in_order else None
        for word in line.named("Word") if changes else ():
            change, tags = by_word.get(word), word.get("custom")
            if change and (len(change.old), len(change.new)) != (1, 1):
                if word is change.old[0].handle:
                    self._regroup(change, line, numbers)
                continue
            if change:
                tags = self._retype(word, change.text, change.patches)
                self._update_glyphs(word, change)
            if numbers:
                self.markup.set(word, {"custom": custom.numbered(tags, next(numbers))})

    def _update_glyphs(self, word: Node, change: Change[Node]) -> None:
        """A glyph may hold several characters, so each gets the part that lines up with it."""
        glyphs = word.named("Glyph")
        old = [self._text(glyph).strip() for glyph in glyphs]
        texts = spread("".join(old), carried(change.text, change.patches, "".join(old)))
        spans = pairwise(accumulate(map(len, old), initial=0))
        for glyph, own, (start, end) in zip(glyphs, old, spans, strict=True):
            if (new := "".join(texts[start:end])) != own and new:
                self._set_text(glyph, new)
            elif new != own:
                self.markup.remove(glyph, [word.id])

    def _regroup(self, change: Change[Node], line: Node, numbers: Iterator[int] | None) -> None:
        markup, words = self.markup, [unit.handle for unit in change.old]
        first = words[0]
        for word in words[1:] if change.new else words:
            markup.remove(word, [first.id if change.new else line.id])
        parts = zip(change.new, _outlines(change), _customs(change), strict=True)
        for i, (text, outline, tags) in enumerate(parts):
            attributes = {"custom": custom.numbered(tags, next(numbers)) if numbers else tags}
            if i:
                content = self._new_word(first, text, outline)
                copy = markup.copy(first, attributes | markup.new_id(first), content)
                markup.insert(first.end, markup.indent(first) + copy)
                continue
            markup.set(first, attributes)
            self._set_text(first, text)
            for coords in first.named("Coords") if outline else ():
                markup.set(coords, {"points": outline})
            for glyph in first.named("Glyph"):
                markup.remove(glyph, [first.id])

    def _new_word(self, model: Node, text: str, outline: str) -> str:
        """What is inside a word that was split from the model, in the schema's order."""
        markup, parts = self.markup, []
        for node in model.children:
            if node.name == "Coords" and outline:
                parts.append(markup.copy(node, {"points": outline}, None))
            elif node is _reading(model):
                holder = markup.copy(node.named("Unicode")[0], {}, escape(text))
                parts.append(markup.copy(node, {}, holder))
            elif node.name in ("Coords", "TextStyle", "UserDefined", "Labels"):
                parts.append(self.source[node.start : node.end])
        return "".join(parts)


def _reading(node: Node) -> Node | None:
    """Of several, the one with the lowest index is the main one."""
    return min(node.named("TextEquiv"), key=_index, default=None)


def _index(node: Node) -> float:
    return number(node.get("index")) or 0


def _holders(node: Node, *names: str) -> list[Node]:
    return reading.named(*names) if (reading := _reading(node)) else []


def _regions(page: Node) -> list[Node]:
    """In the page's reading order, and after those the ones that it does not list."""
    references = [r for order in page.named("ReadingOrder") for r in _in_order(order)]
    ranks = {reference: rank for rank, reference in enumerate(references)}

    def rank(region: Node) -> int:  # the cells of a table come where the table does
        return next((ranks[node.id] for node in region.lineage() if node.id in ranks), len(ranks))

    regions = (n for n in page.descendants() if n.name == "TextRegion" or n.named("TextLine"))
    return sorted(regions, key=rank)


def _in_order(group: Node) -> Iterator[str]:
    waiting = [group]
    while waiting:
        node = waiting.pop()
        yield from filter(None, [node.get("regionRef")])
        waiting += sorted(node.children, key=_index)[::-1]


def _box(node: Node) -> Box | None:
    points = [
        (int(x), int(y))
        for coords in node.named("Coords")
        for x, y in re.findall(r"(-?\d{1,15})[.\d]*,(-?\d{1,15})[.\d]*", coords.get("points"))
    ]
    return union(Box(x, y, x, y) for x, y in points) if points else None


def _outlines(change: Change[Node]) -> list[str]:
    boxes = [_box(unit.handle) for unit in change.old]
    if not boxes[0]:
        return [""] * len(change.new)
    angle = direction(*(_box(change.line[i].handle) for i in (0, -1)))
    parts = divide(union(filter(None, boxes)), change.new, angle)
    return ["{0},{1} {2},{1} {2},{3} {0},{3}".format(*box) for box in parts]


def _customs(change: Change[Node]) -> Iterator[str]:
    """For each new word, the tags of the characters that it has taken over."""
    starts, (first, *others) = unit_starts(change.old), change.old
    later = (custom.tags_on_text(unit.handle.get("custom"), starts[unit]) for unit in others)
    tags = " ".join(filter(None, (first.handle.get("custom"), *later)))
    tags, whole = custom.followed(tags, spread(change.text, change.patches)), " ".join(change.new)
    start = 0
    for text in change.new:
        own = [c * (start <= i < start + len(text)) for i, c in enumerate(whole)]
        yield custom.followed(tags, own)
        start += len(text) + 1
