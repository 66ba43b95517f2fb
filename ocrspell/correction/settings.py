"""Everything that a user can choose about correction, as the one value that travels down."""

import os
import re
from dataclasses import dataclass, replace
from typing import Any

from ocrspell.common.options import METHODS, SOURCES
from ocrspell.correction.languages.codes import AUTO
from ocrspell.correction.user_words import WordSource, word_counts
from ocrspell.errors import SettingError, check_choice
from ocrspell.storage.files import PathLike

_URL = r"(?i)https?://(?:[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?(?:/[^\s?#]*)?"
_HUB_NAME = r"\w[\w.-]*/\w[\w.-]*(?<!\.gguf)"


@dataclass(frozen=True)
class Settings:
    """Small and picklable: all that another process needs to correct in the same way."""

    lang: str = AUTO
    words: tuple[tuple[str, float], ...] = ()
    model: str | None = None
    source: str = "ocr"
    method: str = "context"
    min_confidence: float | None = None
    dehyphenate: bool = False
    language_model: str | None = None
    llm_url: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.lang, str):
            raise SettingError(
                f"lang must be a language code such as 'en', or 'auto', not {self.lang!r}"
            )
        check_choice("source", self.source, SOURCES)
        check_choice("method", self.method, METHODS)
        if self.min_confidence is not None and not _is_probability(self.min_confidence):
            raise SettingError(
                f"min_confidence must be a number from 0 to 1, not {self.min_confidence!r}"
            )
        if isinstance(self.dehyphenate, str):  # "no" would count as true
            raise SettingError(f"dehyphenate must be True or False, not {self.dehyphenate!r}")
        if self.language_model is not None and not self.is_slow:
            raise SettingError("a language model is used only by the methods 'thorough' and 'llm'")
        if self.method == "llm":
            _check_server(self.llm_url, self.language_model)
        elif self.llm_url is not None:
            raise SettingError("--llm-url is used only by the method 'llm'")

    @property
    def is_slow(self) -> bool:
        """Tell whether the method asks a neural language model."""
        return self.method in ("thorough", "llm")

    def check_takes_opinion(self) -> None:
        if self.method == "norvig":
            raise SettingError("the method 'norvig' goes word by word, and takes no second opinion")


def _check_server(url: object, model: str | None) -> None:
    """No message quotes the address, since a password may be in it."""
    if not url or not model:
        raise SettingError(
            "the method 'llm' needs a server and a model, and has no default for either: "
            "give them as in --llm-url http://localhost:11434/v1 --language-model NAME"
        )
    if not isinstance(url, str) or not re.fullmatch(_URL, url):
        raise SettingError(
            "--llm-url must be an address such as http://localhost:11434/v1, with no password or "
            "query; a key goes in OCRSPELL_LLM_KEY"
        )


def _is_probability(value: Any) -> bool:
    try:
        return bool(0 <= value <= 1)
    except TypeError:
        return False


def make_settings(
    words: WordSource | None = None,
    model: PathLike | None = None,
    language_model: PathLike | None = None,
    **plain: Any,
) -> Settings:
    """Make settings that stand on their own: the word list read, the paths made absolute."""
    settings = Settings(
        model=_absolute("model", model),
        language_model=language_model_name(language_model, plain.get("method")),
        **plain,
    )
    if words is None:
        return settings
    return replace(settings, words=tuple(sorted(word_counts(words, settings.lang).items())))


def language_model_name(given: PathLike | None, method: str | None) -> str | None:
    """Keep a name on a server or on the Hugging Face Hub as it is, and make a path absolute."""
    if isinstance(given, str) and (method == "llm" or _is_on_the_hub(given)):
        return given
    return _absolute("language_model", given)


def _is_on_the_hub(name: str) -> bool:
    """A misspelt path below a folder that exists is not looked for there."""
    return bool(re.fullmatch(_HUB_NAME, name)) and not os.path.exists(os.path.dirname(name))


def _absolute(name: str, path: PathLike | None) -> str | None:
    try:
        return None if path is None else os.path.abspath(os.fsdecode(path))
    except TypeError:
        raise TypeError(f"{name} must be a path, not {type(path).__name__}") from None
