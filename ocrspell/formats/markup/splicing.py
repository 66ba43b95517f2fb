"""Change a few places in a marked-up file and leave every other character as it was.

Writing a tree back would restyle quotes, entities and white space all through the file, so changes
are spliced into the source text.
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from ocrspell.formats.markup import parsing
from ocrspell.formats.markup.parsing import ATTRIBUTE, Character, Node, Run

Splices = dict[tuple[int, int], str]  # the source that takes the place of each stretch
Attributes = Mapping[str, str | None]  # None removes one
_IDS = ("id", "ID", "xml:id")


class Markup:
    def __init__(self, source: str, name: str, is_html: bool = False) -> None:
        if not is_html:
            parsing.check_well_formed(source, name)
        self.source, self._is_html = source, is_html
        self.root = parsing.parse(source, is_html)
        # For each id that was removed or divided, the ids that now stand for its element.
        self.heirs: dict[str, list[str]] = {}
        self._ids = {node.id for node in self.root.descendants()}
        self._suffixes: dict[str, Iterator[int]] = {}
        self._splices: Splices = {}
        self._tags: dict[Node, dict[str, str | None]] = defaultdict(dict)

    def text(self, runs: Iterable[Run]) -> str:
        return parsing.text_of(self.source, runs)

    def characters(self, runs: Iterable[Run]) -> list[Character]:
        return parsing.characters_of(self.source, runs)

    def has_unknown_entity(self, *parts: Node | Run) -> bool:
        return any(parsing.has_unknown_entity(self.source[p.start : p.end]) for p in parts)

    def indent(self, node: Node) -> str:
        before = self.source[max(node.start - 200, 0) : node.start]
        return before[len(before.rstrip(" \t\r\n")) :]

    def qualified(self, node: Node) -> str:
        """The element's name with its prefix."""
        return re.split(r"[\s/>]", self.source[node.start + 1 : node.inside], maxsplit=1)[0]

    def retype(self, characters: Iterable[Character], texts: Iterable[str]) -> None:
        """Give each character a new text, where it stands: inside whatever styles or places it."""
        self._splices |= retyped(characters, texts)

    def fill(self, node: Node, source: str) -> None:
        self._splices[node.inside, node.inside_end] = source

    def insert(self, place: int, source: str) -> None:
        """After whatever was inserted there before."""
        self._splices[place, place] = self._splices.get((place, place), "") + source

    def set(self, node: Node, changes: Attributes) -> None:
        self._tags[node].update(changes)

    def remove(self, node: Node, heirs: Iterable[str] = ()) -> None:
        """`heirs` are the ids that take the place of the element, and of those inside it."""
        self._splices[node.start - len(self.indent(node)), node.end] = ""
        successors = list(filter(None, heirs))
        self.heirs |= {gone.id: successors for gone in (node, *node.descendants()) if gone.id}

    def start_tag(self, node: Node, changes: Attributes) -> str:
        tag = self.source[node.start : node.inside]
        splices: Splices = {}
        for match in ATTRIBUTE.finditer(tag):
            name = match[1].lower() if self._is_html else match[1]
            if name not in changes or changes[name] == node.get(name):
                continue
            if (value := changes[name]) is None:
                splices[len(tag[: match.start()].rstrip()), match.end()] = ""
            else:
                splices[match.span(2)] = _quoted(value, "'" if match[2][0] == "'" else '"')
        end = len(tag.removesuffix(">").removesuffix("/").rstrip())
        splices[end, end] = "".join(
            f" {name}={_quoted(value)}"
            for name, value in changes.items()
            if value and name not in node.attributes
        )
        return spliced(tag, splices)

    def copy(self, node: Node, changes: Attributes, content: str | None) -> str:
        """Source for an element like this one, with other attributes and content."""
        tag = self.start_tag(node, changes).removesuffix(">").removesuffix("/")
        return f"{tag}/>" if content is None else f"{tag}>{content}</{self.qualified(node)}>"

    def new_id(self, node: Node) -> dict[str, str]:
        """The attributes that give a copy of the element an id of its own, if it needs one."""
        if not node.id:
            return {}
        numbers = self._suffixes.setdefault(node.id, count(2))
        new = next(name for n in numbers if (name := f"{node.id}_{n}") not in self._ids)
        self._ids.add(new)
        return {key: new for key in _IDS if key in node.attributes}

    def result(self) -> str:
        tags = {(n.start, n.inside): self.start_tag(n, c) for n, c in self._tags.items()}
        return spliced(self.source, tags | self._splices)


def retyped(characters: Iterable[Character], texts: Iterable[str]) -> Splices:
    return {
        (old.start, old.end): text if old.run.literal else escape(text)
        for old, text in zip(characters, texts, strict=True)
        if text != old.text
    }


def spliced(source: str, splices: Splices, start: int = 0, end: int | None = None) -> str:
    pieces: list[str] = []
    done = start
    # Insertions come first, and then the outer of two stretches that start together.
    for low, high in sorted(splices, key=lambda span: (span[0], span[1] > span[0], -span[1])):
        if low >= done:  # else it lies inside something that was replaced
            pieces += source[done:low], splices[low, high]
            done = high
    return "".join(pieces) + source[done:end]


def escape(text: str) -> str:
    return html.escape(text, quote=False)


def _quoted(value: str, quote: str = '"') -> str:
    text = escape(value).replace(quote, "&quot;" if quote == '"' else "&#39;")
    return quote + re.sub(r"[\t\r\n]", lambda match: f"&#{ord(match[0])};", text) + quote
