"""Candidates that need no search: digits read as letters, and small letters read as capitals."""

import numpy as np

from ocrspell.common.arrays import places
from ocrspell.correction.candidates.table import new_candidates
from ocrspell.correction.error_model.costs import STEPS
from ocrspell.correction.text.letters import CAPITAL
from ocrspell.correction.text.token_kinds import WORD, as_number
from ocrspell.correction.text.tokens import Form, Tokens
from ocrspell.correction.vocabulary import FormTable, Vocabulary

TWIN_DIGIT_COST = 4.5
PLAIN_WORD = 0.3  # how often it may have a capital inside a sentence
RARITY = 5.0  # of meeting the letters of these confusions at all
FALSE_CAPITALS = {"i": 2.5} | dict.fromkeys("cosuvwz", 5.0)


def number_candidates(forms: list[Form], table: FormTable, words: Vocabulary) -> np.ndarray:
    suspects = places((table.digits < table.length) & ((table.digits > 0) | (table.length < 5)))
    fixed = {i: number for i in suspects.tolist() if (number := as_number(forms[i].core))}
    fixed = {i: number for i, number in fixed.items() if table.folded[i] not in words.user}
    candidates = new_candidates(np.array(list(fixed), int), words.number(list(fixed.values())))
    changed = [sum(map(str.__ne__, forms[i].core, number)) for i, number in fixed.items()]
    return _with_one_confusion(candidates, TWIN_DIGIT_COST * np.array(changed), 1)


def small_letter_candidates(tokens: Tokens, forms: FormTable, words: Vocabulary) -> np.ndarray:
    """A plain word may owe its capital to a first letter that looks much the same in both cases."""
    raised = (forms.case == CAPITAL) & (forms.kind == WORD) & (forms.length > 1)
    raised = (raised & (words.capital(forms.word) < PLAIN_WORD))[tokens.form]
    index = places(raised & ~tokens.after(raised, False))  # two in a row are a title
    costs = np.array(
        [FALSE_CAPITALS.get(forms.folded[i][0], 0) for i in tokens.form[index].tolist()]
    )
    index, costs = index[costs > 0], costs[costs > 0]
    return _with_one_confusion(
        new_candidates(index, forms.word[tokens.form[index]]), costs, 2 + (costs > 3)
    )


def _with_one_confusion(
    candidates: np.ndarray, costs: np.ndarray, number: np.ndarray | int
) -> np.ndarray:
    candidates["error_cost"], candidates["confusion_costs"][:, 0] = (
        costs,
        (costs * STEPS).clip(max=255),
    )
    candidates["confusions"][:, 0], candidates["confusion_rarities"][:, 0] = number, RARITY * STEPS
    return candidates
