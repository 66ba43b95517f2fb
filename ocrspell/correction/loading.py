"""Open a language's model: the user's file, a shipped one, or one built from a word list."""

from functools import cache

from ocrspell.correction.languages.codes import language_code, shipped_path
from ocrspell.correction.model import Model, load_corrector


def open_model(lang: str, path: str | None = None) -> Model:
    return load_corrector(path) if path else _language_model(language_code(lang))


@cache
def _language_model(code: str) -> Model:
    if shipped_path(code).exists():
        return load_corrector(shipped_path(code))
    from ocrspell.correction.building.basic import cached_basic_model

    return cached_basic_model(code)
