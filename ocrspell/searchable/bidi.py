"""Right-to-left text as a PDF holds it: in visual order, which each viewer turns back."""

import re
import unicodedata

# One letter for each bidirectional class: strong left-to-right, digit, separator, terminator.
_CLASSES = {"L": "L", "EN": "N", "AN": "N", "ES": "S", "CS": "S", "ET": "T"}
_LEFT_TO_RIGHT_RUN = re.compile(r"T*[LN](?:S?[LN])*T*|.")


def is_right_to_left(text: str) -> bool:
    """Whether it has a letter that is written from right to left."""
    return not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text)


def visual_order(word: str) -> str:
    """The word's characters from left to right. Numbers and Latin within it keep their order."""
    if not is_right_to_left(word):
        return word
    classes = "".join(_CLASSES.get(unicodedata.bidirectional(c), "R") for c in word)
    runs = [word[slice(*run.span())] for run in _LEFT_TO_RIGHT_RUN.finditer(classes)]
    return "".join(reversed(runs))
