"""The one recipe of the shipped correctors. corpora/correctors.md says how to run it.

Slow stages leave their result in the work folder, and are skipped while it is there.
"""

import pickle
import random
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from ocrspell.correction.batch import Resources
from ocrspell.correction.building.counts import count_corpus
from ocrspell.correction.building.language import build_language, elisions_of, word_frequencies
from ocrspell.correction.building.vocabulary import choose_words, occurrences, read_scowl
from ocrspell.correction.classifier import network
from ocrspell.correction.error_model.counts import ConfusionCounts
from ocrspell.correction.languages import word_table
from ocrspell.correction.languages.codes import DEFAULT, shipped_path
from ocrspell.correction.lexicon import LISTED, LISTED_RARE, Entry
from ocrspell.correction.model import ErrorSource, Model, load_corrector, save_corrector
from ocrspell.correction.protect import spellings
from ocrspell.correction.text.letters import unaccented
from ocrspell.storage.modelfile import ModelFile, nest, pack_text, save_model
from ocrspell.training.corrector.clean import (
    FICTION,
    attested_words,
    jargon,
    unusual_texts,
    without_lost_spaces,
    words_of,
)
from ocrspell.training.corrector.confusions import count_confusions
from ocrspell.training.corrector.examples import (
    TYPING_CONTEXT,
    Collection,
    Labelled,
    fold_counts,
    ocr_examples,
    pooled,
    typing_examples,
)
from ocrspell.training.corrector.excerpts import on_other_topics
from ocrspell.training.corrector.fitting import Examples, fit_classifier
from ocrspell.training.corrector.heldout import FITTING, LANGUAGE, corpus_part
from ocrspell.training.corrector.noise import TypingNoise
from ocrspell.training.corrector.pairs import load_pairs
from ocrspell.training.corrector.rendered import rendered_pairs
from ocrspell.training.corrector.word_table import build_word_table

T = TypeVar("T")


class Real(NamedTuple):
    """How a collection of real OCR is used."""

    confusion_weight: float
    example_weight: float
    example_words: int = 10**9


@dataclass(frozen=True)
class Recipe:
    real: dict[str, Real]
    rendered: dict[str, int]  # how many pages each engine reads
    english_confusions: float  # the weight of the English model's counts
    synthetic_words: int = 120_000
    manual_words: int = 0  # of software manuals; dialect comes with them
    unseen_words: int = 120_000  # taken from the frequency list alone
    min_counts: tuple[int, int] = (1, 2)
    variants: tuple[str, str] | None = None  # how to make older forms that are worth offering
    outdated: str | None = None  # words that the corpus's older books print without their accent


RECIPES = {
    "en": Recipe(
        {"icdar-en": Real(1.4, 3.25), "newspapers-en": Real(6, 6)},
        {"tesseract": 150, "builtin": 60},
        english_confusions=0,
        synthetic_words=500_000,
        manual_words=300_000,
        unseen_words=100_000,
        min_counts=(2, 3),
    ),
    "fr": Recipe({"icdar-fr": Real(1.5, 1.5)}, {"builtin": 40}, 0.15),
    "de": Recipe(
        {"books-de": Real(0.25, 0.1, 90_000)},
        {"builtin": 80},
        0.6,
        unseen_words=180_000,
    ),
    "es": Recipe({}, {"builtin": 60}, 0.1, min_counts=(2, 2), outdated="(?<!ara)n$"),
    "pl": Recipe(
        {"books-pl": Real(1, 1.5, 150_000)},
        {"builtin": 30},
        0.05,
        unseen_words=150_000,
        min_counts=(2, 2),
        variants=("e(?=j$|m$|mi$|rw)", "é"),
    ),
    "el": Recipe({}, {"tesseract": 50}, 0.01, min_counts=(2, 2)),
}
RENDERED_CONFUSION_WEIGHT = 2
MISSPELLINGS_IN_OCR = 0.7  # printed text has misspellings too, and users expect them fixed
LONGEST_MISSPELLING = 4  # characters meant and written
VARIANT_SHARE = 0.1
TYPED_WORDS = 400_000
# Most examples are clean or synthetic, which would leave the classifier shy on real OCR.
OUTCOME_WEIGHTS = (2.2, 0.6, 1.15)  # fixes, no effect, breaks
KIND_WEIGHTS = {"clean": 4, "prose": 3, "synthetic": 1.6, "tesseract": 4, "builtin": 2} | {
    name: real.example_weight for own in RECIPES.values() for name, real in own.real.items()
}
REPEATED_FIX_WEIGHT = 1.7
# The detector must also expect the errors that leave no sign, which real OCR has more of.
TOKEN_WEIGHTS = {"typed": 0, "repeated": 0, "synthetic": 0.15}
TOKEN_WEIGHTS |= dict.fromkeys(("prose", "clean", "books-de"), 0.3)


