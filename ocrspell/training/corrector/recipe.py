"""The recipe of the shipped correctors. corpora/README.md says how to run it.

Slow stages leave their result in the work folder, and are skipped while it is there.
"""

import pickle
import random
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ocrspell.correction.building.counts import count_corpus
from ocrspell.correction.building.language import build_language, elisions_of, word_frequencies
from ocrspell.correction.building.vocabulary import choose_words, occurrences, read_scowl
from ocrspell.correction.error_model.counts import ConfusionCounts
from ocrspell.correction.languages.codes import shipped_path
from ocrspell.correction.lexicon import LISTED, Entry
from ocrspell.correction.model import ErrorSource, Model, load_corrector, save_corrector
from ocrspell.correction.text.letters import unaccented
from ocrspell.training.corrector.classifier import (
    Examples,
    fit_classifier,
    fit_speck_classifier,
    leaning,
)
from ocrspell.training.corrector.clean import FICTION, jargon, unusual_texts
from ocrspell.training.corrector.confusions import count_confusions
from ocrspell.training.corrector.errors import (
    MISSPELLINGS_IN_OCR,
    TYPING_CONTEXT,
    Collection,
    ocr_examples,
    pooled,
    typing_examples,
)
from ocrspell.training.corrector.heldout import FITTING, LANGUAGE, corpus_part
from ocrspell.training.corrector.noise import TypingNoise
from ocrspell.training.corrector.pairs import Pair, load_pairs, save_pairs


@dataclass(frozen=True)
class Recipe:
    real: dict[
        str, tuple[float, float, int]
    ]  # weight of confusions, of examples, and words of examples
    rendered: dict[str, int]  # how many pages each engine reads
    english_confusions: float  # the weight of the English model's confusions
    made_up_words: int = 50_000
    unusual_words: int = 0  # of software manuals; dialect comes with them
    unseen_words: int = 120_000  # taken from the frequency list alone
    min_counts: tuple[int, int] = (2, 2)
    harm_weight: float = 1.0  # above 1 where the model would break too many right words
    lean: tuple[float, float, float] = (0, 0, 0)  # log-odds for: fixes, in vain, breaks
    variants: tuple[str, str] | None = None  # how to make older forms that are worth offering
    outdated: str | None = None  # words that the corpus's older books print without their accent


RECIPES = {
    "en": Recipe(
        {"icdar-en": (1.4, 1.2, 10**6), "newspapers-en": (6, 4, 10**6)},
        {"tesseract": 150, "builtin": 60},
        english_confusions=0,
        made_up_words=500_000,
        unusual_words=300_000,
        unseen_words=100_000,
        min_counts=(2, 3),
        harm_weight=1.15,
        # Most examples are clean or made up, which leaves the classifier shy on real OCR.
        lean=(0.5, -0.25, 0),
    ),
    "fr": Recipe(
        {"icdar-fr": (1.5, 1, 10**6)}, {"builtin": 40}, 0.1, min_counts=(1, 2), harm_weight=2.0
    ),
    "de": Recipe({}, {"builtin": 80}, 0.15, unseen_words=180_000, min_counts=(1, 2)),
    "es": Recipe({}, {"builtin": 60}, 0.1, outdated="(?<!ara)n$"),
    "pl": Recipe(
        {"books-pl": (1, 1, 80_000)},
        {"builtin": 30},
        0.05,
        unseen_words=150_000,
        variants=("e(?=j$|m$|mi$|rw)", "é"),
    ),
    "el": Recipe({}, {"tesseract": 50}, 0.01),
}
RENDERED_CONFUSION_WEIGHT = 2
LONGEST_MISSPELLING = 4  # characters meant and written
VARIANT_SHARE = 0.1
TYPED_WORDS = 300_000
ENGLISH_EXAMPLE_WEIGHT = 0.3


@dataclass(frozen=True)
class Folders:
    data: Path
    work: Path
    scowl: Path
    fonts: Sequence[Path]


