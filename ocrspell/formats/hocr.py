"""hOCR, as XHTML or as HTML, with words or with lines alone."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from ocrspell.correction.boxed.wordedits import divide
from ocrspell.document import Box, union
from ocrspell.formats.layered import Change, Paragraphs, Unit
from ocrspell.formats.splicing import Markup, Node, escape

WORDS = {"ocrx_word", "ocr_word"}
LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"}
_BOX = re.compile(r"\bbbox\s+(-?\d+)\s+(-?\d+)\s+(-?\d+)\s+(-?\d+)")
_CONFIDENCE = re.compile(r"\bx_wconf\s+(\d+(?:\.\d+)?)|\bx_confs((?:\s+\d+(?:\.\d+)?)+)")
_PER_CHARACTER = re.compile(r"\s*[;,]\s*(?:x_confs|x_bboxes|cuts)\b[^;]*")


def _is(node: Node, classes: set[str]) -> bool:
    return not classes.isdisjoint(node.get("class").split())


class Hocr:
    def __init__(self, source: str, name: str) -> None:
        self.markup = Markup(source, name, allow_html=True)

    def pages(self) -> list[Paragraphs[Node]]:
        root = self.markup.root
        pages = [node for node in root.descendants() if _is(node, {"ocr_page"})] or [root]
        return [
            [
                [units for _, units in lines]
                for _, lines in groupby(self._lines(page), lambda line: line[0].parent)
            ]
            for page in pages
        ]

    def _lines(self, node: Node) -> Iterator[tuple[Node, list[Unit[Node]]]]:
        inner = list(node.descendants())
        words = [child for child in inner if _is(child, WORDS)]
        if any(_is(child, LINES) for child in inner) or not (
            _is(node, LINES) or any(w.parent is node for w in words)
        ):
            for child in node.children:
                yield from self._lines(child)
        elif words:
            yield node, [unit for word in words if (unit := self._word(word)).text]
        else:
            yield (
                node,
                [
                    Unit(
                        self.markup.text(node).strip(),
                        None,
                        node,
                        self.markup.has_own_entity(node),
                        True,
                    )
                ],
            )

    def _word(self, word: Node) -> Unit[Node]:
        runs = [text for _, _, text in self.markup.text_runs(word)]
        text = "".join(run for run in runs if run.strip()).strip()
        return Unit(text, _confidence(word.get("title")), word, self.markup.has_own_entity(word))

    def changed(self, changes: Sequence[Change[Node]]) -> str:
        for change in changes:
            nodes = [unit.handle for unit in change.old]
            if len(nodes) == len(change.new) == 1:
                self._retype(nodes[0], change.old[0].text, change.new[0])
            else:
                self._regroup(nodes, change.new)
        return self.markup.result()

    def _retype(self, node: Node, old: str, new: str) -> None:
        """Each character stays in the element that styles or places it."""
        from ocrspell.correction.text.line_breaks import matching_place

        markup, done, used = self.markup, 0, 0
        runs = [run for run in markup.text_runs(node) if run[2].strip() or not _is(node, WORDS)]
        if len(runs) == 1 or "".join(text for _, _, text in runs) != old:
            markup.set_text(node, new)
        else:
            for start, end, text in runs:
                done += len(text)
                until = matching_place(old, new, done)
                if new[used:until] != text:
                    markup.splice(start, end, escape(new[used:until]))
                used = until
        if len(new) != len(old) and _PER_CHARACTER.search(node.get("title")):
            markup.set(node, title=_PER_CHARACTER.sub("", node.get("title")))

    def _regroup(self, nodes: list[Node], texts: list[str]) -> None:
        markup, first = self.markup, nodes[0]
        siblings = first.parent.children if first.parent else []
        # Some producers give the spaces between words elements of their own.
        between = (
            siblings[siblings.index(first) : siblings.index(nodes[-1])]
            if nodes[-1] in siblings
            else []
        )
        for node in {*between, *nodes} - ({first} if texts else set()):
            markup.remove(node)
        boxes = [
            Box(*map(int, match.groups()))
            for node in nodes
            if (match := _BOX.search(node.get("title")))
        ]
        title = _PER_CHARACTER.sub("", first.get("title"))
        titles = (
            [
                _BOX.sub("bbox {} {} {} {}".format(*box), title)
                for box in divide(union(boxes), texts)
            ]
            if boxes
            else [title] * len(texts)
        )
        for i, (text, own_title) in enumerate(zip(texts, titles, strict=True)):
            if i:
                copy = markup.copy(
                    first, {"title": own_title, "id": markup.new_id(first.get("id"))}, escape(text)
                )
                markup.append(first, (markup.indent(first) or " ") + copy)
            else:
                markup.set(first, title=own_title)
                if any(_is(child, {"ocrx_cinfo"}) for child in first.children):
                    markup.splice(first.inside, first.inside_end, escape(text))
                else:
                    markup.set_text(first, text)


def _confidence(title: str) -> float | None:
    match = _CONFIDENCE.search(title)
    if not match:
        return None
    lowest = min(map(float, (match[1] or match[2]).split()))
    return lowest / 100 if match[1] or lowest > 1 else lowest
