"""Merge the catalogs of joined PDFs: all that belongs to a document rather than to a page."""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import count, pairwise
from typing import Any, NamedTuple

import pikepdf
from pikepdf import Array, Dictionary, Name, NameTree

from ocrspell.searchable.objects import dictionary, listed, name_tree, number_tree

# How the file opens. The first PDF alone gives these.
_PREFERENCES = {
    *("/Lang", "/OpenAction", "/PageLayout", "/PageMode", "/ViewerPreferences"),
    *("/Version", "/Extensions", "/PieceInfo"),
}
_FORM_DEFAULTS = ("/DA", "/Q")


class Catalog(NamedTuple):
    """A part's catalog, already copied into the joined file."""

    name: str
    entries: Any


def merge_catalogs(pdf: pikepdf.Pdf, catalogs: Sequence[Catalog]) -> Iterator[str]:
    """Fill the joined file's catalog. Yields a note for whatever cannot be kept."""
    mergers = {
        "/AF": _arrays,
        "/Threads": _arrays,
        "/Dests": _destinations,
        "/Names": _name_trees,
        "/Outlines": _outlines,
        "/OCProperties": _optional_content,
        "/AcroForm": _forms,
        "/StructTreeRoot": _structure_trees,
    }
    for key, merger in mergers.items():
        kind = Array if merger is _arrays else Dictionary
        if own := [c.entries[key] for c in catalogs if isinstance(c.entries.get(key), kind)]:
            try:
                pdf.Root[key] = merger(pdf, own)
            except (pikepdf.PdfError, AttributeError, RuntimeError, TypeError, ValueError):
                names = ", ".join(name for name, entries in catalogs if key in entries)
                yield f"{names}: the joined PDF cannot keep the {key}, of which some is damaged"
    for i, (name, entries) in enumerate(catalogs):
        lost = ["/XFA"] * (Name.XFA in dictionary(entries, "/AcroForm"))
        for key in sorted(entries.keys() - mergers.keys() - (_PREFERENCES if i else set())):
            if key not in pdf.Root:
                pdf.Root[key] = entries[key]
            elif key not in _PREFERENCES and pdf.Root[key] != entries[key]:
                lost.append(key)
        if lost:
            yield f"{name}: the joined PDF cannot keep its {' or '.join(lost)}"


def _chained(holders: Iterable[Any], key: str) -> list[Any]:
    return [item for holder in holders for item in listed(holder.get(key))]


def _first_of_each(dictionaries: Iterable[Any]) -> dict[str, Any]:
    return {key: value for own in reversed(list(dictionaries)) for key, value in own.items()}


def _unused(name: str, taken: Container[str]) -> str:
    return next(new for n in count(1) if (new := name + f" ({n})" * (n > 1)) not in taken)


def _name_tree(pdf: pikepdf.Pdf, trees: Iterable[Any]) -> Any:
    """All their entries. A name that is taken gets a number."""
    merged = NameTree.new(pdf)
    for tree in trees:
        for name, value in name_tree(tree).items():
            merged[_unused(name, merged)] = value
    return merged.obj


def _arrays(_pdf: pikepdf.Pdf, arrays: list[Any]) -> Any:
    return [item for array in arrays for item in array]


def _destinations(_pdf: pikepdf.Pdf, tables: list[Any]) -> Any:
    return Dictionary(_first_of_each(tables))


def _name_trees(pdf: pikepdf.Pdf, names: list[Any]) -> Any:
    """Attachments, named destinations, scripts and the like."""
    kinds = sorted(_first_of_each(names))
    return Dictionary({k: _name_tree(pdf, (dictionary(n, k) for n in names)) for k in kinds})


def _outlines(pdf: pikepdf.Pdf, outlines: list[Any]) -> Any:
    """Each part's top bookmarks come as the array `Kids`, and are linked here."""
    root, items = pdf.make_indirect(Dictionary(Type=Name.Outlines)), _chained(outlines, "/Kids")
    for item in items:
        item.Parent = root
    for before, after in pairwise(items):
        before.Next, after.Prev = after, before
    if items:
        root.First, root.Last = items[0], items[-1]
        root.Count = sum(1 + max(int(item.get(Name.Count, 0)), 0) for item in items)
    return root


def _optional_content(_pdf: pikepdf.Pdf, properties: list[Any]) -> Any:
    """Each layer stays shown or hidden, whatever its own file's base state was."""
    defaults, hidden = [dictionary(own, "/D") for own in properties], []
    for own, default in zip(properties, defaults, strict=True):
        hidden += listed(default.get(Name.OFF))
        if default.get(Name.BaseState) == Name.OFF:
            shown = {group.objgen for group in listed(default.get(Name.ON)) if group is not None}
            hidden += [
                g for g in listed(own.get(Name.OCGs)) if g is not None and g.objgen not in shown
            ]
    lists = {key: _chained(defaults, key) for key in ("/Order", "/RBGroups", "/Locked", "/AS")}
    merged = {key: _chained(properties, key) for key in ("/OCGs", "/Configs")}
    return Dictionary({**merged, "/D": Dictionary({**lists, "/OFF": hidden})})


def _forms(pdf: pikepdf.Pdf, forms: list[Any]) -> Any:
    """Fields of the same name would share one value, so the later ones are renamed."""
    taken: set[str] = set()
    for form in forms:
        fields = [field for field in listed(form.get(Name.Fields)) if isinstance(field, Dictionary)]
        own = {str(field.T) for field in fields if Name.T in field}
        renamed = {name: _unused(name, taken | own) for name in own & taken}
        taken |= own | set(renamed.values())
        for field in fields:
            if str(field.get(Name.T)) in renamed:
                field.T = renamed[str(field.T)]
            for key in _FORM_DEFAULTS:
                if key in form and key not in field:
                    field[key] = form[key]
    resources = [dictionary(form, "/DR") for form in forms]
    merged = _first_of_each(forms) | {key: _chained(forms, key) for key in ("/Fields", "/CO")}
    merged.pop("/XFA", None)
    merged["/NeedAppearances"] = any(form.get(Name.NeedAppearances) is True for form in forms)
    merged["/DR"] = {
        kind: _first_of_each(dictionary(own, kind) for own in resources)
        for kind, value in _first_of_each(resources).items()
        if isinstance(value, Dictionary)
    }
    return pdf.make_indirect(Dictionary(merged))


def _structure_trees(pdf: pikepdf.Pdf, roots: list[Any]) -> Any:
    """The keys of their parent trees have been made distinct already."""
    merged = pdf.make_indirect(Dictionary(Type=Name.StructTreeRoot, K=_chained(roots, "/K")))
    for element in merged.K:
        if isinstance(element, Dictionary):
            element.P = merged
    merged.ParentTree = Dictionary(Nums=_chained((root.ParentTree for root in roots), "/Nums"))
    merged.ParentTreeNextKey = max(number_tree(merged.ParentTree), default=-1) + 1
    for key in ("/RoleMap", "/ClassMap"):
        merged[key] = Dictionary(_first_of_each(dictionary(root, key) for root in roots))
    if trees := [root.IDTree for root in roots if len(dictionary(root, "/IDTree"))]:
        merged.IDTree = _name_tree(pdf, trees)
    if namespaces := _chained(roots, "/Namespaces"):
        merged.Namespaces = namespaces
    return merged
