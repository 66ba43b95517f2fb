"""Write a trained network as a reader model, and open one again to go on training."""

from collections.abc import Sequence

import numpy as np
import torch

from ocrspell.recognition.framing import HEIGHT
from ocrspell.recognition.homoglyphs import LATIN_TWINS
from ocrspell.recognition.network import KIND
from ocrspell.storage.files import PathLike
from ocrspell.storage.modelfile import ModelFile, load_model, save_model
from ocrspell.training.graphs import stored_network, stored_weights
from ocrspell.training.reader.network import LineNetwork
from ocrspell.training.reader.scripts import SCRIPTS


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
    example = np.zeros((1, HEIGHT, 64), np.uint8)
    axes = {"strips": {0: "batch", 2: "width"}, "scores": {0: "batch", 1: "frames"}}
    arrays = stored_network(network, _Deployed(network), example, axes, [s[None] for s in samples])
    scripts = {"scripts": list(SCRIPTS)} if network.identify else {}
    save_model(path, ModelFile(KIND, {"alphabet": alphabet, **scripts}, arrays))


def load_network(path: PathLike, alphabet: str = "", scripts: int = 0) -> tuple[LineNetwork, str]:
    """The model's network and alphabet. New characters of `alphabet` get classes of their own.

    One that looks like a known letter starts with that letter's weights.
    """
    file = load_model(path, KIND)
    known = file.settings["alphabet"]
    whole = known + "".join(sorted(set(alphabet) - set(known)))
    state = stored_weights(file)
    widths = [len(state[f"shapes.{i}.0.weight"]) for i in range(5)]
    memory = state["context.weight_hh_l0"].shape[1]
    network = LineNetwork(len(whole) + 1, (*widths, memory), scripts)
    for name in ("classify.weight", "classify.bias"):
        grown = torch.zeros_like(network.state_dict()[name])
        grown[: len(known) + 1] = state[name]
        for i, character in enumerate(whole[len(known) :], len(known) + 1):
            if (twin := (LATIN_TWINS | {"ſ": "f"}).get(character, character)) in known:
                grown[i] = state[name][known.index(twin) + 1]
        state[name] = grown
    network.load_state_dict(state, strict=False)
    return network, whole
