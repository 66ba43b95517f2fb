"""The default method: a noisy error model with n-grams for its prior, and a classifier on top."""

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
from ocrspell.correction.candidates.rewriting import rewrites
from ocrspell.correction.candidates.search import Searcher
from ocrspell.correction.candidates.sources import find_candidates
from ocrspell.correction.candidates.table import LONGEST_RUN, touches
from ocrspell.correction.candidates.user_words import UserWords
from ocrspell.correction.classifier.features import describe_candidates
from ocrspell.correction.classifier.network import classify
from ocrspell.correction.classifier.section_features import Features, SectionStats, section_stats
from ocrspell.correction.classifier.specks import Specks, find_specks
from ocrspell.correction.edit import Suggestion
from ocrspell.correction.languages.foreign import foreignness
from ocrspell.correction.lexicon import LISTED
from ocrspell.correction.model import Model
from ocrspell.correction.protect.tokens import authors_own, repeated_spellings, stranded_halves
from ocrspell.correction.scoring.adaptation import Adaptation, adapt
from ocrspell.correction.scoring.lattice import Lattice, Scores
from ocrspell.correction.selection import MIN_ALTERNATIVE, Proposal, pool_cases
from ocrspell.correction.text.token_kinds import PROTECTED
from ocrspell.correction.text.tokens import tokenize
from ocrspell.correction.vocabulary import RARE, Vocabulary, describe_forms

MIN_GAIN = -4.5  # adaptation seldom makes up for more
CANDIDATES_PER_SITE = 5
ADAPTATION_ROUNDS = 2
MIN_POSTERIOR = 0.03  # for a candidate to be shown to the classifier


class Survey(NamedTuple):
    """What is known of some sections before any change is thought of, for each token."""

    lattice: Lattice
    foreign: np.ndarray  # 1 or more in a passage of another language
    conventional: np.ndarray  # it is right by a habit of the language
    protected: np.ndarray  # it must stay as it is, for those reasons or others


class Analysis(NamedTuple):
    seen: Survey
    stats: SectionStats
    candidates: np.ndarray
    gains: np.ndarray
    features: Features

    @property
    def lattice(self) -> Lattice:
        return self.seen.lattice

    def specks(self) -> Specks | None:
        return find_specks(self.stats, self.candidates, self.gains, self.seen.protected)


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
        return Searcher(self.model, self.errors.error_model)

    @collector_paused()
    def propose(self, sections: Sequence[str]) -> list[list[Proposal]]:
        analysis = analyse(sections, self.model, self.searcher, self.user)
        if analysis is None:
            return [[] for _ in sections]
        probabilities, harms = classify(self.errors.classifier, analysis.features)
        if self.model.caution:
            probabilities = _cautious(analysis.features, probabilities, self.model.caution)
        found = proposals_of(analysis, probabilities, harms)
        for section, removal in self._removals(analysis):
            found[section].append(removal)
        return [list(pool_cases(*pair)) for pair in zip(sections, found, strict=True)]

    def _removals(self, analysis: Analysis) -> Iterator[tuple[int, Proposal]]:
        classifier = self.errors.speck_classifier
        # Other languages have words of one letter that an English classifier would not expect.
        if classifier and not self.model.caution and (specks := analysis.specks()):
            odds = (column.tolist() for column in classify(classifier, specks.features))
            for (section, start, end, _), chance, harm in zip(specks.removals, *odds, strict=True):
                if chance >= MIN_ALTERNATIVE:
                    yield section, Proposal(start, end, "", chance, False, harm)

    def findings(self, sections: Sequence[str]) -> list[Findings]:
        """For a method that builds on this one."""
        found = [Findings(proposals, []) for proposals in self.propose(sections)]
        if seen := survey(sections, self.model, self.user):
            tokens = seen.lattice.tokens
            marked = seen.protected | (seen.lattice.forms.kind == PROTECTED)[tokens.form]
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
        from ocrspell.correction.suggestions import suggest

        words = Vocabulary(self.model, self.user.entries if self.user else {})
        return suggest(word, words, self.searcher, self.user)


