"""Open whatever holds pages: an image file, a PDF, bytes, a PIL image or an array."""

import io
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from ocrspell.errors import InputError
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.storage.files import PathLike, open_input
from ocrspell.storage.signatures import PDF, image_kind

Source = PathLike | bytes | bytearray | Image.Image | np.ndarray
MAX_PIXELS = 80_000_000  # an A3 page at 600 dpi has 70 million
# Others that Pillow knows, such as EPS, would run outside programs.
FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "BMP", "GIF", "PPM", "JPEG2000", "AVIF")


def name_of(source: Source) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else "image"


def open_pages(
    source: Source, choice: PageChoice, name: str = ""
) -> Iterator[tuple[int, Image.Image]]:
    """Each chosen page with its number, upright as a viewer shows it, one at a time."""
    name = name or name_of(source)
    if isinstance(source, np.ndarray):
        source = _from_array(source)
    if isinstance(source, Image.Image):
        choice.among(1, name)
        yield 1, _loaded(source, name)
    elif isinstance(source, bytes | bytearray):
        yield from _file_pages(io.BytesIO(source), choice, name)
    elif isinstance(source, str | os.PathLike):
        with open_input(source) as file:
            yield from _file_pages(
                file if file.seekable() else io.BytesIO(file.read()), choice, name
            )
    else:
        raise TypeError(
            f"cannot read a {type(source).__name__}: give a path, bytes, an image or an array"
        )


def _file_pages(file: BinaryIO, choice: PageChoice, name: str) -> Iterator[tuple[int, Image.Image]]:
    head = file.read(1024)
    file.seek(0)
    if not head:
        raise InputError(f"{name}: the file is empty")
    if image_kind(head) == PDF:
        from ocrspell.imaging.pdf import pdf_pages

        yield from pdf_pages(file, choice, name)
        return
    with _decoding(name, head):
        image = _open(file)
        # The frames of a GIF or a phone's JPEG are not pages.
        count = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
    for number in choice.among(count, name):
        with _decoding(name, head):
            image.seek(number - 1)
        yield number, _loaded(image, name, head)


def _open(file: BinaryIO) -> Image.Image:
    try:
        return Image.open(file, formats=FORMATS[:2])  # without loading every plugin
    except UnidentifiedImageError:
        Image.init()
        return Image.open(file, formats=[name for name in FORMATS if name in Image.OPEN])


def _loaded(image: Image.Image, name: str, head: bytes = b"") -> Image.Image:
    if image.width * image.height > MAX_PIXELS:
        raise _too_large(name, f"{image.width} x {image.height} pixels")
    if not image.width * image.height:
        raise InputError(f"{name}: the image has no pixels")
    with _decoding(name, head):
        image.load()
        try:
            return ImageOps.exif_transpose(image)
        except (ValueError, TypeError, KeyError, SyntaxError):  # broken EXIF, but a sound picture
            return image.copy()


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
    except Exception as error:  # decoders raise nearly anything for a damaged file
        kind = image_kind(head)
        if kind and b"ftyp" in head[:12]:
            raise InputError(f"{name}: {kind}, which cannot be decoded; save it as JPEG") from error
        if kind or not isinstance(error, UnidentifiedImageError):
            raise InputError(
                f"{name}: {kind or 'an image'} that is damaged or truncated"
            ) from error
        if b"\0" not in head or head[:2] in (b"\xff\xfe", b"\xfe\xff"):
            raise InputError(
                f"{name}: text, not an image; use `ocrspell correct` for it"
            ) from error
        raise InputError(
            f"{name}: not an image (PNG, JPEG, TIFF, WebP, BMP, GIF) or a PDF"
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
