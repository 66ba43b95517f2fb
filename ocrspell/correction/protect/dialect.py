"""Find speech that is written as it sounds: dropped letters and stammers."""

from collections.abc import Iterator, Sequence

import numpy as np

from ocrspell.correction.lexicon import LISTED, Lexicon
from ocrspell.correction.text.letters import APOSTROPHES
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.tokens import HYPHEN, Form, Tokens

LONGEST_STAMMER = 3  # letters
# What speech drops at the start of a word, inside it, and at its end. An i is not among those
# inside: OCR often keeps no more of it than the dot.
DROPPED_FIRST = "a e h i be de ex re th un".split()
DROPPED_INSIDE = "a e o u d h l r s t v ab ar er or th".split()
DROPPED_LAST = "d e f g h l r t w ll re th ve".split()
RAREST_WHOLE = 13.0  # the cost of the rarest word that is known by a part of it
# Forms that dialects make from any stem, and the contractions that only they have.
_SPOKEN = lazy(r"\w{2,}in'|t?(?:h?ai|cai|wa[r']?|w[eo]r|ar?|dass?)n't|(?:ye|yo|tha|dey)'\w+")


def dropped_letters(tokens: Tokens, folded: Sequence[str], lexicon: Lexicon) -> np.ndarray:
    """Mark words like goin', 'em and s'pose, and contractions like warn't."""
    marked = np.zeros(len(folded), bool)
    wholes: list[tuple[int, str]] = []
    for i, (form, word) in enumerate(zip(tokens.forms, folded, strict=True)):
        if (form.lead or form.trail or "'" in word) and _is_plain(form, word):
            marked[i] = bool(_SPOKEN.fullmatch(word + "'" * form.trail.startswith(APOSTROPHES)))
            wholes += ((i, whole) for whole in _wholes(form, word))
    if wholes:
        places, words = map(list, zip(*wholes, strict=True))
        found = lexicon.find(words)
        common = (lexicon.trust[found] == LISTED) & (lexicon.cost[found] < RAREST_WHOLE)
        marked[np.array(places)[common]] = True
    return marked[tokens.form]


def _is_plain(form: Form, word: str) -> bool:
    """Tell whether a form shows no damage. A small l before an apostrophe is a misread I."""
    one_case = form.core[1:] == form.core[1:].lower() or form.core.isupper()
    return one_case and word.replace("'", "").isalpha() and not word.startswith("l'")


def _wholes(form: Form, word: str) -> Iterator[str]:
    """List what the word may be with the letters that its apostrophes stand for."""
    if form.trail.startswith(APOSTROPHES):
        yield from (word + letters for letters in DROPPED_LAST)
    if form.lead.endswith((*APOSTROPHES, "‘")) and not word.startswith("l"):
        yield from (letters + word for letters in DROPPED_FIRST)
    if "'" in word:
        yield from (word.replace("'", letters, 1) for letters in DROPPED_INSIDE)


def stammers(tokens: Tokens, folded: Sequence[str]) -> np.ndarray:
    """Mark the false starts of a word: the w of w-what, and both of th-th-this."""
    marked = np.zeros(len(tokens), bool)
    for i in (tokens.link == HYPHEN).nonzero()[0].tolist():
        start, word = folded[tokens.form[i]], folded[tokens.form[i + 1]]
        marked[i] = len(start) <= LONGEST_STAMMER and word.startswith(start)
    return marked
