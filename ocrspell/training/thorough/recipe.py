"""The recipe of the shipped scout and decider. docs/thorough.md says how to run it.

A first scout is fitted to a sample, so that the model's time goes to hopeful changes. What the
model says is kept in the work folder, and both can be fitted again without it.
"""

import pickle
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrspell.correction.choice.decider import BREAKS, MENDS, feature_matrix
from ocrspell.correction.loading import open_model
from ocrspell.correction.methods.context import ContextMethod
from ocrspell.correction.methods.thorough.features import Features
from ocrspell.correction.methods.thorough.method import JUDGES, KIND, ThoroughMethod
from ocrspell.correction.methods.thorough.stretch import Change
from ocrspell.correction.methods.thorough.trial import Trial, describe_trial, try_out
from ocrspell.correction.methods.thorough.verdict import verdicts
from ocrspell.correction.prior.lexicon import LISTED
from ocrspell.storage.modelfile import Arrays, ModelFile, nest, save_model
from ocrspell.training.corrector.decider import Examples, fit_decider
from ocrspell.training.corrector.pairs import Pair
from ocrspell.training.thorough.labels import Referee
from ocrspell.training.thorough.material import material
from ocrspell.training.thorough.trees import fit_trees

FIRST_SAMPLE = 8  # the first scout sees every nth text
EAGERNESS = 1.25  # it is believed this much more, so that the decider also meets worse changes
WEIGHTS = {"short": 2.5}
TRANSCRIBED = ("icdar-en", "newspapers-en", "short")  # the kinds whose truth has errors too
HOPELESS_KEPT = 8  # the scout sees every nth of the wrong changes that were not tried
# The fast method's confidences change whenever it is trained, so none may be taken too exactly.
CONFIDENCE_BLUR = 0.5


class Record(NamedTuple):
    """All that was found out about a stretch."""

    changes: list[Change]
    features: Features
    outcomes: np.ndarray
    trial: Trial | None


Records = dict[str, list[Record]]  # by the kind of text


def build_shipped(
    data: Path, work: Path, fonts: Sequence[Path], report: Callable[[str], None]
) -> None:
    work.mkdir(parents=True, exist_ok=True)
    method = ThoroughMethod(ContextMethod(open_model("en"), "ocr"))
    save_model(JUDGES, build(method, material(data, work, fonts, method.fast), work, report))


def build(
    method: ThoroughMethod, kinds: dict[str, list[Pair]], work: Path, report: Callable[[str], None]
) -> ModelFile:
    def stored(name: str, pairs: Sequence[Pair], scout: Arrays | None) -> list[Record]:
        path = work / f"thorough-{name}.pickle"
        if not path.exists():
            report(f"{name}: {sum(len(pair.read.split()) for pair in pairs)} words")
            path.write_bytes(pickle.dumps(list(records_of(method, pairs, scout))))
        return pickle.loads(path.read_bytes())

    scout = fit_scout(
        {kind: stored(f"{kind}-sample", own[::FIRST_SAMPLE], None) for kind, own in kinds.items()}
    )
    records = {kind: stored(kind, pairs, scout) for kind, pairs in kinds.items()}
    arrays = nest("scout", fit_scout(records)) | nest("decider", fit_final(records))
    return ModelFile(KIND, {}, arrays)


def records_of(
    method: ThoroughMethod, pairs: Sequence[Pair], scout: Arrays | None
) -> Iterator[Record]:
    for pair, section in zip(pairs, method.sections([p.read for p in pairs]), strict=True):
        referee = Referee(pair)
        for stretch in section.stretches():
            if (case := method.case(section, stretch)) is None:
                continue
            changes, features, passes = case
            results = np.array([referee.outcome(*section.written(stretch, c)) for c in changes])
            trial = None
            if scout:
                hopes = verdicts(scout, features)[0]
                trial = try_out(
                    stretch, changes, hopes + (EAGERNESS - 1) * hopes * (1 - hopes), passes
                )
            yield Record(changes, features, results, trial)


def fit_scout(records: Records) -> Arrays:
    rng, examples = np.random.default_rng(0), []
    for kind, own in records.items():
        for _, features, results, trial in own:
            notable = (results == MENDS) | features["proposed"]
            if trial:
                notable[trial.tried] = True
            sampled = ~notable & (rng.integers(HOPELESS_KEPT, size=len(results)) == 0)
            for chosen, weight in ((notable, 1), (sampled, HOPELESS_KEPT)):
                part = {name: column[chosen] for name, column in features.items()}
                examples.append(_examples(kind, part, results[chosen], weight, rng))
    return _fit(examples)


def fit_final(records: Records) -> Arrays:
    rng = np.random.default_rng(0)
    return _fit(
        [
            _examples(kind, describe_trial(changes, features, trial), results[trial.tried], 1, rng)
            for kind, own in records.items()
            for changes, features, results, trial in own
            if trial and len(trial.tried)
        ]
    )


def _fit(examples: list[Examples]) -> Arrays:
    return nest("networks", fit_decider(examples)) | nest("trees", fit_trees(examples))


def _examples(
    kind: str, features: Features, results: np.ndarray, weight: float, rng: np.random.Generator
) -> Examples:
    blur = rng.normal(0, CONFIDENCE_BLUR, len(results)) * features["proposed"]
    features = features | {"confidence": features["confidence"] + blur}
    names = list(features)
    kept = ~((results == BREAKS) & _overlooked(features) & (kind in TRANSCRIBED))
    matrix = feature_matrix(features, names).astype(np.float32)
    return Examples(names, matrix[kept], results[kept], weight * WEIGHTS.get(kind, 1))


def _overlooked(features: Features) -> np.ndarray:
    """A lone small non-word beside a likely word. If the truth has it too, the truth is wrong."""
    lone = (features["old unknown"] > 0) & (features["old count"] == 0) & (features["capital"] == 0)
    likely = (features["new trust"] == LISTED) & (features["n-grams over read"] > features["slips"])
    return lone & likely & (features["new words"] > 0)
