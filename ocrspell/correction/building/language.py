"""Build the parts of a corrector that come from clean text: lexicon, n-grams and spelling."""

from collections.abc import Mapping, Sequence

import numpy as np

from ocrspell.correction.building.classes import class_layer
from ocrspell.correction.building.counts import Corpus
from ocrspell.correction.candidates.scan import index_words
from ocrspell.correction.language_model.characters import build_spelling
from ocrspell.correction.language_model.ngram import NGrams, build_ngrams
from ocrspell.correction.languages.conventions import conventions_of
from ocrspell.correction.lexicon import Entry, Lexicon, build_lexicon, choose_alphabet
from ocrspell.correction.model import Layer, Model
from ocrspell.correction.text.letters import fold, script_of
from ocrspell.correction.text.symbols import (
    EDGE,
    FIRST_WORD,
    NUMBER,
    PAUSE,
    POSSESSIVE,
    STOP,
    UNKNOWN,
)
from ocrspell.correction.text.tokens import Style

CLASS_SHARES = {UNKNOWN: 0.006, NUMBER: 0.015, POSSESSIVE: 0.003, PAUSE: 0.06, STOP: 0.05}
SPELLING_WORDS = 120_000
MIN_FOR_CLASSES = 500_000  # tokens


def elisions_of(lang: str) -> tuple[str, ...]:
    return tuple(conventions_of(lang).elisions.split())


def word_frequencies(lang: str, size: str = "best") -> dict[str, float]:
    """wordfreq's list, commonest first; empty for a language that it lacks."""
    import wordfreq

    if lang not in wordfreq.available_languages():
        return {}
    frequencies = dict(wordfreq.get_frequency_dict(lang, size))
    for elision in elisions_of(lang):  # wordfreq drops the apostrophe
        if elision[:-1] in frequencies and elision not in ("un'", "all'"):
            frequencies[elision] = frequencies[elision[:-1]]
            frequencies[elision[:-1]] /= 100
    return frequencies


def build_language(
    lang: str, entries: Mapping[str, Entry], corpus: Corpus | None, min_counts: Sequence[int]
) -> Model:
    """Build a model that lacks only its error models."""
    lexicon = build_lexicon(entries, choose_alphabet(entries))
    words = sorted(entries, key=lambda word: -entries[word].frequency)
    return Model(
        lang,
        Style(script_of(lexicon.alphabet[0]), elisions_of(lang)),
        lexicon,
        index_words(lexicon),
        build_spelling(lexicon, _spelling_examples(words, corpus, entries)),
        (Layer(word_ngrams(lexicon, corpus, min_counts)),),
        {},
        class_layer(lexicon, _numbered(lexicon, corpus))
        if corpus and len(corpus.tokens) >= MIN_FOR_CLASSES
        else None,
    )


def word_ngrams(lexicon: Lexicon, corpus: Corpus | None, min_counts: Sequence[int]) -> NGrams:
    unigrams = np.exp(-lexicon.cost.astype(float))
    unigrams[:FIRST_WORD] = 0
    unigrams *= (1 - sum(CLASS_SHARES.values())) / unigrams.sum()
    unigrams[list(CLASS_SHARES)] = list(CLASS_SHARES.values())
    if corpus is None:
        ngrams = build_ngrams(np.zeros(0, np.int32), unigrams, ())
    else:
        ngrams = build_ngrams(_numbered(lexicon, corpus), unigrams, min_counts, kneser_ney=True)
    ngrams.arrays["cost"][EDGE] = 0  # it stands for no word at all
    return ngrams


def _numbered(lexicon: Lexicon, corpus: Corpus) -> np.ndarray:
    numbers = lexicon.find([fold(spelling) for spelling in corpus.spellings])
    numbers = np.where(corpus.classes == UNKNOWN, numbers, corpus.classes).astype(np.int32)
    return numbers[corpus.tokens]


def _spelling_examples(
    words: list[str], corpus: Corpus | None, known: Mapping[str, Entry]
) -> list[str]:
    """Vocabulary spread over the whole lexicon, and the corpus's own unknown words and codes."""
    examples = words[:: len(words) // SPELLING_WORDS + 1]
    if corpus is not None:
        spellings = zip(corpus.spellings, corpus.classes.tolist(), strict=True)
        unknown = [w for s, kind in spellings if kind == UNKNOWN and (w := fold(s)) not in known]
        examples += unknown[:: 2 * len(unknown) // SPELLING_WORDS + 1]
    return examples
