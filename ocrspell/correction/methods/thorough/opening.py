"""Check what the method needs before importing it, since its modules fail without the extra."""

from pathlib import Path
from typing import TYPE_CHECKING

from ocrspell.correction.methods.context import ContextMethod
from ocrspell.correction.methods.thorough.llama.cache import check_extra, default_weights
from ocrspell.errors import SettingError

if TYPE_CHECKING:
    from ocrspell.correction.methods.thorough.method import ThoroughMethod

DEFAULT_LANGUAGE = "en"  # the only one that the default model knows


def open_thorough(fast: ContextMethod, language_model: str | None = None) -> "ThoroughMethod":
    if language_model is None and fast.model.lang != DEFAULT_LANGUAGE:
        raise SettingError(
            f"the thorough method's own model knows only English: for {fast.model.lang!r}, "
            "give one that knows it with --language-model, or use the default method"
        )
    check_extra()
    path = Path(language_model) if language_model else default_weights()
    from ocrspell.correction.methods.thorough.method import ThoroughMethod

    return ThoroughMethod(fast, path)
