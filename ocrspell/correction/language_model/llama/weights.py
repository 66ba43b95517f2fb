"""Read a GGUF file: the model's shape, its vocabulary and its tensors. Refuse what will not run."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import gguf
import numpy as np

from ocrspell.correction.language_model.llama.tokenizer import Vocabulary
from ocrspell.errors import ModelError
from ocrspell.storage.modelfile import Arrays

_CUTS = {"default": "gpt2", "gpt-2": "gpt2", "smollm": "smollm"}
_CUTS |= dict.fromkeys(("llama3", "llama-v3", "llama-bpe"), "llama3")
_TEXT_TOKENS = (gguf.TokenType.NORMAL, gguf.TokenType.BYTE)


class Shape(NamedTuple):
    layers: int
    heads: int
    key_heads: int
    head_size: int
    epsilon: float


class Weights:
    def __init__(self, path: Path, adapter: Arrays | None = None) -> None:
        """Open the file. A LoRA `adapter` is merged into the tensors as they are read."""
        self.path, self._adapter = path, adapter or {}
        with self._checked():
            self._file = gguf.GGUFReader(path)
            self._tensors = {tensor.name: tensor for tensor in self._file.tensors}
            self._check_architecture()
            heads = self._field("llama.attention.head_count")
            self.width: int = self._field("llama.embedding_length")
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

    def tensor(self, name: str, rows: slice = slice(None)) -> np.ndarray:
        """Dequantise a tensor to float32. A matrix has a row for each output."""
        with self._checked():
            stored = self._tensors[f"{name}.weight"]
            try:
                values = gguf.dequantize(stored.data[rows], stored.tensor_type)
            except NotImplementedError as error:
                raise self._unsupported(f"weights of type {stored.tensor_type.name}") from error
            if not np.isfinite(values).all():
                raise ValueError(name)
            if f"{name}/up" in self._adapter:
                up, down = (self._adapter[f"{name}/{half}"] for half in ("up", "down"))
                values = values + up[rows].astype(np.float32) @ down.astype(np.float32)
            return np.asarray(values, np.float32)

    @contextmanager
    def _checked(self) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except (ValueError, LookupError, TypeError, ArithmeticError, MemoryError) as error:
            raise damaged(self.path) from error

    def _unsupported(self, what: str) -> ModelError:
        return ModelError(
            f"{self.path}: a model with {what} is not supported; "
            "use a plain Llama model such as SmolLM2, in one GGUF file"
        )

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
        decode = _sentence_piece if kind == "llama" else _byte_piece
        pieces = [
            decode(name, own) if own in _TEXT_TOKENS else b""
            for name, own in zip(names, types, strict=True)
        ]
        # A chat model's first token opens a turn, but plain text followed the end of another.
        ends = [token for token, name in enumerate(names) if name == "<|endoftext|>"]
        start = ends[0] if ends else self._field("tokenizer.ggml.bos_token_id")
        if kind == "llama":
            order = np.argsort(-np.array(self._field("tokenizer.ggml.scores")), kind="stable")
            return Vocabulary("sentencepiece", pieces, order[:, None].tolist(), start)
        numbers = {name: token for token, name in enumerate(names)}
        merges = [
            [numbers[name] for name in merge.split(" ")]
            for merge in self._field("tokenizer.ggml.merges")
        ]
        return Vocabulary(_CUTS[cuts], pieces, merges, start)


def damaged(path: Path) -> ModelError:
    return ModelError(f"{path}: the language model is damaged or cut short; fetch it again")


def _token_type(name: str) -> int:
    """Tell a token's type by its name, for a file that leaves out the optional types."""
    if re.fullmatch("<0x[0-9A-F]{2}>", name):
        return gguf.TokenType.BYTE
    control = re.fullmatch(r"<\|.+\|>|</?s>|<unk>|<pad>", name)
    return gguf.TokenType.CONTROL if control else gguf.TokenType.NORMAL


def _sentence_piece(name: str, kind: int) -> bytes:
    if kind == gguf.TokenType.BYTE:  # <0x0A>
        return bytes.fromhex(name[3:5])
    return name.replace("▁", " ").encode()


def _byte_piece(name: str, _kind: int) -> bytes:
    return bytes(_BYTES[character] for character in name)


# GPT-2 writes a visible byte as itself, and the others as the characters from 256 on.
_VISIBLE = [*range(33, 127), *range(161, 173), *range(174, 256)]
_BYTES = {chr(byte): byte for byte in _VISIBLE}
_BYTES |= {chr(256 + i): byte for i, byte in enumerate(sorted({*range(256)} - {*_VISIBLE}))}
