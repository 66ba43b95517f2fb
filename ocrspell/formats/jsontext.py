"""The string values of JSON and JSON Lines. Keys, numbers and escapes stay as they are written."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain

from ocrspell.common.strings import shared_ends
from ocrspell.correction.edit import Edit
from ocrspell.errors import InputError
from ocrspell.formats.cells import Cell
from ocrspell.formats.changes import count_lines

SUFFIXES = (".jsonl", ".ndjson", ".json")
LONG_HEAD = 100_000  # characters; so long a start may end in the middle of a string
_ESCAPE = r"""\\["\\/bfnrt]|\\u[0-9a-fA-F]{4}"""
_INSIDE = rf"""(?:[^"\\\r\n]++|{_ESCAPE})*+"""
_BETWEEN = r"(?:[\s\[\]{},:\x1e]++|-?\d[\d.eE+-]*+|true|false|null|NaN|-?Infinity)*+"
_NEXT_STRING = re.compile(rf'{_BETWEEN}"({_INSIDE})"(\s*+:)?')
_NO_STRING = re.compile(_BETWEEN)
_CUT_SHORT = re.compile(rf'{_BETWEEN}(?:"{_INSIDE}(?:\\u?\w{{0,3}}|"\s*)?|[\w-]{{0,9}})')
_OPENING = re.compile(rf'[\s\[\x1e]*+\{{\s*+"{_INSIDE}"\s*+:')
_CHARACTER = re.compile(
    rf"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|{_ESCAPE}|.",  # a surrogate pair is one character
    re.DOTALL,
)
_RAW_KEY = re.compile(r'(?<!\\)"raw"\s*:')
_SPACE = re.compile(r"[\s:,]*")
_DECODER = json.JSONDecoder(strict=False, parse_int=str)  # int() refuses very long numbers


def is_json(head: str, name: str) -> bool:
    """By the file's name, or by a start that no prose has."""
    if name.lower().endswith(SUFFIXES) or _OPENING.match(head):
        return True
    start = head.lstrip()[:1]
    if start not in ("[", "{") and not (start == '"' and "\\" in head):
        return False
    rest = _CUT_SHORT if len(head) > LONG_HEAD else _NO_STRING
    return bool(rest.fullmatch(head, _last_string(head)))


def is_line_of_json(line: str) -> bool:
    return bool(_NO_STRING.fullmatch(line, _last_string(line)))


def word_lines(document: str) -> Iterator[int]:
    """The line of the file on which each word stands, in the JSON that `read` writes."""
    line, done = 1, 0
    for match in _RAW_KEY.finditer(document):
        line, done = line + count_lines(document[done : match.start()]), match.start()
        yield line


def _last_string(text: str) -> int:
    """Where the last string ends of those that have nothing but JSON before them."""
    place = 0
    while match := _NEXT_STRING.match(text, place):
        place = match.end()
    return place


def string_cells(pieces: Iterable[str], name: str, field: str = "") -> Iterator[Cell]:
    """Every string that is not a key, at any depth. Nothing is parsed, so memory stays flat."""
    text, line = "", 1
    for piece in chain(pieces, [None]):
        text += piece or ""
        done = place = 0
        escaping = "\\u" in text and text.isascii()
        end = len(text.rstrip()) if piece is not None else len(text) + 1  # a colon may follow
        while (match := _NEXT_STRING.match(text, place)) and match.end() < end:
            place = match.end()
            if not match[2]:
                value = _DECODER.decode(f'"{match[1]}"')
                edited = partial(_edited, escaping=escaping)
                yield Cell(text[done : match.start(1)], match[1], value, field, edited)
                done = match.end(1)
        if not (_NO_STRING if piece is None else _CUT_SHORT).fullmatch(text, place) and not match:
            fault = _NO_STRING.match(text, place)
            line += count_lines(text[: fault.end() if fault else place])
            raise InputError(f"{name}: line {line} is not JSON, so its strings cannot be told")
        yield Cell(text[done:] if piece is None else text[done:place])
        line += count_lines(text[:place])
        text = text[place:]


def _edited(source: str, edits: list[Edit], escaping: bool) -> str:
    """Only the characters that differ are written anew."""
    places = list(accumulate(map(len, _CHARACTER.findall(source)), initial=0))
    pieces: list[str] = []
    done = 0
    for edit in edits:
        old, new = edit.original, edit.replacement
        head, tail = shared_ends(old, new)
        new = new[head : len(new) - tail]
        ascii_only = escaping or any("\ud800" <= c <= "\udfff" for c in new)
        pieces += (
            source[done : places[edit.start + head]],
            json.dumps(new, ensure_ascii=ascii_only)[1:-1],
        )
        done = places[edit.end - tail]
    return "".join(pieces) + source[done:]


def record_cells(lines: Iterable[str], fields: Sequence[str], name: str) -> Iterator[Cell]:
    """The strings under these top-level keys of JSON Lines."""
    missing, has_records = set(fields), False
    for count, line in enumerate(lines, 1):
        has_records |= bool(line.strip())
        try:
            members = list(_members(line)) if line.strip() else []
        except RecursionError as error:
            raise InputError(f"{name}: line {count} is nested too deeply") from error
        except ValueError as error:
            raise InputError(
                f"{name}: line {count} is not a JSON object; --field needs one on each line"
            ) from error
        done = 0
        for key, start, end in members:
            if key in fields:
                missing.discard(key)
                yield Cell(line[done:start])
                yield from string_cells([line[start:end]], name, key)
                done = end
        yield Cell(line[done:])
    if missing and has_records:
        raise InputError(f"{name}: no record has the field {min(missing)!r}")


def _members(line: str) -> Iterator[tuple[str, int, int]]:
    """Each top-level key, and where its value stands."""
    if not isinstance(_DECODER.decode(line), dict):
        raise ValueError("not an object")
    place = line.index("{") + 1
    while line[place := _skipped(line, place)] == '"':
        key, place = _DECODER.raw_decode(line, place)
        start = _skipped(line, place)
        place = _DECODER.raw_decode(line, start)[1]
        yield key, start, place


def _skipped(line: str, place: int) -> int:
    return match.end() if (match := _SPACE.match(line, place)) else place
