"""ALTO, versions 1 to 4."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from ocrspell.correction.boxed.wordedits import shares
from ocrspell.formats.markup.parsing import Node
from ocrspell.formats.markup.patches import Patch, carried, spread
from ocrspell.formats.markup.splicing import Markup
from ocrspell.formats.markup.units import Change, Unit, direction, number

HYPHENS = "-‐¬⸗\u00ad"
PLACE = ("HPOS", "VPOS", "WIDTH", "HEIGHT")
HEAD, TAIL = "HypPart1", "HypPart2"
_NO_HALF = dict.fromkeys(("SUBS_TYPE", "SUBS_CONTENT"))
Halves = tuple[Node | None, Node | None]  # one may be in the file of another page


class Alto:
    def __init__(self, source: str, name: str) -> None:
        self.source, self.markup = source, Markup(source, name)
        self._marked: set[Node] = set()  # first halves whose hyphen is not in their CONTENT
        self._halves = list(_hyphenated_words(self.markup.root))
        # The halves share their SUBS_CONTENT, so whoever checked one has vouched for both.
        self._checked_halves = {
            half for pair in self._halves if any(map(_is_checked, pair)) for half in pair
        }
        self.pages = [list(self._paragraphs(page)) for page in self.markup.root.descendants("Page")]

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
                line.named("HYP") or string.get("SUBS_TYPE") == HEAD
            )
            if hyphenated and text.rstrip()[-1] not in HYPHENS:
                self._marked.add(string)
                text = text.rstrip() + "-"
            fixed = (
                _is_checked(string)
                or string in self._checked_halves
                or string.get("SUBS_TYPE") == "Abbreviation"
                or self.markup.has_unknown_entity(string)
            )
            units.append(Unit(text, number(string.get("WC")), string, string.start, fixed))
        return units

    def changed(self, changes: Sequence[Change[Node]]) -> str:
        # What each changed half of a hyphenated word now reads; None if it is a half no longer.
        halves: dict[Node, str | None] = {}
        removed: dict[Node, set[Node]] = {}  # by line
        for change in changes:
            strings, texts = [unit.handle for unit in change.old], list(change.new)
            line = strings[0].parent or self.markup.root
            # The half of a hyphenated word must stay the element that says so.
            is_head = strings[-1].get("SUBS_TYPE") == HEAD
            kept = strings[-1] if is_head else strings[0]
            lost_hyphen = strings[-1] in self._marked and not "".join(texts).endswith("-")
            if strings[-1] in self._marked and texts:
                texts[-1:] = filter(None, [texts[-1].removesuffix("-")])
            for hyphen in line.named("HYP") if lost_hyphen or not texts else ():
                if change.old[-1] is change.line[-1]:
                    self.markup.remove(hyphen)
            halves |= dict.fromkeys(strings)
            if texts and not (is_head and lost_hyphen):
                halves[kept] = texts[-1 if is_head else 0]
            heirs = self._replace(change, kept, texts) if texts else []
            for node in _from_to(strings[0], strings[-1]):
                if node is not kept or not texts:
                    self.markup.remove(node, heirs * (node.name == "String"))
                    removed.setdefault(line, set()).add(node)
        for line, gone in removed.items():
            self._close_gaps(line, gone)
        for pair in self._halves:
            self._update_whole_word(pair, halves)
        for order in self.markup.root.descendants("ReadingOrder"):
            _update_references(self.markup, order)
        return self.markup.result()

    def _replace(self, change: Change[Node], kept: Node, texts: list[str]) -> list[str]:
        """Give the kept string its text, and add the others around it. Returns their ids."""
        markup = self.markup
        if len(change.old) == len(texts) == 1:
            markup.set(kept, {"CONTENT": texts[0]})
            self._update_glyphs(kept, texts[0])
            return [kept.id]
        tags = (tag for unit in change.old for tag in unit.handle.get("TAGREFS").split())
        shared = {"CC": None, "TAGREFS": " ".join(dict.fromkeys(tags))}
        own = len(texts) - 1 if kept.get("SUBS_TYPE") == HEAD else 0
        places, indent = _places(change, texts), markup.indent(kept)
        space = markup.qualified(kept).removesuffix("String") + "SP"
        gaps = [f"{indent}<{space}{_gap(*pair)}/>{indent}" for pair in pairwise(places)]
        ids = []
        for i, (text, place) in enumerate(zip(texts, places, strict=True)):
            attributes = {"CONTENT": text, **shared, **place}
            if i == own:
                markup.set(kept, attributes)
                ids.append(kept.id)
                continue
            fresh = markup.new_id(kept)
            ids += fresh.values()
            copy = markup.copy(kept, attributes | _NO_HALF | fresh, None)
            if i < own:
                markup.insert(kept.start, copy + gaps[i])
            else:
                markup.insert(kept.end, gaps[i - 1] + copy)
        for stale in kept.named("Glyph", "Shape", "ALTERNATIVE"):
            markup.remove(stale, ids)
        markup.heirs[kept.id] = ids
        return ids

    def _update_glyphs(self, string: Node, text: str) -> None:
        """What is known of each character holds only while the characters still line up."""
        glyphs = string.named("Glyph")
        if len(text) != len(string.get("CONTENT")):
            self.markup.set(string, {"CC": None})
        for i, glyph in enumerate(glyphs):
            if len(glyphs) != len(text):
                self.markup.remove(glyph, [string.id])
            else:
                self.markup.set(glyph, {"CONTENT": text[i]})

    def _close_gaps(self, line: Node, gone: set[Node]) -> None:
        """The schema wants a String in every line, and one before every SP."""
        left = [node for node in line.named("String", "SP") if node not in gone]
        strings = [node for node in left if node.name == "String"]
        if not strings:
            self.markup.remove(line)
            return
        last_removed = max(node.start for node in gone)
        for before, node in pairwise([line, *left]):
            trails = strings[-1].start < node.start < last_removed
            if node.name == "SP" and (before.name != "String" or trails):
                self.markup.remove(node)

    def _update_whole_word(self, pair: Halves, now: dict[Node, str | None]) -> None:
        present = [half for half in pair if half]
        if not any(half in now for half in present):
            return
        for half in present:
            if any(now.get(other, "") is None for other in present):
                self.markup.set(half, _NO_HALF)
            elif whole := half.get("SUBS_CONTENT"):
                self.markup.set(half, {"SUBS_CONTENT": _whole_word(whole, pair, now)})


def _is_checked(string: Node | None) -> bool:
    """By a person, as the correction status of the string, its line or its block says."""
    return any(n.get("CS").strip() in ("true", "1") for n in (string.lineage() if string else ()))


def _from_to(first: Node, last: Node) -> list[Node]:
    if first is last or not first.parent:
        return [first]
    siblings = first.parent.children
    return siblings[siblings.index(first) : siblings.index(last) + 1]


def _hyphenated_words(root: Node) -> Iterator[Halves]:
    head = None
    for string in root.descendants("String"):
        if string.get("SUBS_TYPE") == TAIL:
            yield head, string
            head = None
        elif string.get("SUBS_TYPE") == HEAD:
            if head:
                yield head, None
            head = string
    if head:
        yield head, None


def _whole_word(whole: str, pair: Halves, now: dict[Node, str | None]) -> str:
    """Producers differ in which hyphens and marks they keep in it, so it is patched, not remade."""
    head, tail = (half.get("CONTENT").strip() if half else "" for half in pair)
    head, tail = head or whole.removesuffix(tail), tail or whole.removeprefix(head.rstrip(HYPHENS))
    spans = (0, len(head)), (len(head) + 1, len(head) + 1 + len(tail))
    patches = [
        Patch(*span, new.strip())
        for half, span in zip(pair, spans, strict=True)
        if half and (new := now.get(half))
    ]
    return "".join(spread(whole, carried(f"{head} {tail}", patches, whole)))


def _update_references(markup: Markup, order: Node) -> None:
    """Each new string is listed once, and nothing that was removed."""
    listed = {name for ref in order.descendants("ElementRef") for name in ref.get("REF").split()}
    emptied = set()
    for node in order.descendants():
        old, new = node.get("REF").split(), []
        taken = listed if node.name == "ElementRef" else set(old)
        for name in old:
            heirs = [h for h in markup.heirs.get(name, [name]) if h == name or h not in taken]
            taken.update(heirs)
            new += heirs
        if new != old:
            markup.set(node, {"REF": " ".join(new) or None})
        if old and not new and node.name == "ElementRef":
            emptied.add(node)
    for node in reversed([order, *order.descendants()]):  # a group must not be empty
        if node in emptied or (node.children and emptied.issuperset(node.children)):
            emptied.add(node)
            markup.remove(node)


def _box(string: Node) -> tuple[float, float, float, float] | None:
    left, top, width, height = (number(string.get(name)) for name in PLACE)
    if left is None or top is None or width is None or height is None:
        return None
    return left, top, left + width, top + height


def _places(change: Change[Node], texts: list[str]) -> list[dict[str, str]]:
    """The box around the old strings, divided among the texts."""
    boxes = [box for unit in change.old if (box := _box(unit.handle))]
    if len(boxes) < len(change.old):
        return [{} for _ in texts]
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    x, y, width, height = min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops)
    whole_numbers = all(change.old[0].handle.get(name).lstrip("-").isdigit() for name in PLACE)
    digits = None if whole_numbers else 2
    places = []
    for share in shares(texts, direction(*(_box(change.line[i].handle) for i in (0, -1)))):
        left, right = (round(x + part * width, digits) for part in share[::2])
        top, bottom = (round(y + part * height, digits) for part in share[1::2])
        values = (left, top, right - left, bottom - top)
        places.append({name: str(round(n, digits)) for name, n in zip(PLACE, values, strict=True)})
    return places


def _gap(before: dict[str, str], after: dict[str, str]) -> str:
    """The attributes of the space between two strings, which ALTO 1 requires."""
    if not before:
        return ""
    first, second = sorted((before, after), key=lambda place: float(place["HPOS"]))
    left = float(first["HPOS"]) + float(first["WIDTH"])
    width = max(float(second["HPOS"]) - left, 0)
    return f' HPOS="{left:.10g}" VPOS="{after["VPOS"]}" WIDTH="{round(width, 2):.10g}"'
