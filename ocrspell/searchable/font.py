"""A font that draws nothing, and so serves for every script: one glyph stands for all letters."""

import struct
import zlib

import pikepdf
from pikepdf import Dictionary, Name

# In thousandths of the font's size. Viewers take the extent of a selection from these.
ASCENT, DESCENT, ADVANCE = 780, -220, 500
_NAME = Name("/OcrspellUnseen")
_MOST_IN_A_LIST = 100  # of a CMap's mappings


class UnseenFont:
    """Gives each character a code when it first comes. `finish` tells the PDF what they mean."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf = pdf
        self._codes: dict[str, int] = {}
        self.object = pdf.make_indirect(
            Dictionary(
                Type=Name.Font, Subtype=Name.Type0, BaseFont=_NAME, Encoding=Name("/Identity-H")
            )
        )

    def encode(self, text: str) -> str:
        """As a string of the PDF's own syntax."""
        codes = (self._codes.setdefault(letter, len(self._codes) + 1) for letter in text)
        return "<" + "".join(f"{code:04x}" for code in codes) + ">"

    def finish(self) -> None:
        program = _true_type()
        descriptor = Dictionary(
            Type=Name.FontDescriptor,
            FontName=_NAME,
            Flags=5,  # of fixed pitch, and not limited to Latin
            FontBBox=[0, DESCENT, ADVANCE, ASCENT],
            ItalicAngle=0,
            Ascent=ASCENT,
            Descent=DESCENT,
            CapHeight=ASCENT,
            StemV=80,
            FontFile2=packed(self._pdf, program, Length1=len(program)),
        )
        glyphs = Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType2,
            BaseFont=_NAME,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=self._pdf.make_indirect(descriptor),
            DW=ADVANCE,
            CIDToGIDMap=packed(self._pdf, b"\0\0" + b"\0\1" * len(self._codes)),
        )
        self.object.DescendantFonts = [self._pdf.make_indirect(glyphs)]
        self.object.ToUnicode = packed(self._pdf, _meanings(self._codes))


def packed(pdf: pikepdf.Pdf, data: bytes, **entries: object) -> pikepdf.Stream:
    """Compressed at once, since a new stream stays in memory until the PDF is saved."""
    return pdf.make_stream(zlib.compress(data), Filter=Name.FlateDecode, **entries)


def _meanings(codes: dict[str, int]) -> bytes:
    pairs = [
        f"<{code:04x}> <{letter.encode('utf-16-be', 'replace').hex()}>"
        for letter, code in codes.items()
    ]
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange <0000> <ffff> endcodespacerange",
    ]
    for start in range(0, len(pairs), _MOST_IN_A_LIST):
        some = pairs[start : start + _MOST_IN_A_LIST]
        lines += f"{len(some)} beginbfchar", *some, "endbfchar"
    lines.append("endcmap CMapName currentdict /CMap defineresource pop end end")
    return "\n".join(lines).encode()


def _true_type() -> bytes:
    """Glyph 1 is a diagonal with no width: PDFium measures a letter by its outline."""
    bounds = struct.pack(">4h", 0, DESCENT, ADVANCE, ASCENT)
    points = struct.pack(">2H2B4h", 1, 0, 1, 1, 0, ADVANCE, DESCENT, ASCENT - DESCENT)
    glyph = b"\0\1" + bounds + points
    tables = {
        b"glyf": glyph,
        b"head": struct.pack(">4I2H16x", 1 << 16, 1 << 16, 0, 0x5F0F3CF5, 3, 1000)
        + bounds
        + struct.pack(">5h", 0, 8, 2, 0, 0),
        b"hhea": struct.pack(">I8h14xH", 1 << 16, ASCENT, DESCENT, 0, ADVANCE, 0, 0, ADVANCE, 1, 2),
        b"hmtx": struct.pack(">4h", ADVANCE, 0, ADVANCE, 0),
        b"loca": struct.pack(">3H", 0, 0, len(glyph) // 2),
        b"maxp": struct.pack(">I6H16x", 1 << 16, 2, 2, 1, 0, 0, 1),
    }
    header, body = struct.pack(">I4H", 1 << 16, len(tables), 64, 2, 16 * len(tables) - 64), b""
    for tag, table in tables.items():
        padded = table + bytes(-len(table) % 4)
        checksum = sum(struct.unpack(f">{len(padded) // 4}I", padded)) % 2**32
        header += struct.pack(">4s3I", tag, checksum, 12 + 16 * len(tables) + len(body), len(table))
        body += padded
    return header + body
