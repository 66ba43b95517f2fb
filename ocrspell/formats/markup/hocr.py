"""hOCR, as XHTML or as HTML, with words, with lines alone, or with mere blocks of text."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.document import Box, union
from ocrspell.formats.markup.inline import regrouped, trimmed
from ocrspell.formats.markup.parsing import Node, Run
from ocrspell.formats.markup.patches import spread
from ocrspell.formats.markup.splicing import Markup
from ocrspell.formats.markup.units import Change, Unit, direction

WORDS = {"ocrx_word", "ocr_word"}
LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"}
CHARACTERS = {"ocrx_cinfo", "ocr_cinfo", "ocr_glyph"}
INLINE = set(
    "a abbr b bdi bdo big br cite code del em font i img ins mark q s small span strike strong sub "
    "sup tt u wbr".split()
)
_BOX = re.compile(r"\bbbox" + r"\s+(-?\d{1,15})" * 4)
_TURN = re.compile(r"\btextangle\s+(-?\d{1,3})")
_CONFIDENCE = re.compile(r"\bx_wconf\s+(\d+(?:\.\d+)?)|\bx_confs((?:\s+\d+(?:\.\d+)?)+)")
_PER_CHARACTER = "x_confs|x_bboxes|cuts|nlp"


class Held(NamedTuple):
    """A unit's element and its own text. For text outside any word, the element is `line`."""

    node: Node
    runs: list[Run]
    line: Node


class _Place(NamedTuple):
    page: Node
    paragraph: Node
    line: Node  # or the block that stands for one
    in_line: bool = False
    in_ocr: bool = False


def _is(node: Node, classes: set[str]) -> bool:
    return not classes.isdisjoint(node.get("class").split())


def _is_other_reading(node: Node) -> bool:
    """The `del` of hOCR's alternatives, and Tesseract's choices for each character."""
    return (
        node.name == "del"
        or _is(node, {"ocr_symbol"})
        or node.id.startswith(("lstm_choices", "timestep"))
    )


class Hocr:
    def __init__(self, source: str, name: str) -> None:
        self.source, self.markup = source, Markup(source, name, is_html=True)
        found = (
            (place, units)
            for (place, _), group in groupby(_contents(self.markup.root), lambda item: item[0])
            if (units := list(self._units(place, [item for _, item in group])))
        )
        root = self.markup.root
        pages: dict[Node, list[list[list[Unit[Held]]]]] = {
            node: [] for node in root.descendants() if _is(node, {"ocr_page"})
        }
        for (page, _), lines in groupby(found, lambda line: line[0][:2]):
            pages.setdefault(page, []).append([units for _, units in lines])
        self.pages = [pages[page] for page in sorted(pages, key=lambda page: page.start)]

    def _units(self, place: _Place, items: list[Node | Run]) -> Iterator[Unit[Held]]:
        markup, has_words = self.markup, any(isinstance(item, Node) for item in items)
        for _, group in groupby(items, lambda item: isinstance(item, Run) or item):
            stretch = list(group)
            word = stretch[0] if isinstance(stretch[0], Node) else None
            runs = self._own_text(word) if word else [r for r in stretch if isinstance(r, Run)]
            text = markup.text(runs)
            if not text.strip():
                continue
            # Loose text between words has no box to share with them, so it only gives context.
            fixed = markup.has_unknown_entity(*runs) or (has_words and not word)
            first = next(run for run in runs if markup.text([run]).strip())
            yield Unit(
                text.strip(),
                _confidence(word.get("title")) if word else None,
                Held(word or place.line, runs, place.line),
                first.end - len(self.source[first.start : first.end].lstrip()),
                fixed,
                whole_line=not word,
                many_lines=not (word or place.in_line),
            )

    def _own_text(self, word: Node) -> list[Run]:
        """Without the white space that only lays out the elements inside the word."""
        spelt_out = any(_is(child, CHARACTERS) for child in word.children)
        return [
            run
            for run in word.runs(_is_other_reading)
            if (text := self.markup.text([run])).strip() or not (spelt_out or "\n" in text)
        ]

    def changed(self, changes: Sequence[Change[Held]]) -> str:
        markup = self.markup
        for change in changes:
            held, texts = change.old[0].handle, spread(change.text, change.patches)
            if change.old[0].whole_line:
                markup.retype(trimmed(markup.characters(held.runs)), texts)
            else:
                self._replace_words(change, texts)
        # Some producers describe all the characters of a line at once.
        shifted = (c for c in changes if len(" ".join(c.new)) != len(c.text))
        for line in {change.old[0].handle.line for change in shifted}:
            for node in (line, *(n for n in line.children if _is(n, CHARACTERS) and not n.content)):
                markup.set(node, {"title": _without(node.get("title"), _PER_CHARACTER)})
        for node in markup.root.descendants() if markup.heirs else ():
            target = node.get("href")
            if target.startswith("#") and (heirs := markup.heirs.get(target[1:])) is not None:
                markup.set(node, {"href": f"#{heirs[0]}" if heirs else None})
        return markup.result()

    def _replace_words(self, change: Change[Held], texts: list[str]) -> None:
        markup, words = self.markup, [unit.handle.node for unit in change.old]
        first, line = words[0], change.old[0].handle.line
        if not change.new:
            for word in words:
                markup.remove(word, [line.id])
            return
        olds = [(unit.handle.node, unit.handle.runs) for unit in change.old]
        contents = regrouped(markup, olds, texts, len(change.new), lambda n: _is(n, CHARACTERS))
        for word in words[1:]:
            markup.remove(word, [first.id or line.id])
            for inner in word.descendants():  # these have moved, with their ids
                markup.heirs.pop(inner.id, None)
        # Some producers give the spaces between words elements of their own.
        for node in first.parent.children if first.parent and words[1:] else ():
            between = first.start < node.start < words[-1].start
            if between and _is(node, WORDS) and not markup.text(node.runs()).strip():
                markup.remove(node, [first.id or line.id])
        titles = _titles(change)
        markup.set(first, {"title": titles[0]})
        markup.fill(first, contents[0])
        for content, title in zip(contents[1:], titles[1:], strict=True):
            attributes = {"title": title, "data-raw": "", **markup.new_id(first)}
            copy = markup.copy(first, attributes, content)
            markup.insert(first.end, (markup.indent(first) or " ") + copy)


