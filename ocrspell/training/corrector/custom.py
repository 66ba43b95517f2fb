"""A user's corrector: a language adapted to a field or an engine, or a new one from plain text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ocrspell.correction.building.basic import with_borrowed_errors
from ocrspell.correction.building.counts import Corpus, count_corpus
from ocrspell.correction.building.language import build_language, elisions_of, word_ngrams
from ocrspell.correction.building.vocabulary import choose_words, occurrences
from ocrspell.correction.candidates.scan import index_words
from ocrspell.correction.lexicon import LISTED, Entry, Lexicon, build_lexicon
from ocrspell.correction.model import ErrorSource, Layer, Model
from ocrspell.correction.text.symbols import FIRST_WORD
from ocrspell.errors import InputError
from ocrspell.training.corrector.confusions import count_confusions
from ocrspell.training.corrector.examples import OCR_CONTEXT, TYPING_CONTEXT
from ocrspell.training.corrector.pairs import Pair

MIN_WORDS = 50  # distinct ones, for a new language
NEW_LANGUAGE_CAUTION = 1.0
HALF_WEIGHT_TOKENS = 40_000  # so much text gets half of the weight that text can get
MAX_TEXT_WEIGHT = 0.6
MAX_CONFUSION_WEIGHT = 12


def train_corrector(
    lang: str, base: Model | None, texts: Iterable[str], pairs: Sequence[Pair], source: str = "ocr"
) -> Model:
    """Adapt a model, or build a new one. The truth of the pairs counts as text too."""
    corpus = count_corpus(
        chain(texts, (pair.truth for pair in pairs)),
        base.style.elisions if base else elisions_of(lang),
    )
    entries = choose_words(occurrences(corpus), {}, {}, 0)
    min_counts = (1, 2) if len(corpus.tokens) < 2_000_000 else (2, 2)
    if len(entries) < (1 if base else MIN_WORDS):
        raise InputError(
            f"the text has only {len(entries)} different words, which is too few to learn from"
        )
    if base:
        model = _with_text(base, corpus, entries, min_counts)
    else:
        model = with_borrowed_errors(
            build_language(lang, entries, corpus, min_counts), NEW_LANGUAGE_CAUTION
        )
    return _with_pairs(model, pairs, source) if pairs else model


def _with_text(
    base: Model, corpus: Corpus, own: Mapping[str, Entry], min_counts: Sequence[int]
) -> Model:
    weight = max(
        0.1, MAX_TEXT_WEIGHT * len(corpus.tokens) / (len(corpus.tokens) + HALF_WEIGHT_TOKENS)
    )
    entries = {
        w: replace(e, frequency=(1 - weight) * e.frequency)
        for w, e in base.lexicon.entries().items()
    }
    once = 1.5 * min(entry.frequency for entry in own.values())
    for word, entry in own.items():
        # One sighting in a small text says little about how common a word is.
        share = weight * entry.frequency * (0.2 if entry.frequency < once else 1)
        known = entries.get(word, replace(entry, frequency=0))
        trust = LISTED if entry.frequency > once else max(known.trust, entry.trust)
        entries[word] = replace(
            known if known.frequency > share else entry,
            frequency=known.frequency + share,
            trust=trust,
        )
    lexicon = build_lexicon(entries, base.lexicon.alphabet)
    numbers = _numbers_in(base.lexicon, lexicon)
    layers = [_renumbered(layer, numbers, 1 - weight) for layer in base.layers]
    layers.append(Layer(word_ngrams(lexicon, corpus, min_counts), weight))
    classes = base.classes and _renumbered(base.classes, numbers, 1)
    return replace(
        base,
        lexicon=lexicon,
        scan=index_words(lexicon),
        layers=tuple(layers),
        classes=classes,
    )


def _renumbered(layer: Layer, numbers: np.ndarray, share: float) -> Layer:
    own = numbers if layer.numbers is None else layer.numbers[numbers]
    return Layer(layer.ngrams, layer.weight * share, own)


def _numbers_in(old: Lexicon, new: Lexicon) -> np.ndarray:
    words = new.spell(np.arange(FIRST_WORD, len(new)))
    return np.concatenate((np.arange(FIRST_WORD), old.find(words))).astype(np.int32)


def _with_pairs(model: Model, pairs: Sequence[Pair], source: str) -> Model:
    errors = model.errors[source]
    confusions, own = (
        errors.counts,
        count_confusions(pairs, OCR_CONTEXT if source == "ocr" else TYPING_CONTEXT),
    )
    # The user's engine should count for as much as all the others, if there is enough of it.
    confusions.add(
        own, float(np.clip(confusions.seen[""] / (own.seen[""] + 1), 1, MAX_CONFUSION_WEIGHT))
    )
    return model.with_errors(source, ErrorSource.build(confusions, model.lexicon.alphabet))
