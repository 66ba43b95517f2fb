"""Catalan."""

from ocrspell.correction.languages.conventions.interface import Conventions

CONVENTIONS = Conventions(elisions="l' d' s' n' m' t'")
