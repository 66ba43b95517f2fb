"""Open the engine and the model that the settings ask for."""

import os
from collections.abc import Sequence
from functools import lru_cache

from ocrspell.correction.languages import language_code
from ocrspell.errors import SettingError
from ocrspell.recognition.builtin import BuiltinEngine
from ocrspell.recognition.engines import OcrEngine
from ocrspell.recognition.network import Network
from ocrspell.storage.files import PathLike
from ocrspell.storage.modelfile import SHIPPED, load_model

UNREAD_SCRIPTS = {
    "Cyrillic": "bg mk ru uk",
    "Arabic": "ar fa ur",
    "Hebrew": "he",
    "Devanagari": "hi",
    "Bengali": "bn",
    "Tamil": "ta",
    "Hangul": "ko",
    "Vietnamese": "vi",
}


def sort_models(paths: Sequence[PathLike]) -> tuple[str | None, str | None]:
    """Of the given model files, the one that reads and the one that corrects."""
    found: dict[bool, str] = {}
    for path in paths:
        corrects = load_model(path, "reader", "glyphs", "corrector").kind == "corrector"
        if corrects in found:
            raise SettingError(f"{path}: give at most one model that reads and one that corrects")
        found[corrects] = os.path.abspath(path)
    return found.get(False), found.get(True)


def open_engine(name: str, lang: str, model: str | None) -> OcrEngine:
    if model and name != "builtin":
        raise SettingError(f"{model}: a model that reads works only with the builtin engine")
    return _open(
        name, lang, model, os.stat(model).st_mtime_ns if model and os.path.exists(model) else 0
    )


@lru_cache(maxsize=4)
def _open(name: str, lang: str, model: str | None, _model_version: int) -> OcrEngine:
    if name == "tesseract":
        from ocrspell.recognition.tesseract import TesseractEngine

        return TesseractEngine(language_code(lang))
    path = model or str(shipped_reader(language_code(lang)))
    if name == "rapidocr":
        from ocrspell.recognition.rapid import RapidEngine

        return RapidEngine()
    file = load_model(path, "reader", "glyphs")
    if file.kind == "glyphs":
        from ocrspell.classic.typeface import GlyphEngine

        return GlyphEngine(file)
    # A reader of the user's own knows its letters, whatever the language is said to be.
    return BuiltinEngine(Network(file, path, "" if model else language_code(lang)))


def shipped_reader(code: str) -> PathLike:
    for script, codes in UNREAD_SCRIPTS.items():
        if code in codes.split():
            raise SettingError(
                f"no model here reads {script}: use --engine tesseract, "
                "or teach one with `ocrspell train reader`"
            )
    return SHIPPED / ("reader-greek.model" if code == "el" else "reader-latin.model")
