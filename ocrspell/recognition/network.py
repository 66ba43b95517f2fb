"""Run the line recogniser: strips in, a log-probability for each frame and character out."""

import copy
from collections.abc import Sequence

import numpy as np

from ocrspell.recognition.framing import HEIGHT, STRIDE
from ocrspell.recognition.letters import letter_costs
from ocrspell.recognition.long_s import LONG_S
from ocrspell.storage.graph import open_graph
from ocrspell.storage.modelfile import ModelFile

KIND = "reader"
RULED_OUT = -20.0  # a log-probability
BATCH_COLUMNS = 8000
MANY_COLUMNS = 200_000  # a broadsheet's scores would fill the memory at full precision
MOST_PADDING = 1.25  # strips of about one width share a batch


class Network:
    """A CRNN (Shi, Bai and Yao, 2015). If it has `scripts`, it reads the first and names all."""

    def __init__(self, file: ModelFile, name: str) -> None:
        self.alphabet: str = file.settings["alphabet"]
        self.classes = {character: i for i, character in enumerate(self.alphabet, 1)}  # 0 is blank
        self.scripts: list[str] = file.settings.get("scripts", [])
        self.lang, self.long_s = "", LONG_S
        self._costs: np.ndarray | None = None  # of each class, once it is adapted
        self._graph = open_graph(file, name)

    def adapted(self, lang: str, long_s: str) -> "Network":
        """Copy it, to penalize letters that the language lacks and to read ſ as `long_s`."""
        network = copy.copy(self)
        network.lang, network.long_s = lang, long_s
        network._costs = letter_costs(self.alphabet, lang)
        return network

    def run(self, strips: Sequence[np.ndarray]) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each strip, by frame: log-probabilities of classes, and probabilities of scripts."""
        widths = [strip.shape[1] for strip in strips]
        waiting = sorted(range(len(strips)), key=widths.__getitem__)
        results: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        precision = np.float16 if sum(widths) > MANY_COLUMNS else np.float32
        while waiting:
            width, batch = widths[waiting[-1]], [waiting.pop()]
            while (
                waiting
                and width * len(batch) < BATCH_COLUMNS
                and widths[waiting[-1]] * MOST_PADDING > width
            ):
                batch.append(waiting.pop())
            pixels = np.zeros((len(batch), HEIGHT, width), np.uint8)
            for row, i in zip(pixels, batch, strict=True):
                row[:, : widths[i]] = strips[i]
            for i, output in zip(batch, self._graph(pixels), strict=True):
                frames, classes = output[: -(-widths[i] // STRIDE)], len(self.alphabet) + 1
                scores = self.weighted(frames[:, :classes]).astype(precision, copy=False)
                results[i] = scores, np.exp(frames[:, classes:])
        return [results[i] for i in range(len(strips))]

    def weighted(self, scores: np.ndarray) -> np.ndarray:
        """With the costs of foreign letters. Most frames are sure of another, and need no more."""
        if self._costs is None:
            return scores
        scores = scores - self._costs.astype(scores.dtype)
        if own := self.classes.get(LONG_S):
            given = self.classes[self.long_s]
            scores[:, given], scores[:, own] = (
                np.logaddexp(scores[:, given], scores[:, own]),
                RULED_OUT,
            )
        unsure = scores.max(1) < -0.01
        scores[unsure] -= np.log(np.exp(scores[unsure]).sum(1, keepdims=True))
        return scores
