"""Cut text into tokens that keep their offsets. Each distinct string is analysed once."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import numbered, ranges
from ocrspell.correction.text.letters import ALPHANUMERIC, BREAK, LETTER, LINE_END_HYPHEN
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.punctuation import INNOCENT, NO_MARK, mark_class
from ocrspell.correction.text.symbols import PAUSE, STOP
from ocrspell.correction.text.token_kinds import PROTECTED, WORD, is_address, kind_of

# What lies between a token and the next. Up to LOOSE, the two may be halves of one word.
# GLUE is marks with no space; LOOSE is marks with spaces on both sides.
SPACE, HYPHEN, GLUE, NEWLINE, LOOSE, APART, NEW_BLOCK = range(7)
_OPEN = -1  # the white space after the chunk decides
_ONLY_MARKS = -1
MAX_LEAD, MAX_TRAIL = 2, 3
LONE_MARKS = "|![]^~¡¦"  # each may be all that is left of "I" or "a", or a speck

_POSSESSIVES = ("'s", "’s", "?s")  # the last has been through the wrong encoding
_SPACES = lazy(r"(\s+)")
_TURNED_QUOTES = ("»«", "„“", "‚‘", "›‹")
_PARTS = lazy(rf"(.*?)({ALPHANUMERIC}(?:.*{ALPHANUMERIC})?)(.*)", re.DOTALL)
_SEPARATOR = lazy(
    rf"""(?<={ALPHANUMERIC})(?:[-‐](?={ALPHANUMERIC})|[^\w{BREAK}]*?(?:[—–]|--|[.,;:!?]-)[\W_]*(?=\w))
    |(?<={LETTER}{LETTER})[.,;:!?/()\[\]"“”]+(?={LETTER}{LETTER})""",
    re.VERBOSE,
)


class Form(NamedTuple):
    """A token's text, apart from where it stands."""

    lead: str
    core: str
    trail: str
    kind: int


class Style(NamedTuple):
    """What the tokeniser must know of a language."""

    script: str
    elisions: tuple[str, ...]  # such as "l'": words that lean on the next


class _Piece(NamedTuple):
    form: Form
    start: int
    end: int
    mark_before: int = NO_MARK
    mark_after: int = NO_MARK
    link: int = _OPEN
    possessive: bool = False


@dataclass(frozen=True)
class Tokens:
    """The tokens of several independent sections of text, as columns."""

    text: str  # the sections, parted by form feeds
    offsets: np.ndarray  # of each section in `text`
    forms: list[Form]
    form: np.ndarray
    start: np.ndarray  # of the core in `text`
    end: np.ndarray
    section: np.ndarray
    mark: np.ndarray  # the class of the punctuation after it
    link: np.ndarray
    possessive: np.ndarray
    ends_line: np.ndarray

    def __len__(self) -> int:
        return len(self.form)

    @cached_property
    def section_span(self) -> tuple[np.ndarray, np.ndarray]:
        """For each token, the first token of its section and the one after the last."""
        bounds = np.searchsorted(self.section, np.arange(len(self.offsets) + 1))
        return bounds[self.section], bounds[self.section + 1]

    @cached_property
    def _inner(self) -> tuple[np.ndarray, np.ndarray]:
        """Whether each token has one before it in its section, and one after it."""
        index, (low, high) = np.arange(len(self)), self.section_span
        return index > low, index + 1 < high

    def before(self, values: np.ndarray, default: float) -> np.ndarray:
        """Give each token its left neighbour's value."""
        return np.where(self._inner[0], np.concatenate((values[-1:], values[:-1])), default)

    def after(self, values: np.ndarray, default: float) -> np.ndarray:
        return np.where(self._inner[1], np.concatenate((values[1:], values[:1])), default)

    def within(self, spans: Iterable[tuple[int, int]]) -> np.ndarray:
        """Mark the tokens that overlap any of these spans of `text`."""
        marked = np.zeros(len(self), bool)
        for start, end in spans:
            marked[self.end.searchsorted(start, "right") : self.start.searchsorted(end)] = True
        return marked

    def running_totals(self, values: np.ndarray) -> np.ndarray:
        """Sum cumulatively in whole thousandths, so that no section affects another's sums."""
        totals = np.zeros((len(self) + 1, *values.shape[1:]), np.int64)
        np.rint(values * 1000.0).astype(np.int64).cumsum(0, out=totals[1:])
        return totals

    def around(self, values: np.ndarray, reach: int) -> np.ndarray:
        """Sum the values over each token and `reach` on both sides."""
        totals, index, (low, high) = (
            self.running_totals(values),
            np.arange(len(self)),
            self.section_span,
        )
        ends = totals.take(np.minimum(index + (reach + 1), high), 0)
        return (ends - totals.take(np.maximum(index - reach, low), 0)) / 1000


