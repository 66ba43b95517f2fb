"""Store a trained network: as a graph for onnxruntime, and as weights to go on training from."""

import io
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import torch
from onnxruntime import quantization

from ocrspell.storage.modelfile import Arrays, ModelFile, nest, part


def stored_network(
    network: torch.nn.Module,
    deployed: torch.nn.Module,
    example: np.ndarray,
    axes: Mapping[str, Mapping[int, str]],
    samples: Sequence[np.ndarray],
    integer_steps: Sequence[str] = ("Conv", "Relu"),
) -> Arrays:
    """`axes` names the input and then the output, each with its dimensions that may vary.

    With `samples` of the input, the `integer_steps` run as 8-bit integers, which is faster.
    So do LSTMs and linear layers.
    """
    graph, (source, result) = io.BytesIO(), axes
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about LSTM batch sizes, and this exporter's age
        torch.onnx.export(
            deployed.eval(),
            (torch.from_numpy(example),),
            graph,  # type: ignore[arg-type]
            input_names=[source],
            output_names=[result],
            dynamic_axes=axes,
            opset_version=17,
            dynamo=False,
        )
    content = graph.getvalue()
    if samples:
        content = _quantised(content, _Samples(source, samples), integer_steps)
    state = {k: v.numpy().astype(np.float16) for k, v in network.state_dict().items() if v.ndim}
    return {"graph": np.frombuffer(content, np.uint8)} | nest("weights", state)


def stored_weights(file: ModelFile) -> dict[str, torch.Tensor]:
    weights = part("weights", file.arrays)
    return {name: torch.from_numpy(array.astype(np.float32)) for name, array in weights.items()}


class _Samples(quantization.CalibrationDataReader):  # type: ignore[misc]
    def __init__(self, name: str, samples: Sequence[np.ndarray]) -> None:
        self._inputs: Iterator[dict[str, np.ndarray]] = ({name: sample} for sample in samples)

    def get_next(self) -> dict[str, np.ndarray] | None:
        return next(self._inputs, None)


def _quantised(graph: bytes, samples: _Samples, steps: Sequence[str]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        before, after = Path(folder, "before.onnx"), Path(folder, "after.onnx")
        before.write_bytes(graph)
        quantization.quant_pre_process(before, before, skip_symbolic_shape=True)
        # Static quantization does not cover an LSTM.
        quantization.quantize_dynamic(
            before, before, ["LSTM", "MatMul"], per_channel=True, reduce_range=True
        )
        quantization.quantize_static(
            before,
            after,
            samples,
            op_types_to_quantize=list(steps),
            activation_type=quantization.QuantType.QUInt8,
            per_channel=True,
            reduce_range=True,  # or sums overflow on processors without VNNI
        )
        return after.read_bytes()
