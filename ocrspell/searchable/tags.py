"""The structure tree of a tagged PDF (ISO 32000-1, 14.7): add paragraphs to it, or renumber it."""

from collections import defaultdict
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from ocrspell.searchable.objects import as_number_tree, listed, number_tree, reached


class Tagger:
    """Gives new text elements of its own, so that a tagged PDF has no content without a tag."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf, self._root = pdf, pdf.Root.StructTreeRoot
        self._parents = number_tree(self._root.get(Name.ParentTree))  # from content to elements
        self._next_key = max(self._parents, default=-1) + 1
        tops = [top for top in listed(self._root.get(Name.K)) if isinstance(top, Dictionary)]
        self._body = (
            tops[0] if len(tops) == 1 and tops[0].get(Name.S) == Name.Document else self._root
        )
        self._following: dict[object, list[Dictionary]] = defaultdict(list)  # by the one before

    @staticmethod
    def of(pdf: pikepdf.Pdf) -> "Tagger | None":
        return Tagger(pdf) if isinstance(pdf.Root.get(Name.StructTreeRoot), Dictionary) else None

    def add_paragraphs(self, sheet: pikepdf.Page, count: int) -> range:
        """Add elements after the page's own, and give the identifiers for their marked content."""
        key: Any = sheet.obj.get(Name.StructParents)
        if not isinstance(key, int) or key not in self._parents:
            key = sheet.obj.StructParents = self._next_key
            self._next_key += 1
        old = listed(self._parents.get(key))
        marks = range(len(old), len(old) + count)
        paragraph = Dictionary(Type=Name.StructElem, S=Name.P, P=self._body, Pg=sheet.obj)
        new = [self._pdf.make_indirect(Dictionary({**paragraph, "/K": mark})) for mark in marks]
        self._parents[key] = self._pdf.make_indirect(Array(old + new))
        self._following[self._last_in_body(old)] += new
        return marks

    def _last_in_body(self, elements: list[Any]) -> object:
        """The number of the body's child that holds the last of these, or None."""
        last = [element for element in elements if isinstance(element, Dictionary)][-1:]
        for element in reached(last, Name.P):
            if getattr(element.get(Name.P), "objgen", None) == self._body.objgen:
                return element.objgen
        return None

    def finish(self) -> None:
        if not self._following:
            return
        children = []
        for child in listed(self._body.get(Name.K)):
            children += [child, *self._following.pop(getattr(child, "objgen", ()), ())]
        self._body.K = children + [new for rest in self._following.values() for new in rest]
        self._root.ParentTree = self._pdf.make_indirect(as_number_tree(self._parents))
        self._root.ParentTreeNextKey = self._next_key


def renumber(pdf: pikepdf.Pdf, first: int) -> int:
    """Move the keys of the parent tree up to `first` and beyond, and give the next free one."""
    keys = [first - 1]
    for holder in pdf.objects:
        for name in (Name.StructParent, Name.StructParents):
            if isinstance(holder, Dictionary | pikepdf.Stream) and isinstance(
                holder.get(name), int
            ):
                holder[name] = int(holder[name]) + first
                keys.append(int(holder[name]))
    if isinstance(root := pdf.Root.get(Name.StructTreeRoot), Dictionary):
        moved = {
            key + first: value for key, value in number_tree(root.get(Name.ParentTree)).items()
        }
        root.ParentTree = as_number_tree(moved)
        keys += moved
    return max(keys) + 1
