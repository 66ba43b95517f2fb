"""Check what the method needs before importing it, since its modules fail without the extra."""

from pathlib import Path

from ocrspell.correction.language_model.llama.finding import (
    check_extra,
    default_weights,
    named_weights,
)
from ocrspell.errors import SettingError

DEFAULT_LANGUAGE = "en"  # the only one that the default model knows


def find_weights(lang: str, language_model: str | None = None) -> Path:
    if language_model is None and lang != DEFAULT_LANGUAGE:
        raise SettingError(
            f"the thorough method's own model knows only English: for {lang!r}, "
            "give one that knows it with --language-model, or use the default method"
        )
    check_extra()
    return named_weights(language_model) if language_model else default_weights()
