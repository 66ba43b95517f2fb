"""Features of the text around a candidate: is it misread, or right but full of dialect or code?"""

import numpy as np

from ocrspell.correction.batch import Batch
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.scoring.scorer import SURE, Scored
from ocrspell.correction.text.letters import BREAK, LOWER, MIXED
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.token_kinds import PROTECTED, WORD

AROUND = 56  # tokens on each side
LOOK_ALIKE_COST = 5.0  # engines make such confusions all the time, and authors seldom
PRIOR_COUNT, PRIOR_TOKENS = 0.3, 10
# The signs whose rate in the section is a feature, and those whose rate around the token is too.
SECTION_RATES = (
    *("noise", "plain noise", "oddness", "look-alikes", "debris"),
    *("dialect", "code", "hyphenation"),
)
LOCAL_RATES = ("plain noise", "dialect", "code")
_CAMEL_CASE = lazy(
    r"(?:[a-z]{2,}|[A-Z][a-z]+|[A-Z]{1,5})(?:[A-Z][a-z]{2,})+[A-Z]*|[A-Z]{2,5}s|[a-z]{1,2}[A-Z]{3,4}"
)
_DEBRIS = lazy(r"[^\W\d_][^\w'’\u00ad]+[^\W\d_]|[^\W\d_]\d+[^\W\d_]|^\d[^\W\d_]{3}")


def describe_section(batch: Batch, scored: Scored) -> Features:
    """Give the log rate of each sign among the other tokens of the section, and among near ones."""
    tokens = batch.tokens
    first, last = scored.candidates["first"], scored.candidates["last"]
    signs, camel_case = _signs(batch, scored)
    totals = tokens.running_totals(np.array([signs[name] for name in SECTION_RATES]).T)
    own = totals.take(last + 1, 0) - totals.take(first, 0)
    low, high = (bound.take(first) for bound in tokens.section_span)

    def rates(start: np.ndarray, stop: np.ndarray) -> Features:
        others = (totals.take(stop, 0) - totals.take(start, 0) - own) / 1000
        logs = np.log((others.clip(min=0) + PRIOR_COUNT) / (stop - start + PRIOR_TOKENS)[:, None])
        return dict(zip(SECTION_RATES, logs.T, strict=True))

    near = rates(np.maximum(first - AROUND, low), np.minimum(first + (AROUND + 1), high))
    return rates(low, high) | {
        **{f"{name} within {AROUND}": near[name] for name in LOCAL_RATES},
        "size": np.log(np.minimum(high - low, 3000)),
        "camel case": camel_case[first],
    }


def _signs(batch: Batch, scored: Scored) -> tuple[Features, np.ndarray]:
    """Give each token's signs of the kind of text, and mark those in camel case."""
    tokens, forms, damage = batch.tokens, batch.forms, scored.adaptation.damage
    candidates, is_word = scored.candidates, forms.kind == WORD
    sure = (scored.scores.posterior > SURE) & (candidates["error_cost"] < LOOK_ALIKE_COST)
    sure &= (candidates["words"][:, 1] < 0) & (candidates["first"] == candidates["last"])
    look_alike = np.zeros(len(tokens))
    look_alike[candidates["first"][sure]] = 1
    camel_case, debris = np.zeros((2, len(tokens.forms)), bool)
    for i in (is_word & ((forms.marks + forms.digits > 0) | (forms.case == MIXED))).nonzero()[0]:
        core = tokens.forms[i].core
        camel_case[i] = bool(_CAMEL_CASE.fullmatch(core))
        debris[i] = not camel_case[i] and bool(forms.case[i] == MIXED or _DEBRIS.search(core))
    address = (forms.kind == PROTECTED) & [form.core == "?" for form in tokens.forms]
    signs = {
        "noise": damage,
        # Names look damaged anyway, so this counts small words alone.
        "plain noise": damage * (forms.case == LOWER)[tokens.form] * (damage > SURE),
        "oddness": ((batch.words.trust(forms.word) == 0) & is_word)[tokens.form] * (1 - damage),
        # An author's own spellings repeat, and have no marks or digits among their letters.
        "look-alikes": look_alike / batch.repeats,
        "debris": damage * debris[tokens.form],
        "dialect": batch.protection.dialect,
        # Only print has words that are broken over lines.
        "hyphenation": np.array([BREAK in form.core for form in tokens.forms])[tokens.form],
        "code": (address | camel_case)[tokens.form],
    }
    return signs, camel_case[tokens.form]
