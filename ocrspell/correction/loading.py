"""Open a language's model: the user's file, a shipped one, or one built from a word list."""

import math
from functools import cache

from ocrspell.correction.languages.codes import TRAINED, language_code, shipped_path
from ocrspell.correction.model import Model, load_corrector
from ocrspell.correction.text.letters import fold


def open_model(lang: str, path: str | None = None) -> Model:
    return load_corrector(path) if path else _language_model(language_code(lang))


def zipf(word: str, lang: str) -> float:
    """Give a word's Zipf frequency: the log10 of its count in a billion words, or 0."""
    lexicon = open_model(lang).lexicon
    number = lexicon.find([fold(word)])[0]
    return 9 - lexicon.cost.item(number) / math.log(10) if lexicon.trust[number] else 0.0


@cache
def _language_model(code: str) -> Model:
    if code in TRAINED:
        return load_corrector(shipped_path(code))
    from ocrspell.correction.building.basic import cached_basic_model

    return cached_basic_model(code)
