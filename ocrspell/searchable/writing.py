"""Write scans and what was read in them as one searchable PDF."""

import io
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import count, groupby
from pathlib import Path
from typing import BinaryIO, NamedTuple

import pikepdf
from pikepdf import Dictionary, Name
from PIL import Image

from ocrspell import __version__
from ocrspell.document import Page
from ocrspell.errors import InputError, describe
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.imaging.sources import open_pages
from ocrspell.searchable.font import UnseenFont
from ocrspell.searchable.joining import join, save
from ocrspell.searchable.layer import add_text
from ocrspell.searchable.oldtext import remove_unseen_text
from ocrspell.searchable.pictures import add_picture
from ocrspell.searchable.realtext import Viewer
from ocrspell.storage.files import PathLike, open_input
from ocrspell.storage.signatures import PDF, image_kind

PART_BYTES = 8_000_000  # of pictures in memory before they go to a file
_CHUNK = 1 << 20
_JPEG_2000_VERSION = "1.5"
_SIGNED = 1  # a bit of a form's SigFlags


class Scan(NamedTuple):
    """A file, and its pages as read, in order. A page that is not among them gets no text."""

    source: PathLike | bytes
    pages: Iterable[Page]
    name: str


def write_pdf(scans: Iterable[Scan], write: Callable[[bytes], object]) -> list[str]:
    """Nothing is written until the PDF is whole. Gives what the user should know about it."""
    notes: list[str] = []
    with tempfile.TemporaryDirectory(prefix="ocrspell-") as folder:
        try:
            whole = _build(scans, (Path(folder, f"{i}.pdf") for i in count()), notes)
        except OSError as error:
            raise InputError(f"{folder}: no PDF can be made there: {describe(error)}") from error
        if whole:
            with whole.open("rb") as file:
                while chunk := file.read(_CHUNK):
                    write(chunk)
    return notes


def _build(scans: Iterable[Scan], paths: Iterator[Path], notes: list[str]) -> Path | None:
    parts: list[Path] = []
    originals: list[Path] = []
    for are_pdfs, run in groupby(scans, _is_pdf):
        if not are_pdfs:
            parts += _from_images(run, paths)
            continue
        for scan in run:
            originals.append(next(paths))
            parts.append(originals[-1])
            notes += _from_pdf(scan, parts[-1])
    if len(parts) > 1:
        join(parts, originals, whole := next(paths))
        return whole
    return parts[0] if parts else None


def _opened(scan: Scan) -> BinaryIO:
    return io.BytesIO(scan.source) if isinstance(scan.source, bytes) else open_input(scan.source)


def _is_pdf(scan: Scan) -> bool:
    with _opened(scan) as file:
        return image_kind(file.read(2048)) == PDF


def _from_pdf(scan: Scan, target: Path) -> Iterator[str]:
    """Yields the notes for the user."""
    with (
        _explaining(scan.name),
        _opened(scan) as file,
        _opened(scan) as again,
        pikepdf.open(file) as pdf,
        closing(Viewer(again, len(pdf.pages), scan.name)) as viewer,
    ):
        sheets, font = list(pdf.pages), UnseenFont(pdf)
        for page in scan.pages:
            if not page.blocks:  # whatever text it has is better than none
                continue
            sheet = sheets[page.number - 1]
            found = viewer.examine(page)
            if found.has_unseen and not remove_unseen_text(pdf, sheet, found.under_picture):
                yield f"{scan.name}: page {page.number} is damaged, so its older text stays"
            add_text(pdf, sheet, page, font, found.real)
        font.finish()
        save(pdf, target)
        if int(pdf.Root.get(Name.AcroForm, Dictionary()).get(Name.SigFlags, 0)) & _SIGNED:
            yield f"{scan.name}: its signature does not hold for the searchable copy"


@contextmanager
def _explaining(name: str) -> Iterator[None]:
    try:
        yield
    except pikepdf.PasswordError as error:
        raise InputError(f"{name}: the PDF is locked; save a copy without its password") from error
    except pikepdf.PdfError as error:
        raise InputError(f"{name}: a PDF that is damaged or truncated") from error


def _from_images(scans: Iterable[Scan], paths: Iterator[Path]) -> Iterator[Path]:
    """In parts of a bounded size, since a new picture stays in memory until it is saved."""
    pictures = (picture for scan in scans for picture in _pictures(scan))
    while True:
        with pikepdf.new() as pdf:
            font, size = UnseenFont(pdf), 0
            for image, file, page in pictures:
                sheet = add_picture(pdf, image, file)
                if page:
                    add_text(pdf, sheet, page, font, ())
                size += len(sheet.Resources.XObject.Scan.read_raw_bytes())
                if size > PART_BYTES:
                    break
            if not pdf.pages:
                return
            font.finish()
            pdf.docinfo[Name.Producer] = f"ocrspell {__version__}"
            save(pdf, part := next(paths), _JPEG_2000_VERSION)
        yield part


def _pictures(scan: Scan) -> Iterator[tuple[Image.Image, BinaryIO, Page | None]]:
    pages = iter(scan.pages)
    page = next(pages, None)
    with _opened(scan) as file:
        for number, image in open_pages(scan.source, PageChoice(), scan.name):
            if page and page.number == number:
                yield image, file, page
                page = next(pages, None)
            else:
                yield image, file, None
