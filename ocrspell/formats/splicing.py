"""Change a few places in a marked-up file and leave every other character as it was.

lxml decides what the document means, but writing its tree back would restyle quotes, entities and
white space all through the file. So each element is also found in the source text, and changes are
spliced into that.
"""

import html
import re
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from lxml import etree

from ocrspell.errors import InputError

_TOKEN = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?>|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>
    |(?i:<(?P<raw>script|style)\b[^>]*(?<!/)>.*?</(?P=raw)\s*>)
    |<(?P<closing>/?)(?P<name>[^\W\d][^\s/>]*)(?:[^<>"']|"[^"]*"|'[^']*')*+>""",
    re.DOTALL | re.VERBOSE,
)
_ATTRIBUTE = re.compile(r"""\s+([^\s=/>]+)\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)""")
_OWN_ENTITY = re.compile(r"&(?!#|(?:amp|lt|gt|quot|apos);)\w+;")
_NO_CONTENT = {"br", "hr", "img", "meta", "link", "input", "col", "base"}


@dataclass(eq=False)
class Node:
    """An element and its place: `start` < `inside` <= `inside_end` <= `end`."""

    name: str  # without its prefix
    attributes: Mapping[str, str]
    start: int
    inside: int
    inside_end: int
    end: int
    parent: "Node | None" = field(default=None, repr=False)
    children: list["Node"] = field(default_factory=list, repr=False)

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default)

    def descendants(self, *names: str) -> Iterator["Node"]:
        """In the order of the document."""
        waiting = self.children[::-1]
        while waiting:
            node = waiting.pop()
            if not names or node.name in names:
                yield node
            waiting += node.children[::-1]

    def named(self, *names: str) -> list["Node"]:
        return [child for child in self.children if child.name in names]


