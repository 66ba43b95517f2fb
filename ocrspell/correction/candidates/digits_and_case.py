"""Arcs that need no search: digits read as letters, and small letters read as capitals."""

import numpy as np

from ocrspell.common.arrays import places
from ocrspell.correction.candidates.arcs import new_arcs
from ocrspell.correction.candidates.numbering import FormTable, Words
from ocrspell.correction.channel.costs import STEPS
from ocrspell.correction.text.letters import CAPITAL
from ocrspell.correction.text.protection import WORD, mended_number
from ocrspell.correction.text.tokens import Form, Tokens

TWIN_DIGIT_COST = 4.5
PLAIN_WORD = 0.3  # how often it may have a capital inside a sentence
RARITY = 5.0  # of meeting the letters of these slips at all
FALSE_CAPITALS = {"i": 2.5} | dict.fromkeys("cosuvwz", 5.0)


def number_arcs(forms: list[Form], table: FormTable, words: Words) -> np.ndarray:
    suspects = places((table.digits < table.length) & ((table.digits > 0) | (table.length < 5)))
    mended = {i: number for i in suspects.tolist() if (number := mended_number(forms[i].core))}
    mended = {i: number for i, number in mended.items() if table.folded[i] not in words.user}
    arcs = new_arcs(np.array(list(mended), int), words.number(list(mended.values())))
    changed = [sum(map(str.__ne__, forms[i].core, number)) for i, number in mended.items()]
    return _with_one_slip(arcs, TWIN_DIGIT_COST * np.array(changed), 1)


def small_letter_arcs(tokens: Tokens, forms: FormTable, words: Words) -> np.ndarray:
    """A plain word may owe its capital to a first letter that looks much the same in both cases."""
    raised = (forms.case == CAPITAL) & (forms.kind == WORD) & (forms.length > 1)
    raised = (raised & (words.capital(forms.word) < PLAIN_WORD))[tokens.form]
    index = places(raised & ~tokens.after(raised, False))  # two in a row are a title
    costs = np.array(
        [FALSE_CAPITALS.get(forms.folded[i][0], 0) for i in tokens.form[index].tolist()]
    )
    index, costs = index[costs > 0], costs[costs > 0]
    return _with_one_slip(new_arcs(index, forms.word[tokens.form[index]]), costs, 2 + (costs > 3))


def _with_one_slip(arcs: np.ndarray, costs: np.ndarray, number: np.ndarray | int) -> np.ndarray:
    arcs["channel"], arcs["slip_costs"][:, 0] = costs, (costs * STEPS).clip(max=255)
    arcs["slips"][:, 0], arcs["slip_rarities"][:, 0] = number, RARITY * STEPS
    return arcs
