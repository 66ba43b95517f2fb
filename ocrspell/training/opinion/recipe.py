"""The recipe of the second opinion's classifier. docs/llm.md says how to run it."""

import json
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ocrspell.correction.editor import editor_for
from ocrspell.correction.methods import CONTEXT, with_opinion
from ocrspell.correction.opinion.alignment import align
from ocrspell.correction.opinion.stages import CLASSIFIER, KIND
from ocrspell.correction.pipeline import protect
from ocrspell.correction.settings import make_settings
from ocrspell.storage.modelfile import Arrays, ModelFile, save_model
from ocrspell.training.corrector.fitting import Examples, fit_classifier
from ocrspell.training.corrector.labels import Labeller
from ocrspell.training.corrector.pairs import Pair
from ocrspell.training.opinion.simulation import simulated_opinion

SIMULATED_PASSAGES = 170  # of each set
SIMULATED_WEIGHT = 0.25
TYPICAL_SIZE = 4000  # examples
EXCERPT_WORDS = (6, 25)
HIDDEN, NETWORKS, EPOCHS = (64, 32), 5, 10


class Passage(NamedTuple):
    document: str
    pair: Pair
    opinions: dict[str, str]  # by the name of their source


def load_passages(path: Path) -> list[Passage]:
    rows = map(json.loads, path.read_text("utf-8").split("\n")[:-1])
    return [Passage(r["doc"], Pair(r["ocr"], r["truth"]), r.get("rivals", {})) for r in rows]


def language_of_set(path: Path) -> str:
    return path.stem.rpartition("-")[2]


def build_shipped(data: Path, report: Callable[[str], None]) -> None:
    examples = gather_examples(data)
    report(f"{sum(len(e.outcomes) for own in examples.values() for e in own)} examples")
    save_model(CLASSIFIER, ModelFile(KIND, {}, fit(examples)))


def gather_examples(data: Path) -> dict[Path, list[Examples]]:
    """Describe the recorded opinions and simulated ones, by the file that they come from."""
    recorded = {path: load_passages(path) for path in sorted(data.glob("opinions/*.jsonl"))}
    measured = {passage.document for own in recorded.values() for passage in own}
    examples, rng = defaultdict(list), random.Random(0)
    for path in sorted(data.glob("train/text/*.jsonl")):
        lang = language_of_set(path)
        recorded[path] = [p for p in load_passages(path) if p.document not in measured]
        chosen = rng.sample(recorded[path], min(SIMULATED_PASSAGES, len(recorded[path])))
        pairs = [pair for passage in chosen for pair in _variants(passage.pair, rng)]
        opinions = [simulated_opinion(pair, lang, rng) for pair in pairs]
        examples[path].append(_examples(lang, pairs, opinions, SIMULATED_WEIGHT))
    for path, passages in recorded.items():
        if own := [(p.pair, opinion) for p in passages for opinion in p.opinions.values()]:
            pairs, opinions = map(list, zip(*own, strict=True))
            examples[path].append(_examples(language_of_set(path), pairs, opinions, 1))
    return examples


def fit(examples: dict[Path, list[Examples]], without: Path | None = None) -> Arrays:
    chosen = [e for path, own in examples.items() if path != without for e in own]
    # The sets differ twentyfold in size, and the largest must not speak for all.
    chosen = [
        replace(e, weights=e.weights * (TYPICAL_SIZE / len(e.weights)) ** 0.5) for e in chosen
    ]
    return fit_classifier(chosen, HIDDEN, NETWORKS, EPOCHS)


def _variants(pair: Pair, rng: random.Random) -> Iterator[Pair]:
    """Give a passage, a sentence's worth of it, and now and then its truth as clean text."""
    yield pair
    if rng.random() < 0.2:
        yield Pair(pair.truth, pair.truth)
    if links := align(*pair):
        first = rng.randrange(len(links))
        chosen = links[first : first + rng.randint(*EXCERPT_WORDS)]
        truth = (pair.read[a:b] if right is None else right for a, b, right, _ in chosen)
        yield Pair(pair.read[chosen[0].start : chosen[-1].end], " ".join(truth))


def _examples(lang: str, pairs: Sequence[Pair], opinions: Sequence[str], weight: float) -> Examples:
    """Run the method as far as its scorer, and label what it finds."""
    links = [align(pair.read, opinion) for pair, opinion in zip(pairs, opinions, strict=True)]
    method = with_opinion(CONTEXT, lambda batch, damage: links)
    resources = editor_for(make_settings(lang=lang)).pipeline(lang).resources
    batch = protect([pair.read for pair in pairs], resources)
    assert batch
    _, candidates, features = method.scorer(batch, method.generate(batch))
    labellers = [Labeller(pair) for pair in pairs]
    outcomes = [labellers[c.section].label(c.start, c.end, c.replacement) for c in candidates]
    return Examples.of(features, outcomes, weight)