def tokenize(sections: Sequence[str], style: Style) -> Tokens:
    text = "\f".join(sections)
    offsets = np.cumsum([0, *(len(section) + 1 for section in sections[:-1])])
    unbroken = text
    if "-" in text or not text.isascii():
        unbroken = LINE_END_HYPHEN.sub(lambda match: BREAK * len(match[0]), text)
    parts = _SPACES.split(_with_english_quotes(unbroken))
    lengths = np.fromiter(map(len, parts), np.int64, len(parts))
    chunks, chunk_numbers = numbered(parts[::2])
    gaps, gap_numbers = numbered([*parts[1::2], "\f"])
    cut = [_cut(chunk, style) for chunk in chunks]
    counts = np.fromiter(map(len, cut), np.int64, len(cut))
    chunk, piece = ranges((np.cumsum(counts) - counts)[chunk_numbers], counts[chunk_numbers])
    pieces = list(chain.from_iterable(cut))
    forms, form = numbered([p[0] for p in pieces])
    numbers = np.fromiter(chain.from_iterable([p[1:] for p in pieces]), np.int64, 6 * len(pieces))
    columns = numbers.reshape(-1, 6).take(piece, 0)
    start, end, mark_before, mark, link, possessive = columns.T.copy()
    origin = (np.cumsum(lengths) - lengths)[::2][chunk]
    start, end, form = start + origin, end + origin, form[piece]
    gap_link, gap_ends_line = np.array([_gap(gap) for gap in gaps]).T[:, gap_numbers[chunk]]
    ends_line = (link == _OPEN) & (gap_ends_line > 0)
    link = np.where(link == _OPEN, gap_link, link)
    section = np.searchsorted(offsets, start, "right") - 1

    bars = _table_bars(text, start)
    real = np.array([f.kind != _ONLY_MARKS for f in forms], bool)[form] & ~bars
    # Marks that stand alone, or open the next token, belong to the gap after the token before.
    index = np.arange(len(real))
    owner = np.maximum.accumulate(np.where(real, index, -1))
    owner = np.concatenate(([-1], owner))[:-1]
    owned = (owner >= 0) & (section[owner] == section)
    np.maximum.at(mark, owner[owned], mark_before[owned])
    loose = owned & ~real
    parting = np.where(bars | (end - start > MAX_TRAIL) | (index > owner + 2), APART, LOOSE)
    np.maximum.at(link, owner[loose], np.maximum(link, parting)[loose])
    np.logical_or.at(ends_line, owner[loose], ends_line[loose])
    last = np.diff(section[real], append=-1) != 0
    link, ends_line = np.where(last, NEW_BLOCK, link[real]), ends_line[real] | last
    mark = np.where((link == NEW_BLOCK) & ~last, STOP, mark[real])
    place = (start[real], end[real], section[real])
    return Tokens(
        text, offsets, forms, form[real], *place, mark, link, possessive[real] > 0, ends_line
    )


def _with_english_quotes(text: str) -> str:
    """Turn German quotation marks round. Alone, each would look like a damaged letter."""
    for opening, closing in map(tuple, _TURNED_QUOTES):
        if opening in text:
            inside = rf"(\w[^{opening}{closing}\f]{{0,400}})"
            text = re.sub(rf"{opening}(?<![^\s(]{opening}){inside}{closing}(?!\w)", r"“\1”", text)
    return text


def _gap(spaces: str) -> tuple[int, bool]:
    line_ends = len(f"{spaces}.".splitlines()) - 1
    if line_ends:
        return NEWLINE if line_ends == 1 and "\f" not in spaces else NEW_BLOCK, True
    return SPACE if spaces in (" ", "  ") else APART, False


