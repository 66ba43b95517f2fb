"""ALTO, versions 1 to 4."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ocrspell.correction.boxed.wordedits import shares
from ocrspell.formats.layered import Change, Paragraphs, Unit, like, number
from ocrspell.formats.splicing import Markup, Node

HYPHENS = "-‐¬⸗\u00ad"
PLACE = ("HPOS", "VPOS", "WIDTH", "HEIGHT")


class Alto:
    def __init__(self, source: str, name: str) -> None:
        self.markup = Markup(source, name)
        self._marked: set[Node] = set()  # first halves whose hyphen is not in their CONTENT

    def pages(self) -> list[Paragraphs[Node]]:
        return [list(self._paragraphs(page)) for page in self.markup.root.descendants("Page")]

    def _paragraphs(self, page: Node) -> Iterator[list[list[Unit[Node]]]]:
        lines: list[list[Unit[Node]]] = []
        for _, group in groupby(page.descendants("TextLine"), lambda line: line.parent):
            lines += [units for line in group if (units := self._units(line))]
            # A word may run on into the next block.
            if lines and lines[-1][-1].text[-1:] not in HYPHENS:
                yield lines
                lines = []
        yield lines

    def _units(self, line: Node) -> list[Unit[Node]]:
        strings = [string for string in line.named("String") if string.get("CONTENT").strip()]
        units = []
        for string in strings:
            text = string.get("CONTENT")
            hyphenated = string is strings[-1] and (
                line.named("HYP") or string.get("SUBS_TYPE") == "HypPart1"
            )
            if hyphenated and text[-1] not in HYPHENS:
                self._marked.add(string)
                text += "-"
            units.append(
                Unit(text, number(string.get("WC")), string, self.markup.has_own_entity(string))
            )
        return units

    def changed(self, changes: Sequence[Change[Node]]) -> str:
        # What each changed String now starts and ends with, for the other half of a word to see.
        edges: dict[Node, tuple[str, str]] = {}
        for change in changes:
            strings, texts = [unit.handle for unit in change.old], list(change.new)
            if strings[-1] in self._marked and texts:
                texts[-1] = texts[-1].removesuffix("-")
            edges |= dict.fromkeys(strings, (texts[0], texts[-1]) if texts else ("", ""))
        wholes = self._whole_words(edges)
        for string, whole in wholes.items():
            if string not in edges:
                self.markup.set(string, SUBS_CONTENT=whole)
        for change in changes:
            strings = [unit.handle for unit in change.old]
            texts = [*change.new[:-1], edges[strings[-1]][1]] if change.new else []
            self._replace(strings, texts, wholes)
        return self.markup.result()

    def _whole_words(self, edges: dict[Node, tuple[str, str]]) -> dict[Node, str]:
        """The new SUBS_CONTENT of both halves of each hyphenated word that changed."""
        halves = [
            s
            for s in self.markup.root.descendants("String")
            if s.get("SUBS_TYPE").startswith("HypPart")
        ]
        wholes = {}
        for head, tail in zip(halves, halves[1:], strict=False):
            if head.get("SUBS_TYPE") < tail.get("SUBS_TYPE") and (head in edges or tail in edges):
                start = edges.get(head, [head.get("CONTENT")])[-1].rstrip(HYPHENS)
                wholes[head] = wholes[tail] = start + edges.get(tail, [tail.get("CONTENT")])[0]
        return wholes

    def _replace(self, strings: list[Node], texts: list[str], wholes: dict[Node, str]) -> None:
        markup, first, last = self.markup, strings[0], strings[-1]
        # The half of a hyphenated word must stay the element that says so.
        kept = last if last.get("SUBS_TYPE") == "HypPart1" else first
        siblings = first.parent.children if first.parent else strings
        for node in siblings[siblings.index(first) : siblings.index(last) + 1]:
            if node is not kept or not texts:
                markup.remove(node)
        if not texts:
            return
        whole = {"SUBS_CONTENT": wholes[kept]} if kept in wholes else {}
        if len(strings) == len(texts) == 1:
            markup.set(kept, CONTENT=texts[0], **whole)
            self._update_glyphs(kept, texts[0])
            return
        places = _places(strings, texts)
        own = len(texts) - 1 if kept.get("SUBS_TYPE") == "HypPart1" else 0
        markup.set(kept, CONTENT=texts[own], CC=None, **places[own], **whole)
        for stale in kept.named("Glyph", "Shape", "ALTERNATIVE"):
            markup.remove(stale)
        indent, added = markup.indent(kept), []
        for i, (text, place) in enumerate(zip(texts, places, strict=True)):
            if i != own:
                fresh = {"CONTENT": text, "ID": markup.new_id(kept.get("ID")), **place}
                added.append(
                    markup.copy(
                        kept, dict.fromkeys(("CC", "SUBS_TYPE", "SUBS_CONTENT")) | fresh, None
                    )
                )
        space = f"{indent}<{markup.qualified(kept).removesuffix('String')}SP/>{indent}"
        if own:
            markup.splice(kept.start, kept.start, "".join(string + space for string in added))
        else:
            markup.append(kept, "".join(space + string for string in added))

    def _update_glyphs(self, string: Node, text: str) -> None:
        """What is known of each character holds only while the characters still line up."""
        glyphs = string.named("Glyph")
        if len(text) != len(string.get("CONTENT")):
            self.markup.set(string, CC=None)
        for i, glyph in enumerate(glyphs):
            if len(glyphs) != len(text):
                self.markup.remove(glyph)
            elif glyph.get("CONTENT") != text[i]:
                self.markup.set(glyph, CONTENT=text[i])


def _places(strings: list[Node], texts: list[str]) -> list[dict[str, str]]:
    """The box around the strings, divided among the texts."""
    values = [[string.get(name) for name in PLACE] for string in strings]
    boxes = [[n for value in row if (n := number(value)) is not None] for row in values]
    if any(len(box) < 4 for box in boxes):
        return [{} for _ in texts]
    left, top = min(box[0] for box in boxes), min(box[1] for box in boxes)
    width, height = (
        max(box[0] + box[2] for box in boxes) - left,
        max(box[1] + box[3] for box in boxes) - top,
    )
    places = []
    for start, _, end, _ in shares(texts):
        x, right = (float(like(left + share * width, values[0])) for share in (start, end))
        places.append(
            {
                name: like(n, values[0])
                for name, n in zip(PLACE, (x, top, right - x, height), strict=True)
            }
        )
    return places
