"""What is special to each language, a module for each. `interface` says what one can hold.

To add a language, write its module and name it here. No step of any method names a language.
"""

from functools import cache
from importlib import import_module

from ocrspell.correction.languages.conventions.interface import Conventions

_MODULES = {
    "ca": "catalan",
    "de": "german",
    "el": "greek",
    "en": "english",
    "es": "spanish",
    "fr": "french",
    "it": "italian",
    "pl": "polish",
}
_BY_SCRIPT = {"GREEK": "greek"}


@cache
def conventions_of(lang: str, script: str = "") -> Conventions:
    """A language that a user trained has the conventions that go with its script, if any do."""
    name = _MODULES.get(lang) or _BY_SCRIPT.get(script)
    conventions: Conventions = (
        import_module(f"{__name__}.{name}").CONVENTIONS if name else Conventions()
    )
    return conventions
