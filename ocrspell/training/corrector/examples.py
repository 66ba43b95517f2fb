"""Count a language's confusions, and make the classifiers' examples.

A classifier must see how the error model does on errors that it was not counted from. So the pairs
are dealt into folds, and each fold's examples use the counts of the other folds.
"""

import random
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ocrspell.correction.batch import Batch, Resources
from ocrspell.correction.candidates.rewriting import rewrites
from ocrspell.correction.classifier.detector import RIGHT, describe_tokens
from ocrspell.correction.classifier.features import describe_candidates
from ocrspell.correction.classifier.network import FIXES
from ocrspell.correction.editor import batches
from ocrspell.correction.error_model.costs import compile_error_model
from ocrspell.correction.error_model.counts import ConfusionCounts
from ocrspell.correction.methods import CONTEXT
from ocrspell.correction.pipeline import protect
from ocrspell.correction.scoring.scorer import Scored
from ocrspell.training.corrector.confusions import count_confusions
from ocrspell.training.corrector.excerpts import excerpts, long_excerpts
from ocrspell.training.corrector.fitting import Examples
from ocrspell.training.corrector.labels import Labeller
from ocrspell.training.corrector.noise import OcrNoise, TypingNoise, damaged
from ocrspell.training.corrector.pairs import Pair

FOLDS = 3
OCR_CONTEXT, TYPING_CONTEXT = 0, 2
# Most examples are plainly no fix, or plainly a right word, and a sample of those will do.
IDLE_POSTERIOR, IDLE_STEP, RIGHT_STEP = 0.25, 4, 12
CLEAN_DAMAGED = 2  # one clean text in so many is also given with errors
REPEATED_SHARE = 1.0  # words of texts with repeated errors, for each of the other synthetic text


@dataclass(frozen=True)
class Collection:
    name: str
    pairs: Sequence[Pair]
    confusion_weight: float = 1.0
    example_words: int = 10**9  # a cap, for the time that fitting takes

    def fold(self, number: int) -> Sequence[Pair]:
        return self.pairs[number::FOLDS]


class Labelled(NamedTuple):
    """The examples that a kind of text gives for both classifiers."""

    kind: str
    candidates: Examples | None
    tokens: Examples


def pooled(parts: Sequence[tuple[ConfusionCounts, float]]) -> ConfusionCounts:
    total = ConfusionCounts()
    for counts, weight in parts:
        total.add(counts, weight)
    return total


def fold_counts(collections: Sequence[Collection]) -> list[ConfusionCounts]:
    return [
        pooled(
            [(count_confusions(c.fold(fold), OCR_CONTEXT), c.confusion_weight) for c in collections]
        )
        for fold in range(FOLDS)
    ]


def ocr_examples(
    resources: Resources,
    collections: Sequence[Collection],
    counts: Sequence[ConfusionCounts],
    typing: TypingNoise,
    documents: Sequence[str],
    synthetic_words: int,
    clean: Mapping[str, Sequence[str]],
) -> Iterator[Labelled]:
    """Make examples from real pairs, from the documents with noise, and from clean text.

    `counts` has those of each fold, and after them any that all folds share.
    """
    rng = random.Random(0)
    for fold in range(FOLDS):
        own = _with_counts(resources, pooled([(c, 1) for i, c in enumerate(counts) if i != fold]))
        noise, words = OcrNoise(counts[fold], typing), synthetic_words // FOLDS
        texts = excerpts(documents, words, rng) + list(
            clean["clean"][fold :: FOLDS * CLEAN_DAMAGED]
        )
        long_texts = long_excerpts(documents, int(REPEATED_SHARE * words), rng)
        kinds = {c.name: _within(c.fold(fold), c.example_words // FOLDS) for c in collections} | {
            "synthetic": damaged(texts, noise, rng),
            "repeated": damaged(long_texts, noise.repeat_errors, rng),
        }
        kinds |= {kind: [Pair(t, t) for t in own[fold::FOLDS]] for kind, own in clean.items()}
        for kind, pairs in kinds.items():
            yield from examples_of(kind, pairs, own)


def typing_examples(
    resources: Resources, misspellings: Sequence[Pair], documents: Sequence[str], words: int
) -> Iterator[Labelled]:
    rng = random.Random(0)
    for fold in range(FOLDS):
        own = [p for p in misspellings if zlib.crc32(p.read.encode()) % FOLDS == fold]
        others = count_confusions(sorted(set(misspellings) - set(own)), TYPING_CONTEXT)
        noise = TypingNoise(own, count_confusions(own, TYPING_CONTEXT))
        pairs = damaged(excerpts(documents, words // FOLDS, rng), noise, rng)
        yield from examples_of("typed", pairs, _with_counts(resources, others))


def examples_of(kind: str, pairs: Sequence[Pair], resources: Resources) -> Iterator[Labelled]:
    """Run the default method as far as its scorer, and label what its classifier would see."""
    remaining = iter(pairs)
    for texts in batches(pair.read for pair in pairs):
        labellers = [Labeller(next(remaining)) for _ in texts]
        if batch := protect(texts, resources):
            scored = CONTEXT.scorer(batch, CONTEXT.generate(batch))
            candidates = scored and _candidate_examples(batch, scored, labellers)
            yield Labelled(kind, candidates, _token_examples(batch, scored, labellers))


def _candidate_examples(batch: Batch, scored: Scored, labellers: list[Labeller]) -> Examples:
    changes = rewrites(batch, scored.candidates)
    outcomes = [labellers[c.section].label(c.start, c.end, c.replacement) for c in changes]
    examples = Examples.of(describe_candidates(batch, scored), outcomes)
    # A word that is repeated a hundred times is ten examples, not a hundred.
    repeats = np.bincount(scored.repetition.group)[scored.repetition.group]
    examples = replace(examples, weights=repeats**-0.5)
    idle = (scored.scores.posterior < IDLE_POSTERIOR) & (examples.outcomes != FIXES)
    return examples.thinned(idle, IDLE_STEP)


def _token_examples(batch: Batch, scored: Scored | None, labellers: list[Labeller]) -> Examples:
    tokens = batch.tokens
    places = zip(
        tokens.section.tolist(),
        (tokens.start - tokens.offsets[tokens.section]).tolist(),
        strict=True,
    )
    errors = [labellers[section].errors_at(start) for section, start in places]
    examples = Examples.of(describe_tokens(batch, scored), errors)
    plain = (examples.outcomes == RIGHT) & (examples.column("trust") > 0)
    return examples.thinned(plain, RIGHT_STEP)


def _with_counts(resources: Resources, counts: ConfusionCounts) -> Resources:
    error_model = compile_error_model(counts, resources.model.lexicon.alphabet)
    return replace(resources, error_model=error_model, cache={})


def _within(pairs: Sequence[Pair], words: int) -> list[Pair]:
    sizes = np.cumsum([0, *(pair.truth.count(" ") for pair in pairs)])
    return list(pairs[: int(sizes[:-1].searchsorted(words))])
