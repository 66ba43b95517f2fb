"""Open whatever holds pages: an image file, a PDF, bytes, a PIL image or an array."""

import io
import itertools
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import IO, BinaryIO, Protocol

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from ocrspell.errors import InputError, describe
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.storage.files import PathLike, open_input
from ocrspell.storage.signatures import HEAD_BYTES, HEIF, PDF, image_kind

Source = PathLike | bytes | bytearray | IO[bytes] | Image.Image | np.ndarray
MAX_PIXELS = 80_000_000  # an A3 page at 600 dpi has 70 million
# Others that Pillow knows, such as EPS, would run outside programs.
FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "BMP", "GIF", "PPM", "JPEG2000", "AVIF")
# Where Pillow puts an image's pixels per unit, across and down.
DENSITY_KEYS = ("dpi", "resolution", "aspect", "jfif_density")
LEAST_STRETCH, MOST_STRETCH = 1.1, 4.5  # less does no harm, and more is a wrong tag
_TURNED_A_QUARTER = (5, 6, 7, 8)  # values of EXIF's orientation
_GAP = rb"(?:\s|#[^\r\n]*+)++"
_RAW_PNM = re.compile(
    rb"P(?:4%b|([56])%b)" % tuple((_GAP + rb"(\d{1,9})") * n for n in (2, 3)) + rb"\s"
)
_REDUCED_OR_MASK, _OLD_REDUCED = 0b101, 2  # in TIFF's NewSubfileType, and in its SubfileType


class Pages(Protocol):
    """The pages of one source, in any order."""

    count: int

    def image(self, number: int) -> Image.Image:
        """Upright as a viewer shows it. Numbers start at 1."""


def name_of(source: Source) -> str:
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fspath(path) if isinstance(path, str | os.PathLike) else "image"


def open_pages(
    source: Source, choice: PageChoice, name: str = ""
) -> Iterator[tuple[int, Image.Image]]:
    """Each chosen page with its number, one at a time."""
    name = name or name_of(source)
    with pages_of(source, name) as pages:
        for number in choice.among(pages.count, name):
            yield number, pages.image(number)


def count_pages(source: Source, name: str = "") -> int:
    with pages_of(source, name or name_of(source)) as pages:
        return pages.count


@contextmanager
def pages_of(source: Source, name: str) -> Iterator[Pages]:
    """Nothing is decoded until a page is asked for."""
    if isinstance(source, np.ndarray):
        source = _from_array(source)
    if isinstance(source, Image.Image):
        yield _OneImage(source, name)
        return
    with ExitStack() as stack:
        file: BinaryIO
        if isinstance(source, str | os.PathLike):
            file = stack.enter_context(open_input(source))
            file = file if file.seekable() else io.BytesIO(file.read())
        else:
            file = io.BytesIO(_bytes_of(source, name))
        head = file.read(HEAD_BYTES)
        file.seek(0)
        if not head:
            raise InputError(f"{name}: the file is empty")
        if image_kind(head) == PDF:
            from ocrspell.imaging.pdf import PdfPages

            yield stack.enter_context(closing(PdfPages(file, name)))
        elif _RAW_PNM.match(head):
            yield _PnmImages(file, name, head)
        else:
            yield _ImageFile(file, name, head)


def _bytes_of(source: object, name: str) -> bytes:
    """A file object is read from its start, as Pillow does, and is left open."""
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, io.TextIOBase):
        raise TypeError("cannot read a source that is open as text: open it with mode 'rb'")
    if not hasattr(source, "read"):
        raise TypeError(
            f"cannot read a {type(source).__name__}: "
            "give as the source a path, bytes, a binary file, an image or an array"
        )
    try:
        if hasattr(source, "seek") and getattr(source, "seekable", lambda: True)():
            source.seek(0)
        return bytes(source.read())
    except io.UnsupportedOperation as error:
        raise InputError(f"{name}: the file is not open for reading") from error
    except OSError as error:
        raise InputError(f"{name}: {describe(error)}") from error
    except ValueError as error:
        raise InputError(f"{name}: the file is closed") from error


class _OneImage:
    count = 1

    def __init__(self, image: Image.Image, name: str) -> None:
        self._image, self._name = image, name

    def image(self, number: int) -> Image.Image:
        return _loaded(self._image, self._name)


class _ImageFile:
    def __init__(self, file: BinaryIO, name: str, head: bytes) -> None:
        self._name, self._head = name, head
        with _decoding(name, head):
            self._image = _open(file, head)
            # The other frames of a GIF, or of a phone's JPEG or HEIC, are not pages.
            is_tiff = self._image.format == "TIFF"
            self._frames = _tiff_pages(self._image) if is_tiff else [self._image.tell()]
        self.count = len(self._frames)

    def image(self, number: int) -> Image.Image:
        name = f"{self._name}, page {number}" if self.count > 1 else self._name
        with _decoding(name, self._head):
            self._image.seek(self._frames[number - 1])
        # The next frame would overwrite this one's pixels. A lone frame need not be held twice.
        return _loaded(self._image, name, self._head, in_place=self.count == 1)


class _PnmImages:
    """Such a file may hold several, one after another, as `pdftoppm` writes them to a pipe."""

    def __init__(self, file: BinaryIO, name: str, head: bytes) -> None:
        self._file, self._name, self._starts = file, name, [0]
        end = file.seek(0, os.SEEK_END)
        while header := _RAW_PNM.match(head):
            if header[3]:
                depth = (3 if header[3] == b"6" else 1) * (1 if int(header[6]) < 256 else 2)
                size = int(header[4]) * int(header[5]) * depth
            else:
                size = (int(header[1]) + 7) // 8 * int(header[2])
            self._starts.append(file.seek(min(self._starts[-1] + header.end() + size, end)))
            head = file.read(HEAD_BYTES)
        self.count = len(self._starts) - 1

    def image(self, number: int) -> Image.Image:
        start, end = self._starts[number - 1 : number + 1]
        self._file.seek(start)
        data = self._file.read(min(end - start, HEAD_BYTES + 6 * MAX_PIXELS))
        name = f"{self._name}, page {number}" if self.count > 1 else self._name
        return _ImageFile(io.BytesIO(data), name, data[:HEAD_BYTES]).image(1)


