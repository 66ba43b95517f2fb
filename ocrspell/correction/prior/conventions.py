"""Each language's ordinals, abbreviations and other forms that look damaged but are right."""

import re
from functools import cache

import numpy as np

from ocrspell.correction.text.tokens import Tokens

# Regular expressions for whole words. The tokeniser itself knows those of English.
FORMS = {
    "fr": r"1(?:er|re|ère)s? [2-9](?:e|[eè]?me|n?de?)s? \w+(?:·\w{1,4})+",
    "de": r"\d(?:s?te[mnrs]?|er|mal|fach\w*|\w{2,}ig(?:e[mnrs]?)?)"
    r" \w{3,}(?:[*:/·]-?in(?:nen)?|Innen) (?:Str|Anm|Abs|Abb|Nr|Bd|Jh|Tel)(?=\.)",
    "es": r"\d(?:[ºª]|er|[rdtmvn][oa]s?) y/o \w{2,}[oe]s?/as? (?:tel|máx|mín)(?=\.)",
    "pl": r"\d-?(?:go|gi|ci|ty|my|szy|ej) i/(?:lub|albo)",
    "el": r"\d(?:ο[ςυι]?|ους|ης?|ων|ες) ή/και και/ή [όΌΟ],(?:τι|ΤΙ) κ\.λπ κ\.τλ \w{1,4}(?=['’]\s)",
}


@cache
def _pattern(lang: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(FORMS[lang].split())})\b")


def conventional(tokens: Tokens, lang: str) -> np.ndarray:
    """Marks the tokens that are such a form, or part of one."""
    marked = np.zeros(len(tokens), bool)
    for match in _pattern(lang).finditer(tokens.text) if lang in FORMS else ():
        first = np.searchsorted(tokens.end, match.start(), "right")
        marked[first : np.searchsorted(tokens.start, match.end())] = True
    return marked
