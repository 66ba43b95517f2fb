"""The default method: a noisy channel with n-grams for its prior, and a decider on top."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import (
    collector_paused,
    keep_freed_memory,
    logit,
    places,
    ranks,
    sigmoid,
)
from ocrspell.correction.candidates.arcs import LONGEST_RUN, touches
from ocrspell.correction.candidates.collect import find_arcs
from ocrspell.correction.candidates.numbering import RARE, Words, describe_forms
from ocrspell.correction.candidates.search import Searcher
from ocrspell.correction.candidates.user_words import UserWords
from ocrspell.correction.choice.adaptation import Adaptation, adapt
from ocrspell.correction.choice.decider import decide
from ocrspell.correction.choice.features import describe_arcs
from ocrspell.correction.choice.lattice import Lattice, Weights
from ocrspell.correction.choice.proposals import LEAST_ALTERNATIVE, Proposal, pool_cases
from ocrspell.correction.choice.rewriting import rewrites
from ocrspell.correction.choice.signs import Features, Signs, read_signs
from ocrspell.correction.choice.sparing import authors_own, repeated_spellings, stranded_halves
from ocrspell.correction.choice.specks import Specks, find_specks
from ocrspell.correction.edit import Suggestion
from ocrspell.correction.model import Model
from ocrspell.correction.prior.foreign import foreignness
from ocrspell.correction.prior.lexicon import LISTED
from ocrspell.correction.text.protection import PROTECTED
from ocrspell.correction.text.tokens import tokenize

HOPELESS_GAIN = -4.5  # adaptation seldom makes up for more
ARCS_PER_SITE = 5
ADAPTATION_ROUNDS = 2
LEAST_BELIEF = 0.03  # for an arc to be shown to the decider


class Survey(NamedTuple):
    """What is known of some sections before any change is thought of, for each token."""

    lattice: Lattice
    foreign: np.ndarray  # 1 or more in a passage of another language
    habitual: np.ndarray  # it is right by a habit of the language
    spared: np.ndarray  # it must stay as it is, for those reasons or others


class Analysis(NamedTuple):
    seen: Survey
    signs: Signs
    arcs: np.ndarray
    gains: np.ndarray
    features: Features

    @property
    def lattice(self) -> Lattice:
        return self.seen.lattice

    def specks(self) -> Specks | None:
        return find_specks(self.signs, self.arcs, self.gains, self.seen.spared)


class Findings(NamedTuple):
    proposals: list[Proposal]
    protected: list[tuple[int, int]]  # the words that no method may touch, in order


class ContextMethod:
    default_confidence = 0.5

    def __init__(self, model: Model, source: str, user: UserWords | None = None) -> None:
        self.model, self.errors, self.user = model, model.errors[source], user

    @cached_property
    def searcher(self) -> Searcher:
        keep_freed_memory()
        return Searcher(self.model, self.errors.channel)

    @collector_paused()
    def propose(self, sections: Sequence[str]) -> list[list[Proposal]]:
        analysis = analyse(sections, self.model, self.searcher, self.user)
        if analysis is None:
            return [[] for _ in sections]
        probabilities, harms = decide(self.errors.decider, analysis.features)
        if self.model.caution:
            probabilities = _cautious(analysis.features, probabilities, self.model.caution)
        found = proposals_of(analysis, probabilities, harms)
        for section, removal in self._removals(analysis):
            found[section].append(removal)
        return [list(pool_cases(*pair)) for pair in zip(sections, found, strict=True)]

    def _removals(self, analysis: Analysis) -> Iterator[tuple[int, Proposal]]:
        decider = self.errors.speck_decider
        # Other languages have words of one letter that an English decider would not expect.
        if decider and not self.model.caution and (specks := analysis.specks()):
            odds = (column.tolist() for column in decide(decider, specks.features))
            for (section, start, end, _), chance, harm in zip(specks.removals, *odds, strict=True):
                if chance >= LEAST_ALTERNATIVE:
                    yield section, Proposal(start, end, "", chance, False, harm)

    def findings(self, sections: Sequence[str]) -> list[Findings]:
        """For a method that builds on this one."""
        found = [Findings(proposals, []) for proposals in self.propose(sections)]
        if seen := survey(sections, self.model, self.user):
            tokens = seen.lattice.tokens
            marked = seen.spared | (seen.lattice.forms.kind == PROTECTED)[tokens.form]
            offsets = zip(tokens.offsets.tolist(), found, strict=True)
            doubted = tokens.within(
                (offset + p.start, offset + p.end) for offset, own in offsets for p in own.proposals
            )
            marked |= repeated_spellings(seen.lattice) & ~doubted
            section = tokens.section[marked]
            spans = np.stack((tokens.start[marked], tokens.end[marked])) - tokens.offsets[section]
            for number, start, end in zip(section.tolist(), *spans.tolist(), strict=True):
                found[number].protected.append((start, end))
        return found

    def suggest(self, word: str) -> list[Suggestion]:
        from ocrspell.correction.methods.suggesting import suggest

        words = Words(self.model, self.user.entries if self.user else {})
        return suggest(word, words, self.searcher, self.user)


def analyse(
    sections: Sequence[str], model: Model, searcher: Searcher, user: UserWords | None = None
) -> Analysis | None:
    """The changes worth a decision, with their features. None if there is none."""
    if (seen := survey(sections, model, user)) is None:
        return None
    lattice = seen.lattice
    arcs = find_arcs(lattice.tokens, lattice.forms, lattice.words, searcher, user)
    arcs = lattice.take_as_read(arcs)
    arcs = arcs.compress(~touches(arcs, seen.spared))
    if not len(arcs):
        return None
    arcs, weights = _hopeful_in_context(lattice, arcs)
    arcs, weights, adaptation = _likely_once_adapted(lattice, arcs, weights)
    if not len(arcs):
        return None
    signs = read_signs(lattice, arcs, weights.belief, adaptation, seen.habitual)
    features = describe_arcs(signs, arcs, weights, adaptation, seen.foreign)
    return Analysis(seen, signs, arcs, weights.gain, features)


def survey(sections: Sequence[str], model: Model, user: UserWords | None = None) -> Survey | None:
    """None if the sections hold no word."""
    tokens = tokenize(sections, model.style)
    if not len(tokens):
        return None
    words = Words(model, user.entries if user else {})
    forms = describe_forms(tokens.forms, words)
    foreign = foreignness(tokens, model.foreign_words.evidence(forms.folded)[tokens.form])
    habitual = model.habits.sound(tokens, forms.folded, model.lexicon)
    jargon = np.array([word in model.jargon for word in forms.folded])[tokens.form]
    spared = (foreign >= 1) | habitual | jargon | stranded_halves(tokens)
    return Survey(Lattice(tokens, forms, words), foreign, habitual, spared)


def _hopeful_in_context(lattice: Lattice, arcs: np.ndarray) -> tuple[np.ndarray, Weights]:
    weights = lattice.weigh(arcs, lattice.own_costs(arcs), lattice.plain_gains(arcs))
    hopeful = places(weights.gain > HOPELESS_GAIN)
    first, last = arcs["first"][hopeful], arcs["last"][hopeful]
    sites = first * LONGEST_RUN + last - first
    hopeful = hopeful[ranks(sites, -weights.gain[hopeful]) < ARCS_PER_SITE]
    return arcs.take(hopeful), weights.of(hopeful)


def _likely_once_adapted(
    lattice: Lattice, arcs: np.ndarray, weights: Weights
) -> tuple[np.ndarray, Weights, Adaptation]:
    """Weigh the arcs again, in the light of the words and slips that their section shows."""
    own, bonus = lattice.own_costs(arcs), np.zeros(len(arcs))
    for _ in range(ADAPTATION_ROUNDS):
        adaptation, gains = adapt(lattice, arcs, weights.belief), weights.gain - bonus
        bonus = adaptation.slip_gain + adaptation.word_gain
        weights = lattice.weigh(arcs, own - bonus, gains + bonus)
    likely = places((weights.belief > LEAST_BELIEF) & ~authors_own(lattice, arcs, adaptation))
    return arcs.take(likely), weights.of(likely), adaptation.for_arcs(likely)


def _cautious(features: Features, probabilities: np.ndarray, caution: float) -> np.ndarray:
    """Where little is known of a language, only a non-word may become one word, and seldom."""
    plain = features["unknown"] & (features["words"] == 1) & (features["tokens"] == 0)
    # A new ending may be an inflection that the word list lacks.
    doubt = caution * (2 - features["same end"])
    return sigmoid(logit(probabilities) - doubt) * plain


def proposals_of(
    analysis: Analysis, probabilities: np.ndarray, harms: np.ndarray
) -> list[list[Proposal]]:
    """For each section, the arcs that have any chance."""
    lattice, words = analysis.lattice, analysis.lattice.words
    # Rivals are judged one by one, but only one of them can be right.
    totals = np.bincount(analysis.arcs["first"], probabilities)
    probabilities = probabilities / totals[analysis.arcs["first"]].clip(min=1)
    likely = probabilities >= LEAST_ALTERNATIVE
    arcs = analysis.arcs.compress(likely)
    common = (words.prior(arcs["words"]).max(1) < RARE + 1) & (
        words.trust(arcs["words"][:, 0]) == LISTED
    )
    non_word = common & analysis.features["unknown"][likely]
    result: list[list[Proposal]] = [[] for _ in lattice.tokens.offsets]
    columns = (
        rewrites(lattice, arcs),
        probabilities[likely].tolist(),
        non_word.tolist(),
        harms[likely].tolist(),
    )
    for (section, start, end, replacement), *odds in zip(*columns, strict=True):
        result[section].append(Proposal(start, end, replacement, *odds))
    return result
