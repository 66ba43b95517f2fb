"""Write a trained network as a reader model, and open one again to go on training."""

import io
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from onnxruntime import quantization

from ocrspell.recognition.framing import HEIGHT
from ocrspell.recognition.network import KIND
from ocrspell.storage.files import PathLike
from ocrspell.storage.modelfile import ModelFile, load_model, nest, part, save_model
from ocrspell.training.reader.network import LineNetwork


class _Deployed(torch.nn.Module):
    """Bytes in, as the strips are made, and the batch first in the result."""

    def __init__(self, network: LineNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, strips: torch.Tensor) -> torch.Tensor:
        return self.network(strips[:, None].float() / 255).transpose(0, 1)


def save_reader(
    path: PathLike, network: LineNetwork, alphabet: str, samples: Sequence[np.ndarray] = ()
) -> None:
    """With `samples` (strips), the convolutions are stored as 8-bit integers, which run faster."""
    graph = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about LSTM batch sizes, and this exporter's age
        torch.onnx.export(
            _Deployed(network).eval(),
            (torch.zeros(1, HEIGHT, 64, dtype=torch.uint8),),
            graph,  # type: ignore[arg-type]
            input_names=["strips"],
            output_names=["scores"],
            dynamic_axes={"strips": {0: "batch", 2: "width"}, "scores": {0: "batch", 1: "frames"}},
            opset_version=17,
            dynamo=False,
        )
    content = _quantised(graph.getvalue(), samples) if samples else graph.getvalue()
    state = {k: v.numpy().astype(np.float16) for k, v in network.state_dict().items() if v.ndim}
    arrays = {"graph": np.frombuffer(content, np.uint8)} | nest("weights", state)
    save_model(path, ModelFile(KIND, {"alphabet": alphabet}, arrays))


class _Samples(quantization.CalibrationDataReader):  # type: ignore[misc]
    def __init__(self, strips: Sequence[np.ndarray]) -> None:
        self._inputs: Iterator[dict[str, np.ndarray]] = ({"strips": s[None]} for s in strips)

    def get_next(self) -> dict[str, np.ndarray] | None:
        return next(self._inputs, None)


def _quantised(graph: bytes, samples: Sequence[np.ndarray]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        before, after = Path(folder, "before.onnx"), Path(folder, "after.onnx")
        before.write_bytes(graph)
        quantization.quant_pre_process(before, before, skip_symbolic_shape=True)
        quantization.quantize_static(
            before,
            after,
            _Samples(samples),
            op_types_to_quantize=["Conv", "Relu"],
            activation_type=quantization.QuantType.QUInt8,
            per_channel=True,
            reduce_range=True,  # or sums overflow on processors without VNNI
        )
        return after.read_bytes()


def load_network(path: PathLike, alphabet: str = "") -> tuple[LineNetwork, str]:
    """The model's network and alphabet. New characters of `alphabet` get classes of their own."""
    file = load_model(path, KIND)
    known = file.settings["alphabet"]
    whole = known + "".join(sorted(set(alphabet) - set(known)))
    state = {
        k: torch.from_numpy(v.astype(np.float32)) for k, v in part("weights", file.arrays).items()
    }
    widths = [len(state[f"shapes.{i}.0.weight"]) for i in range(5)]
    network = LineNetwork(len(whole) + 1, (*widths, state["context.weight_hh_l0"].shape[1]))
    for name in ("classify.weight", "classify.bias"):
        grown = torch.zeros_like(network.state_dict()[name])
        grown[: len(known) + 1] = state[name]
        state[name] = grown
    network.load_state_dict(state, strict=False)
    return network, whole
