"""A cautious corrector for a language of which there is only a frequency list."""

from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version

from platformdirs import user_cache_path

from ocrspell import __version__
from ocrspell.correction.building.language import build_language, word_frequencies
from ocrspell.correction.building.vocabulary import choose_words
from ocrspell.correction.languages.codes import shipped_path
from ocrspell.correction.model import ErrorSource, Model, load_corrector, save_corrector
from ocrspell.errors import InputError, ModelError

MAX_WORDS = 300_000
CAUTION = 2.0


def with_borrowed_errors(model: Model, caution: float) -> Model:
    """Add the English confusions: OCR goes wrong in much the same ways in any language."""
    errors = {
        source: ErrorSource.build(english.counts, model.lexicon.alphabet)
        for source, english in load_corrector(shipped_path("en")).errors.items()
    }
    return replace(model, errors=errors, caution=caution)


def basic_model(code: str) -> Model:
    entries = choose_words({}, word_frequencies(code), {}, MAX_WORDS)
    return with_borrowed_errors(build_language(code, entries, None, ()), CAUTION)


def cached_basic_model(code: str) -> Model:
    path = (
        user_cache_path("ocrspell") / f"corrector-{code}-{__version__}-{version('wordfreq')}.model"
    )
    with suppress(ModelError):
        return load_corrector(path)
    model = basic_model(code)
    with suppress(InputError):  # with no place to keep it, it is built again next time
        save_corrector(path, model)
    return model
