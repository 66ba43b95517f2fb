"""The recipe of the shipped scout and decider. docs/thorough.md says how to run it.

A first scout is fitted to a sample, so that the model's time goes to hopeful changes. What the
model says is kept in the work folder, and the networks can be fitted again without it.
"""

import pickle
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrspell.correction.choice.decider import MENDS, feature_matrix, outcomes
from ocrspell.correction.methods.thorough.features import Features
from ocrspell.correction.methods.thorough.method import KIND, ThoroughMethod
from ocrspell.correction.methods.thorough.stretch import Change
from ocrspell.correction.methods.thorough.trial import Trial, describe_trial, try_out
from ocrspell.storage.modelfile import Arrays, ModelFile, nest
from ocrspell.training.corrector.decider import Examples, fit_decider
from ocrspell.training.corrector.pairs import Pair
from ocrspell.training.thorough.labels import Referee

FIRST_SAMPLE = 8  # the first scout sees every nth text
EAGERNESS = 1.25  # it is believed this much more, so that the decider also meets worse changes
WEIGHTS = {"newspapers-en": 1.5, "made-up": 0.7, "jargon": 2.0, "dialect": 2.0}
HOPELESS_KEPT = 4  # the scout sees every nth of the wrong changes that were not tried
# The fast method's confidences change whenever it is trained, so none may be taken too exactly.
CONFIDENCE_BLUR = 0.5


class Record(NamedTuple):
    """All that was found out about a stretch."""

    changes: list[Change]
    features: Features
    outcomes: np.ndarray
    trial: Trial | None


Records = dict[str, list[Record]]  # by the kind of text


def build(
    method: ThoroughMethod, kinds: dict[str, list[Pair]], work: Path, report: Callable[[str], None]
) -> ModelFile:
    def stored(name: str, pairs: Sequence[Pair], scout: Arrays | None) -> list[Record]:
        path = work / f"thorough-{name}.pickle"
        if not path.exists():
            report(f"{name}: {sum(len(pair.read.split()) for pair in pairs)} words")
            path.write_bytes(pickle.dumps(list(records_of(method, pairs, scout))))
        return pickle.loads(path.read_bytes())

    work.mkdir(parents=True, exist_ok=True)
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
                hopes = outcomes(scout, features)[:, MENDS]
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
                examples.append(
                    _examples(part, results[chosen], weight * WEIGHTS.get(kind, 1), rng)
                )
    return fit_decider(examples)


def fit_final(records: Records) -> Arrays:
    rng = np.random.default_rng(0)
    return fit_decider(
        [
            _examples(
                describe_trial(changes, features, trial),
                results[trial.tried],
                WEIGHTS.get(kind, 1),
                rng,
            )
            for kind, own in records.items()
            for changes, features, results, trial in own
            if trial and len(trial.tried)
        ]
    )


def _examples(
    features: Features, results: np.ndarray, weight: float, rng: np.random.Generator
) -> Examples:
    blur = rng.normal(0, CONFIDENCE_BLUR, len(results)) * features["proposed"]
    features = features | {"confidence": features["confidence"] + blur}
    names = list(features)
    return Examples(names, feature_matrix(features, names).astype(np.float32), results, weight)
