"""Make one PDF of several, with the bookmarks and links of each."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, NameTree, OutlineItem


def join(parts: Sequence[Path], originals: Sequence[Path], target: Path) -> None:
    """`originals` are the parts that were PDFs before. The first of them gives the metadata."""
    merged = target.with_suffix(".merged")
    # A job copies each picture from file to file, while `Pdf.pages` would hold them all in memory.
    job = {
        "inputFile": str((originals or parts)[0]),
        "outputFile": str(merged),
        "pages": [{"file": str(part)} for part in parts],
        "decodeLevel": "none",
        "noWarn": "",
    }
    pikepdf.Job(job).run()
    if len(originals) < 2 and set(originals) <= {parts[0]}:
        merged.replace(target)
        return
    with pikepdf.open(merged) as pdf:
        bookmarks: list[OutlineItem] = []
        first = 0
        for part in parts:
            with pikepdf.open(part) as own:
                places = _Places(own, list(pdf.pages[first : first + len(own.pages)]))
                places.mend_links()
                bookmarks += places.bookmarks(own.open_outline().root)
                first += len(own.pages)
        with pdf.open_outline() as outline:
            outline.root[:] = bookmarks
        save(pdf, target)


def save(pdf: pikepdf.Pdf, target: Path, least_version: str = "") -> None:
    """With no stream encoded again, the metadata untouched, and any restrictions still in place."""
    pdf.save(
        target,
        stream_decode_level=None if pdf.is_encrypted else pikepdf.StreamDecodeLevel.none,
        fix_metadata_version=False,
        min_version=least_version,
        encryption=pdf.is_encrypted or None,
        deterministic_id=not pdf.is_encrypted,
    )


class _Places:
    """Translates a part's destinations, whose names may clash with another's, to the whole."""

    def __init__(self, own: pikepdf.Pdf, copies: list[pikepdf.Page]) -> None:
        self._pairs = list(zip(own.pages, copies, strict=True))
        self._copies = {page.obj.objgen: copy.obj for page, copy in self._pairs}
        self._named: dict[str, Any] = dict(own.Root.get(Name.Dests, {}).items())
        if Name.Dests in own.Root.get(Name.Names, {}):
            self._named |= NameTree(own.Root.Names.Dests).items()

    def mend_links(self) -> None:
        for page, copy in self._pairs:
            for old, new in zip(page.get(Name.Annots, ()), copy.get(Name.Annots, ()), strict=False):
                if (place := self._place(old)) is not None:
                    new.Dest = place
                    if Name.A in new:
                        del new.A

    def bookmarks(self, items: list[OutlineItem]) -> Iterator[OutlineItem]:
        for item in items:
            copy = OutlineItem(item.title, self._place(item.obj))
            if isinstance(item.action, Dictionary) and Name.URI in item.action:
                copy.action = Dictionary(S=Name.URI, URI=bytes(item.action.URI))
            copy.is_closed = item.is_closed
            copy.children += self.bookmarks(item.children)
            yield copy

    def _place(self, holder: Any) -> Array | None:
        if not isinstance(holder, Dictionary):
            return None
        action = holder.get(Name.A, Dictionary())
        place: Any = (
            action.get(Name.D) if action.get(Name.S) == Name.GoTo else holder.get(Name.Dest)
        )
        if isinstance(place, Name | pikepdf.String):
            place = self._named.get(str(place))
        if isinstance(place, Dictionary):
            place = place.get(Name.D)
        if not isinstance(place, Array) or not len(place) or not isinstance(place[0], Dictionary):
            return None
        page = self._copies.get(place[0].objgen)
        return None if page is None else Array([page, *list(place)[1:]])
