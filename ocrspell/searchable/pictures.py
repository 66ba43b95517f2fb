"""Make a page of a PDF from an image, with no loss, and without encoding it again if possible."""

import io
import math
import re
import struct
from collections.abc import Iterator
from typing import BinaryIO

import pikepdf
from pikepdf import Dictionary, Name
from PIL import ExifTags, Image, TiffImagePlugin, features

from ocrspell.imaging.grey import opaque
from ocrspell.searchable.font import packed

LEAST_DPI, SCREEN_DPI = 30, 96
A4_WIDTH, A4_HEIGHT = 8.27, 11.69  # inches
CAMERA_DPI = 72  # what cameras state, whatever they were pointed at
SMALLEST_SIDE, LARGEST_SIDE = 3, 14_400  # points; viewers refuse other pages
JPEG_QUALITY = 90
_HEAD_BYTES = 1 << 16
# The identity matrix in the colour box, with which alone HEIC and AVIF can be lossless.
_UNMIXED_COLOURS = re.compile(rb"colrnclx....\0\0", re.S)
_SPACES = {
    "1": Name.DeviceGray,
    "L": Name.DeviceGray,
    "RGB": Name.DeviceRGB,
    "CMYK": Name.DeviceCMYK,
}
# For each EXIF orientation, how the stored picture's unit square lies on the upright page's.
_ORIENTATIONS = {
    1: (1, 0, 0, 1, 0, 0),
    2: (-1, 0, 0, 1, 1, 0),
    3: (-1, 0, 0, -1, 1, 1),
    4: (1, 0, 0, -1, 0, 1),
    5: (0, -1, -1, 0, 1, 1),
    6: (0, -1, 1, 0, 0, 1),
    7: (0, 1, 1, 0, 0, 0),
    8: (0, 1, -1, 0, 1, 0),
}


def add_picture(pdf: pikepdf.Pdf, image: Image.Image, file: BinaryIO) -> pikepdf.Page:
    """`image` is the page as it is shown, and `file` is where it came from."""
    stored = _reopened(file)
    picture = None if stored is None else _as_stored(pdf, stored, file)
    if stored is not None and picture is not None:
        orientation = _orientation(stored)
    else:
        picture, orientation = _encoded(pdf, image, _is_lossy(image, stored, file)), 1
    width, height = _page_size(image)
    placing = " ".join(map(str, _ORIENTATIONS[orientation]))
    page = pikepdf.Page(
        Dictionary(
            Type=Name.Page,
            MediaBox=[0, 0, width, height],
            Resources=Dictionary(XObject=Dictionary(Scan=picture)),
            Contents=pdf.make_stream(
                f"q {width} 0 0 {height} 0 0 cm {placing} cm /Scan Do Q".encode()
            ),
        )
    )
    pdf.pages.append(page)
    return pdf.pages[-1]


def _page_size(image: Image.Image) -> tuple[float, float]:
    """In points. Without a likely resolution, the picture is shown as on a screen, or fits A4."""
    stated = [float(dpi) for dpi in image.info.get("dpi", (0, 0))]
    longest = max(image.size)
    if all(LEAST_DPI <= dpi < math.inf for dpi in stated) and not (
        round(stated[0]) == CAMERA_DPI and longest / CAMERA_DPI > 2 * A4_HEIGHT
    ):
        # PNG counts by the metre, which turns 300 into 299.9994.
        across, down = (round(dpi, 1) for dpi in stated)
    else:
        # A long strip, as of a receipt or a web page, is fitted by its width.
        across = down = max(SCREEN_DPI, min(longest / A4_HEIGHT, image.width / A4_WIDTH))
    sides = 72 * image.width / across, 72 * image.height / down
    scale = min(max(1, SMALLEST_SIDE / min(sides)), LARGEST_SIDE / max(sides))
    # Rounded down, or a viewer at the scan's own resolution would add a row of pixels.
    width, height = (math.floor(side * scale * 1e4 + 1e-6) / 1e4 for side in sides)
    return width, height


def _reopened(file: BinaryIO) -> Image.Image | None:
    """The file's header, if it is of a kind whose data a PDF can hold."""
    file.seek(0)
    try:
        return Image.open(file, formats=("JPEG", "PNG", "JPEG2000"))
    except Image.UnidentifiedImageError:
        return None


def _orientation(stored: Image.Image) -> int:
    try:
        orientation = stored.getexif().get(ExifTags.Base.Orientation)
    except (ValueError, TypeError, KeyError, SyntaxError):  # broken EXIF, but a sound picture
        return 1
    return orientation if orientation in _ORIENTATIONS else 1


