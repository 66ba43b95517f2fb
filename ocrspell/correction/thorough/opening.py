"""Check what the method needs before importing it, since its modules fail without the extra."""

from pathlib import Path
from typing import TYPE_CHECKING

from ocrspell.correction.language_model.llama.cache import check_extra, default_weights
from ocrspell.correction.methods.context import ContextMethod
from ocrspell.errors import SettingError

if TYPE_CHECKING:
    from ocrspell.correction.thorough.method import ThoroughMethod

DEFAULT_LANGUAGE = "en"  # the only one that the default model knows


def open_thorough(first_pass: ContextMethod, language_model: str | None = None) -> "ThoroughMethod":
    if language_model is None and first_pass.model.lang != DEFAULT_LANGUAGE:
        raise SettingError(
            f"the thorough method's own model knows only English: for {first_pass.model.lang!r}, "
            "give one that knows it with --language-model, or use the default method"
        )
    check_extra()
    path = Path(language_model) if language_model else default_weights()
    from ocrspell.correction.thorough.method import ThoroughMethod

    return ThoroughMethod(first_pass, path)
