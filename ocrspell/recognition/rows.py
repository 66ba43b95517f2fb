"""The words of a row: with dropped capitals and spaced letters, without leaders and blanks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import groupby

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.document import union
from ocrspell.layout.order import initial_of
from ocrspell.layout.outline import Outline
from ocrspell.recognition.cutting import cut_outline
from ocrspell.recognition.engines import RecognizedWord
from ocrspell.recognition.framing import HEIGHT, SIDE_PADDING, to_strip
from ocrspell.recognition.lines import LineReading, words_of
from ocrspell.recognition.scan import Scan
from ocrspell.recognition.voting import frequency

INITIAL_WORDS = "AIOYEÀÈ"  # capitals that are words too, in the languages that we read
FEWEST_DOTS, FEWEST_SPACED = 4, 4
SHORTEST_BLANK = 1.3  # in line heights, beyond what was read


def row_words(row: Sequence[LineReading], scan: Scan) -> list[RecognizedWord]:
    lang = row[0].network.lang
    pieces = [_without_blanks(words_of(reading, scan.view), reading, scan) for reading in row]
    for i in range(len(row) - 1):
        if _leads_to(row[i], row[i + 1], scan):  # its first and last dots were read with the text
            pieces[i][-1] = replace(pieces[i][-1], text=pieces[i][-1].text.rstrip("."))
            pieces[i + 1][0] = replace(pieces[i + 1][0], text=pieces[i + 1][0].text.lstrip("."))
    words = [word for piece in pieces for word in _closed_up(piece, lang) if word.text]
    opening = row[0].characters.text.strip()
    heights = [reading.outline.height for reading in row[:2]]
    if (
        len(row) > 1
        and len(words) > len(pieces[0])
        and (letter := initial_of(opening, *heights).upper())
    ):
        del words[1 : len(pieces[0])]
        initial, rest = words[:2]
        bare = rest.text.lstrip("'’‘\"-.,")  # the capital's edge, unless it is as in "I'm"
        if bare and bare != rest.text:
            text = max((rest.text, bare), key=lambda end: frequency(letter + end, lang))
            rest = replace(rest, text=text)
        if letter[-1] in INITIAL_WORDS and _stands_alone(letter[-1], rest.text, lang):
            words[0] = replace(initial, text=letter)
        else:
            words[:2] = [_joined(replace(initial, text=letter), rest)]
    return words


def _without_blanks(
    words: list[RecognizedWord], line: LineReading, scan: Scan
) -> list[RecognizedWord]:
    """The rule that a form leaves to be filled in is read as an underscore, but runs on."""
    for end, outwards, strip in ((0, -1, str.lstrip), (-1, 1, str.rstrip)):
        if words and words[end].text[end] == "_" and words[end].text.strip("_"):
            start = line.outline.spine[end]
            reach = outwards * SHORTEST_BLANK * line.outline.height * line.outline.direction
            beyond = _ink_between(np.array((start, start + reach))[::outwards], line, scan)
            if beyond[HEIGHT * 2 // 3 :].any(0).all():
                words[end] = replace(words[end], text=strip(words[end].text, "_"))
    return words


def _closed_up(words: list[RecognizedWord], lang: str) -> Iterator[RecognizedWord]:
    """L e t t e r s that are spaced out for emphasis are one word, if they spell one."""
    for lone, group in groupby(words, lambda word: word.text.isalpha() and len(word.text) == 1):
        run = list(group)
        if lone and len(run) >= FEWEST_SPACED and frequency("".join(w.text for w in run), lang) > 3:
            run = [reduce(_joined, run)]
        yield from run


def _joined(first: RecognizedWord, rest: RecognizedWord) -> RecognizedWord:
    assert first.frames and rest.frames
    frames = rest.frames
    if first.frames.classes == frames.classes:  # or they were read in different scripts
        frames = replace(frames, word=np.concatenate((first.frames.word, frames.word)))
    confidence = round(first.confidence * rest.confidence, 3)
    return RecognizedWord(first.text + rest.text, union((first.box, rest.box)), confidence, frames)


def _stands_alone(letter: str, following: str, lang: str) -> bool:
    """As in "A long day", unlike "A fter": what follows is a far commoner word than the two."""
    apart, joined = frequency(following, lang), frequency(letter + following, lang)
    return len(following) > 2 and apart > joined + 0.2


def _leads_to(first: LineReading, second: LineReading, scan: Scan) -> bool:
    """Whether a row of dots runs from one piece to the next."""
    ends = np.array((first.outline.spine[-1], second.outline.spine[0]))
    dotted = first.characters.text.rstrip()[-1] == "." or second.characters.text.lstrip()[0] == "."
    if not dotted or abs(ends[1] - ends[0]) < 2 * first.outline.height:
        return False
    ink = _ink_between(ends, first, scan)[HEIGHT // 2 : -3]
    return len(runs(ink.max(0))) >= max(FEWEST_DOTS, ink.shape[1] / (1.5 * HEIGHT))


def _ink_between(ends: np.ndarray, line: LineReading, scan: Scan) -> np.ndarray:
    """The mask of a strip between two points, at a line's height and in its polarity."""
    grey = cut_outline(scan.grey, Outline(ends, np.full(2, line.outline.height)))
    strip = to_strip(255 - grey if line.outline.lightness > 0.5 else grey)
    return strip[:, SIDE_PADDING:-SIDE_PADDING] > 128
