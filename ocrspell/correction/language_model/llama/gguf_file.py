"""Read a model in llama.cpp's format: one GGUF file."""

import re
from pathlib import Path
from typing import Any

import gguf
import numpy as np

from ocrspell.correction.language_model.llama.tokenizer import Vocabulary
from ocrspell.correction.language_model.llama.vocabulary import (
    BYTE_TOKEN,
    byte_piece,
    numbered_merges,
    sentence_piece,
    start_token,
)
from ocrspell.correction.language_model.llama.weights import Shape, Weights
from ocrspell.storage.modelfile import Arrays

_CUTS = {"default": "gpt2", "gpt-2": "gpt2", "smollm": "smollm"}
_CUTS |= dict.fromkeys(("llama3", "llama-v3", "llama-bpe"), "llama3")
_TEXT_TOKENS = (gguf.TokenType.NORMAL, gguf.TokenType.BYTE)


class GgufWeights(Weights):
    def __init__(self, path: Path, adapter: Arrays | None = None) -> None:
        super().__init__(path, adapter)
        with self._checked():
            self._file = gguf.GGUFReader(path)
            self._tensors = {tensor.name: tensor for tensor in self._file.tensors}
            self._check_architecture()
            heads = self._field("llama.attention.head_count")
            self.width = self._field("llama.embedding_length")
            self.shape = Shape(
                self._field("llama.block_count"),
                heads,
                self._field("llama.attention.head_count_kv", heads),
                self._field("llama.attention.key_length", self.width // heads),
                self._field("llama.attention.layer_norm_rms_epsilon"),
            )
            self.vocabulary = self._vocabulary()
            self.frequencies = self._frequencies()

    def __contains__(self, name: str) -> bool:
        return f"{name}.weight" in self._tensors

    def _stored(self, name: str, rows: slice) -> np.ndarray:
        stored = self._tensors[f"{name}.weight"]
        try:
            return gguf.dequantize(stored.data[rows], stored.tensor_type)
        except NotImplementedError as error:
            raise self._unsupported(f"weights of type {stored.tensor_type.name}") from error

    def _field(self, key: str, default: Any = None) -> Any:
        if default is not None and key not in self._file.fields:
            return default
        return self._file.fields[key].contents()

    def _check_architecture(self) -> None:
        if self._field("split.count", 1) > 1:
            raise self._unsupported("its weights in several files")
        if (architecture := self._field("general.architecture")) != "llama":
            raise self._unsupported(f"the architecture {architecture!r}")
        if self._field("llama.expert_count", 0):
            raise self._unsupported("a mixture of experts")
        if any(name.endswith(".bias") for name in self._tensors):
            raise self._unsupported("biases")

    def _frequencies(self) -> np.ndarray:
        """Give the angular frequencies of the rotary position embedding (RoPE)."""
        size, scaling = self.shape.head_size, self._field("llama.rope.scaling.type", "none")
        scales = (
            self._field(f"llama.rope.{key}", 1.0) for key in ("scale_linear", "scaling.factor")
        )
        if "llama.rope.scaling.type" not in self._file.fields and set(scales) - {0, 1}:
            scaling = "linear"  # as llama.cpp takes it
        if scaling != "none" or self._field("llama.rope.dimension_count", size) != size:
            raise self._unsupported("scaled or partial rotary positions")
        plain = self._field("llama.rope.freq_base", 10_000.0) ** (-np.arange(0, size, 2) / size)
        return plain / self.tensor("rope_freqs") if "rope_freqs" in self else plain

    def _vocabulary(self) -> Vocabulary:
        kind, cuts = (
            self._field("tokenizer.ggml.model"),
            self._field("tokenizer.ggml.pre", "default"),
        )
        if kind != "llama" and (kind != "gpt2" or cuts not in _CUTS):
            raise self._unsupported(f"the tokenizer {kind!r} ({cuts})")
        names = self._field("tokenizer.ggml.tokens")
        types = self._field("tokenizer.ggml.token_type", []) or list(map(_token_type, names))
        decode = sentence_piece if kind == "llama" else byte_piece
        pieces = [
            decode(name) if own in _TEXT_TOKENS else b""
            for name, own in zip(names, types, strict=True)
        ]
        start = start_token(names, lambda: self._field("tokenizer.ggml.bos_token_id"))
        if kind == "llama":
            order = np.argsort(-np.array(self._field("tokenizer.ggml.scores")), kind="stable")
            return Vocabulary("sentencepiece", pieces, order[:, None].tolist(), start)
        merges = numbered_merges(names, self._field("tokenizer.ggml.merges"))
        return Vocabulary(_CUTS[cuts], pieces, merges, start)


def _token_type(name: str) -> int:
    """Tell a token's type by its name, for a file that leaves out the optional types."""
    if BYTE_TOKEN.fullmatch(name):
        return gguf.TokenType.BYTE
    control = re.fullmatch(r"<\|.+\|>|</?s>|<unk>|<pad>", name)
    return gguf.TokenType.CONTROL if control else gguf.TokenType.NORMAL