def _table_bars(text: str, starts: np.ndarray) -> np.ndarray:
    """Mark the tokens that are the bars of a table drawn in text."""
    if "|" not in text:
        return np.zeros(len(starts), bool)
    bars, offset = [], 0
    for line in text.splitlines(keepends=True):
        row = line.strip()
        if row.count("|") > 2 or (row.count("|") == 2 and row[-1] == "|"):
            bars += [offset + match.start() for match in re.finditer(r"\|", line)]
        offset += len(line)
    marked = np.zeros(len(text) + 1, bool)
    marked[bars] = True
    return marked[starts]


def _cut(chunk: str, style: Style) -> tuple[_Piece, ...]:
    if chunk.isalpha():
        return (_Piece(Form("", chunk, "", kind_of(chunk, style.script)), 0, len(chunk)),)
    if len(chunk) > 256:  # not worth a place in the cache
        return (_Piece(Form("", "?", "", PROTECTED), 0, len(chunk)),)
    return _cut_marked(chunk, style) if chunk else ()


@lru_cache(maxsize=50_000)
def _cut_marked(chunk: str, style: Style) -> tuple[_Piece, ...]:
    if chunk[-1] in ".," and (body := chunk[:-1]).isalpha():  # by far the commonest kind
        form = Form("", body, chunk[-1], kind_of(body, style.script))
        return (_Piece(form, 0, len(body), NO_MARK, mark_class(chunk[-1])),)
    parts = _PARTS.fullmatch(chunk)
    if not parts:
        if chunk in LONE_MARKS and len(chunk) == 1:
            return (_Piece(Form("", chunk, "", WORD), 0, 1),)
        mark = PAUSE if chunk == "-" else mark_class(chunk)
        return (_Piece(Form("", "", "", _ONLY_MARKS), 0, len(chunk), mark),)
    lead, body, trail = parts.groups()
    before = min(mark_class(lead), PAUSE)
    if body.isalpha() and INNOCENT.issuperset(lead + trail) and not lead.startswith("--"):
        form = Form(lead[-MAX_LEAD:], body, trail[:MAX_TRAIL], kind_of(body, style.script))
        return (_Piece(form, *parts.span(2), before, mark_class(trail)),)
    if is_address(chunk):
        return (_Piece(Form("", "?", "", PROTECTED), *parts.span(2), before, mark_class(trail)),)
    pieces: list[_Piece] = []
    start = len(lead)
    for separator in _SEPARATOR.finditer(chunk, start, parts.end(2)):
        marks = separator[0]
        link = HYPHEN if marks in "-‐" else APART if re.search("[—–]|--", marks) else GLUE
        pieces += _words(chunk, start, separator.start(), (lead, ""), style)
        pieces[-1] = pieces[-1]._replace(mark_after=mark_class(marks), link=link)
        start, lead = separator.end(), ""
    pieces += _words(chunk, start, parts.end(2), (lead, trail), style)
    pieces[-1] = pieces[-1]._replace(mark_after=mark_class(trail))
    return (pieces[0]._replace(mark_before=before), *pieces[1:])


def _words(chunk: str, start: int, end: int, marks: tuple[str, str], style: Style) -> list[_Piece]:
    """Cut one word from an elided word before it and a possessive after it."""
    lead, trail = marks[0][-MAX_LEAD:], marks[1][:MAX_TRAIL]
    core, pieces = chunk[start:end], []
    if "'" in core or "’" in core:
        straight = core.replace("’", "'").lower()
        for elision in style.elisions:
            if straight.startswith(elision) and len(core) > len(elision):
                form = Form("", core[: len(elision)], "", WORD)
                pieces.append(_Piece(form, start, start + len(elision), link=APART))
                start, lead = start + len(elision), ""
                break
    if end - start > 2 and core[-2:].lower() in _POSSESSIVES and core[-3].isalpha():
        end, trail = end - 2, ""
    possessive = not trail and chunk[end : end + 2].lower() in _POSSESSIVES
    core = chunk[start:end]
    if BREAK in core:
        core = re.sub(f"{BREAK}+", BREAK, core)
    form = Form(lead, core, trail, kind_of(core, style.script))
    return [*pieces, _Piece(form, start, end, possessive=possessive)]
