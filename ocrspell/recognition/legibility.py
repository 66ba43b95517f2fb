"""Judge the reading of a detected line: text, a guess, or a piece of a picture."""

from collections.abc import Sequence

import numpy as np

from ocrspell.layout.dashes import SURE
from ocrspell.layout.mending import LOWEST_PIECE
from ocrspell.layout.outline import Outline
from ocrspell.recognition.lines import LineReading

SURELY_TEXT = ((0.9, 0.85), (2, 0.8), (8, 0.68))  # lengths in heights, and the detector's strength
# By the number of letters: pictures and dirt read as a few doubtful characters.
LEAST_CERTAINTY = ((8, 0.68), (3, 0.76), (0, 0.82))
DETECTOR_SAY, USUAL_STRENGTH = 0.7, 0.8
DASHES = ("-", "–", "—")
LIKE_LETTERS = {"0": "Oo", "1": "Il"}
TRUSTED_STRENGTH = 0.72
GUESS = 0.82
CUT_OFF, CLEAR = 0.38, 0.98  # a line that the image's edge runs through must read clearly


def is_text(reading: LineReading, page_height: int) -> bool:
    """Whether to keep a line. The surer the detector is, the less sure the reader need be."""
    text, certainty = reading.characters.text.strip(), reading.characters.certainty
    outline = reading.outline
    if _is_cut_off(outline, page_height):
        return certainty > CLEAR
    if _is_cut_off(outline.grown(0.15, 0.15), page_height) and is_guess(reading):
        return False
    if text in DASHES and outline.strength > SURE:  # which of them it is, the reader may doubt
        return True
    if text in LIKE_LETTERS:  # whether it is a figure or a letter, likewise
        alike = [reading.network.classes.get(c) for c in text + LIKE_LETTERS[text]]
        certainty = float(np.exp(reading.scores[:, list(filter(None, alike))]).sum(1).max())
    letters = sum(map(str.isalnum, text))
    needed = next(needed for fewest, needed in LEAST_CERTAINTY if letters >= fewest)
    return certainty + DETECTOR_SAY * (outline.strength - USUAL_STRENGTH) > needed


def is_surely_text(outline: Outline, page_height: int) -> bool:
    """Whether to trust the detector alone, for a line in a script that no reader can check."""
    framed = outline.grown(0.15, 0.15)
    return outline.strength > TRUSTED_STRENGTH and not _is_cut_off(framed, page_height)


def _is_cut_off(outline: Outline, page_height: int) -> bool:
    y = outline.middle.imag
    return min(y, page_height - y) < CUT_OFF * outline.height and abs(outline.direction.imag) < 0.1


def worth(reading: LineReading) -> float:
    """Of two readings of the same place, the one to keep has more."""
    pairs = zip(reading.characters.text, reading.characters.probabilities.tolist(), strict=True)
    marks = sum(2.5 * (p - 0.6) for c, p in pairs if not (c.isalnum() or c == " "))
    return float(max(reading.weight + marks / 2, 0.3) * reading.outline.strength**0.5)


def is_guess(reading: LineReading) -> bool:
    """Whether a line is so doubtful that it is reported as unread, though it is kept."""
    return len(reading.characters.text) > 12 and reading.characters.certainty < GUESS


def without_dots(lines: dict[Outline, LineReading]) -> dict[Outline, LineReading]:
    """Without the parts of large letters that were read as marks, such as dot-matrix's dots."""
    outlines = list(lines)
    middles = np.array([each.middle for each in outlines], complex)
    heights = np.array([each.height for each in outlines])
    # A real word in a large letter's shadow is read with more confidence than dots are.
    doubtful = np.array(
        [line.weight < 1 or line.characters.certainty < CLEAR for line in lines.values()]
    )
    within = np.zeros(len(outlines), bool)
    for outline, line in lines.items():
        if line.weight > 2 and outline.height * LOWEST_PIECE > heights.min():
            small = heights <= LOWEST_PIECE * outline.height
            within |= small & doubtful & outline.grown(0.1, 0, 0.2).holds(middles)
    return {
        outline: lines[outline] for outline, gone in zip(outlines, within, strict=True) if not gone
    }


def unread_outlines(failed: Sequence[Outline], read: Sequence[Outline]) -> list[Outline]:
    """Those of the `failed` that look like text and were read at no scale."""
    lost: list[Outline] = []
    for outline in sorted(failed, key=lambda each: -each.length):
        length = outline.length / outline.height
        if length > SURELY_TEXT[0][0] and outline.strength > SURELY_TEXT[-1][1]:
            spine = outline.points(np.linspace(0, 1, 20), np.array(0.5))
            covers = np.array([each.holds(spine) for each in (*read, *lost)]).reshape(
                -1, len(spine)
            )
            length *= 1 - covers.any(0).mean()
            # The longer it is, the less likely a picture made it.
            if any(length > least and outline.strength > sure for least, sure in SURELY_TEXT):
                lost.append(outline)
    return lost