def analyse(
    sections: Sequence[str], model: Model, searcher: Searcher, user: UserWords | None = None
) -> Analysis | None:
    """The changes worth a decision, with their features. None if there is none."""
    if (seen := survey(sections, model, user)) is None:
        return None
    lattice = seen.lattice
    candidates = find_candidates(lattice.tokens, lattice.forms, lattice.words, searcher, user)
    candidates = lattice.take_as_read(candidates)
    candidates = candidates.compress(~touches(candidates, seen.protected))
    if not len(candidates):
        return None
    candidates, scores = _pruned_in_context(lattice, candidates)
    candidates, scores, adaptation = _likely_once_adapted(lattice, candidates, scores)
    if not len(candidates):
        return None
    stats = section_stats(lattice, candidates, scores.posterior, adaptation, seen.conventional)
    features = describe_candidates(stats, candidates, scores, adaptation, seen.foreign)
    return Analysis(seen, stats, candidates, scores.gain, features)


def survey(sections: Sequence[str], model: Model, user: UserWords | None = None) -> Survey | None:
    """None if the sections hold no word."""
    tokens = tokenize(sections, model.style)
    if not len(tokens):
        return None
    words = Vocabulary(model, user.entries if user else {})
    forms = describe_forms(tokens.forms, words)
    foreign = foreignness(tokens, model.foreign_words.evidence(forms.folded)[tokens.form])
    conventional = model.conventions.sound(tokens, forms.folded, model.lexicon)
    jargon = np.array([word in model.jargon for word in forms.folded])[tokens.form]
    protected = (foreign >= 1) | conventional | jargon | stranded_halves(tokens)
    return Survey(Lattice(tokens, forms, words), foreign, conventional, protected)


def _pruned_in_context(lattice: Lattice, candidates: np.ndarray) -> tuple[np.ndarray, Scores]:
    scores = lattice.score(
        candidates, lattice.local_costs(candidates), lattice.unigram_gains(candidates)
    )
    promising = places(scores.gain > MIN_GAIN)
    first, last = candidates["first"][promising], candidates["last"][promising]
    sites = first * LONGEST_RUN + last - first
    promising = promising[ranks(sites, -scores.gain[promising]) < CANDIDATES_PER_SITE]
    return candidates.take(promising), scores.of(promising)


def _likely_once_adapted(
    lattice: Lattice, candidates: np.ndarray, scores: Scores
) -> tuple[np.ndarray, Scores, Adaptation]:
    """Score the candidates again, adapted to their section."""
    own, bonus = lattice.local_costs(candidates), np.zeros(len(candidates))
    for _ in range(ADAPTATION_ROUNDS):
        adaptation, gains = adapt(lattice, candidates, scores.posterior), scores.gain - bonus
        bonus = adaptation.confusion_gain + adaptation.word_gain
        scores = lattice.score(candidates, own - bonus, gains + bonus)
    likely = places(
        (scores.posterior > MIN_POSTERIOR) & ~authors_own(lattice, candidates, adaptation)
    )
    return candidates.take(likely), scores.of(likely), adaptation.for_candidates(likely)


def _cautious(features: Features, probabilities: np.ndarray, caution: float) -> np.ndarray:
    """Where little is known of a language, only a non-word may become one word, and seldom."""
    plain = features["unknown"] & (features["words"] == 1) & (features["tokens"] == 0)
    # A new ending may be an inflection that the word list lacks.
    doubt = caution * (2 - features["same end"])
    return sigmoid(logit(probabilities) - doubt) * plain


def proposals_of(
    analysis: Analysis, probabilities: np.ndarray, harms: np.ndarray
) -> list[list[Proposal]]:
    """For each section, the candidates that have any chance."""
    lattice, words = analysis.lattice, analysis.lattice.words
    # Rivals are judged one by one, but only one of them can be right.
    totals = np.bincount(analysis.candidates["first"], probabilities)
    probabilities = probabilities / totals[analysis.candidates["first"]].clip(min=1)
    likely = probabilities >= MIN_ALTERNATIVE
    candidates = analysis.candidates.compress(likely)
    common = (words.prior(candidates["words"]).max(1) < RARE + 1) & (
        words.trust(candidates["words"][:, 0]) == LISTED
    )
    non_word = common & analysis.features["unknown"][likely]
    result: list[list[Proposal]] = [[] for _ in lattice.tokens.offsets]
    columns = (
        rewrites(lattice, candidates),
        probabilities[likely].tolist(),
        non_word.tolist(),
        harms[likely].tolist(),
    )
    for (section, start, end, replacement), *odds in zip(*columns, strict=True):
        result[section].append(Proposal(start, end, replacement, *odds))
    return result
