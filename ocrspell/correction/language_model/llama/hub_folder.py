"""Read a model in the Hugging Face format: config.json, tokenizer.json and safetensors files."""

import json
import re
from pathlib import Path
from typing import Any

import ml_dtypes  # noqa: F401  (it gives NumPy the type bfloat16)
import numpy as np
from safetensors import SafetensorError, safe_open

from ocrspell.correction.language_model.llama.finding import CONFIG, TENSORS, TOKENIZER
from ocrspell.correction.language_model.llama.tokenizer import Vocabulary
from ocrspell.correction.language_model.llama.vocabulary import (
    byte_piece,
    numbered_merges,
    sentence_piece,
    start_token,
)
from ocrspell.correction.language_model.llama.weights import Shape, Weights, damaged
from ocrspell.storage.modelfile import Arrays

_OUTER = {"token_embd": "model.embed_tokens", "output_norm": "model.norm", "output": "lm_head"}
_IN_A_LAYER = {
    "attn_norm": "input_layernorm",
    "attn_q": "self_attn.q_proj",
    "attn_k": "self_attn.k_proj",
    "attn_v": "self_attn.v_proj",
    "attn_output": "self_attn.o_proj",
    "ffn_norm": "post_attention_layernorm",
    "ffn_gate": "mlp.gate_proj",
    "ffn_up": "mlp.up_proj",
    "ffn_down": "mlp.down_proj",
}
_FLOATS = ("F32", "F16", "BF16")


class FolderWeights(Weights):
    def __init__(self, path: Path, adapter: Arrays | None = None) -> None:
        super().__init__(path, adapter)
        with self._checked():
            try:
                files = [safe_open(file, "numpy") for file in path.glob(TENSORS)]
            except SafetensorError as error:
                raise damaged(path) from error
            self._files = {name: file for file in files for name in file.keys()}  # noqa: SIM118
            config = json.loads((path / CONFIG).read_bytes())
            self._check_architecture(config)
            self.width, heads = config["hidden_size"], config["num_attention_heads"]
            self.shape = Shape(
                config["num_hidden_layers"],
                heads,
                config.get("num_key_value_heads") or heads,
                config.get("head_dim") or self.width // heads,
                config["rms_norm_eps"],
            )
            self.vocabulary = self._vocabulary(json.loads((path / TOKENIZER).read_bytes()), config)
            self.frequencies = self._frequencies(config)

    def __contains__(self, name: str) -> bool:
        return _hub_name(name) in self._files

    def _stored(self, name: str, rows: slice) -> np.ndarray:
        stored = self._files[_hub_name(name)].get_slice(_hub_name(name))
        if stored.get_dtype() not in _FLOATS:
            raise self._unsupported(f"weights of type {stored.get_dtype()}")
        if not name.endswith(("attn_q", "attn_k")):
            return stored[slice(*rows.indices(stored.get_shape()[0]))].astype(np.float32)
        # Here a head's first half turns with its second; in llama.cpp, neighbours turn together.
        halves = stored[:].astype(np.float32).reshape(-1, 2, self.shape.head_size // 2, self.width)
        return halves.swapaxes(1, 2).reshape(-1, self.width)[rows]

    def _check_architecture(self, config: dict[str, Any]) -> None:
        if config["model_type"] != "llama":
            raise self._unsupported(f"the architecture {config['model_type']!r}")
        if any(name.endswith(".bias") for name in self._files):
            raise self._unsupported("biases")
        if config.get("quantization_config"):
            raise self._unsupported("quantised weights outside a GGUF file")

    def _frequencies(self, config: dict[str, Any]) -> np.ndarray:
        rope = config | (config.get("rope_parameters") or config.get("rope_scaling") or {})
        size, kind = self.shape.head_size, rope.get("rope_type", rope.get("type", "default"))
        if kind not in ("default", "llama3") or rope.get("partial_rotary_factor", 1) != 1:
            raise self._unsupported("scaled or partial rotary positions")
        plain = rope.get("rope_theta", 10_000.0) ** (-np.arange(0, size, 2) / size)
        if kind == "default":
            return plain
        # Llama 3 slows the waves that turn only a few times in its first context, and no others.
        turns = rope["original_max_position_embeddings"] * plain / (2 * np.pi)
        ramp = rope["low_freq_factor"], rope["high_freq_factor"]
        return plain * np.interp(turns, ramp, (1 / rope["factor"], 1))

    def _vocabulary(self, tokenizer: dict[str, Any], config: dict[str, Any]) -> Vocabulary:
        model, cuts = tokenizer["model"], self._cuts(tokenizer)
        added = {token["id"]: token["content"] for token in tokenizer.get("added_tokens", ())}
        by_number = {token: name for name, token in model["vocab"].items()} | added
        names = [by_number.get(token, "") for token in range(config["vocab_size"])]
        decode = sentence_piece if cuts == "sentencepiece" else byte_piece
        pieces = [b"" if token in added else decode(name) for token, name in enumerate(names)]
        merges = numbered_merges(names, model["merges"])
        if cuts == "sentencepiece":
            made = dict.fromkeys(
                model["vocab"][names[left] + names[right]] for left, right in merges
            )
            merges = [[token] for token in made]
        return Vocabulary(cuts, pieces, merges, start_token(names, lambda: config["bos_token_id"]))

    def _cuts(self, tokenizer: dict[str, Any]) -> str:
        """Recognise the tokenizer by how it cuts text before merging."""
        model, cutter = tokenizer["model"], tokenizer.get("pre_tokenizer") or {}
        steps = {step.get("type"): step for step in cutter.get("pretokenizers", [cutter])}
        if model["type"] == "BPE":
            if model.get("byte_fallback"):
                return "sentencepiece"
            if steps.keys() == {"ByteLevel"}:
                return "gpt2"
            if steps.keys() == {"Digits", "ByteLevel"}:
                return "smollm"
            if steps.keys() == {"Split", "ByteLevel"} and "{1,3}" in str(steps["Split"]):
                return "llama3"
        raise self._unsupported(f"this kind of {model['type']} tokenizer")


def _hub_name(name: str) -> str:
    if layer := re.fullmatch(r"blk\.(\d+)\.(\w+)", name):
        return f"model.layers.{layer[1]}.{_IN_A_LAYER[layer[2]]}.weight"
    return f"{_OUTER[name]}.weight"
