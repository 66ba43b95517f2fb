"""The tokens that stay as they are, however wrong they look."""

import numpy as np

from ocrspell.correction.candidates.numbering import RARE
from ocrspell.correction.choice.adaptation import Adaptation
from ocrspell.correction.choice.lattice import Lattice
from ocrspell.correction.text.letters import MIXED
from ocrspell.correction.text.tokens import NEW_BLOCK, Tokens

REPEATED = 3  # times in a section
LIKELY_SLIP = 7.0  # the most that it costs, once the section's own slips are allowed for


def authors_own(lattice: Lattice, arcs: np.ndarray, adaptation: Adaptation) -> np.ndarray:
    """Marks the arcs that would change a repeated spelling by slips that are not likely."""
    repeated = repeated_spellings(lattice)[arcs["first"]]
    unlikely = arcs["channel"] - arcs["saved"] - adaptation.slip_gain > LIKELY_SLIP
    return repeated & unlikely & (arcs["first"] == arcs["last"])


def repeated_spellings(lattice: Lattice) -> np.ndarray:
    """Marks the rare words that their section has several times."""
    forms = lattice.forms
    plain = (forms.digits + forms.marks == 0) & (forms.case != MIXED) & (forms.length > 2)
    return (plain & (forms.cost > RARE))[lattice.tokens.form] & (lattice.twins >= REPEATED)


def stranded_halves(tokens: Tokens) -> np.ndarray:
    """The halves of a word that is hyphenated over the end of a column, a page or the text."""
    hyphened = np.array([form.trail in ("-", "‐", "¬") for form in tokens.forms])[tokens.form]
    first = hyphened & (tokens.link == NEW_BLOCK)
    small = np.array([form.core.islower() for form in tokens.forms])[tokens.form]
    return first | (tokens.before(first, False) & small)
