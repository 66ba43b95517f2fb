"""The candidate sources that need no search: false capitals, numbers and specks."""

import re
from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

from ocrspell.common.arrays import places
from ocrspell.correction.batch import Batch, Resources, shared
from ocrspell.correction.candidates.table import joined, new_candidates
from ocrspell.correction.error_model.costs import STEPS
from ocrspell.correction.error_model.look_alikes import (
    FALSE_CAPITALS,
    MISREAD_DIGITS,
    digits_like,
)
from ocrspell.correction.text.letters import CAPITAL
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.specks import speck_at
from ocrspell.correction.text.token_kinds import NUMERIC, PROTECTED, WORD

# The numbers of these confusions, by which a section's own are counted. A speck has one for each
# place in the line.
DIGIT, TALL_I, OTHER_CAPITAL, SPECK = range(1, 5)
RARITY = 5.0  # the cost of meeting the letters of such a confusion at all
PLAIN_WORD = 0.3  # how often it may have a capital inside a sentence
MAX_CAPITAL_COST = 5.5
DIGIT_COST = 4.5
YEARS, YEAR_ODDS = range(1700, 2028), 3.0
NEARNESS, NEAR_ODDS = 0.015, 100.0  # for a number within this share of one that the section has
CLEAR = 0.85  # the least probability of a number among those that its letters could stand for
EDGE_SPECK_COST, INNER_SPECK_COST = 7.0, 10.0
LETTER_WORD = 7.0  # a commoner letter is a word, unless it stands at the edge of a line
_MISREAD_NUMBER = lazy(
    r"((?=.*\d)(?:[\dlIOo]|i(?=\d\w))(?:[\dlIiOoS]|[.,](?=\w))*?(?<![lIiS]))"
    r"(st|nd|rd|th|t[lI][iI]|tb|s|d)?|([lI][\dlIOo]?)(st|th)"
)


def false_capitals(batch: Batch) -> np.ndarray:
    """Offer a plain word without a capital whose letter looks much the same in both cases."""
    tokens, forms = batch.tokens, batch.forms
    raised = (forms.case == CAPITAL) & (forms.kind == WORD) & (forms.length > 1)
    raised = (raised & (batch.words.capital(forms.word) < PLAIN_WORD))[tokens.form]
    index = places(raised & ~tokens.after(raised, False))  # two in a row are a title
    firsts = [forms.folded[i][0] for i in tokens.form[index].tolist()]
    rows = [
        (token, cost, TALL_I if first == "i" else OTHER_CAPITAL)
        for token, first in zip(index.tolist(), firsts, strict=True)
        if (cost := _false_capital_costs(batch.resources)(first)) <= MAX_CAPITAL_COST
    ]
    if len(found := _with_one_confusion(rows)):
        found["words"][:, 0] = forms.word[tokens.form[found["first"]]]
    return found


@shared
def _false_capital_costs(resources: Resources) -> Callable[[str], float]:
    @cache
    def cost(letter: str) -> float:
        counted = resources.error_model.single(letter, letter.upper()[0])
        return min(counted, FALSE_CAPITALS.get(letter, counted))

    return cost


def numbers(batch: Batch) -> np.ndarray:
    """Offer the number that a token is, if its letters are taken for the digits they look like."""
    tokens, forms = batch.tokens, batch.forms
    suspects = places((forms.digits < forms.length) & ((forms.digits > 0) | (forms.length < 5)))
    readings = {
        i: own
        for i in suspects.tolist()
        if forms.folded[i] not in batch.words.user and (own := _readings(tokens.forms[i].core))
    }
    if not readings:
        return joined([])
    rows, texts = [], []
    for token in places(np.isin(tokens.form, list(readings))).tolist():
        if number := _clear_reading(readings[tokens.form[token]], batch, token):
            changed = sum(map(str.__ne__, tokens.forms[tokens.form[token]].core, number))
            rows.append((token, DIGIT_COST * changed, DIGIT))
            texts.append(number)
    found = _with_one_confusion(rows)
    found["words"][:, 0] = batch.words.number(texts)
    return found


def _readings(core: str) -> dict[str, float]:
    """List the numbers that a string may stand for, each with the odds of its confusions."""
    if len(core) >= 16 or not (match := _MISREAD_NUMBER.fullmatch(core)) or core.count("S") > 2:
        return {}
    figures, suffix = match[1] or match[3], match[2] or match[4] or ""
    suffix = "th" if suffix.startswith("t") else suffix
    odds = {}
    for digits in product(*(digits_like(c) or c for c in figures)):
        rates = [MISREAD_DIGITS.get(d, {}).get(c, 1) for d, c in zip(digits, figures, strict=True)]
        odds["".join(digits) + suffix] = float(np.prod(rates))
    return {n: odds[n] for n in odds if n != core and not re.match(r"0\d*$", n)}


def _clear_reading(readings: dict[str, float], batch: Batch, token: int) -> str | None:
    """Choose between numbers, as for 1S78, by the calendar and by the section's other numbers."""
    if len(readings) == 1:
        return next(iter(readings))
    tokens = batch.tokens
    own = tokens.form[slice(*(bound[token] for bound in tokens.section_span))]
    texts = (batch.forms.folded[i] for i in set(own[batch.forms.kind[own] == NUMERIC].tolist()))
    others = [int(text) for text in texts if text.isdecimal()]
    odds = {}
    for number, rate in readings.items():
        value = int(re.sub(r"\D", "", number))
        near = any(abs(value - other) <= NEARNESS * value for other in others)
        odds[number] = rate * (YEAR_ODDS if value in YEARS else 1) * (NEAR_ODDS if near else 1)
    best = max(odds, key=odds.__getitem__)
    return best if odds[best] >= CLEAR * sum(odds.values()) else None


def specks(batch: Batch) -> np.ndarray:
    """Offer to remove each lone character that may be dirt or a column rule."""
    tokens, forms = batch.tokens, batch.forms
    if not batch.resources.printed:
        return joined([])
    lone = ((forms.length == 1) & (forms.kind != PROTECTED))[tokens.form]
    if not lone.any():
        return joined([])
    at_edge = tokens.ends_line | tokens.before(tokens.ends_line, True)
    index = places(
        lone & (at_edge | ((forms.cost > LETTER_WORD) | (forms.kind != WORD))[tokens.form])
    )
    rows = []
    for token, start in zip(index.tolist(), tokens.start[index].tolist(), strict=True):
        if (speck := speck_at(tokens.text, start)) and speck.end == start + 1:
            place = speck.opens_line + 2 * speck.ends_line
            rows.append((token, EDGE_SPECK_COST if place else INNER_SPECK_COST, SPECK + place))
    return _with_one_confusion(rows)


def _with_one_confusion(rows: list[tuple[int, float, int]]) -> np.ndarray:
    """Make candidates, as yet without words, from rows of (token, cost, confusion)."""
    if not rows:
        return joined([])
    tokens, costs, confusions = map(np.array, zip(*rows, strict=True))
    found = new_candidates(tokens)
    found["error_cost"], found["confusion_costs"][:, 0] = costs, (costs * STEPS).clip(max=255)
    found["confusions"][:, 0], found["confusion_rarities"][:, 0] = confusions, RARITY * STEPS
    return found
