"""Tell an underscore from an underlined space."""

import re
from dataclasses import replace

import numpy as np

from ocrspell.recognition.decoding import Characters
from ocrspell.recognition.framing import HEIGHT, INK, STRIDE

UNDERLINED = 0.75  # the share of a row that is ink; a browser leaves gaps round descenders
JOINED_WORDS = re.compile(r"(?<!\S)(?!\S*__)\w*_\w*[.,;:!?]?(?!\S)")


def without_underlines(characters: Characters, strip: np.ndarray) -> Characters:
    """An underlined space looks like an underscore, but its stroke goes on under the words."""
    if "_" not in characters.text:
        return characters
    ink, text = strip[HEIGHT * 2 // 3 :] > INK, list(characters.text)
    ink[1:] |= ink[:-1].copy()  # a skewed stroke changes its row
    for word in JOINED_WORDS.finditer(characters.text):
        for place in (word.start() + mark.start() for mark in re.finditer("_", word[0])):
            if _runs_under_words(ink, STRIDE * characters.starts[place]):
                text[place] = " "
    return replace(characters, text="".join(text))


def _runs_under_words(ink: np.ndarray, x: int) -> bool:
    sides = ink[:, max(x - 2 * HEIGHT, 0) : x], ink[:, x : x + 2 * HEIGHT]
    own = ink[:, max(x - STRIDE, 0) : x + 2 * STRIDE].mean(1) > 0.6
    return bool(x and (own & (np.minimum(*(side.mean(1) for side in sides)) > UNDERLINED)).any())
