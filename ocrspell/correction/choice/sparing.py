"""The tokens that no method may change, however wrong they look."""

import numpy as np

from ocrspell.correction.candidates.numbering import FormTable
from ocrspell.correction.model import Model
from ocrspell.correction.text.tokens import NEW_BLOCK, Tokens


def spared(tokens: Tokens, forms: FormTable, model: Model, foreign: np.ndarray) -> np.ndarray:
    habitual = model.habits.sound(tokens, forms.folded, model.lexicon)
    return (foreign >= 1) | habitual | _stranded_halves(tokens)


def _stranded_halves(tokens: Tokens) -> np.ndarray:
    """The halves of a word that is hyphenated over the end of a column, a page or the text."""
    hyphened = np.array([form.trail in ("-", "‐", "¬") for form in tokens.forms])[tokens.form]
    first = hyphened & (tokens.link == NEW_BLOCK)
    small = np.array([form.core.islower() for form in tokens.forms])[tokens.form]
    return first | (tokens.before(first, False) & small)
