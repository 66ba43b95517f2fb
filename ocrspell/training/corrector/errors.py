"""Count a language's confusions, and make the classifier's examples.

The classifier must see how the error model does on errors that it was not counted from. So the
pairs are dealt into folds, and each fold's examples use the counts of the other folds.
"""

import random
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ocrspell.correction.candidates.search import Searcher
from ocrspell.correction.error_model.costs import compile_error_model
from ocrspell.correction.error_model.counts import ConfusionCounts
from ocrspell.correction.model import Model
from ocrspell.training.corrector.classifier import Examples, examples_of
from ocrspell.training.corrector.confusions import count_confusions
from ocrspell.training.corrector.noise import OcrNoise, TypingNoise, damaged, excerpts
from ocrspell.training.corrector.pairs import Pair

FOLDS = 3
UNUSUAL_WEIGHT, UNUSUAL_DAMAGED = 0.9, 2  # one in two is also given with errors
OCR_CONTEXT, TYPING_CONTEXT = 0, 2
MISSPELLINGS_IN_OCR = 0.7  # printed text has misspellings too, and users expect them fixed


@dataclass(frozen=True)
class Collection:
    pairs: Sequence[Pair]
    confusion_weight: float = 1.0
    example_weight: float = 1.0
    example_words: int = 10**9  # a cap, for the time that fitting takes

    def fold(self, number: int) -> Sequence[Pair]:
        return self.pairs[number::FOLDS]


def pooled(parts: Sequence[tuple[ConfusionCounts, float]]) -> ConfusionCounts:
    total = ConfusionCounts()
    for confusions, weight in parts:
        total.add(confusions, weight)
    return total


def ocr_confusions(
    collections: Sequence[Collection], folds: Sequence[int] = range(FOLDS)
) -> ConfusionCounts:
    parts = [
        (count_confusions(collection.fold(fold), OCR_CONTEXT), collection.confusion_weight)
        for collection in collections
        for fold in folds
    ]
    return pooled(parts)


def ocr_examples(
    model: Model,
    collections: Sequence[Collection],
    background: ConfusionCounts,
    typing: TypingNoise,
    documents: Sequence[str],
    made_up_words: int,
    unusual: Sequence[str] = (),
) -> tuple[ConfusionCounts, list[Examples]]:
    """All confusions, and examples from the collections and from the documents, damaged.

    `unusual` texts only look damaged. They are given as they are, and some of them damaged too.
    """
    rng = random.Random(0)
    counts = [ocr_confusions(collections, [fold]) for fold in range(FOLDS)]
    examples: list[Examples] = []
    for fold in range(FOLDS):
        others = [(c, 1.0) for i, c in enumerate([*counts, background]) if i != fold]
        searcher = _searcher(model, pooled(others))
        for collection in collections:
            pairs = list(_within(collection.fold(fold), collection.example_words // FOLDS))
            examples += examples_of(pairs, model, searcher, collection.example_weight)
        texts = excerpts(documents, made_up_words // FOLDS, rng)
        own = unusual[fold::FOLDS]
        texts += own[::UNUSUAL_DAMAGED]
        pairs = damaged(texts, OcrNoise(counts[fold], typing), rng)
        examples += examples_of(pairs, model, searcher)
        examples += examples_of([Pair(text, text) for text in own], model, searcher, UNUSUAL_WEIGHT)
    everything = pooled([(c, 1.0) for c in [*counts, background]])
    return everything, examples


def typing_examples(
    model: Model, misspellings: Sequence[Pair], documents: Sequence[str], made_up_words: int
) -> list[Examples]:
    rng = random.Random(0)
    examples: list[Examples] = []
    for fold in range(FOLDS):
        own = [p for p in misspellings if zlib.crc32(p.read.encode()) % FOLDS == fold]
        others = sorted(set(misspellings) - set(own))
        noise = TypingNoise(own, count_confusions(own, TYPING_CONTEXT))
        texts = damaged(excerpts(documents, made_up_words // FOLDS, rng), noise, rng)
        examples += examples_of(
            texts, model, _searcher(model, count_confusions(others, TYPING_CONTEXT))
        )
    return examples


def _searcher(model: Model, confusions: ConfusionCounts) -> Searcher:
    return Searcher(model, compile_error_model(confusions, model.lexicon.alphabet))


def _within(pairs: Sequence[Pair], words: int) -> Iterator[Pair]:
    for pair in pairs:
        if words > 0:
            yield pair
        words -= pair.truth.count(" ")
