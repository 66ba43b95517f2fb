"""Run the line recogniser: strips in, a log-probability for each frame and character out."""

from collections.abc import Sequence

import numpy as np

from ocrspell.errors import ModelError
from ocrspell.recognition.framing import HEIGHT, STRIDE
from ocrspell.storage.modelfile import ModelFile

KIND = "reader"
BATCH_COLUMNS = 8000
MOST_PADDING = 1.25  # strips of about one width share a batch


class Network:
    def __init__(self, file: ModelFile, name: str) -> None:
        import onnxruntime

        self.alphabet: str = file.settings["alphabet"]
        self.classes = {character: i for i, character in enumerate(self.alphabet, 1)}  # 0 is blank
        options = onnxruntime.SessionOptions()
        # Pages are spread over processes, which uses the cores better than threads within a line.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_mem_pattern = False  # every batch has another shape
        options.log_severity_level = 4
        try:
            self._session = onnxruntime.InferenceSession(
                file.arrays["graph"].tobytes(), options, providers=["CPUExecutionProvider"]
            )
        except Exception as error:  # onnxruntime's errors have no common base
            raise ModelError(f"{name}: onnxruntime cannot run this model; upgrade it") from error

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
            (scores,) = self._session.run(None, {"strips": pixels})
            results |= {
                i: own[: -(-widths[i] // STRIDE)] for i, own in zip(batch, scores, strict=True)
            }
        return [results[i] for i in range(len(strips))]