@dataclass(frozen=True)
class Folders:
    data: Path
    work: Path
    scowl: Path
    fonts: Sequence[Path]


class Built(NamedTuple):
    """What one language adds to the files that all share."""

    attested: list[str]
    jargon: list[str]
    examples: list[Labelled]


def build_correctors(folders: Folders, report: Callable[[str], None]) -> None:
    """Write the word table, each language's model, the protected words and the classifiers."""
    folders.work.mkdir(parents=True, exist_ok=True)
    save_model(word_table.PATH, _cached(folders.work / "word-table.pickle", build_word_table))
    built = {}
    for lang in RECIPES:  # English comes first, since the others borrow its confusions
        built[lang] = _cached(folders.work / f"examples-{lang}.pickle", _build, lang, folders)
        report(f"{lang}: {sum(len(own.tokens.outcomes) for own in built[lang].examples)} tokens")
    arrays = {
        f"{lang}/{name}": pack_text(" ".join(words))
        for lang, own in built.items()
        for name, words in (("attested", own.attested), ("jargon", own.jargon))
    }
    save_model(spellings.PATH, ModelFile(spellings.KIND, {}, arrays))
    save_model(network.PATH, fit_classifiers([e for own in built.values() for e in own.examples]))


def fit_classifiers(examples: Sequence[Labelled]) -> ModelFile:
    """Fit the classifiers of all languages together, so that each learns from the others."""
    ocr, typed, tokens = [], [], []
    for kind, candidates, own_tokens in examples:
        if candidates and kind == "typed":
            typed.append(candidates)
        elif candidates:
            ocr.append(_weighted(candidates, kind))
        tokens.append(replace(own_tokens, weights=own_tokens.weights * TOKEN_WEIGHTS.get(kind, 1)))
    arrays = nest("ocr", fit_classifier(ocr, networks=5, epochs=12))
    arrays |= nest("typed", fit_classifier(typed, (64, 32)))
    arrays |= nest("detector", fit_classifier(tokens, (48, 24), networks=1, epochs=5))
    return ModelFile(network.KIND, {}, arrays)


def _weighted(examples: Examples, kind: str) -> Examples:
    weights = KIND_WEIGHTS.get(kind, 1) * examples.weights
    weights *= np.take(OUTCOME_WEIGHTS, examples.outcomes)
    if kind == "repeated":  # a listed word that a text repeats is seldom an error outside our noise
        fixes = examples.outcomes == network.FIXES
        weights[fixes] *= np.where(examples.column("listed")[fixes] > 0, 0, REPEATED_FIX_WEIGHT)
    return replace(examples, weights=weights)


def _build(lang: str, folders: Folders) -> Built:
    """Write a language's model, and find its protected words and its examples."""
    recipe, data = RECIPES[lang], folders.data
    model = _language(lang, folders)
    named = list(corpus_part(data / "corpus" / lang, FITTING))
    documents = [text for _, text in named]
    lists = sorted((data / "train" / "spelling").glob("*.tsv"))
    misspellings = [pair for path in lists for pair in load_pairs(path)]
    typed = count_confusions(misspellings, TYPING_CONTEXT)
    misspellings *= lang == DEFAULT

    collections = list(_collections(lang, documents, folders))
    counts = [*fold_counts(collections), _background(lang, typed)]
    errors = {"ocr": pooled([(own, 1) for own in counts]), "typed": typed}
    sources = {name: ErrorSource.build(own, model.lexicon.alphabet) for name, own in errors.items()}
    save_corrector(shipped_path(lang), replace(model, errors=sources))

    pairs = [*misspellings, *(pair for own in collections for pair in own.pairs)]
    right = {word for pair in pairs for word in words_of(pair.truth)}
    wrong = {word for pair in pairs for word in words_of(pair.read) if word.islower()} - right
    attested = sorted(
        _cached(folders.work / f"attested-{lang}.pickle", _attested, lang, folders) - wrong
    )
    trust = model.lexicon.trust[model.lexicon.find(attested)]
    attested = [word for word, own in zip(attested, trust, strict=True) if own < LISTED_RARE]

    # The examples are made without the jargon, or the classifier would have none to learn from.
    known = spellings.Spellings(model.conventions, attested)
    resources = Resources(model, "ocr", sources["ocr"].error_model, known)
    known_jargon = []
    if recipe.manual_words:
        fiction = [text for name, text in named if name in FICTION]
        packages, corpus = data / "packages", data / "corpus" / lang
        unusual = unusual_texts(packages, corpus, fiction, recipe.manual_words, random.Random(0))
        prose = [text for name, text in named if name not in FICTION]
        clean = {"clean": unusual, "prose": prose}
        known_jargon = jargon(packages, model.lexicon, wrong)
    else:
        documents = documents + on_other_topics(documents * 2, model.lexicon, random.Random(0))
        clean = {"clean": documents}
    typing, words = TypingNoise(misspellings, typed), recipe.synthetic_words
    examples = list(ocr_examples(resources, collections, counts, typing, documents, words, clean))
    if misspellings:
        examples += typing_examples(
            replace(resources, source="typed"), misspellings, documents, TYPED_WORDS
        )
    return Built(without_lost_spaces(attested, model.lexicon), known_jargon, examples)


