"""Run the network that a model file holds."""

from collections.abc import Callable

import numpy as np

from ocrspell.errors import ModelError
from ocrspell.storage.modelfile import ModelFile

Graph = Callable[[np.ndarray], np.ndarray]


def open_graph(file: ModelFile, name: str) -> Graph:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    # Pages are spread over processes, which uses the cores better than threads within a page.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # every input has another shape
    options.log_severity_level = 4
    try:
        session = onnxruntime.InferenceSession(
            file.arrays["graph"].tobytes(), options, providers=["CPUExecutionProvider"]
        )
    except Exception as error:  # onnxruntime's errors have no common base
        raise ModelError(f"{name}: onnxruntime cannot run this model; upgrade it") from error
    source = session.get_inputs()[0].name
    return lambda pixels: session.run(None, {source: pixels})[0]
