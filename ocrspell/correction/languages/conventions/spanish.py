"""Spanish, with the accents from before 1880."""

from collections.abc import Sequence

import numpy as np

from ocrspell.correction.languages.conventions.interface import Conventions, older_spellings
from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.text.tokens import Tokens

LATER_ACCENTS = "an$>án ian$>ían en$>én in$>ín on$>ón un$>ún"


def older_accents(tokens: Tokens, folded: Sequence[str], lexicon: Lexicon) -> np.ndarray:
    """Marks words like `nacion` in a section that has the old `á`. Elsewhere the accent is lost."""
    older = np.zeros(len(folded), bool)
    older[older_spellings(folded, LATER_ACCENTS, lexicon)] = True
    old_word = np.array([word == "á" for word in folded])[tokens.form]
    return older[tokens.form] & (tokens.around(old_word, len(tokens)) > 0)


CONVENTIONS = Conventions(
    older=r"(?<=\w)ss>s ^qu(?=[ao])>cu (?<=[aeiou])x(?=[aeiou])>j ç>z",
    forms=r"\d(?:[ºª]|er|[rdtmvn][oa]s?) y/o \w{2,}[oe]s?/as? (?:tel|máx|mín)(?=\.)",
    rules=(older_accents,),
)
