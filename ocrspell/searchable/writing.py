"""Write scans and what was read in them as one searchable PDF."""

import io
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from itertools import count, groupby
from pathlib import Path
from typing import BinaryIO, NamedTuple

import pikepdf
from pikepdf import Name
from PIL import Image

from ocrspell.document import Box, Page
from ocrspell.errors import InputError, describe
from ocrspell.imaging.sources import pages_of
from ocrspell.searchable.claims import is_signed
from ocrspell.searchable.joining import Part, join
from ocrspell.searchable.layer import TextLayer
from ocrspell.searchable.pictures import add_picture
from ocrspell.searchable.realtext import Viewer
from ocrspell.searchable.replacing import Replacer
from ocrspell.searchable.saving import PRODUCER, save
from ocrspell.storage.files import PathLike, open_input
from ocrspell.storage.signatures import HEAD_BYTES, PDF, image_kind

PART_BYTES = 8_000_000  # of pictures in memory before they go to a file
_CHUNK = 1 << 20
_JPEG_2000_VERSION = "1.5"


class Scan(NamedTuple):
    """A file, and its pages as read, in order. A page that is not among them gets no text."""

    source: PathLike | bytes
    pages: Iterable[Page]
    name: str
    edits: Mapping[int, Collection[Box]] = {}  # by page, where a proofreader changed the text
    force: bool = False  # an older text layer is replaced even if it seems the better one


def write_pdf(
    scans: Iterable[Scan], write: Callable[[bytes], object], skip_damaged: bool = False
) -> list[str]:
    """Write the PDF once it is whole, and give what the user should know about it."""
    with ExitStack() as stack:
        try:
            folder = tempfile.TemporaryDirectory(prefix="ocrspell-", ignore_cleanup_errors=True)
            builder = _Builder(Path(stack.enter_context(folder)), skip_damaged)
            whole = builder.build(scans)
        except OSError as error:
            place = tempfile.tempdir or "the temporary folder"
            raise InputError(f"{place}: no PDF can be made there: {describe(error)}") from error
        if whole:
            with whole.open("rb") as file:
                while chunk := file.read(_CHUNK):
                    write(chunk)
    return builder.notes


class _Builder:
    def __init__(self, folder: Path, skip_damaged: bool) -> None:
        self._paths = (folder / f"{i}.pdf" for i in count())
        self._skip_damaged = skip_damaged
        self.notes: list[str] = []

    def build(self, scans: Iterable[Scan]) -> Path | None:
        parts: list[Part] = []
        for are_pdfs, run in groupby(scans, _is_pdf):
            parts += (self._from_pdfs if are_pdfs else self._from_images)(run)
        if len(parts) > 1:
            self.notes += join(parts, whole := next(self._paths))
            return whole
        if self.notes and not parts:
            raise InputError(self.notes[0])
        return parts[0].path if parts else None

    @contextmanager
    def _skipping(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if not self._skip_damaged:
                raise
            self.notes.append(f"{error}, so the PDF is without it")

    def _from_pdfs(self, scans: Iterable[Scan]) -> Iterator[Part]:
        for scan in scans:
            with self._skipping():
                self.notes += _with_text(scan, path := next(self._paths))
                yield Part(path, scan.name)

    def _from_images(self, scans: Iterable[Scan]) -> Iterator[Part]:
        """In parts of a bounded size, since a new picture stays in memory until it is saved."""
        pictures = (picture for scan in scans for picture in self._pictures(scan))
        while True:
            with pikepdf.new() as pdf:
                layer, size = TextLayer(pdf), 0
                for image, file, page in pictures:
                    sheet = add_picture(pdf, image, file)
                    if page:
                        layer.add(sheet, page)
                    size += len(sheet.Resources.XObject.Scan.read_raw_bytes())
                    if size > PART_BYTES:
                        break
                if not pdf.pages:
                    return
                layer.finish()
                pdf.docinfo[Name.Producer] = PRODUCER
                save(pdf, path := next(self._paths), _JPEG_2000_VERSION)
            yield Part(path, None)

    def _pictures(self, scan: Scan) -> Iterator[tuple[Image.Image, BinaryIO, Page | None]]:
        read = iter(scan.pages)
        ahead = next(read, None)
        with self._skipping(), _opened(scan) as file, pages_of(scan.source, scan.name) as pages:
            for number in range(1, pages.count + 1):
                page = ahead if ahead and ahead.number == number else None
                with self._skipping():
                    yield pages.image(number), file, page
                ahead = next(read, None) if page else ahead


def _opened(scan: Scan) -> BinaryIO:
    return io.BytesIO(scan.source) if isinstance(scan.source, bytes) else open_input(scan.source)


def _is_pdf(scan: Scan) -> bool:
    with _opened(scan) as file:
        return image_kind(file.read(HEAD_BYTES)) == PDF


def _with_text(scan: Scan, target: Path) -> list[str]:
    """Save a copy of the PDF with its new text, and give the notes for the user."""
    with (
        _explaining(scan.name),
        _opened(scan) as file,
        _opened(scan) as again,
        pikepdf.open(file) as pdf,
        closing(Viewer(again, len(pdf.pages), scan.name)) as viewer,
    ):
        replacer = Replacer(pdf, scan.force)
        for page in scan.pages:
            edits = scan.edits.get(page.number, ())
            if page.blocks or edits:  # or else whatever text it has is better than none
                replacer.replace(page, viewer.examine(page, edits), edits)
        notes = replacer.finish()
        notes += ["its signature does not hold for the searchable copy"] * is_signed(pdf)
        save(pdf, target)
    return [f"{scan.name}: {note}" for note in notes]


@contextmanager
def _explaining(name: str) -> Iterator[None]:
    try:
        yield
    except pikepdf.PasswordError as error:
        raise InputError(f"{name}: the PDF is locked; save a copy without its password") from error
    except pikepdf.PdfError as error:
        raise InputError(f"{name}: a PDF that is damaged or truncated") from error