def _collections(lang: str, documents: Sequence[str], folders: Folders) -> Iterator[Collection]:
    for name, real in RECIPES[lang].real.items():
        pairs = load_pairs(folders.data / "train" / "text" / f"{name}.jsonl")
        yield Collection(name, pairs, real.confusion_weight, real.example_words)
    for engine, pages in RECIPES[lang].rendered.items():
        path = folders.work / f"{engine}-{lang}.jsonl"
        pairs = rendered_pairs(path, documents, lang, engine, pages, folders.fonts)
        yield Collection(engine, pairs, RENDERED_CONFUSION_WEIGHT)


def _background(lang: str, typed: ConfusionCounts) -> ConfusionCounts:
    """Give the counts that are added to a language's own: English OCR, or English misspellings."""
    if lang != DEFAULT:
        english = load_corrector(shipped_path(DEFAULT)).errors["ocr"].counts
        return pooled([(english, RECIPES[lang].english_confusions)])
    # The longest confusions of spelling would cost OCR a tenth of its time, and fix nothing there.
    short = {(a, b): n for (a, b), n in typed.pairs.items() if len(a + b) <= LONGEST_MISSPELLING}
    return pooled([(ConfusionCounts(short, typed.seen), MISSPELLINGS_IN_OCR)])


def _language(lang: str, folders: Folders) -> Model:
    """Build the lexicon and the n-grams."""
    recipe, path = RECIPES[lang], folders.work / f"language-{lang}.model"
    if not path.exists():
        texts = (text for _, text in corpus_part(folders.data / "corpus" / lang, LANGUAGE))
        corpus = count_corpus(texts, elisions_of(lang))
        listed, seen = read_scowl(folders.scowl) if lang == DEFAULT else {}, occurrences(corpus)
        entries = choose_words(seen, word_frequencies(lang), listed, recipe.unseen_words)
        entries = _with_variants(_without_outdated(entries, recipe.outdated), recipe.variants)
        save_corrector(path, build_language(lang, entries, corpus, recipe.min_counts))
    return load_corrector(path)


def _without_outdated(entries: dict[str, Entry], outdated: str | None) -> dict[str, Entry]:
    if outdated is None:
        return entries
    commonest: dict[str, float] = {}
    for word, entry in entries.items():
        commonest[unaccented(word)] = max(entry.frequency, commonest.get(unaccented(word), 0))
    return {
        word: entry
        for word, entry in entries.items()
        if not (re.search(outdated, word) and commonest.get(word, 0) > 8 * entry.frequency)
    }


def _with_variants(entries: dict[str, Entry], variants: tuple[str, str] | None) -> dict[str, Entry]:
    """Add older forms. Polish had an é until 1891, which OCR often takes for another letter."""
    if variants is None:
        return entries
    common = ((word, entry) for word, entry in entries.items() if entry.trust == LISTED)
    return {
        re.sub(*variants, word): replace(e, frequency=VARIANT_SHARE * e.frequency)
        for word, e in common
    } | entries


def _attested(lang: str, folders: Folders) -> set[str]:
    documents = (text for _, text in corpus_part(folders.data / "corpus" / lang, LANGUAGE))
    return attested_words(documents, word_frequencies(lang))


def _cached(path: Path, make: Callable[..., T], *arguments: object) -> T:
    if not path.exists():
        path.write_bytes(pickle.dumps(make(*arguments)))
    result: T = pickle.loads(path.read_bytes())
    return result
