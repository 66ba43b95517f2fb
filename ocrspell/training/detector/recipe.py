"""The recipes of the shipped detectors. corpora/README.md says how to run them."""

import json
import lzma
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import torch

from ocrspell.layout.detector import KIND, contrast_normalized, tiles_of
from ocrspell.storage.modelfile import ModelFile, load_model, save_model
from ocrspell.training.detector import pages
from ocrspell.training.detector.crops import Kinds, batches
from ocrspell.training.detector.network import DetectorNetwork, detection_loss
from ocrspell.training.detector.newspapers import newspaper
from ocrspell.training.detector.pictures import load_photos
from ocrspell.training.detector.real import real_sheets
from ocrspell.training.detector.scenes import scene
from ocrspell.training.detector.supplies import Supplies
from ocrspell.training.fitting import Task, fit
from ocrspell.training.graphs import stored_network, stored_weights
from ocrspell.training.reader.fonts import FontSet, find_fonts
from ocrspell.training.reader.scanned import load_lines
from ocrspell.training.reader.scripts import ScriptSource
from ocrspell.training.reader.texts import LATIN, TextSource

LANGUAGES = {"en": 0.8, "fr": 0.07, "de": 0.07, "pl": 0.06}
OLD_LINES = ("fraktur-lines", "long-s-fr-lines", "russian-lines")
PAGE_KINDS: Kinds = {pages.document: 50, newspaper: 17, pages.banner: 14, scene: 19}
SCENE_KINDS: Kinds = {scene: 82, pages.banner: 12, pages.document: 6}
RATE = 4e-3
CALIBRATION_BATCHES = 6


def supplies_of(data: Path, fonts: Sequence[Path], photos: Sequence[Path]) -> Supplies:
    texts = TextSource([(data / "corpus" / lang, w) for lang, w in LANGUAGES.items()], LATIN)
    with lzma.open(data / "train" / "tables.jsonl.xz", "rt", encoding="utf-8") as file:
        tables = [rows for line in file if all(rows := json.loads(line)["rows"])]
    old_lines = [load_lines(data / "train" / "images" / f"{name}.tar.gz") for name in OLD_LINES]
    faces, others = FontSet(find_fonts(fonts, LATIN)), ScriptSource(fonts, {})
    return Supplies(texts, faces, load_photos(photos), tables, old_lines, others)


def page_task(supplies: Supplies, data: Path) -> Task:
    real = real_sheets(data / "train" / "pages")
    return Task(KIND, partial(batches, supplies, PAGE_KINDS, real), detection_loss)


def scene_task(supplies: Supplies) -> Task:
    return Task(KIND, partial(_scene_batches, supplies), detection_loss)


def _scene_batches(supplies: Supplies, seed: int) -> Iterator[tuple[np.ndarray, ...]]:
    for pixels, *targets in batches(supplies, SCENE_KINDS, (), seed):
        yield np.stack([contrast_normalized(crop) for crop in pixels]), *targets


def train_detector(
    task: Task, output: Path, minutes: float, report: Callable[[str], None], base: Path | None
) -> None:
    """The model is written at every checkpoint."""
    torch.manual_seed(0)
    network = DetectorNetwork()
    if base:
        network.load_state_dict(stored_weights(load_model(base, KIND)), strict=False)
    first = islice(task.batches(-1), CALIBRATION_BATCHES)
    samples = [tiles_of(crop) for batch in first for crop in batch[0]]

    def review(candidate: DetectorNetwork, best: float) -> tuple[float, str]:
        save_detector(output, candidate, samples)
        return best, "saved"

    checkpoint = output.with_name(output.name + ".checkpoint")
    fit(network, task, minutes, checkpoint, report, review, RATE / 2 if base else RATE)
    checkpoint.unlink()


class _Deployed(torch.nn.Module):
    """Bytes in, and the channels last both ways, as onnxruntime keeps them."""

    def __init__(self, network: DetectorNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, tiles: torch.Tensor) -> torch.Tensor:
        return self.network.maps((tiles.float() / 255).permute(0, 3, 1, 2)).permute(0, 2, 3, 1)


def save_detector(path: Path, network: DetectorNetwork, samples: Sequence[np.ndarray]) -> None:
    axes = {name: {1: "rows", 2: "columns"} for name in ("tiles", "maps")}
    steps = ("Conv", "Relu", "Add", "Resize")
    arrays = stored_network(network, _Deployed(network), samples[0], axes, samples, steps)
    save_model(path, ModelFile(KIND, {}, arrays))