def _contents(root: Node) -> Iterator[tuple[tuple[_Place, int], Node | Run]]:
    """Each word and each loose run of text, with its place and the line breaks before it."""
    places, breaks = {root: _Place(root, root, root)}, 0
    for item in root.walk(lambda node: _is(node, WORDS) or _is_other_reading(node)):
        if isinstance(item, Run):
            if places[item.owner].in_ocr:
                yield (places[item.owner], breaks), item
            continue
        outer = places[item.parent or root]
        breaks += item.name == "br"
        if not _is(item, WORDS):
            places[item] = _inner_place(outer, item)
        elif not _is_other_reading(item):
            yield (outer, breaks), item


def _inner_place(outer: _Place, node: Node) -> _Place:
    is_ocr = any(name.startswith(("ocr_", "ocrx_")) for name in node.get("class").split())
    if _is(node, {"ocr_page"}):
        return _Place(node, node, node, False, True)
    if _is(node, LINES):
        return _Place(outer.page, outer.paragraph, node, True, True)
    if node.name not in INLINE or (is_ocr and not outer.in_line and not _is(node, CHARACTERS)):
        return _Place(outer.page, node, node, False, is_ocr or outer.in_ocr)
    return outer


def _box(node: Node) -> Box | None:
    match = _BOX.search(node.get("title"))
    return Box(*map(int, match.groups())) if match else None


def _titles(change: Change[Held]) -> list[str]:
    held = change.old[0].handle
    title = held.node.get("title")
    if len(change.old) == len(change.new) == 1:
        return [
            title if len(change.new[0]) == len(change.text) else _without(title, _PER_CHARACTER)
        ]
    title = _without(title, _PER_CHARACTER + "|poly")
    boxes = [box for unit in change.old if (box := _box(unit.handle.node))]
    if not boxes:
        return [title] * len(change.new)
    turn = _TURN.search(held.line.get("title"))
    ends = (_box(change.line[i].handle.node) for i in (0, -1))
    parts = divide(union(boxes), change.new, direction(*ends) or (int(turn[1]) if turn else 0))
    return [_BOX.sub("bbox {} {} {} {}".format(*box), title) for box in parts]


def _without(title: str, properties: str) -> str:
    shorter = re.sub(rf"(?:^|[;,])\s*(?:{properties})\b[^;]*", "", title)
    return title if shorter == title else shorter.strip("; ")


def _confidence(title: str) -> float | None:
    match = _CONFIDENCE.search(title)
    if not match:
        return None
    lowest = min(map(float, (match[1] or match[2]).split()))
    return min(lowest / 100 if match[1] or lowest > 1 else lowest, 1)
