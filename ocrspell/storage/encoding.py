"""Text as people save it: find its encoding, and keep every byte that cannot be decoded."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ocrspell.errors import InputError, SettingError
from ocrspell.storage.files import PathLike, read_bytes
from ocrspell.storage.signatures import image_kind

SAMPLE_BYTES = 1 << 16
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CODE_PAGES = {
    "cp1252 iso8859-15 mac-roman cp850": "en fr de es it pt nl sv da nb fi is ca id ms fil",
    "cp1250 iso8859-2 cp852": "pl cs sk hu sl ro sh",
    "cp1253 iso8859-7": "el",
    "cp1251 koi8-r cp866": "ru uk bg mk",
    "cp1254": "tr",
    "cp1255": "he",
    "cp1256": "ar fa ur",
    "cp1257": "lt lv",
}
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


@dataclass(frozen=True)
class Encoding:
    name: str = "utf-8"
    mark: bytes = b""  # the byte-order mark that the file began with

    @property
    def is_wide(self) -> bool:
        return self.name.startswith(("utf-16", "utf-32"))

    @property
    def errors(self) -> str:
        return "surrogatepass" if self.is_wide else "surrogateescape"

    def decode(self, data: bytes) -> str:
        return "".join(self.decode_stream([data]))

    def decode_stream(self, blocks: Iterable[bytes]) -> Iterator[str]:
        """The first block must hold the whole byte-order mark."""
        decoder = codecs.getincrementaldecoder(self.name)(self.errors)
        for i, block in enumerate(blocks):
            yield decoder.decode(block if i else block.removeprefix(self.mark))
        yield "".join(chr(0xDC00 + byte) for byte in decoder.getstate()[0])

    def encode(self, text: str) -> bytes:
        """Without the byte-order mark."""
        if self.is_wide and (
            cut := re.search(r"(?<![\ud800-\udbff])[\udc00-\udcff]{1,3}\Z", text[-4:])
        ):
            # The odd bytes at the end of a file that was cut short.
            return self.encode(text[: -len(cut[0])]) + bytes(ord(c) - 0xDC00 for c in cut[0])
        return text.encode(self.name, self.errors)

    def holds(self, text: str) -> bool:
        try:
            self.encode(text)
        except UnicodeEncodeError:
            return False
        return True


def codec_name(name: str) -> str:
    try:
        "".encode(name), b"a".decode(name, "replace")
        return codecs.lookup(name).name
    except LookupError as error:
        raise SettingError(f"unknown encoding {name!r}; try utf-8, utf-16 or cp1252") from error


def detect(sample: bytes, name: str, lang: str = "en", given: str | None = None) -> Encoding:
    """The encoding of the file that starts with `sample`. Refuses what is not text."""
    if kind := image_kind(sample):
        raise InputError(f"{name}: this is {kind}, not text; use `ocrspell read` for it")
    for mark, marked in _BYTE_ORDER_MARKS.items():
        if sample.startswith(mark):
            return Encoding(marked, mark)
    if given and (chosen := codec_name(given).removesuffix("-sig")) not in ("utf-16", "utf-32"):
        return Encoding(chosen)
    # In UTF-16 without a mark, every other byte is 0, or in other alphabets close to it.
    for wide, high in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        near_zero = sum(high.count(byte) for byte in range(5))
        if 0 < sample.count(0) < 0.6 * len(sample) and near_zero > 0.8 * len(high) > 0:
            return Encoding(wide)
    if len(_CONTROLS.findall(sample)) > 1 + len(sample) // 50:
        raise InputError(f"{name}: {_binary_kind(sample)}, not text; save it as plain text first")
    text = sample.decode("utf-8", "surrogateescape")
    undecoded = len(
        re.findall(r"[\udc80-\udcff]", text[:-3] if len(sample) >= SAMPLE_BYTES else text)
    )
    if not undecoded or len(re.findall(r"[^\0-\x7f\udc80-\udcff]", text)) >= undecoded:
        return Encoding()
    return Encoding(_code_page(sample, lang))


def _binary_kind(sample: bytes) -> str:
    kinds = {b"PK\3\4": "a zip archive or an office document", b"\x1f\x8b": "a gzip archive"}
    return next(
        (kind for start, kind in kinds.items() if sample.startswith(start)), "a binary file"
    )


def _code_page(sample: bytes, lang: str) -> str:
    """Of the code pages in use for the language, the one that makes the most plausible words."""
    pages = next((p for p, langs in _CODE_PAGES.items() if lang in langs.split()), "cp1252").split()
    words = b" ".join(re.findall(rb"[A-Za-z]{0,2}[\x80-\xff][A-Za-z\x80-\xff]{0,30}", sample)[:500])

    def oddities(page: str) -> int:
        text = words.decode(page, "replace")
        marks = re.findall(r"[^\w\s’‘“”„«»–—…£€°§©·•]|[^\W\d_][^\w\s’—–][^\W\d_]", text)
        capitals = sum(a.islower() and b.isupper() for a, b in zip(text, text[1:], strict=False))
        return (
            len(marks)
            + capitals
            + len(re.findall("[ŽžŠšƒˆªº¹³¼¾]", text)) * (lang in ("pl", "fr", "de", "es"))
        )

    return min(pages, key=oddities)


def read_text(path: PathLike, lang: str = "en", given: str | None = None) -> str:
    data = read_bytes(path)
    return detect(data, str(path), lang, given).decode(data)
