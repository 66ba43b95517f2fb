"""What is special to each language, a module for each. `interface` says what one can hold.

To add a language, write its module and name it here. No step of any method names a language.
"""

from functools import cache
from importlib import import_module

from ocrspell.correction.prior.habits.interface import Habits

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
def habits_of(lang: str, script: str = "") -> Habits:
    """A language that a user trained has the habits that go with its script, if any do."""
    name = _MODULES.get(lang) or _BY_SCRIPT.get(script)
    habits: Habits = import_module(f"{__name__}.{name}").HABITS if name else Habits()
    return habits
