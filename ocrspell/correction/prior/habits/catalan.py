"""Catalan."""

from ocrspell.correction.prior.habits.interface import Habits

HABITS = Habits(elisions="l' d' s' n' m' t'")
