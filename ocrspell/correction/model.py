"""Everything that the corrector knows of a language, as it is kept in one file."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ocrspell.common.options import SOURCES
from ocrspell.correction.error_model.costs import ErrorModel, compile_error_model
from ocrspell.correction.error_model.counts import ConfusionCounts
from ocrspell.correction.language_model.ngram import STEPS, NGrams
from ocrspell.correction.languages.conventions import Conventions, conventions_of
from ocrspell.correction.lexicon import Lexicon
from ocrspell.correction.migration import REVISION, migrated
from ocrspell.correction.text.symbols import UNKNOWN
from ocrspell.correction.text.tokens import Style
from ocrspell.storage.files import PathLike
from ocrspell.storage.modelfile import (
    Arrays,
    ModelFile,
    load_model,
    nest,
    part,
    save_model,
)

KIND = "corrector"
UNLISTED_COST = 12.0  # of a word in a layer that was built without it


@dataclass(frozen=True)
class Layer:
    """One n-gram model of a mixture. `numbers` maps the lexicon's words to the model's own."""

    ngrams: NGrams
    weight: float = 1.0
    numbers: np.ndarray | None = None

    def score(self, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.numbers is None:
            return self.ngrams.score(words)
        own = self.numbers.take(words)
        costs, found = self.ngrams.score(own)
        return costs + UNLISTED_COST * ((own == UNKNOWN) & (words != UNKNOWN)), found


@dataclass(frozen=True)
class ErrorSource:
    """How one source of text goes wrong: its confusion counts, and the model compiled from them."""

    arrays: Arrays

    @classmethod
    def build(cls, counts: ConfusionCounts, alphabet: str) -> "ErrorSource":
        compiled = compile_error_model(counts, alphabet).arrays
        return cls({"counts": counts.pack()} | nest("costs", compiled))

    @cached_property
    def error_model(self) -> ErrorModel:
        return ErrorModel(part("costs", self.arrays))

    @property
    def counts(self) -> ConfusionCounts:
        return ConfusionCounts.unpack(self.arrays["counts"])


@dataclass(frozen=True)
class Model:
    """A language's lexicon, n-grams and confusions. The classifiers are no part of it."""

    lang: str
    style: Style
    lexicon: Lexicon
    scan: Arrays  # the commonest words, indexed for `candidates.scan`
    spelling: NGrams  # of characters
    layers: tuple[Layer, ...]
    errors: dict[str, ErrorSource]
    classes: Layer | None = None  # n-grams of word classes, where there was text enough for them
    caution: float = 0.0  # taken off every log-odds if no classifier was fitted to the language

    @cached_property
    def conventions(self) -> Conventions:
        return conventions_of(self.lang, self.style.script)

    def context_costs(self, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give each word's cost after those before it, and the longest n-gram found there."""
        costs, found = zip(*(layer.score(words) for layer in self.layers), strict=True)
        if len(self.layers) == 1:
            return costs[0], found[0]
        mixed = sum(layer.weight * np.exp(-c) for layer, c in zip(self.layers, costs, strict=True))
        return -np.log(mixed), np.maximum.reduce(found)

    def class_costs(self, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give how much costlier each word's class is in its context than anywhere."""
        if self.classes is None or self.classes.numbers is None:
            return np.zeros(len(words)), np.zeros(len(words), np.int8)
        classes = self.classes.numbers.take(words)
        costs, found = self.classes.ngrams.score(classes)
        return costs - self.classes.ngrams.arrays["cost"].take(classes) / STEPS, found

    def with_errors(self, source: str, errors: ErrorSource) -> "Model":
        return replace(self, errors=self.errors | {source: errors})


def save_corrector(path: PathLike, model: Model) -> None:
    arrays = nest("lexicon", model.lexicon.arrays) | nest("spelling", model.spelling.arrays)
    arrays |= nest("scan", model.scan)
    for i, layer in enumerate(model.layers):
        arrays |= nest(f"layer{i}", layer.ngrams.arrays)
        if layer.numbers is not None:
            arrays[f"numbers{i}"] = layer.numbers
    if model.classes and model.classes.numbers is not None:
        arrays |= nest("classes", model.classes.ngrams.arrays) | {"class_of": model.classes.numbers}
    for source, errors in model.errors.items():
        arrays |= nest(source, errors.arrays)
    settings = {"lang": model.lang, "script": model.style.script, "elisions": model.style.elisions}
    weights = [layer.weight for layer in model.layers]
    rest = {"layers": weights, "caution": model.caution, "revision": REVISION}
    save_model(path, ModelFile(KIND, settings | rest, arrays))


def load_corrector(path: PathLike) -> Model:
    file = migrated(load_model(path, KIND))
    settings, arrays = file.settings, file.arrays
    return Model(
        settings["lang"],
        Style(settings["script"], tuple(settings["elisions"])),
        Lexicon(part("lexicon", arrays)),
        part("scan", arrays),
        NGrams(part("spelling", arrays)),
        tuple(
            Layer(NGrams(part(f"layer{i}", arrays)), weight, arrays.get(f"numbers{i}"))
            for i, weight in enumerate(settings["layers"])
        ),
        {
            source: ErrorSource(part(source, arrays))
            for source in SOURCES
            if f"{source}/counts" in arrays
        },
        Layer(NGrams(part("classes", arrays)), numbers=arrays["class_of"])
        if "class_of" in arrays
        else None,
        settings["caution"],
    )
