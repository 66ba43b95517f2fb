"""The tokens that stay as they are, however wrong they look."""

import numpy as np

from ocrspell.correction.scoring.adaptation import Adaptation
from ocrspell.correction.scoring.lattice import Lattice
from ocrspell.correction.text.letters import MIXED
from ocrspell.correction.text.tokens import NEW_BLOCK, Tokens
from ocrspell.correction.vocabulary import RARE

REPEATED = 3  # times in a section
LIKELY_CONFUSION = 7.0  # the most that it costs, once the section's own confusions are allowed for


def authors_own(lattice: Lattice, candidates: np.ndarray, adaptation: Adaptation) -> np.ndarray:
    """Mark the candidates that would change a repeated spelling by unlikely confusions."""
    repeated = repeated_spellings(lattice)[candidates["first"]]
    unlikely = (
        candidates["error_cost"] - candidates["saved"] - adaptation.confusion_gain
        > LIKELY_CONFUSION
    )
    return repeated & unlikely & (candidates["first"] == candidates["last"])


def repeated_spellings(lattice: Lattice) -> np.ndarray:
    """Marks the rare words that their section has several times."""
    forms = lattice.forms
    plain = (forms.digits + forms.marks == 0) & (forms.case != MIXED) & (forms.length > 2)
    return (plain & (forms.cost > RARE))[lattice.tokens.form] & (lattice.repeats >= REPEATED)


def stranded_halves(tokens: Tokens) -> np.ndarray:
    """The halves of a word that is hyphenated over the end of a column, a page or the text."""
    hyphened = np.array([form.trail in ("-", "‐", "¬") for form in tokens.forms])[tokens.form]
    first = hyphened & (tokens.link == NEW_BLOCK)
    small = np.array([form.core.islower() for form in tokens.forms])[tokens.form]
    return first | (tokens.before(first, False) & small)
