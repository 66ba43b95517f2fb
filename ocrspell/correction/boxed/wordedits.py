"""Carry edits on running text back to the separate words that the text was made from."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from ocrspell.correction.edit import Edit, apply_edits
from ocrspell.document import Box


@dataclass(frozen=True)
class WordText:
    """Vocabulary laid out as text, with where each one is."""

    text: str
    starts: list[int]
    ends: list[int]
    lines: list[int]  # the line of each word

    def words_under(self, start: int, end: int) -> range:
        end += self.text[end - 1] == " "  # an edit that takes in a space joins the next word
        return range(bisect_right(self.ends, start), bisect_left(self.starts, end))

    def words_touched(self, edit: Edit) -> range:
        """Find the words that an edit may change: those under it and beside it."""
        return range(bisect_left(self.ends, edit.start), bisect_right(self.starts, edit.end))

    def word(self, index: int) -> str:
        return self.text[self.starts[index] : self.ends[index]]


@dataclass(frozen=True)
class WordChange:
    """The words from `first` up to `stop`, all in one line, become `words`: none for a speck."""

    first: int
    stop: int
    words: list[str]
    confidence: float
    alternatives: tuple[str, ...]


def lay_words(paragraphs: Iterable[Iterable[Iterable[str]]]) -> WordText:
    """Lay out paragraphs of lines of words as text. A word holds no white space."""
    pieces: list[str] = []
    lines: list[int] = []
    separator, number = "", 0
    for paragraph in paragraphs:
        for line in paragraph:
            for word in line:
                pieces += separator, word
                lines.append(number)
                separator = " "
            separator, number = separator and "\n", number + 1
        separator = separator and "\n\n"
    offsets = list(accumulate(map(len, pieces)))
    return WordText("".join(pieces), offsets[::2], offsets[1::2], lines)


def word_changes(laid: WordText, edits: Sequence[Edit]) -> Iterator[WordChange]:
    """Turn edits into changes of whole words, in order."""
    for words, inside in _groups(laid, edits):
        removed = {
            i
            for edit in inside
            for i in laid.words_touched(edit)
            if not edit.replacement.strip() and _covers(edit, laid.starts[i], laid.ends[i])
        }
        for old, new in _lines(laid, words, inside, removed):
            for places, texts in _paired(laid, old, new, removed):
                if texts != [laid.word(i) for i in places]:
                    yield _change(laid, places, texts, inside)


def _covers(edit: Edit, start: int, end: int) -> bool:
    return edit.start <= start and end <= edit.end


def _groups(laid: WordText, edits: Sequence[Edit]) -> list[tuple[range, list[Edit]]]:
    """Group the edits by the runs of words that they touch."""
    groups: list[tuple[range, list[Edit]]] = []
    for edit in edits:
        words = laid.words_touched(edit)
        if groups and words.start < groups[-1][0].stop:
            earlier, inside = groups.pop()
            inside.append(edit)
            groups.append((range(earlier.start, words.stop), inside))
        elif words:
            groups.append((words, [edit]))
    return groups


def _lines(
    laid: WordText, words: range, edits: list[Edit], removed: set[int]
) -> Iterator[tuple[list[int], list[str]]]:
    """Pair each line's words with what they become. Lines stay what they were."""
    start = min(laid.starts[words[0]], edits[0].start)
    text = laid.text[start : max(laid.ends[words[-1]], edits[-1].end)]
    before = text.split("\n")
    after = apply_edits(text, [edit.shifted(-start) for edit in edits]).split("\n")
    old_lines = [list(group) for _, group in groupby(words, laid.lines.__getitem__)]
    if len(before) == len(after) and not any(
        new.strip() for old, new in zip(before, after, strict=True) if not old
    ):
        new_lines = [new.split() for old, new in zip(before, after, strict=True) if old.strip()]
    else:  # a line end went with a speck, or a hyphenated word was brought up to its first line
        waiting = [line.split() for line in reversed(after) if line.strip()]
        new_lines = [waiting.pop() if waiting and set(old) - removed else [] for old in old_lines]
        new_lines[-1] += [word for line in reversed(waiting) for word in line]
    return zip(old_lines, new_lines, strict=True)


def _paired(
    laid: WordText, old: list[int], new: list[str], removed: set[int]
) -> list[tuple[range, list[str]]]:
    """Runs of one line's words with the texts that take their place, as short as can be told."""
    kept = [i for i in old if i not in removed]
    if new and not kept:
        return [(range(old[0], old[-1] + 1), new)]
    if len(kept) != len(new):
        for end in (0, -1):
            while len(kept) > 1 and new and laid.word(kept[end]) == new[end]:
                del kept[end], new[end]
    if len(kept) == len(new):
        pairs = [(range(i, i + 1), [text]) for i, text in zip(kept, new, strict=True)]
    else:
        pairs = [(range(kept[0], kept[-1] + 1), new)]
    specks = [i for i in old if i in removed and not any(i in places for places, _ in pairs)]
    return sorted(pairs + [(range(i, i + 1), []) for i in specks], key=lambda pair: pair[0].start)


def _change(laid: WordText, places: range, texts: list[str], edits: list[Edit]) -> WordChange:
    start, end = laid.starts[places[0]], laid.ends[places[-1]]
    own = [edit for edit in edits if edit.start < end and start < edit.end] or edits
    alternatives: tuple[str, ...] = ()
    if len(own) == len(places) == 1 and start <= own[0].start and own[0].end <= end:
        head, tail = laid.text[start : own[0].start], laid.text[own[0].end : end]
        others = (head + other.word + tail for other in own[0].alternatives)
        alternatives = tuple(filter(None, others))
    return WordChange(
        places.start, places.stop, texts, min(e.confidence for e in own), alternatives
    )


def divide(box: Box, words: Sequence[str], angle: float = 0.0) -> list[Box]:
    """Divide a box among words. `angle` is that of their line, in degrees anticlockwise."""
    return [
        Box(
            box.left + int(left * box.width),
            box.top + int(top * box.height),
            box.right - int((1 - right) * box.width),
            box.bottom - int((1 - bottom) * box.height),
        )
        for left, top, right, bottom in shares(words, angle)
    ]


def shares(words: Sequence[str], angle: float = 0.0) -> list[tuple[float, float, float, float]]:
    """Give each word's left, top, right and bottom in a unit box that they divide by length."""
    total = sum(map(len, words)) + 0.5 * (len(words) - 1)
    ends = accumulate((len(word) + 0.5 for word in words), initial=-0.5)
    spans = [((before + 0.5) / total, end / total) for before, end in pairwise(ends)]
    quarter = round(angle / 90) % 4
    if quarter in (1, 2):  # the words run upwards, or leftwards
        spans = [(1 - end, 1 - start) for start, end in spans]
    return [(0, start, 1, end) if quarter % 2 else (start, 0, end, 1) for start, end in spans]
