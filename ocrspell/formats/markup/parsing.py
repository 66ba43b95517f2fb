"""Find the elements and the text of XML or HTML, each with its place in the source.

Libraries give no such places, and their HTML parsers drop what is nested deeply without a word.
Nothing here recurses, so depth costs nothing.
"""

import html
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lxml import etree

from ocrspell.errors import InputError

# What is never closed runs to the end, or each further opening would search there again.
_TOKEN = re.compile(
    r"""<!--.*?(?:-->|\Z)|<!\[CDATA\[(?P<literal>.*?)(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)
    |(?i:<!DOCTYPE[^>\[]*+(?:\[.*?(?:\]\s*>|\Z)|>|\Z))
    |(?i:<(?P<raw>script|style)(?=[\s>])[^<>]*(?<!/)>.*?(?:</(?P=raw)\s*>|\Z))
    |<(?P<closing>/?)(?P<name>[^\W\d][^\s/<>]*+)(?:=\s*"[^"]*"|=\s*'[^']*'|[^<>])*+>""",
    re.DOTALL | re.VERBOSE,
)
ATTRIBUTE = re.compile(r"""(?<=[\s"'])([^\s=/>"']++)\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)""")
_SPECIAL = re.compile(r"&#?[\w.-]{1,40}?;|&#?\w{1,40}|\r\n?")
_NO_CONTENT = set("area base br col embed hr img input link meta source track wbr".split())
# HTML lets these be left open: the key's start tag ends them.
_ENDED_BY = {"p": {"p"}, "li": {"li"}, "td": {"td", "th"}, "th": {"td", "th"}}
_ENDED_BY |= {"tr": {"tr", "td", "th"}, "dd": {"dd", "dt"}, "dt": {"dd", "dt"}}


class Run(NamedTuple):
    """A stretch of text between two tags."""

    start: int
    end: int
    owner: "Node"
    literal: bool = False  # in a CDATA section


class Character(NamedTuple):
    text: str
    start: int
    end: int
    run: Run


@dataclass(eq=False, slots=True)
class Node:
    """An element and its place: `start` < `inside` <= `inside_end` <= `end`."""

    name: str  # without its prefix; in HTML, this and the attributes' names are in small letters
    attributes: Mapping[str, str]
    start: int
    inside: int
    inside_end: int
    end: int
    parent: "Node | None" = field(default=None, repr=False)
    content: "list[Node | Run]" = field(default_factory=list, repr=False)

    @property
    def children(self) -> list["Node"]:
        return [item for item in self.content if isinstance(item, Node)]

    @property
    def id(self) -> str:
        return self.get("id") or self.get("ID") or self.get("xml:id")

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "")

    def named(self, *names: str) -> list["Node"]:
        return [child for child in self.children if child.name in names]

    def walk(self, closed: "Callable[[Node], bool] | None" = None) -> "Iterator[Node | Run]":
        """All that is inside, in the document's order, but for the inside of `closed` elements."""
        waiting = self.content[::-1]
        while waiting:
            yield (item := waiting.pop())
            if isinstance(item, Node) and not (closed and closed(item)):
                waiting += item.content[::-1]

    def descendants(self, *names: str) -> Iterator["Node"]:
        return (n for n in self.walk() if isinstance(n, Node) and (not names or n.name in names))

    def runs(self, closed: "Callable[[Node], bool] | None" = None) -> list[Run]:
        return [item for item in self.walk(closed) if isinstance(item, Run)]

    def lineage(self) -> Iterator["Node"]:
        """The element itself, its parent, and so on up."""
        node: Node | None = self
        while node:
            yield node
            node = node.parent


def parse(source: str, is_html: bool) -> Node:
    """The nameless element that holds the whole document."""
    root = Node("", {}, 0, 0, len(source), len(source))
    open_nodes, open_names, done = [root], Counter[str](), 0

    def close(inside_end: int, end: int) -> None:
        node = open_nodes.pop()
        node.inside_end, node.end = inside_end, end
        open_names[node.name] -= 1

    for token in _TOKEN.finditer(source):
        start, end = token.span()
        if start > done:
            open_nodes[-1].content.append(Run(done, start, open_nodes[-1]))
        if token["literal"]:
            open_nodes[-1].content.append(Run(*token.span("literal"), open_nodes[-1], True))
        done, name = end, (token["name"] or "").rpartition(":")[2]
        name = name.lower() if is_html else name
        if name and not token["closing"]:
            while is_html and open_nodes[-1].name in _ENDED_BY.get(name, ()):
                close(start, start)
            node = Node(name, _attributes(token[0], is_html), start, end, end, end, open_nodes[-1])
            open_nodes[-1].content.append(node)
            if not token[0].endswith("/>") and not (is_html and name in _NO_CONTENT):
                open_nodes.append(node)
                open_names[name] += 1
        elif open_names[name]:
            while open_nodes[-1].name != name:
                close(start, start)
            close(start, end)
    if done < len(source):
        open_nodes[-1].content.append(Run(done, len(source), open_nodes[-1]))
    while len(open_nodes) > 1:
        close(len(source), len(source))
    return root


def _attributes(tag: str, is_html: bool) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in ATTRIBUTE.findall(tag):
        value = value[1:-1] if value[0] in "\"'" else value
        if "&" in value or not value.isprintable():
            value = _SPECIAL.sub(_meaning, re.sub(r"\r\n|[\t\r\n]", " ", value))
        found.setdefault(name.lower() if is_html else name, value)
    return found


def _meaning(special: re.Match[str]) -> str:
    """One character, or else what is written."""
    meaning = "\n" if special[0][0] == "\r" else html.unescape(special[0])
    return meaning if len(meaning) == 1 else special[0]


def text_of(source: str, runs: Iterable[Run]) -> str:
    parts = ((source[run.start : run.end], run.literal) for run in runs)
    return "".join(part if literal else _SPECIAL.sub(_meaning, part) for part, literal in parts)


def characters_of(source: str, runs: Iterable[Run]) -> list[Character]:
    """One for each character of `text_of`."""
    found = []
    for run in runs:
        place = run.start
        while place < run.end:
            special = None if run.literal else _SPECIAL.match(source, place, run.end)
            if special and len(meaning := _meaning(special)) == 1:
                found.append(Character(meaning, place, special.end(), run))
            else:
                found.append(Character(source[place], place, place + 1, run))
            place = found[-1].end
    return found


def has_unknown_entity(source: str) -> bool:
    """A file's own entities are never expanded, so the text around one is not known."""
    return any(
        len(_meaning(special)) > 1
        and (special[0][-1] == ";" or html.unescape(special[0]) != special[0])
        for special in _SPECIAL.finditer(source)
    )


def check_well_formed(source: str, name: str) -> None:
    # The text is decoded already, whatever its declaration says.
    text = re.sub(r"\A\s*<\?xml[^>]*>", lambda m: "\n" * m[0].count("\n"), source)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        etree.fromstring(text.encode("utf-8", "replace"), parser)
    except etree.XMLSyntaxError as error:
        cause = " ".join(error.msg.split())
        if "depth" in cause and "entity" not in cause.lower():
            raise InputError(f"{name}: its elements are nested more than 256 deep") from error
        raise InputError(f"{name}: not well-formed XML: {cause}") from error
