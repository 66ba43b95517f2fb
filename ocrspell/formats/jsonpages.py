"""A document as JSON, and back."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from ocrspell.document import Block, Box, Document, Line, Page, Word
from ocrspell.errors import InputError

FORMAT, VERSION = "ocrspell-document", 1


def json_pieces(pages: Iterable[Page]) -> Iterator[str]:
    yield f'{{"format": "{FORMAT}", "version": {VERSION}, "pages": ['
    for i, page in enumerate(pages):
        yield ",\n"[not i :] + json.dumps({"text": page.text} | asdict(page), ensure_ascii=False)
    yield "\n]}\n"


def load_document(source: str | bytes, name: str = "JSON") -> Document:
    try:
        data = json.loads(source)
        if data["format"] != FORMAT:
            raise ValueError(data["format"])
        if data["version"] > VERSION:
            raise InputError(
                f"{name}: written by a newer ocrspell (format {data['version']}); upgrade it"
            )
        return Document(tuple(map(_page, data["pages"])))
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{name}: not the JSON of `ocrspell read --format json`") from error


def _page(page: dict[str, Any]) -> Page:
    blocks = tuple(
        Block(tuple(map(_line, block["lines"])), Box(*block["box"])) for block in page["blocks"]
    )
    return Page(blocks, page["width"], page["height"], page["number"], page["angle"])


def _line(line: dict[str, Any]) -> Line:
    words = (
        Word(w["text"], w["raw"], Box(*w["box"]), w["confidence"], tuple(w["alternatives"]))
        for w in line["words"]
    )
    return Line(tuple(words), Box(*line["box"]))
