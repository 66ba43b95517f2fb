"""Train and test each classic classifier on a glyph set."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ocrspell.classic import cnn, contours, features
from ocrspell.classic.glyphsets import FRAME, GlyphSet, framed
from ocrspell.classic.nearest import most_similar, nearest
from ocrspell.errors import InputError, SettingError

SETTINGS: dict[str, tuple[int | None, ...]] = {
    "jaccard": (None,),
    "yule": (None,),
    "zones": (2, 5, 10, 25),
    "projections": (2, 5, 10, 25, 50),
    "subdivisions": (0, 1, 2, 3, 4, 5),
    "contours": (contours.POINTS,),
}
LIMITS = {
    "zones": (1, FRAME),
    "projections": (1, FRAME),
    "subdivisions": (0, 5),
    "contours": (4, 10_000),
}


@dataclass(frozen=True)
class Result:
    method: str
    setting: int | None
    seconds: float
    confusion: np.ndarray  # [true class, predicted class]

    @property
    def accuracy(self) -> float:
        return round(100 * float(self.confusion.trace() / self.confusion.sum()), 4)

    def summary(self) -> dict[str, object]:
        return {
            "method": self.method,
            "setting": self.setting,
            "accuracy": self.accuracy,
            "seconds": self.seconds,
        }


def trials(method: str | None, setting: int | None) -> list[tuple[str, int | None]]:
    """Every usual setting of the method, or of every method but the network."""
    if setting is None:
        return [
            (name, s)
            for name in ([method] if method else SETTINGS)
            for s in SETTINGS.get(name, (None,))
        ]
    if method not in LIMITS:
        raise SettingError(f"a setting goes with one of the methods {', '.join(LIMITS)}")
    low, high = LIMITS[method]
    if not low <= setting <= high:
        raise SettingError(f"the setting of {method} must be from {low} to {high}")
    return [(method, setting)]


def compare(
    glyphs: GlyphSet,
    wanted: list[tuple[str, int | None]],
    metric: str = "l1",
    optimizer: str = "nadam",
    epochs: int = 10,
    report: Callable[[str], None] = lambda _: None,
) -> Iterator[Result]:
    train, test, count = glyphs.training, ~glyphs.training, len(glyphs.classes)
    if not train.any() or not test.any():
        raise InputError(
            "there are too few glyphs to both train and test: give at least two of a class"
        )
    labels = glyphs.labels[train]
    frames = (
        framed(glyphs.images)
        if any(method not in ("cnn", "contours") for method, _ in wanted)
        else np.zeros(0)
    )
    for method, setting in wanted:
        started = time.perf_counter()
        if method == "cnn":
            from ocrspell.classic.cnn_training import train_network

            images = cnn.inputs(glyphs.images)
            weights = train_network(images[train], labels, count, optimizer, epochs, report)
            predicted = cnn.probabilities(weights, images[test]).argmax(1)
        elif setting is None:
            predicted = labels[most_similar(frames[train], frames[test], method)]
        elif method == "contours":
            descriptors = np.array(
                [contours.describe(image, points=setting) for image in glyphs.images]
            )
            predicted = contours.classify(descriptors[train], labels, descriptors[test])
        else:
            vectors = getattr(features, method)(frames, setting)
            predicted = labels[nearest(vectors[train], vectors[test], metric)]
        confusion = np.bincount(glyphs.labels[test] * count + predicted, minlength=count**2)
        yield Result(
            method,
            setting,
            round(time.perf_counter() - started, 3),
            confusion.reshape(count, count),
        )
