"""Make one PDF of several, with all that each of them had."""

import errno
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pikepdf
from pikepdf import Dictionary, Name

from ocrspell.searchable.catalogs import Catalog, merge_catalogs
from ocrspell.searchable.claims import drop_conformance
from ocrspell.searchable.destinations import resolve_destinations, top_bookmarks
from ocrspell.searchable.objects import dictionary, listed
from ocrspell.searchable.saving import PRODUCER, save
from ocrspell.searchable.tags import renumber

# qpdf copies pages alone, with whatever they refer to. So a part's catalog travels on its first
# page, and arrives with its references to pages, layers and fields still true.
_CATALOG, _ANNOTATIONS = Name("/OcrspellCatalog"), Name("/OcrspellAnnots")
# qpdf joins the first three itself, and the signatures of the last two no longer hold.
_NOT_CARRIED = {"/Type", "/Pages", "/PageLabels", "/Perms", "/DSS"}
_DESCRIPTION = ("/Title", "/Author", "/Subject", "/Keywords")


class Part(NamedTuple):
    path: Path
    name: str | None  # of the PDF that it was, or None if it was made of images


class _Facts(NamedTuple):
    page_count: int
    restrictions: pikepdf.Permissions | None
    next_tag_key: int
    standards: list[str]  # that it claimed to conform to


def join(parts: Sequence[Part], target: Path) -> Iterator[str]:
    """Join the parts, which are used up. Yields a note for whatever is lost or changed."""
    facts: list[_Facts] = []
    for part in parts:
        facts.append(_prepare(part, facts[-1].next_tag_key if facts else 0))
        if standards := " and ".join(facts[-1].standards):
            yield f"{part.name}: the joined PDF no longer claims to be {standards}"
    restricted = [(p, f.restrictions) for p, f in zip(parts, facts, strict=True) if f.restrictions]
    if restricted and any(own.restrictions != restricted[0][1] for own in facts):
        first = restricted[0][0].name
        yield f"{first}: its restrictions hold for the whole of the joined PDF"
        for part, restrictions in restricted:
            if restrictions != restricted[0][1]:
                yield f"{part.name}: its restrictions give way to those of {first}"
    with _pages_of_all(parts, restricted[0][0] if restricted else None, target) as pdf:
        catalogs = list(_arrived(pdf, parts, facts))
        yield from _describe(pdf, catalogs)
        yield from _claim_tags(pdf, catalogs, len(parts))
        yield from merge_catalogs(pdf, catalogs)
        _number_unlabelled_pages(pdf)
        save(pdf, target)


def _prepare(part: Part, first_tag_key: int) -> _Facts:
    prepared = part.path.with_suffix(".prepared")
    with pikepdf.open(part.path) as pdf:
        if part.name is None:
            return _Facts(len(pdf.pages), None, first_tag_key, [])
        restrictions = pdf.allow if pdf.is_encrypted else None
        facts = _Facts(
            len(pdf.pages), restrictions, renumber(pdf, first_tag_key), drop_conformance(pdf)
        )
        resolve_destinations(pdf)
        _put_catalog_on_page(pdf)
        save(pdf, prepared)
    prepared.replace(part.path)
    return facts


def _put_catalog_on_page(pdf: pikepdf.Pdf) -> None:
    entries: dict[str, Any] = {key: pdf.Root[key] for key in pdf.Root.keys() - _NOT_CARRIED}
    if bookmarks := top_bookmarks(pdf):
        for item in bookmarks:  # qpdf would follow their chain by recursion
            for link in item.keys() & {"/Next", "/Prev", "/Parent"}:
                del item[link]
        entries["/Outlines"] = Dictionary(Kids=bookmarks)
    if Name.Info in pdf.trailer:
        entries["/Info"] = pdf.trailer.Info
    pdf.pages[0].obj[_CATALOG] = Dictionary(entries)
    # Or qpdf would make second copies of the fields and notes, to which nothing else refers.
    if Name.AcroForm in pdf.Root:
        del pdf.Root.AcroForm
    for page in pdf.pages:
        _rename(page.obj, Name.Annots, _ANNOTATIONS)


def _rename(holder: Any, old: Name, new: Name) -> None:
    if old in holder:
        holder[new] = holder[old]
        del holder[old]


def _pages_of_all(parts: Sequence[Part], restricted: Part | None, target: Path) -> pikepdf.Pdf:
    merged = target.with_suffix(".merged")
    # A job copies each picture from file to file, while `Pdf.pages` would hold them all in memory.
    job = {
        "empty": "",
        "outputFile": str(merged),
        "pages": [{"file": str(part.path)} for part in parts],
        "decodeLevel": "none",
        "removeUnreferencedResources": "no",
        "noWarn": "",
    }
    pikepdf.Job(job | ({"copyEncryption": str(restricted.path)} if restricted else {})).run()
    for part in parts:
        part.path.unlink()
    try:
        return pikepdf.open(merged, attempt_recovery=False)
    except pikepdf.PdfError as error:  # qpdf does not notice if its last write fails
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)) from error


def _arrived(pdf: pikepdf.Pdf, parts: Sequence[Part], facts: list[_Facts]) -> Iterator[Catalog]:
    """Take the catalogs off their pages again."""
    pages, first = [page.obj for page in pdf.pages], 0
    for page in pages:
        _rename(page, _ANNOTATIONS, Name.Annots)
    for part, own in zip(parts, facts, strict=True):
        if part.name is not None:
            yield Catalog(part.name, Dictionary(dict(pages[first][_CATALOG].items())))
            del pages[first][_CATALOG]
        first += own.page_count


def _describe(pdf: pikepdf.Pdf, catalogs: list[Catalog]) -> Iterator[str]:
    """Give the joined file the metadata of the first PDF."""
    if not catalogs:
        pdf.docinfo[Name.Producer] = PRODUCER
        return
    first, *others = catalogs
    infos = [dictionary(catalog.entries, Name.Info) for catalog in catalogs]
    pdf.trailer.Info = pdf.make_indirect(infos[0])
    for (name, _), info in zip(others, infos[1:], strict=True):
        lost = [
            key for key in _DESCRIPTION if str(info.get(key, "")) not in ("", infos[0].get(key))
        ]
        if lost:
            what = " and ".join(key[1:].lower() for key in lost)
            yield f"{name}: the joined PDF has the {what} of {first.name}, not its own"
    for catalog in catalogs:
        for key in catalog.entries.keys() & {"/Info", *["/Metadata"] * (catalog is not first)}:
            del catalog.entries[key]


def _claim_tags(pdf: pikepdf.Pdf, catalogs: list[Catalog], part_count: int) -> Iterator[str]:
    """The whole is a tagged PDF only if every part is."""
    tagged = []
    for name, entries in catalogs:
        if Name.MarkInfo in entries:
            tagged += [name] * (dictionary(entries, Name.MarkInfo).get(Name.Marked) is True)
            del entries.MarkInfo
    if len(tagged) == part_count:
        pdf.Root.MarkInfo = Dictionary(Marked=True)
    elif tagged:
        yield f"{tagged[0]}: its tags are kept, but the joined PDF no longer claims to be tagged"


def _number_unlabelled_pages(pdf: pikepdf.Pdf) -> None:
    """Beside a part with page labels, qpdf gives the others labels that show nothing."""
    for label in listed(dictionary(pdf.Root, Name.PageLabels).get(Name.Nums))[1::2]:
        if label.keys() == {"/St"}:
            label.S = Name.D
