"""Score all candidates in context, prune them, and score the rest again once adapted."""

from typing import NamedTuple

import numpy as np

from ocrspell.common.arrays import grouped, places, ranks, run_starts
from ocrspell.correction.batch import Batch
from ocrspell.correction.candidates.table import LONGEST_RUN, joined, span_sums, touches
from ocrspell.correction.scoring.adaptation import Adaptation, adapt
from ocrspell.correction.scoring.lattice import Lattice, Scores
from ocrspell.correction.vocabulary import RARE

MIN_GAIN = -4.5  # adaptation seldom makes up for more
MIN_BEST_GAIN = 0.0
MIN_SPECK_GAIN = -9.0  # specks cost much, so as not to crowd out readings of the same character
PER_SITE = 5  # candidates
MIN_POSTERIOR = 0.03  # for a candidate to be shown to the classifier
SURE, MIN_NOISE = 0.9, 0.004  # specks are sought where this share of tokens is so surely wrong


class Repetition(NamedTuple):
    """For each candidate, how the same change fares wherever the section has its word."""

    group: np.ndarray  # equal for those candidates
    posterior: np.ndarray  # the mean over all occurrences
    context_gain: np.ndarray  # the mean over the occurrences that have the candidate


class Scored(NamedTuple):
    lattice: Lattice
    candidates: np.ndarray
    scores: Scores
    adaptation: Adaptation
    repetition: Repetition


def score_in_context(batch: Batch, found: list[np.ndarray]) -> Scored | None:
    """Keep the candidates that have a chance, with their scores. None if there is none."""
    lattice = Lattice(batch.tokens, batch.forms, batch.words)
    candidates = lattice.take_as_read(_distinct(batch, joined(found)))
    candidates = candidates.compress(~touches(candidates, batch.protection.protected))
    if not len(candidates):
        return None
    local, unigram = lattice.local_costs(candidates)
    scores = lattice.score(
        candidates, local, span_sums(lattice.kept_costs[1], candidates) - unigram
    )

    kept = places(scores.gain > np.where(candidates["words"][:, 0] < 0, MIN_SPECK_GAIN, MIN_GAIN))
    # Adaptation has nothing to go by in a section where no change is anywhere near likely.
    sections, hopeful = batch.tokens.section[candidates["first"]], np.zeros(len(batch.texts), bool)
    hopeful[sections[scores.gain > MIN_BEST_GAIN]] = True
    kept = kept[hopeful[sections[kept]]]
    first, last = candidates["first"][kept], candidates["last"][kept]
    kept = kept[ranks(first * LONGEST_RUN + last - first, -scores.gain[kept]) < PER_SITE]
    if not len(kept):
        return None
    candidates, scores, local = candidates.take(kept), scores.of(kept), local.take(kept)

    adaptation = adapt(batch, candidates, scores.posterior)
    bonus = adaptation.confusion_gain + adaptation.word_gain
    scores = lattice.score(candidates, local - bonus, scores.gain + bonus)

    likely = scores.posterior > MIN_POSTERIOR
    if (removal := candidates["words"][:, 0] < 0).any():
        likely = np.where(removal, _in_noise(batch, adaptation.damage, candidates, removal), likely)
    if not len(kept := places(likely)):
        return None
    repetition = Repetition(*(c.take(kept) for c in _repetition(batch, candidates, scores)))
    return Scored(
        lattice, candidates.take(kept), scores.of(kept), adaptation.for_candidates(kept), repetition
    )


def _distinct(batch: Batch, candidates: np.ndarray) -> np.ndarray:
    """Keep the first of the candidates that offer the same word for the same tokens."""
    first, last = candidates["first"], candidates["last"]
    # Only for a rare word or a run can two sources agree.
    doubtful = (batch.forms.cost > RARE)[batch.tokens.form[first]] | (last > first)
    index = places(doubtful & (candidates["words"][:, 1] < 0))
    keys = (first[index].astype(np.int64) * LONGEST_RUN + (last - first)[index]) << 26
    keys += candidates["words"][index, 0] + 1 << 2 | candidates["cases"][index, 0]
    order = keys.argsort(kind="stable")
    wanted = np.ones(len(candidates), bool)
    wanted[index[order[~run_starts(keys[order])]]] = False
    return candidates.compress(wanted)


def _in_noise(
    batch: Batch, damage: np.ndarray, candidates: np.ndarray, removal: np.ndarray
) -> np.ndarray:
    """Mark the candidates whose section has enough errors other than specks."""
    section, sure = batch.tokens.section, damage > SURE
    sure[candidates["first"][removal]] = False
    noisy = np.bincount(section, sure) >= MIN_NOISE * np.bincount(section)
    return noisy[section[candidates["first"]]]


def _repetition(batch: Batch, candidates: np.ndarray, scores: Scores) -> Repetition:
    """Judge a repeated word once, on all of its contexts: an engine repeats its errors."""
    first, (word, second, _) = candidates["first"], candidates["words"].T.astype(np.int64)
    keys = batch.word_groups[first] << 42 | word + 1 << 21 | second + 1
    single = first == candidates["last"]
    group = grouped(np.where(single, keys, -1 - np.arange(len(keys))))[1]
    repeats, count = np.where(single, batch.repeats[first], 1), np.bincount(group)[group]
    return Repetition(
        group,
        np.bincount(group, scores.posterior)[group] / repeats,
        np.bincount(group, scores.context_gain)[group] / count,
    )
