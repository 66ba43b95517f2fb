"""The recipe of the thorough method's classifier. docs/thorough.md says how to run it.

The features are cached in the work folder, so a refit does not run the language model.
"""

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np

from ocrspell.common.arrays import sigmoid
from ocrspell.correction.classifier.network import BREAKS, Features
from ocrspell.correction.editor import editor_for
from ocrspell.correction.pipeline import Pipeline, protect
from ocrspell.correction.settings import make_settings
from ocrspell.correction.thorough.stages import (
    CLASSIFIER,
    KIND,
    BeamSearch,
    score_by_language_model,
)
from ocrspell.storage.modelfile import ModelFile, nest, save_model
from ocrspell.training.corrector.fitting import Examples, fit_classifier
from ocrspell.training.corrector.pairs import Pair
from ocrspell.training.thorough.labels import StrictLabeller
from ocrspell.training.thorough.material import material
from ocrspell.training.thorough.trees import fit_trees

WEIGHTS = {"short": 2.5}
TRANSCRIBED = ("icdar-en", "newspapers-en", "short")  # the kinds whose truth has errors too
# The first pass's confidences change whenever it is trained, so none may be taken too exactly.
CONFIDENCE_BLUR = 0.5
EPOCHS = 12


def build_shipped(
    data: Path, work: Path, fonts: Sequence[Path], report: Callable[[str], None]
) -> None:
    work.mkdir(parents=True, exist_ok=True)
    examples = {}
    kinds = material(data, work, fonts, _english("context"))
    with ProcessPoolExecutor() as pool:
        for kind, pairs in kinds.items():
            path = work / f"thorough-{kind}.pickle"
            if not path.exists():
                report(f"{kind}: {sum(len(pair.read.split()) for pair in pairs)} words")
                found = pool.map(examples_of, sorted(pairs, key=lambda pair: -len(pair.read)))
                path.write_bytes(pickle.dumps([own for own in found if own]))
            examples[kind] = pickle.loads(path.read_bytes())
    save_model(CLASSIFIER, fit(examples))


@cache
def _english(method: str) -> Pipeline:
    return editor_for(make_settings(lang="en", method=method)).pipeline("en")


def examples_of(pair: Pair) -> Examples | None:
    """Run the method as far as its scorer on every window, and label what it finds."""
    pipeline, labeller = _english("thorough"), StrictLabeller(pair)
    (source,) = pipeline.method.sources
    assert isinstance(source, BeamSearch)
    if (batch := protect([pair.read], pipeline.resources)) is None:
        return None
    searched = (source.search(window, always=True) for window in source.windows(batch))
    candidates, features, *_ = score_by_language_model(batch, [searched])
    outcomes = [labeller.outcome(c.start, c.end, c.replacement) for c in candidates]
    return Examples.of(features, outcomes) if candidates else None


def fit(examples: dict[str, list[Examples]]) -> ModelFile:
    """Fit the networks and the trees to the examples of each kind of text."""
    rng = np.random.default_rng(0)
    prepared = [_prepared(kind, e, rng) for kind, own in examples.items() for e in own]
    networks, trees = fit_classifier(prepared, epochs=EPOCHS), fit_trees(prepared)
    return ModelFile(KIND, {}, nest("networks", networks) | nest("trees", trees))


def _prepared(kind: str, examples: Examples, rng: np.random.Generator) -> Examples:
    features, outcomes = {n: examples.column(n) for n in examples.names}, examples.outcomes
    blur = rng.normal(0, CONFIDENCE_BLUR, len(outcomes)) * (features["own"] > 0)
    features["own odds"] = features["own odds"] + blur
    features["own"] = sigmoid(features["own odds"]) * (features["own"] > 0)
    kept = ~((outcomes == BREAKS) & _overlooked(features) & (kind in TRANSCRIBED))
    features = {name: column[kept] for name, column in features.items()}
    return Examples.of(features, outcomes[kept], WEIGHTS.get(kind, 1))


def _overlooked(f: Features) -> np.ndarray:
    """Mark a lone small non-word beside a likely word. If the truth has it too, that is wrong."""
    lone = (f["old unknown"] > 0) & (f["old repeated"] + f["old title"] + f["upper"] == 0)
    return lone & (f["new unlisted"] == 0) & (f["net gain"] > 0) & (f["new words"] > 0)
