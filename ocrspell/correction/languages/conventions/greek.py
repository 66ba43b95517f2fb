"""Modern Greek, which leaves polytonic passages alone."""

import re
from collections.abc import Sequence

import numpy as np

from ocrspell.correction.languages.conventions.interface import Conventions
from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.text.letters import plain, script_of
from ocrspell.correction.text.tokens import Tokens

POLYTONIC_REACH = 6  # tokens on each side
_BARE_VOWEL = re.compile("[αεηιουωάέήίόύώ]")


def near_polytonic(tokens: Tokens, _folded: Sequence[str], _lexicon: Lexicon) -> np.ndarray:
    """Older Greek has many words whose only accent is the one that modern Greek has kept.

    Tesseract also strews breathings over modern Greek. That text gives itself away by words that
    open with a bare vowel, which older Greek never has.
    """
    cores = [plain(form.core) for form in tokens.forms]
    older = np.array(["POLYTONIC" in map(script_of, core) for core in cores])
    modern = ~older & np.array([bool(_BARE_VOWEL.match(core)) for core in cores])
    lead = older.astype(int) - modern
    return tokens.around(lead[tokens.form], POLYTONIC_REACH) > 0


CONVENTIONS = Conventions(
    forms=r"\d(?:ο[ςυι]?|ους|ης?|ων|ες) ή/και και/ή [όΌΟ],(?:τι|ΤΙ) κ\.λπ κ\.τλ \w{1,4}(?=['’]\s)",
    rules=(near_polytonic,),
)