def _open(file: BinaryIO, head: bytes) -> Image.Image:
    if head.startswith(b"\x89PNG"):
        from PIL.PngImagePlugin import PngImageFile  # `Image.open` imports four more plugins

        with suppress(SyntaxError):
            return PngImageFile(file)
        file.seek(0)
    try:
        return Image.open(file, formats=FORMATS[:2])  # without loading every plugin
    except UnidentifiedImageError:
        file.seek(0)
    if image_kind(head) == HEIF:
        from pillow_heif import HeifImageFile  # not registered, which would change Pillow for all

        image: Image.Image = HeifImageFile(file)
        return image
    Image.init()
    return Image.open(file, formats=[name for name in FORMATS if name in Image.OPEN])


def _tiff_pages(image: Image.Image) -> list[int]:
    """The frames that are neither a thumbnail nor a mask of another (TIFF 6.0, section 8)."""
    pages = []
    for frame in itertools.count():
        failure = None
        try:
            image.seek(frame)
        except EOFError:
            break
        except SyntaxError as error:  # Pillow has no mode for a mask, but has read its tags
            failure = error
        tags = image.tag_v2  # type: ignore[attr-defined]
        if not (tags.get(254, 0) & _REDUCED_OR_MASK or tags.get(255) == _OLD_REDUCED):
            if failure:
                raise failure
            pages.append(frame)
    return pages or list(range(frame))  # copies of pages that are kept elsewhere


def _loaded(
    image: Image.Image, name: str, head: bytes = b"", in_place: bool = False
) -> Image.Image:
    if image.width * image.height > MAX_PIXELS:
        raise _too_large(name, f"{image.width} x {image.height} pixels")
    if not image.width * image.height:
        raise InputError(f"{name}: the image has no pixels")
    with _decoding(name, head):
        # A TIFF is turned as it is loaded, and then forgets that it was.
        orientation = getattr(image, "tag_v2", {}).get(ExifTags.Base.Orientation)
        image.load()
        upright = image if in_place else image.copy()
        try:
            orientation = image.getexif().get(ExifTags.Base.Orientation, orientation)
            ImageOps.exif_transpose(upright, in_place=True)
        except (ValueError, TypeError, KeyError, SyntaxError):  # broken EXIF, but a sound picture
            return upright
        for key in DENSITY_KEYS if orientation in _TURNED_A_QUARTER else ():
            if isinstance(upright.info.get(key), tuple):
                upright.info[key] = upright.info[key][::-1]
        return upright


def squaring(image: Image.Image) -> tuple[float, float]:
    """The factors, across and down, that make the pixels square. One of them is 1."""
    density = next((image.info[key] for key in DENSITY_KEYS if key in image.info), None)
    try:
        ratio = float(density[0]) / float(density[1])  # type: ignore[index]
    except (TypeError, ValueError, IndexError, ZeroDivisionError):
        return 1, 1
    if LEAST_STRETCH <= ratio <= MOST_STRETCH:
        return 1, ratio
    return (1 / ratio, 1) if 1 / MOST_STRETCH <= ratio <= 1 / LEAST_STRETCH else (1, 1)


def _too_large(name: str, size: str) -> InputError:
    return InputError(
        f"{name}: {size} is over the limit of {MAX_PIXELS // 10**6} million; scale it down"
    )


@contextmanager
def _decoding(name: str, head: bytes) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow warns of damaged tags that it copes with
            yield
    except Image.DecompressionBombError as error:
        raise _too_large(name, "its number of pixels") from error
    except MemoryError:
        raise
    except Exception as error:  # decoders raise nearly anything for a damaged file
        kind = image_kind(head)
        if kind and b"ftyp" in head[:12]:
            raise InputError(
                f"{name}: {kind} that is damaged, or of a kind that must be saved as JPEG first"
            ) from error
        if kind or not isinstance(error, UnidentifiedImageError):
            raise InputError(
                f"{name}: {kind or 'an image'} that is damaged or truncated"
            ) from error
        if b"\0" not in head or head[:2] in (b"\xff\xfe", b"\xfe\xff"):
            raise InputError(
                f"{name}: text, not an image; use `ocrspell correct` for it"
            ) from error
        raise InputError(
            f"{name}: not an image (PNG, JPEG, TIFF, HEIC, WebP, BMP, GIF) or a PDF"
        ) from error


def _from_array(array: np.ndarray) -> Image.Image:
    array = array[..., 0] if array.ndim == 3 and array.shape[2] == 1 else array
    if (
        not array.size
        or array.dtype.kind not in "biuf"
        or array.shape[2:] not in ((), (2,), (3,), (4,))
        or array.ndim < 2
    ):
        raise InputError(
            f"an array of shape {array.shape} is no image: give rows, columns and 1 to 4 channels"
        )
    return Image.fromarray(array if array.dtype == np.uint8 else to_bytes(array))


def to_bytes(array: np.ndarray) -> np.ndarray:
    """From booleans, 0 to 1, 0 to 255, or 16 bits of which any number may be in use."""
    values = np.nan_to_num(array.astype(np.float32), posinf=0, neginf=0)
    top = float(values.max())
    values *= 255 if top <= 1 else 1 if top <= 255 else 255 / top
    return values.clip(0, 255).round().astype(np.uint8)
