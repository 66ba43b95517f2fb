"""Run the line recogniser: strips in, a log-probability for each frame and character out."""

from collections.abc import Sequence

import numpy as np

from ocrspell.recognition.framing import HEIGHT, STRIDE
from ocrspell.recognition.letters import letter_costs
from ocrspell.storage.graph import open_graph
from ocrspell.storage.modelfile import ModelFile

KIND = "reader"
BATCH_COLUMNS = 8000
MOST_PADDING = 1.25  # strips of about one width share a batch


class Network:
    def __init__(self, file: ModelFile, name: str, lang: str = "") -> None:
        """With `lang`, the letters that it lacks are read only on good evidence."""
        self.alphabet: str = file.settings["alphabet"]
        self.classes = {character: i for i, character in enumerate(self.alphabet, 1)}  # 0 is blank
        self.lang = lang
        self._costs = letter_costs(self.alphabet, lang)
        self._graph = open_graph(file, name)

    def scores(self, strips: Sequence[np.ndarray]) -> list[np.ndarray]:
        """For each strip, an array of (frames, classes)."""
        widths = [strip.shape[1] for strip in strips]
        waiting = sorted(range(len(strips)), key=widths.__getitem__)
        results: dict[int, np.ndarray] = {}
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
            scores = self._weighted(self._graph(pixels))
            results |= {
                i: own[: -(-widths[i] // STRIDE)] for i, own in zip(batch, scores, strict=True)
            }
        return [results[i] for i in range(len(strips))]

    def _weighted(self, scores: np.ndarray) -> np.ndarray:
        """With the costs of foreign letters. Most frames are sure of another, and need no more."""
        scores -= self._costs
        unsure = scores.max(2) < -0.01
        scores[unsure] -= np.log(np.exp(scores[unsure]).sum(1, keepdims=True))
        return scores
