"""Recorded second opinions, one passage at a time. Prints the tables of docs/llm.md.

Each set is judged by a classifier that is fitted without it, which needs the torch extra.
"""

from pathlib import Path
from unittest.mock import patch

import numpy as np
from common import heading, row, run_parts
from correction import figures_of

from ocrspell import Corrector
from ocrspell.correction.classifier.network import FIXES, Classifier
from ocrspell.correction.edit import apply_edits
from ocrspell.correction.opinion import stages
from ocrspell.training.corrector.labels import Labeller
from ocrspell.training.opinion.recipe import fit, gather_examples, language_of_set, load_passages

BANDS = (0.5, 0.7, 0.85, 0.95, 1.01)
COLUMNS = ("Set", "Source", "Default method", "The source alone", "Checked")


def held_out(data: Path) -> None:
    examples, judged = gather_examples(data), []
    heading(*COLUMNS)
    for path in sorted(data.glob("opinions/*.jsonl")):
        classifier = Classifier(fit(examples, without=path))
        with patch.object(stages, "opinion_classifier", return_value=classifier):
            judged += _rows(path)
    confidences, right = np.array(judged).T
    heading("Confidence", "Edits", "Right, %")
    for low, high in zip(BANDS, BANDS[1:], strict=False):
        band = right[(confidences >= low) & (confidences < high)]
        row(f"{low} to {min(high, 1)}", len(band), round(100 * band.mean()))


def overproof(data: Path) -> None:
    """The shipped classifier, on a system that is no large language model."""
    heading(*COLUMNS)
    _rows(data / "dev" / "text" / "newspapers-en.jsonl")


def _rows(path: Path) -> list[tuple[float, bool]]:
    """Print a row for each source. Gives each edit's confidence, and whether it is right."""
    corrector = Corrector(language_of_set(path))
    passages, judged = load_passages(path), []
    for name in passages[0].opinions:
        pairs = [passage.pair for passage in passages if name in passage.opinions]
        opinions = [passage.opinions[name] for passage in passages if name in passage.opinions]
        checked = []
        for pair, opinion in zip(pairs, opinions, strict=True):
            edits, label = corrector.edits(pair.read, second_opinion=opinion), Labeller(pair).label
            checked.append(apply_edits(pair.read, edits))
            judged += [(e.confidence, label(e.start, e.end, e.replacement) == FIXES) for e in edits]
        outputs = corrector.correct_many(pair.read for pair in pairs), opinions, checked
        found = (figures_of(texts, pairs)[-2:] for texts in outputs)
        row(path.stem, name, *(f"{removed} ({broken:.2f})" for removed, broken in found))
    return judged


if __name__ == "__main__":
    run_parts(__doc__, [held_out, overproof])
