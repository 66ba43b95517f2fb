"""Free a PDF's links and bookmarks from its names for places, which may clash with another's."""

from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

from ocrspell.searchable.objects import dictionary, listed, name_tree, reached


def resolve_destinations(pdf: pikepdf.Pdf) -> None:
    """Make everything that leads to a named place, or to a page's number, lead to the page."""
    named: dict[str, Any] = dict(dictionary(pdf.Root, Name.Dests).items())
    named |= name_tree(dictionary(pdf.Root, Name.Names).get(Name.Dests))
    pages = [page.obj for page in pdf.pages]

    def resolve(holder: Any, key: Name) -> None:
        place = holder.get(key)
        if isinstance(place, Name | pikepdf.String):
            place = named.get(str(place), place)
        parts = listed(place.get(Name.D) if isinstance(place, Dictionary) else place)
        if parts and isinstance(parts[0], int) and 0 <= parts[0] < len(pages):
            parts[0] = pages[parts[0]]
        if parts and isinstance(parts[0], Dictionary):
            holder[key] = parts

    notes = [note for page in pages for note in listed(page.get(Name.Annots))]
    starts = [*notes, pdf.Root.get(Name.Outlines), pdf.Root.get(Name.OpenAction)]
    for holder in reached(starts, Name.First, Name.Next, Name.A):
        resolve(holder, Name.D if holder.get(Name.S) == Name.GoTo else Name.Dest)


def top_bookmarks(pdf: pikepdf.Pdf) -> list[Dictionary]:
    return list(reached([dictionary(pdf.Root, Name.Outlines).get(Name.First)], Name.Next))
