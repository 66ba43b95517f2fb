"""English. The tokeniser itself knows its ordinals and its possessive."""

from ocrspell.correction.prior.habits.interface import Habits

HABITS = Habits(older=r"(?<=\w{3})'d$>ed (?<=\w{3}[ia])ck$>c ^m'>mc")
