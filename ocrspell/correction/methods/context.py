"""The context method, from sections of text to proposed changes with their features."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ocrspell.common.arrays import ranks
from ocrspell.correction.candidates.arcs import touches
from ocrspell.correction.candidates.collect import find_arcs
from ocrspell.correction.candidates.numbering import FormTable, Words, describe_forms
from ocrspell.correction.candidates.search import Searcher
from ocrspell.correction.candidates.user_words import UserWords
from ocrspell.correction.choice.adaptation import adapt
from ocrspell.correction.choice.features import Features, describe_arcs
from ocrspell.correction.choice.lattice import Lattice
from ocrspell.correction.model import Model
from ocrspell.correction.prior.conventions import conventional
from ocrspell.correction.prior.foreign import ForeignWords, foreignness, near_polytonic
from ocrspell.correction.prior.older import older_spanish_accents, older_spellings
from ocrspell.correction.text.tokens import HYPHEN, NEW_BLOCK, Tokens, tokenize

HOPELESS_GAIN = -6.0
ARCS_PER_TOKEN = 5
ADAPTATION_ROUNDS = 2
LEAST_BELIEF = 0.01


@dataclass(frozen=True)
class Analysis:
    lattice: Lattice
    arcs: np.ndarray
    features: Features


def analyse(
    sections: Sequence[str], model: Model, searcher: Searcher, user: UserWords | None = None
) -> Analysis | None:
    """None if nothing in the sections could be changed."""
    tokens = tokenize(sections, model.style)
    if not len(tokens):
        return None
    words = Words(model, user.entries if user else {})
    forms = describe_forms(tokens.forms, words)
    lattice = Lattice(tokens, forms, words)
    arcs = lattice.take_as_read(find_arcs(tokens, forms, words, searcher, user))
    foreign = foreignness(tokens, ForeignWords(model.foreign).evidence(forms.folded)[tokens.form])
    sound = _stranded_halves(tokens) | _older_halves(tokens, forms, model)
    sound |= conventional(tokens, model.lang)
    if model.lang == "es":
        sound |= older_spanish_accents(tokens, forms.folded, model.lexicon)
    if model.style.script == "GREEK":
        sound |= near_polytonic(tokens)
    arcs = arcs.compress(~touches(arcs, (foreign >= 1) | sound))
    if not len(arcs):
        return None

    own = lattice.own_costs(arcs)
    weights = lattice.weigh(arcs, own, lattice.plain_gains(arcs))
    gains = weights.gain
    hopeful = np.flatnonzero(gains > HOPELESS_GAIN)
    sites = arcs["first"][hopeful] * 4 + arcs["last"][hopeful] - arcs["first"][hopeful]
    hopeful = hopeful[ranks(sites, -gains[hopeful]) < ARCS_PER_TOKEN]
    arcs, own = arcs.take(hopeful), own[hopeful]
    weights = weights.of(hopeful)

    bonus = np.zeros(len(arcs))
    for _ in range(ADAPTATION_ROUNDS):
        adaptation, gains = adapt(lattice, arcs, weights.belief), weights.gain - bonus
        bonus = adaptation.slip_gain + adaptation.word_gain
        weights = lattice.weigh(arcs, own - bonus, gains + bonus)
    likely = np.flatnonzero(weights.belief > LEAST_BELIEF)
    if not len(likely):
        return None
    arcs, weights, adaptation = arcs.take(likely), weights.of(likely), adaptation.for_arcs(likely)
    return Analysis(lattice, arcs, describe_arcs(lattice, arcs, weights, adaptation, foreign))


def _stranded_halves(tokens: Tokens) -> np.ndarray:
    """The halves of a word that is hyphenated over the end of a column, a page or the text."""
    hyphened = np.array([form.trail in ("-", "‐", "¬") for form in tokens.forms])[tokens.form]
    first = hyphened & (tokens.link == NEW_BLOCK)
    small = np.array([form.core.islower() for form in tokens.forms])[tokens.form]
    return first | (tokens.before(first, False) & small)


def _older_halves(tokens: Tokens, forms: FormTable, model: Model) -> np.ndarray:
    """The halves of an older spelling that has kept its hyphen but lost its line end."""
    heads = np.flatnonzero(tokens.link == HYPHEN)
    pairs = zip(tokens.form[heads].tolist(), tokens.form[heads + 1].tolist(), strict=True)
    wholes = [forms.folded[head] + forms.folded[tail] for head, tail in pairs]
    first = np.zeros(len(tokens), bool)
    first[heads[older_spellings(wholes, model.lang, model.lexicon)]] = True
    return first | tokens.before(first, False)
