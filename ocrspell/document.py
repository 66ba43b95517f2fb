"""What reading gives: Document > Page > Block > Line > Word, as frozen data and as JSON."""

import json
from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, NamedTuple, get_args

from ocrspell.errors import InputError

JSON_FORMAT, JSON_VERSION = "ocrspell-document", 1
Kind = Literal[
    "paragraph",
    "heading",
    "list_item",
    "table",
    "caption",
    "footnote",
    "code",
    "page_header",
    "page_footer",
]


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
class Cell:
    """A cell of a table. Rows and columns count from 0."""

    lines: tuple[Line, ...]  # its parts of the table's lines; none if it is empty
    box: Box
    row: int
    column: int
    row_span: int = 1
    column_span: int = 1
    is_header: bool = False

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines)


@dataclass(frozen=True)
class Block:
    """A paragraph, a heading, a table or another part of a page, as `kind` tells."""

    lines: tuple[Line, ...]
    box: Box
    kind: Kind = "paragraph"
    level: int = 0  # from 1: the rank of a heading, or the depth of a list item
    cells: tuple[Cell, ...] = ()  # of a table, row by row; each word is in exactly one
    script: str = ""  # the script and the language of its text, where they are known
    lang: str = ""

    def __post_init__(self) -> None:
        if self.cells:  # so that they follow the words through `dataclasses.replace`
            object.__setattr__(self, "cells", _refilled(self.cells, self.lines))

    def with_words(self, lines: Iterable[Iterable[Word]]) -> "Block":
        """The same block with these words, line by line.

        It keeps its kind, and in a table each word goes to the cell of the word that lay there.
        """
        held = tuple(line_of(words) for words in map(tuple, lines) if words)
        return replace(self, lines=held, box=union(line.box for line in held) if held else self.box)

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    @property
    def rows(self) -> list[list[str]]:
        """The texts of a table's cells. One that spans is repeated, as by `pandas.read_html`."""
        height = max((cell.row + cell.row_span for cell in self.cells), default=0)
        width = max((cell.column + cell.column_span for cell in self.cells), default=0)
        rows = [[""] * width for _ in range(height)]
        for cell in self.cells:
            for row in rows[cell.row : cell.row + cell.row_span]:
                row[cell.column : cell.column + cell.column_span] = [cell.text] * cell.column_span
        return rows

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def raw_text(self) -> str:
        return "\n".join(line.raw_text for line in self.lines)


def _refilled(cells: Sequence[Cell], lines: Sequence[Line]) -> tuple[Cell, ...]:
    """The cells with the words of these lines, each where the nearest of their own words was."""
    owners = {word.box: i for i, cell in enumerate(cells) for word in cell.words}
    owners |= {cell.box: i for i, cell in enumerate(cells) if not cell.lines}
    filled: list[list[Line]] = [[] for _ in cells]
    for line in lines:
        parts: dict[int, list[Word]] = {}
        for word in line.words:
            box = word.box if word.box in owners else _nearest(word.box, owners)
            parts.setdefault(owners[box], []).append(word)
        for i, words in parts.items():
            filled[i].append(line_of(words))
    return tuple(replace(cell, lines=tuple(own)) for cell, own in zip(cells, filled, strict=True))


def _nearest(box: Box, others: Iterable[Box]) -> Box:
    """The one that it overlaps most, or else the closest."""

    def closeness(other: Box) -> int:
        across = min(box.right, other.right) - max(box.left, other.left)
        down = min(box.bottom, other.bottom) - max(box.top, other.top)
        return across * down if across > 0 and down > 0 else min(across, 0) + min(down, 0)

    return max(others, key=closeness)


@dataclass(frozen=True)
class Page:
    blocks: tuple[Block, ...]
    width: int
    height: int
    number: int = 1  # within its file
    angle: float = 0.0  # degrees anticlockwise by which the text lies turned
    # Areas of text that could not be read; the whole page if it is not blank and gave no text.
    unread: tuple[Box, ...] = ()
    script: str = ""
    lang: str = ""
    unread_scripts: tuple[str, ...] = ()  # scripts that were seen and that no model reads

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

    def to_markdown(self) -> str:
        """Headings, lists, tables and unwrapped paragraphs, without running heads and feet."""
        return self._written("markdown")

    def to_text(self) -> str:
        """What `ocrspell read` writes: `text`, with a line end after each page."""
        return self._written("text")

    def to_hocr(self, name: str = "") -> str:
        """`name` is recorded as that of the image."""
        return self._written("hocr", name)

    def to_alto(self, name: str = "") -> str:
        """`name` is recorded as that of the image."""
        return self._written("alto", name)

    def to_tsv(self) -> str:
        """A row for each page, block, line and word, in Tesseract's columns."""
        return self._written("tsv")

    def _written(self, kind: str, name: str = "") -> str:
        from ocrspell.formats.writers import write_pages

        return "".join(write_pages(self.pages, kind, name))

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
        data = {"text": page.text} | asdict(replace(page, blocks=()))
        data["blocks"] = list(map(_block_data, page.blocks))
        yield ",\n"[not i :] + json.dumps(data, ensure_ascii=False)
    yield "\n]}\n"


def _block_data(block: Block) -> dict[str, Any]:
    """A cell names its words by their places among those of the block."""
    data = asdict(replace(block, cells=()))
    if block.cells:
        places = {id(word): i for i, word in enumerate(block.words)}
        data["rows"] = block.rows
        data["cells"] = [
            {"text": cell.text, "words": [places[id(word)] for word in cell.words]}
            | {name: value for name, value in vars(cell).items() if name != "lines"}
            for cell in block.cells
        ]
    return data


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
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{name}: not the JSON of `ocrspell read --format json`") from error


def _page(page: dict[str, Any]) -> Page:
    return Page(
        tuple(map(_block, page["blocks"])),
        page["width"],
        page["height"],
        page["number"],
        page["angle"],
        tuple(Box(*box) for box in page.get("unread", ())),
        page.get("script", ""),
        page.get("lang", ""),
        tuple(page.get("unread_scripts", ())),
    )


def _block(block: dict[str, Any]) -> Block:
    lines = tuple(map(_line, block["lines"]))
    words = [word for line in lines for word in line.words]
    kind: Any = block.get("kind")
    return Block(
        lines,
        Box(*block["box"]),
        kind if kind in get_args(Kind) else "paragraph",  # a later release may know more kinds
        int(block.get("level", 0)),
        tuple(_cell(cell, words) for cell in block.get("cells", ())),
        block.get("script", ""),
        block.get("lang", ""),
    )


def _cell(cell: dict[str, Any], words: Sequence[Word]) -> Cell:
    lines = tuple(line_of([words[i]]) for i in cell["words"])  # its block joins them again
    row, column, down, across = (int(cell[k]) for k in ("row", "column", "row_span", "column_span"))
    if min(row, column, down - 1, across - 1) < 0:
        raise ValueError("a cell outside its table")
    return Cell(lines, Box(*cell["box"]), row, column, down, across, bool(cell["is_header"]))


def _line(line: dict[str, Any]) -> Line:
    words = (  # adding "" fails for what is not a string
        Word(
            w["text"] + "", w["raw"] + "", Box(*w["box"]), w["confidence"], tuple(w["alternatives"])
        )
        for w in line["words"]
    )
    return Line(tuple(words), Box(*line["box"]))
