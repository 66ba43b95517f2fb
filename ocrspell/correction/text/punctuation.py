"""How natural punctuation is beside a word. An odd mark is more likely a damaged letter."""

from functools import lru_cache
from itertools import accumulate

from ocrspell.correction.text.symbols import PAUSE, STOP

COMMON, USUAL, ODD = 2.5, 4.5, 9.0
_OPENING = "\"'([“‘«„¿¡$£€#*_-—–`<{"
_CLOSING = ";:!?\"')]”’»“%*_-—–`>…"
# These are hardly ever the remains of a letter of a word that looks whole.
INNOCENT = frozenset(".,;:\"'“”‘’)-—–…")
NO_MARK = -1


@lru_cache(maxsize=4096)
def lead_costs(lead: str) -> tuple[float, ...]:
    """Give the cost of taking the first 0, 1, 2... marks before a word as punctuation."""
    return tuple(accumulate((USUAL if mark in _OPENING else ODD for mark in lead), initial=0.0))


@lru_cache(maxsize=4096)
def trail_costs(trail: str) -> tuple[float, ...]:
    """Give the cost of taking the marks from each place to the end as punctuation."""
    costs, after_odd = [], False
    for mark in trail:
        usual = mark in _CLOSING and not (after_odd and mark in "'’-")
        costs.append(COMMON if mark in ".," else USUAL if usual else ODD)
        after_odd = costs[-1] == ODD
    return tuple(accumulate(reversed(costs), initial=0.0))[::-1]


def has_odd_mark(lead: str, trail: str) -> bool:
    return bool(lead.strip(_OPENING) or trail.strip(_CLOSING + ".,"))


@lru_cache(maxsize=4096)
def mark_class(marks: str) -> int:
    """Classify the punctuation between two words for the language model."""
    if any(mark in marks for mark in ".!?…"):
        return STOP
    return PAUSE if any(mark in marks for mark in (*",;:()—–", "--")) else NO_MARK