def _as_stored(pdf: pikepdf.Pdf, stored: Image.Image, file: BinaryIO) -> pikepdf.Stream | None:
    if stored.has_transparency_data or stored.mode not in (*_SPACES, "P"):
        return None
    file.seek(0)
    data = file.read()
    if stored.format == "PNG":
        return _from_png(pdf, data, stored)
    if stored.format == "JPEG2000":
        return _picture(pdf, data, stored, Filter=Name.JPXDecode) if data[4:6] == b"jP" else None
    picture = _picture(pdf, data, stored, Filter=Name.DCTDecode)
    if stored.mode == "CMYK" and "adobe" in stored.info:  # Adobe's programs store it inverted
        picture.Decode = [1, 0] * 4
    return picture


def _is_lossy(image: Image.Image, stored: Image.Image | None, file: BinaryIO) -> bool:
    """Whether the file holds a photograph that would grow tenfold if it were kept exactly."""
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    if head[4:8] == b"ftyp":
        return not _UNMIXED_COLOURS.search(head)
    if head[8:12] == b"WEBP":
        return _webp_coding(file) != b"VP8L"
    return stored is None and image.info.get("compression") in ("jpeg", "tiff_jpeg")


def _webp_coding(file: BinaryIO) -> bytes | None:
    """The name of the first chunk with pixels, which may follow a profile or be in a frame."""
    file.seek(12)
    while len(header := file.read(8)) == 8:
        name, length = struct.unpack("<4sI", header)
        if name in (b"VP8 ", b"VP8L"):
            return bytes(name)
        file.seek(16 if name == b"ANMF" else length + length % 2, io.SEEK_CUR)
    return None


def _encoded(pdf: pikepdf.Pdf, image: Image.Image, lossy: bool) -> pikepdf.Stream:
    if image.mode not in ("1", "P") or image.has_transparency_data:
        image = opaque(image)
    data = io.BytesIO()
    if lossy and image.mode in ("L", "RGB"):
        image.save(data, "JPEG", quality=JPEG_QUALITY, optimize=True)
        return _picture(pdf, data.getvalue(), image, Filter=Name.DCTDecode)
    image.save(data, "PNG")
    if image.mode == "1" and features.check("libtiff") and len(fax := _fax(image)) < data.tell():
        coding = Dictionary(K=-1, Columns=image.width, Rows=image.height, BlackIs1=True)
        return _picture(pdf, fax, image, 1, Filter=Name.CCITTFaxDecode, DecodeParms=coding)
    picture = _from_png(pdf, data.getvalue(), image)
    assert picture is not None
    return picture


def _fax(image: Image.Image) -> bytes:
    """Group 4, as the one strip of a TIFF."""
    data = io.BytesIO()
    bare = Image.frombytes("1", image.size, image.tobytes())  # or the source's tags would apply
    bare.save(data, "TIFF", compression="group4", strip_size=image.width * image.height)
    data.seek(0)
    tags = TiffImagePlugin.TiffImageFile(data).tag_v2
    (start,), (length,) = tags[TiffImagePlugin.STRIPOFFSETS], tags[TiffImagePlugin.STRIPBYTECOUNTS]
    return data.getvalue()[start : start + length]


def _from_png(pdf: pikepdf.Pdf, data: bytes, image: Image.Image) -> pikepdf.Stream | None:
    """A PDF takes a PNG's compressed rows as they are, unless they are interlaced."""
    chunks = list(_png_chunks(data))
    bits, kind, _, _, interlaced = chunks[0][1][8:13]
    if interlaced or bits > 8:
        return None
    rows = b"".join(content for name, content in chunks if name == b"IDAT")
    coding = Dictionary(
        Predictor=15, Colors=3 if kind == 2 else 1, BitsPerComponent=bits, Columns=image.width
    )
    picture = _picture(pdf, rows, image, bits, Filter=Name.FlateDecode, DecodeParms=coding)
    if image.mode == "P":
        palette = dict(chunks)[b"PLTE"]
        picture.ColorSpace = [Name.Indexed, Name.DeviceRGB, len(palette) // 3 - 1, palette]
    return picture


def _png_chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    start = 8
    while start + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, start)
        if name == b"IEND":
            return
        yield name, data[start + 8 : start + 8 + length]
        start += length + 12


def _picture(
    pdf: pikepdf.Pdf, data: bytes, image: Image.Image, bits: int = 8, **coding: object
) -> pikepdf.Stream:
    space: object = _SPACES.get(image.mode, Name.DeviceRGB)
    profile = image.info.get("icc_profile") or b""
    if b"sRGB" in profile:  # what viewers assume anyway
        profile = b""
    if profile[16:20].strip() == {"L": b"GRAY", "RGB": b"RGB", "CMYK": b"CMYK"}.get(image.mode):
        space = [Name.ICCBased, packed(pdf, profile, N=len(image.mode), Alternate=space)]
    return pdf.make_stream(
        data,
        Type=Name.XObject,
        Subtype=Name.Image,
        Width=image.width,
        Height=image.height,
        ColorSpace=space,
        BitsPerComponent=bits,
        **coding,
    )