class Markup:
    def __init__(self, source: str, name: str, allow_html: bool = False) -> None:
        self.source = source
        self._splices: dict[tuple[int, int], str] = {}
        self._tags: dict[Node, dict[str, str | None]] = defaultdict(dict)
        self._ids: set[str] = set()
        self.root = self._locate(_parse(source, name, allow_html), allow_html)

    def _locate(self, tree: etree._Element, is_html: bool) -> Node:
        elements: dict[str, deque[etree._Element]] = defaultdict(deque)
        for element in tree.iter(etree.Element):
            elements[re.split("[}:]", str(element.tag))[-1].lower()].append(element)
        root = Node("", {}, 0, 0, len(self.source), len(self.source))
        open_nodes = [root]
        for token in _TOKEN.finditer(self.source):
            name = (token["name"] or "").rpartition(":")[2]
            name = name.lower() if is_html else name
            if name and not token["closing"]:
                twins = elements[name.lower()]
                attributes = dict(twins.popleft().attrib) if twins else {}
                self._ids.update(value for key, value in attributes.items() if key.lower() == "id")
                start, end = token.span()
                node = Node(name, attributes, start, end, end, end, open_nodes[-1])
                open_nodes[-1].children.append(node)
                if not token[0].endswith("/>") and not (is_html and name in _NO_CONTENT):
                    open_nodes.append(node)
            elif name and any(node.name == name for node in reversed(open_nodes)):
                while (node := open_nodes.pop()).name != name:  # HTML may leave elements open
                    node.inside_end = node.end = token.start()
                node.inside_end, node.end = token.span()
        return root

    def text_runs(self, node: Node) -> list[tuple[int, int, str]]:
        """(start, end, text) for each stretch of characters in the element, between its tags."""
        runs, start = [], node.inside
        for token in _TOKEN.finditer(self.source, node.inside, node.inside_end):
            runs.append((start, token.start(), html.unescape(self.source[start : token.start()])))
            if token[0].startswith("<![CDATA["):
                runs.append((*token.span(), token[0][9:-3]))
            start = token.end()
        runs.append((start, node.inside_end, html.unescape(self.source[start : node.inside_end])))
        return [run for run in runs if run[2]]

    def text(self, node: Node) -> str:
        return "".join(text for _, _, text in self.text_runs(node))

    def has_own_entity(self, node: Node) -> bool:
        """Such an entity is never expanded, so the text around it is not known and must stay."""
        source = self.source[node.start : node.end]
        return any(html.unescape(entity) == entity for entity in _OWN_ENTITY.findall(source))

    def splice(self, start: int, end: int, source: str) -> None:
        self._splices[start, end] = source

    def set_text(self, node: Node, text: str) -> None:
        """The first run of text takes it all, inside whatever styling it has."""
        runs = [run for run in self.text_runs(node) if run[2].strip()] or [
            (node.inside, node.inside_end, "")
        ]
        for i, (start, end, old) in enumerate(runs):
            padded = (
                self.source[start:end] if old and not self.source.startswith("<", start) else ""
            )
            lead, trail = (
                padded[: len(padded) - len(padded.lstrip())],
                padded[len(padded.rstrip()) :],
            )
            self.splice(start, end, lead + escape(text) * (i == 0) + trail)

    def set(self, node: Node, **attributes: str | None) -> None:
        """Change attributes that the element has; None removes one."""
        self._tags[node].update(attributes)

    def remove(self, node: Node) -> None:
        self.splice(node.start - len(self.indent(node)), node.end, "")

    def append(self, node: Node, source: str) -> None:
        """Add source after the element, and after what was added before."""
        self.splice(node.end, node.end, self._splices.get((node.end, node.end), "") + source)

    def indent(self, node: Node) -> str:
        before = self.source[max(node.start - 200, 0) : node.start]
        return before[len(before.rstrip()) :]

    def qualified(self, node: Node) -> str:
        """The element's name with its prefix."""
        return re.split(r"[\s/>]", self.source[node.start + 1 : node.inside], maxsplit=1)[0]

    def start_tag(self, node: Node, changes: Mapping[str, str | None]) -> str:
        def rewritten(match: re.Match[str]) -> str:
            if match[1] not in changes:
                return match[0]
            value, quote = changes[match[1]], "'" if match[2][0] == "'" else '"'
            if value is None:
                return ""
            quoted = escape(value).replace(quote, "&#39;" if quote == "'" else "&quot;")
            return f"{match[0][: match.start(2) - match.start()]}{quote}{quoted}{quote}"

        return _ATTRIBUTE.sub(rewritten, self.source[node.start : node.inside])

    def copy(self, node: Node, changes: Mapping[str, str | None], content: str | None) -> str:
        """Source for an element like this one, with other attributes and content."""
        tag = self.start_tag(node, changes).removesuffix(">").removesuffix("/")
        return f"{tag}/>" if content is None else f"{tag}>{content}</{self.qualified(node)}>"

    def new_id(self, old: str) -> str:
        new = next(
            name for n in range(2, len(self._ids) + 3) if (name := f"{old}_{n}") not in self._ids
        )
        self._ids.add(new)
        return new

    def result(self) -> str:
        splices = self._splices | {
            (n.start, n.inside): self.start_tag(n, c) for n, c in self._tags.items()
        }
        return "".join(_spliced(self.source, sorted(splices.items(), key=_outer_first)))


def _outer_first(splice: tuple[tuple[int, int], str]) -> tuple[int, bool, int]:
    (start, end), _ = splice
    return start, end > start, -end


def _spliced(source: str, splices: Iterable[tuple[tuple[int, int], str]]) -> Iterator[str]:
    done = 0
    for (start, end), new in splices:
        if start >= done:  # else it lies inside something that was removed
            yield source[done:start] + new
            done = end
    yield source[done:]


def escape(text: str) -> str:
    return html.escape(text, quote=False)


def _parse(source: str, name: str, allow_html: bool) -> etree._Element:
    data = re.sub(r"\A\s*<\?xml[^>]*>", lambda m: "\n" * m[0].count("\n"), source).encode(
        "utf-8", "replace"
    )
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, huge_tree=False
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if not allow_html:
            raise InputError(
                f"{name}: not well-formed XML: {' '.join(error.msg.split())}"
            ) from error
    return etree.fromstring(data, etree.HTMLParser(encoding="utf-8", no_network=True))
