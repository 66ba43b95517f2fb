"""Open the engine and the model that the settings ask for."""

import os
from collections.abc import Sequence
from functools import cache, lru_cache, partial

from ocrspell.correction.languages.codes import language_codes
from ocrspell.correction.languages.identify import language_of
from ocrspell.errors import SettingError
from ocrspell.recognition.engines import OcrEngine
from ocrspell.recognition.languages import script_of_language
from ocrspell.recognition.network import Network
from ocrspell.recognition.readers import Readers
from ocrspell.storage.files import PathLike
from ocrspell.storage.modelfile import SHIPPED, load_model

SHIPPED_SCRIPTS = ("Latin", "Greek", "Cyrillic")


def sort_models(paths: Sequence[PathLike]) -> tuple[str | None, str | None]:
    """Of the given model files, the one that reads and the one that corrects."""
    found: dict[bool, str] = {}
    for path in paths:
        corrects = load_model(path, "reader", "glyphs", "corrector").kind == "corrector"
        if corrects in found:
            raise SettingError(f"{path}: give at most one model that reads and one that corrects")
        found[corrects] = os.path.abspath(path)
    return found.get(False), found.get(True)


def open_engine(name: str, lang: str, model: str | None) -> Readers | OcrEngine:
    """The built-in engine is its readers, which `reading.py` takes through the stages."""
    if model and name != "builtin":
        raise SettingError(f"{model}: a model that reads works only with the builtin engine")
    return _open(
        name, lang, model, os.stat(model).st_mtime_ns if model and os.path.exists(model) else 0
    )


@lru_cache(maxsize=4)
def _open(name: str, lang: str, model: str | None, _model_version: int) -> Readers | OcrEngine:
    if name == "tesseract":
        from ocrspell.recognition.tesseract import TesseractEngine

        return TesseractEngine(lang, partial(_shipped_readers, ()))
    codes = language_codes(lang)
    if name == "rapidocr":
        from ocrspell.recognition.rapid import RapidEngine

        for code in codes:
            _script_of(code)
        return RapidEngine()
    if model is None:
        return _shipped_readers(codes)
    file = load_model(model, "reader", "glyphs")
    if file.kind == "glyphs":
        from ocrspell.classic.typeface import GlyphEngine

        return GlyphEngine(file)
    # A reader of the user's own knows its letters, whatever the language is said to be.
    return Readers(Network(file, model))


def _shipped_readers(codes: Sequence[str]) -> Readers:
    """The Latin reader names the script of each line, unless the languages have just one other."""
    scripts = {_script_of(code) for code in codes}
    if len(scripts) == 1 and scripts != {"Latin"}:
        return Readers(_shipped_network(scripts.pop()))
    latin = _shipped_network("Latin")
    others = {script: partial(_shipped_network, script) for script in SHIPPED_SCRIPTS[1:]}
    scene = partial(_shipped_network, "scene")
    if len(codes) == 1:
        return Readers(latin, others, lambda _: codes[0], scene)
    return Readers(latin, others, partial(language_of, among=codes), scene)


@cache
def _shipped_network(name: str) -> Network:
    path = SHIPPED / f"reader-{name.lower()}.model"
    return Network(load_model(path, "reader"), str(path))


def _script_of(code: str) -> str:
    script = "Vietnamese" if code == "vi" else script_of_language(code)
    if script not in SHIPPED_SCRIPTS:
        raise SettingError(
            f"no model here reads {script}: use --engine tesseract, "
            "or teach one with `ocrspell train reader`"
        )
    return script


def shipped_reader(code: str) -> PathLike:
    """That of the language's script, or else the Latin one."""
    script = script_of_language(code)
    return SHIPPED / f"reader-{(script if script in SHIPPED_SCRIPTS else 'Latin').lower()}.model"
