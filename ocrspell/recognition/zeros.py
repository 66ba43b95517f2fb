"""Tell the letter O from the zero in codes and passwords, by comparing the glyphs of a line.

The network sees one glyph at a time, and between digits it expects a zero. Typefaces part the two
in one of two ways: the zero has a dot or a slash, or the O is much wider than any digit.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ocrspell.common.arrays import runs
from ocrspell.recognition.decoding import Characters
from ocrspell.recognition.framing import STRIDE

CODE = re.compile(r"(?<!\S)(?=\S*[O0])(?=\S*\d)(?=\S*[A-Za-z])\S{5,}")
BESIDE_A_DIGIT = re.compile(r"(?<=\d)O+|O+(?=\d)")
SURE = 0.9
INK = 110
CLEAR = 0.97  # the other characters' mean; in poorer print a slash may have faded
WIDER, NO_WIDER = 1.3, 1.12  # than a digit
FULL_DIGITS = "235689"


def with_printed_zeros(characters: Characters, strip: np.ndarray) -> Characters:
    characters = _likelier_zeros(characters)
    pairs = zip(characters.text, characters.probabilities.tolist(), strict=True)
    others = [p for c, p in pairs if c not in "O0 "] if "0" in characters.text else []
    if sum(others) <= CLEAR * len(others):
        return characters
    text = list(characters.text)
    glyphs = dict(_glyphs(characters, strip))
    rings = {i: glyph for i, glyph in glyphs.items() if text[i] in "O0"}
    crossings = {i: len(runs(glyph[:, glyph.shape[1] // 2])) for i, glyph in rings.items()}
    digits = sorted(glyph.shape[1] for i, glyph in glyphs.items() if text[i] in FULL_DIGITS)
    if set(crossings.values()) == {2, 3}:
        verdicts = {i: "0" if count == 3 else "O" for i, count in crossings.items()}
    elif digits:
        widths = {i: glyph.shape[1] / digits[len(digits) // 2] for i, glyph in rings.items()}
        verdicts = {i: "O" for i, width in widths.items() if width > WIDER and crossings[i] == 2}
        verdicts |= {i: "0" for i, width in widths.items() if verdicts and width < NO_WIDER}
    else:
        return characters
    probabilities = characters.probabilities.copy()
    probabilities[list(verdicts)] = 1
    settled = "".join(verdicts.get(i, c) for i, c in enumerate(text))
    return replace(characters, text=settled, probabilities=probabilities)


def _likelier_zeros(characters: Characters) -> Characters:
    """A doubtful O beside a digit is a zero, unless the comparison says otherwise."""

    def settled(run: re.Match[str]) -> str:
        doubtful = characters.probabilities[run.start() : run.end()].min() < SURE
        return "0" * len(run[0]) if doubtful else run[0]

    return replace(characters, text=BESIDE_A_DIGIT.sub(settled, characters.text))


def _glyphs(characters: Characters, strip: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """The place and the ink of each character of those codes whose characters all stand apart."""
    for code in CODE.finditer(characters.text):
        ink = strip[2:-2] > INK
        spans = runs(ink.max(0))
        first, last = STRIDE * characters.starts[[code.start(), code.end() - 1]] + STRIDE // 2
        own = spans[(spans[:, 1] > first - STRIDE) & (spans[:, 0] < last + STRIDE)].tolist()
        if len(own) == len(code[0]):
            yield from ((i, ink[:, a:b]) for i, (a, b) in enumerate(own, code.start()))
