"""The recipe of the shipped decider. docs/thorough.md says how to run it.

What the language model says is kept in the work folder, so the decider can be fitted again without.
"""

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrspell.correction.choice.decider import BREAKS, feature_matrix
from ocrspell.correction.loading import open_model
from ocrspell.correction.methods.context import ContextMethod
from ocrspell.correction.methods.thorough.features import Features
from ocrspell.correction.methods.thorough.method import DECIDER, KIND, ThoroughMethod
from ocrspell.correction.methods.thorough.opening import open_thorough
from ocrspell.correction.prior.lexicon import LISTED
from ocrspell.storage.modelfile import ModelFile, nest, save_model
from ocrspell.training.corrector.decider import Examples, fit_decider
from ocrspell.training.corrector.pairs import Pair
from ocrspell.training.thorough.labels import Referee
from ocrspell.training.thorough.material import material
from ocrspell.training.thorough.trees import fit_trees

WEIGHTS = {"short": 2.5}
TRANSCRIBED = ("icdar-en", "newspapers-en", "short")  # the kinds whose truth has errors too
# The fast method's confidences change whenever it is trained, so none may be taken too exactly.
CONFIDENCE_BLUR = 0.5


class Record(NamedTuple):
    """The changes that have a chance in a stretch."""

    changes: list[tuple[int, str, str]]  # where, what was read, and what would stand there
    features: Features
    outcomes: np.ndarray


def build_shipped(
    data: Path, work: Path, fonts: Sequence[Path], report: Callable[[str], None]
) -> None:
    work.mkdir(parents=True, exist_ok=True)
    records = {}
    kinds = material(data, work, fonts, ContextMethod(open_model("en"), "ocr"))
    with ProcessPoolExecutor() as pool:
        for kind, pairs in kinds.items():
            path = work / f"thorough-{kind}.pickle"
            if not path.exists():
                report(f"{kind}: {sum(len(pair.read.split()) for pair in pairs)} words")
                found = pool.map(records_of, sorted(pairs, key=lambda pair: -len(pair.read)))
                path.write_bytes(pickle.dumps([record for own in found for record in own]))
            records[kind] = pickle.loads(path.read_bytes())
    save_model(DECIDER, fit(records))


@cache
def _method() -> ThoroughMethod:
    return open_thorough(ContextMethod(open_model("en"), "ocr"))


def records_of(pair: Pair) -> list[Record]:
    (section,), referee, records = _method().sections([pair.read]), Referee(pair), []
    for stretch in section.stretches():
        if case := _method().case(section, stretch):
            written = [section.written(stretch, change) for change in case[0]]
            changes = [(start, pair.read[start:end], new) for start, end, new in written]
            outcomes = np.array([referee.outcome(*change) for change in written])
            records.append(Record(changes, case[1], outcomes))
    return records


def fit(records: dict[str, list[Record]]) -> ModelFile:
    """From the records of each kind of text."""
    rng = np.random.default_rng(0)
    examples = [_examples(kind, record, rng) for kind, own in records.items() for record in own]
    arrays = nest("networks", fit_decider(examples)) | nest("trees", fit_trees(examples))
    return ModelFile(KIND, {}, nest("decider", arrays))


def _examples(kind: str, record: Record, rng: np.random.Generator) -> Examples:
    _, features, outcomes = record
    blur = rng.normal(0, CONFIDENCE_BLUR, len(outcomes)) * features["proposed"]
    features = features | {"confidence": features["confidence"] + blur}
    names = list(features)
    kept = ~((outcomes == BREAKS) & _overlooked(features) & (kind in TRANSCRIBED))
    matrix = feature_matrix(features, names).astype(np.float32)
    return Examples(names, matrix[kept], outcomes[kept], WEIGHTS.get(kind, 1))


def _overlooked(features: Features) -> np.ndarray:
    """A lone small non-word beside a likely word. If the truth has it too, the truth is wrong."""
    lone = (features["old unknown"] > 0) & (features["old count"] == 0) & (features["capital"] == 0)
    likely = (features["new trust"] == LISTED) & (features["n-grams over read"] > features["slips"])
    return lone & likely & (features["new words"] > 0)
