"""A model's shape, vocabulary and tensors, in whichever format they are stored."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrspell.correction.language_model.llama.tokenizer import Vocabulary
from ocrspell.errors import ModelError
from ocrspell.storage.modelfile import Arrays


class Shape(NamedTuple):
    layers: int
    heads: int
    key_heads: int
    head_size: int
    epsilon: float


class Weights(ABC):
    """Tensors have the names and the layout that llama.cpp gives them."""

    shape: Shape
    width: int
    vocabulary: Vocabulary
    frequencies: np.ndarray  # angular, of the rotary position embedding (RoPE)

    def __init__(self, path: Path, adapter: Arrays | None) -> None:
        """A LoRA `adapter` is merged into the tensors as they are read."""
        self.path, self._adapter = path, adapter or {}

    @abstractmethod
    def __contains__(self, name: str) -> bool: ...

    @abstractmethod
    def _stored(self, name: str, rows: slice) -> np.ndarray: ...

    def tensor(self, name: str, rows: slice = slice(None)) -> np.ndarray:
        """Dequantise a tensor to float32. A matrix has a row for each output."""
        with self._checked():
            values = self._stored(name, rows)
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
        return unsupported(self.path, what)


def unsupported(name: Path | str, what: str) -> ModelError:
    return ModelError(
        f"{name}: a model with {what} is not supported; use a plain Llama model such as SmolLM2"
    )


def damaged(path: Path) -> ModelError:
    return ModelError(f"{path}: the language model is damaged or cut short; fetch it again")
