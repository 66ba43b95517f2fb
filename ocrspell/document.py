"""What reading gives: Document > Page > Block > Line > Word, as frozen data and as JSON."""

import json
from collections.abc import Iterable, Iterator, Sized
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from ocrspell.errors import InputError

JSON_FORMAT, JSON_VERSION = "ocrspell-document", 1


class Box(NamedTuple):
    """Pixels of the image as the user sees it; `right` and `bottom` are just outside."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top


def union(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(frozen=True)
class Word:
    text: str
    raw: str  # as it was read, before correction
    box: Box
    confidence: float  # the probability that `text` is right
    alternatives: tuple[str, ...] = ()  # other corrections that were considered


@dataclass(frozen=True)
class Line:
    words: tuple[Word, ...]
    box: Box

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def raw_text(self) -> str:
        # Of a word that correction split, the first part holds the whole raw reading.
        return " ".join(word.raw for word in self.words if word.raw)


@dataclass(frozen=True)
class Block:
    """A paragraph, a heading or a table."""

    lines: tuple[Line, ...]
    box: Box

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def raw_text(self) -> str:
        return "\n".join(line.raw_text for line in self.lines)


@dataclass(frozen=True)
class Page:
    blocks: tuple[Block, ...]
    width: int
    height: int
    number: int = 1  # within its file
    angle: float = 0.0  # degrees anticlockwise by which the text lies turned
    # Areas of text that could not be read; the whole page if it is not blank and gave no text.
    unread: tuple[Box, ...] = ()

    @property
    def lines(self) -> tuple[Line, ...]:
        return tuple(line for block in self.blocks for line in block.lines)

    @property
    def text(self) -> str:
        return "\n\n".join(block.text for block in self.blocks)

    @property
    def raw_text(self) -> str:
        return "\n\n".join(block.raw_text for block in self.blocks)

    def __repr__(self) -> str:
        unread = f", {len(self.unread)} unread" * bool(self.unread)
        size = f"{self.width} x {self.height} pixels"
        return f"<Page {self.number}: {size}, {_count(self.lines, 'line')}{unread}, {_start(self)}>"


PAGE_BREAK = "\n\f"
SHOWN_CHARACTERS = 50  # in a repr


@dataclass(frozen=True)
class Document:
    pages: tuple[Page, ...]

    @property
    def text(self) -> str:
        return PAGE_BREAK.join(page.text for page in self.pages)

    @property
    def raw_text(self) -> str:
        return PAGE_BREAK.join(page.raw_text for page in self.pages)

    def __repr__(self) -> str:
        start = f", {_start(self.pages[0])}" if self.pages else ""
        return f"<Document: {_count(self.pages, 'page')}{start}>"

    def to_json(self) -> str:
        """What `ocrspell read --format json` writes."""
        return "".join(json_pieces(self.pages))

    @staticmethod
    def from_json(source: str | bytes) -> "Document":
        return load_document(source)


def _count(things: Sized, noun: str) -> str:
    return f"{len(things)} {noun}{'s' * (len(things) != 1)}"


def _start(page: Page) -> str:
    return repr(page.text[:SHOWN_CHARACTERS] + "..." * (len(page.text) > SHOWN_CHARACTERS))


def line_of(words: Iterable[Word]) -> Line:
    held = tuple(words)
    return Line(held, union(word.box for word in held))


def blocks_of(paragraphs: Iterable[Iterable[Iterable[Word]]]) -> Iterator[Block]:
    """From words in lines in paragraphs. What is empty is left out."""
    for paragraph in paragraphs:
        if lines := tuple(line_of(words) for words in map(tuple, paragraph) if words):
            yield Block(lines, union(line.box for line in lines))


def json_pieces(pages: Iterable[Page]) -> Iterator[str]:
    yield f'{{"format": "{JSON_FORMAT}", "version": {JSON_VERSION}, "pages": ['
    for i, page in enumerate(pages):
        yield ",\n"[not i :] + json.dumps({"text": page.text} | asdict(page), ensure_ascii=False)
    yield "\n]}\n"


def load_document(source: str | bytes, name: str = "JSON") -> Document:
    try:
        data = json.loads(source)
        if data["format"] != JSON_FORMAT:
            raise ValueError(data["format"])
        if data["version"] > JSON_VERSION:
            raise InputError(
                f"{name}: written by a newer ocrspell (format {data['version']}); upgrade it"
            )
        return Document(tuple(map(_page, data["pages"])))
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(f"{name}: not the JSON of `ocrspell read --format json`") from error


def _page(page: dict[str, Any]) -> Page:
    blocks = tuple(
        Block(tuple(map(_line, block["lines"])), Box(*block["box"])) for block in page["blocks"]
    )
    unread = tuple(Box(*box) for box in page.get("unread", ()))
    return Page(blocks, page["width"], page["height"], page["number"], page["angle"], unread)


def _line(line: dict[str, Any]) -> Line:
    words = (  # adding "" fails for what is not a string
        Word(
            w["text"] + "", w["raw"] + "", Box(*w["box"]), w["confidence"], tuple(w["alternatives"])
        )
        for w in line["words"]
    )
    return Line(tuple(words), Box(*line["box"]))
