"""What kind of text a section is: misread, or sound but full of dialect or of code."""

from typing import NamedTuple

import numpy as np

from ocrspell.correction.candidates.table import span_sums
from ocrspell.correction.classifier.network import Features
from ocrspell.correction.scoring.adaptation import Adaptation
from ocrspell.correction.scoring.lattice import Lattice
from ocrspell.correction.text.letters import LOWER, MIXED
from ocrspell.correction.text.patterns import lazy
from ocrspell.correction.text.token_kinds import PROTECTED, WORD
from ocrspell.correction.text.tokens import NEW_BLOCK, Form

NEARBY, AROUND = 7, 56  # tokens on each side
SURE = 0.9  # posterior
LOOK_ALIKE_COST = 5.0  # engines make such confusions all the time, and authors seldom
_HUMPS = lazy(r"(?:[a-z]{2,}|[A-Z][a-z]+|[A-Z]{1,5})(?:[A-Z][a-z]{2,})+[A-Z]*")
_CLOSING = lazy("[\"”»]|[.,;!?]['’]")
_DEBRIS = lazy(r"[^\W\d_][^\w'’\u00ad]+[^\W\d_]|[^\W\d_]\d+[^\W\d_]|^\d[^\W\d_]{3}")


class SectionStats(NamedTuple):
    """A column for each thing that a token says of the text around it."""

    lattice: Lattice
    damage: np.ndarray  # the posterior that it is wrong
    plain_damage: np.ndarray  # to a small plain word: names look damaged anyway
    look_alike: np.ndarray  # it is surely one common confusion away from what was meant
    debris: np.ndarray  # it is wrong, with marks or digits among its letters
    spoken: np.ndarray  # it has an apostrophe, or another habit of the language
    code: np.ndarray
    humped: np.ndarray  # likeThis
    quoted: np.ndarray
    repeats: np.ndarray

    def share(
        self, values: np.ndarray, candidates: np.ndarray, reach: int | None, floor: float
    ) -> np.ndarray:
        """The log of the values' mean over the other tokens within reach, or in the section."""
        tokens, first = self.lattice.tokens, candidates["first"]
        low, high = (bound.take(first) for bound in tokens.section_span)
        if reach is not None:
            low, high = np.maximum(first - reach, low), np.minimum(first + (reach + 1), high)
        totals = tokens.running_totals(values)
        others = (totals.take(high) - totals.take(low)) / 1000 - span_sums(values, candidates)
        return np.log((np.maximum(others, 0) + floor) / (high - low + 10))

    def describe(self, candidates: np.ndarray) -> Features:
        tokens, forms, words = self.lattice.tokens, self.lattice.forms, self.lattice.words
        first, damage, plain = candidates["first"], self.damage, self.plain_damage
        odd = ((words.trust(forms.word) == 0) & (forms.kind == WORD))[tokens.form] * (1 - damage)
        size = tokens.section_span[1].take(first) - tokens.section_span[0].take(first)
        return {
            "size": np.log(np.minimum(size, 3000)),
            "noise": self.share(damage, candidates, None, 0.3),
            "plain noise": self.share(plain, candidates, None, 0.3),
            "noise around": self.share(plain, candidates, AROUND, 0.3),
            "noise nearby": self.share(damage, candidates, NEARBY, 0.2),
            "oddness": self.share(odd, candidates, None, 0.3),
            "oddness nearby": self.share(odd, candidates, NEARBY, 0.2),
            "damage before": tokens.before(damage, 0)[first],
            "damage after": tokens.after(damage, 0)[candidates["last"]],
            # An author's own spellings repeat, keep to speech, and have no debris in them.
            "look-alikes": self.share(self.look_alike / self.repeats, candidates, None, 0.3),
            "debris": self.share(self.debris, candidates, None, 0.3),
            "unquoted noise": self.share(
                plain * ~self.quoted / self.repeats, candidates, None, 0.3
            ),
            "quoted": self.quoted[first],
            "spoken": self.share(self.spoken, candidates, None, 0.3),
            "spoken around": self.share(self.spoken, candidates, AROUND, 0.3),
            "code": self.share(self.code, candidates, None, 0.3),
            "code around": self.share(self.code, candidates, AROUND, 0.3),
            "humped": self.humped[first],
        }


def section_stats(
    lattice: Lattice,
    candidates: np.ndarray,
    posterior: np.ndarray,
    adaptation: Adaptation,
    conventional: np.ndarray,
) -> SectionStats:
    tokens, forms, damage = lattice.tokens, lattice.forms, adaptation.damage
    look_alike = np.zeros(len(tokens))
    one_word = (candidates["words"][:, 1] < 0) & (candidates["first"] == candidates["last"])
    look_alike[
        candidates["first"][
            one_word & (posterior > SURE) & (candidates["error_cost"] < LOOK_ALIKE_COST)
        ]
    ] = 1
    mixed = (forms.case == MIXED) & (forms.kind == WORD)
    unusual = (forms.kind == WORD) & (forms.marks + forms.digits > 0) | mixed
    humped, debris = np.zeros((2, len(tokens.forms)), bool)
    for i in unusual.nonzero()[0].tolist():
        core = tokens.forms[i].core
        humped[i] = bool(_HUMPS.fullmatch(core))
        debris[i] = not humped[i] and bool(mixed[i] or _DEBRIS.search(core))
    hidden = (forms.kind == PROTECTED) & [form.core == "?" for form in tokens.forms]
    return SectionStats(
        lattice,
        damage,
        damage * (forms.case == LOWER)[tokens.form] * (damage > SURE),
        look_alike,
        damage * debris[tokens.form],
        conventional,
        (hidden | humped)[tokens.form],
        humped[tokens.form],
        _quoted(lattice),
        adaptation.repeats,
    )


def _quoted(lattice: Lattice) -> np.ndarray:
    """Marks the tokens from an opening quotation mark to a closing one or a paragraph break."""
    tokens, index = lattice.tokens, np.arange(1, len(lattice.tokens) + 1)
    opens = np.array(list(map(_opens_quotation, tokens.forms)))[tokens.form]
    closes = np.array([bool(f.trail and _closes_quotation(f.trail)) for f in tokens.forms])
    closed = tokens.before(closes[tokens.form] | (tokens.link == NEW_BLOCK), True) & ~opens
    return np.maximum.accumulate(index * opens) > np.maximum.accumulate(index * closed)


def _opens_quotation(form: Form) -> bool:
    single = form.lead in ("'", "‘") and form.core[0].isupper()  # else it may be 'em
    return single or form.lead[:1] in ('"', "“", "«")


def _closes_quotation(trail: str) -> bool:
    return bool(_CLOSING.search(trail))
