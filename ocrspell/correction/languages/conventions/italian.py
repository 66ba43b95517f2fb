"""Italian."""

from ocrspell.correction.languages.conventions.interface import Conventions

CONVENTIONS = Conventions(elisions="l' d' c' un' dell' all' nell' dall' sull' quest' quell'")
