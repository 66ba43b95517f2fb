"""Italian."""

from ocrspell.correction.prior.habits.interface import Habits

HABITS = Habits(elisions="l' d' c' un' dell' all' nell' dall' sull' quest' quell'")
