"""The recipe of the thorough method's classifier. docs/thorough.md says how to run it.

The features are cached in the work folder, so a refit does not run the language model.
"""

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrspell.correction.classifier.network import BREAKS, Features
from ocrspell.correction.editor import editor_for
from ocrspell.correction.lexicon import LISTED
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


class Record(NamedTuple):
    """The changes that have a chance in a window."""

    changes: list[tuple[int, str, str]]  # where, what was read, and what would stand there
    features: Features
    outcomes: np.ndarray


def build_shipped(
    data: Path, work: Path, fonts: Sequence[Path], report: Callable[[str], None]
) -> None:
    work.mkdir(parents=True, exist_ok=True)
    records = {}
    kinds = material(data, work, fonts, _english("context"))
    with ProcessPoolExecutor() as pool:
        for kind, pairs in kinds.items():
            path = work / f"thorough-{kind}.pickle"
            if not path.exists():
                report(f"{kind}: {sum(len(pair.read.split()) for pair in pairs)} words")
                found = pool.map(records_of, sorted(pairs, key=lambda pair: -len(pair.read)))
                path.write_bytes(pickle.dumps([record for own in found for record in own]))
            records[kind] = pickle.loads(path.read_bytes())
    save_model(CLASSIFIER, fit(records))


@cache
def _english(method: str) -> Pipeline:
    return editor_for(make_settings(lang="en", method=method)).pipeline("en")


def records_of(pair: Pair) -> list[Record]:
    """Run the method as far as its scorer on every window, and label what it finds."""
    pipeline, labeller, records = _english("thorough"), StrictLabeller(pair), []
    (source,) = pipeline.method.sources
    assert isinstance(source, BeamSearch)
    if (batch := protect([pair.read], pipeline.resources)) is None:
        return []
    searched = (source.search(window, always=True) for window in source.windows(batch))
    for item in score_by_language_model(batch, [searched]):
        if written := [item.section.written(item.window, change) for change in item.changes]:
            changes = [(start, pair.read[start:end], new) for start, end, new in written]
            outcomes = np.array([labeller.outcome(*change) for change in written])
            records.append(Record(changes, item.features, outcomes))
    return records


def fit(records: dict[str, list[Record]]) -> ModelFile:
    """Fit the networks and the trees to the records of each kind of text."""
    rng = np.random.default_rng(0)
    examples = [_examples(kind, record, rng) for kind, own in records.items() for record in own]
    arrays = nest("networks", fit_classifier(examples, epochs=EPOCHS)) | nest(
        "trees", fit_trees(examples)
    )
    return ModelFile(KIND, {}, nest("decider", arrays))


def _examples(kind: str, record: Record, rng: np.random.Generator) -> Examples:
    _, features, outcomes = record
    blur = rng.normal(0, CONFIDENCE_BLUR, len(outcomes)) * features["proposed"]
    features = features | {"confidence": features["confidence"] + blur}
    kept = ~((outcomes == BREAKS) & _overlooked(features) & (kind in TRANSCRIBED))
    features = {name: column[kept] for name, column in features.items()}
    return Examples.of(features, outcomes[kept], WEIGHTS.get(kind, 1))


def _overlooked(features: Features) -> np.ndarray:
    """A lone small non-word beside a likely word. If the truth has it too, the truth is wrong."""
    lone = (features["old unknown"] > 0) & (features["old count"] == 0) & (features["capital"] == 0)
    likely = (features["new trust"] == LISTED) & (features["n-grams over read"] > features["slips"])
    return lone & likely & (features["new words"] > 0)
