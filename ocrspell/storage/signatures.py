"""Tell the kind of a file by how it starts, without loading a library for it."""

import re

PDF, HEIF = "a PDF", "a HEIC image"
HEAD_BYTES = 4096  # enough for `image_kind`
IMAGE_SUFFIXES = {
    *(".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".tif", ".tiff", ".webp", ".bmp", ".gif", ".pdf"),
    *(".pbm", ".pgm", ".ppm", ".pnm", ".jp2", ".j2k", ".jpx", ".avif", ".heic", ".heif", ".hif"),
}
TSV_COLUMNS = (
    *("level", "page_num", "block_num", "par_num", "line_num", "word_num"),
    *("left", "top", "width", "height", "conf", "text"),
)
_SIGNATURES = {
    rb"\x89PNG\r\n": "a PNG image",
    rb"\xff\xd8\xff": "a JPEG image",
    rb"II[*+]\0|MM\0[*+]": "a TIFF image",
    rb"GIF8[79]a": "a GIF image",
    rb"RIFF....WEBP": "a WebP image",
    rb"BM....\0\0\0\0": "a BMP image",
    rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51": "a JPEG 2000 image",
    rb"....ftyp(?:avi[fs]|(?:mif1|msf1)(?:....){1,6}avif)": "an AVIF image",
    rb"....ftyp(?:he[iv]|mif1|msf1)": HEIF,
    # Viewers look for the header in the first 1,024 bytes. A text that mentions it has no objects.
    rb"\s{0,64}%PDF-\d|.{1,1024}?%PDF-\d\.\d[ \t]*[\r\n%].{0,2048}?\d\s+\d+\s+obj": PDF,
}
_NOT_ELEMENTS = re.compile(
    r"(?si)<!--.*?(?:-->|\Z)|<!DOCTYPE[^>\[]*+(?:\[.*?(?:\]\s*>|\Z)|>|\Z)|<\?.*?(?:\?>|\Z)"
)
_HOCR = re.compile(r"""(?i)class\s*=\s*["']?[^"'=>]*\bocrx?_|name\s*=\s*["']ocr-""")


def image_kind(head: bytes) -> str | None:
    """Such as "a PNG image", or None for anything else."""
    return next((kind for start, kind in _SIGNATURES.items() if re.match(start, head, re.S)), None)


def layered_format(head: str) -> str | None:
    """From the start of a text: "alto", "page", "hocr", "tsv", other "xml", or None."""
    if head.startswith("\t".join(TSV_COLUMNS)):
        return "tsv"
    if not head.lstrip().startswith("<"):
        return None
    tags = _NOT_ELEMENTS.sub("", head)
    root = re.match(r"\s*<(?:[\w.-]+:)?([\w.-]+)", tags)
    if root and root[1] in ("alto", "PcGts"):
        return "alto" if root[1] == "alto" else "page"
    if _HOCR.search(tags):
        return "hocr"
    return (
        "xml" if head.lstrip().startswith("<?xml") or (root and root[1].lower() == "html") else None
    )