def build_shipped(lang: str, folders: Folders, report: Callable[[str], None]) -> None:
    """English must be built first: the other languages borrow from it."""
    recipe, work = RECIPES[lang], folders.work
    work.mkdir(parents=True, exist_ok=True)
    model = _language(lang, recipe, folders)
    report(f"{lang}: {len(model.lexicon)} words")
    named = list(corpus_part(folders.data / "corpus" / lang, FITTING))
    documents = [text for _, text in named]
    misspellings = [
        p
        for f in sorted((folders.data / "train" / "spelling").glob("*.tsv"))
        for p in load_pairs(f)
    ]
    typed = count_confusions(misspellings, TYPING_CONTEXT)
    collections = [
        Collection(load_pairs(folders.data / "train" / "text" / f"{name}.jsonl"), *weights)
        for name, weights in recipe.real.items()
    ]
    for engine, pages in recipe.rendered.items():
        pairs = rendered_pairs(
            work / f"{engine}-{lang}.jsonl", documents, lang, engine, pages, folders.fonts
        )
        collections.append(Collection(pairs, RENDERED_CONFUSION_WEIGHT))
    english = None if lang == "en" else load_corrector(shipped_path("en")).errors
    background = _background(typed, english["ocr"].counts if english else None, recipe)
    confusions, examples = ocr_examples(
        model,
        collections,
        background,
        TypingNoise(misspellings * (lang == "en"), typed),
        documents,
        recipe.made_up_words,
        _unusual(recipe, folders.data, [text for name, text in named if name in FICTION]),
    )
    report(f"{lang}: {sum(len(e.outcomes) for e in examples)} examples")
    shared = work / "examples-en.pickle"
    if english:
        borrowed: list[Examples] = pickle.loads(shared.read_bytes())
        examples += [
            replace(
                e, features=e.features[::2], outcomes=e.outcomes[::2], weight=ENGLISH_EXAMPLE_WEIGHT
            )
            for e in borrowed
        ]
        typed_classifier = english["typed"].classifier
    else:
        shared.write_bytes(pickle.dumps(examples))
        typed_classifier = fit_classifier(
            typing_examples(model, misspellings, documents, TYPED_WORDS)
        )
    classifier = leaning(fit_classifier(examples, recipe.harm_weight), recipe.lean)
    if not english:
        classifier |= fit_speck_classifier(examples)
    errors = {
        "ocr": ErrorSource.build(confusions, model.lexicon.alphabet, classifier),
        "typed": ErrorSource.build(typed, model.lexicon.alphabet, typed_classifier),
    }
    if recipe.unusual_words:  # only now, or the classifier would have had no jargon to learn from
        known = [*misspellings, *(pair for c in collections for pair in c.pairs)]
        wrong = (word for pair in known for word in re.findall(r"\w+", pair.read.lower()))
        model = replace(
            model, jargon=frozenset(jargon(folders.data / "packages", model.lexicon, wrong))
        )
    save_corrector(shipped_path(lang), replace(model, errors=errors))


def _unusual(recipe: Recipe, data: Path, fiction: list[str]) -> list[str]:
    if not recipe.unusual_words:
        return []
    folders = data / "packages", data / "corpus" / "en"
    return unusual_texts(*folders, fiction, recipe.unusual_words, random.Random(0))


def _background(
    typed: ConfusionCounts, english: ConfusionCounts | None, recipe: Recipe
) -> ConfusionCounts:
    if english:
        return pooled([(english, recipe.english_confusions)])
    # The longest confusions of spelling would cost OCR a tenth of its time, and fix nothing there.
    short = {(a, b): n for (a, b), n in typed.pairs.items() if len(a + b) <= LONGEST_MISSPELLING}
    return pooled([(ConfusionCounts(short, typed.seen), MISSPELLINGS_IN_OCR)])


def _language(lang: str, recipe: Recipe, folders: Folders) -> Model:
    path = folders.work / f"language-{lang}.model"
    if not path.exists():
        texts = (text for _, text in corpus_part(folders.data / "corpus" / lang, LANGUAGE))
        corpus = count_corpus(texts, elisions_of(lang))
        listed = read_scowl(folders.scowl) if lang == "en" else {}
        entries = choose_words(
            occurrences(corpus), word_frequencies(lang), listed, recipe.unseen_words
        )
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
    """Polish printed before 1891 has an accent that OCR often takes for that of another letter."""
    if variants is None:
        return entries
    common = ((word, entry) for word, entry in entries.items() if entry.trust == LISTED)
    return {
        re.sub(*variants, word): replace(e, frequency=VARIANT_SHARE * e.frequency)
        for word, e in common
    } | entries


def rendered_pairs(
    path: Path,
    documents: Sequence[str],
    lang: str,
    engine: str,
    pages: int,
    font_folders: Sequence[Path],
) -> list[Pair]:
    """What the engine makes of worn pages of the documents."""
    if not path.exists():
        from ocrspell.reading import read
        from ocrspell.training.corrector.rendered import page_fonts, worn_pages

        worn = worn_pages(documents, page_fonts(tuple(font_folders)), random.Random(0), lang)
        pairs = [
            Pair(read(image, lang=lang, raw=True, engine=engine, layout="page").text, text)
            for image, text in (next(worn) for _ in range(pages))
        ]
        save_pairs(path, pairs)
    return load_pairs(path)
