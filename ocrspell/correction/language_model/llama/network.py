"""Run a converted model on tokens that form a tree: each sees only what its mask allows."""

import json
import threading
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ocrspell.correction.language_model.llama.cache import converted
from ocrspell.correction.language_model.llama.layout import ABOUT_FILE, GRAPH_FILE
from ocrspell.correction.language_model.llama.tokenizer import Tokenizer, Vocabulary
from ocrspell.errors import ModelError

if TYPE_CHECKING:
    import onnxruntime

UNSEEN = np.float32(-1e9)
# Straight after its start token, a model that was not tuned to it prefers `Tbe` to `The`.
EXCERPT = "[...]"


class Network:
    """A model in an onnxruntime session. It keeps no state, so threads may share it."""

    def __init__(self, path: Path, threads: int = 1) -> None:
        folder = converted(path)
        self._path, self._graph = path, folder / GRAPH_FILE
        about = json.loads((folder / ABOUT_FILE).read_bytes())
        vocabulary, shape = Vocabulary(**about["vocabulary"]), about["shape"]
        pieces = [bytes.fromhex(piece) for piece in about["vocabulary"]["pieces"]]
        self.tokenizer = Tokenizer(vocabulary._replace(pieces=pieces))
        lead_in = [] if about["tuned"] else self.tokenizer.encode(EXCERPT)
        self.opening = [self.tokenizer.start, *lead_in]  # the tokens that go before a text
        self._frequencies = np.array(about["frequencies"])
        self._cached = [f"{k}{i}" for i in range(shape["layers"]) for k in ("keys", "values")]
        self._heads, self._head_size = shape["key_heads"], shape["head_size"]
        self._threads, self._session, self._lock = threads, self._open(threads), threading.Lock()

    def use_threads(self, threads: int) -> None:
        """Set the threads that share each call. The result is the same on any number."""
        with self._lock:
            if threads != self._threads:
                self._threads, self._session = 0, None  # or the weights would be in KV cache twice
                self._threads, self._session = threads, self._open(threads)

    def _open(self, threads: int) -> "onnxruntime.InferenceSession":
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.inter_op_num_threads = threads, 1
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        options.enable_mem_pattern = False  # every call has another shape
        options.log_severity_level = 4
        try:
            return onnxruntime.InferenceSession(
                str(self._graph), options, providers=["CPUExecutionProvider"]
            )
        except Exception as error:  # onnxruntime's errors have no common base
            raise ModelError(
                f"{self._path}: onnxruntime cannot run this model; "
                "fetch it again, or upgrade onnxruntime"
            ) from error

    def kv_cache(self, tokens: int) -> np.ndarray:
        """Allocate a KV cache for so many tokens, which are its third axis."""
        return np.empty((len(self._cached), self._heads, tokens, self._head_size), np.float32)

    def run(
        self, tokens: np.ndarray, positions: np.ndarray, sees: np.ndarray, past: np.ndarray
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        """Give the cost of every next token after each token, and the tokens' KV cache.

        Costs are in COST_STEPS. `sees[i, j]` is the attention mask: whether token i attends to
        token j of those in `past` and the new ones.
        """
        angles = positions[:, None, None] * self._frequencies
        cos, sin = np.cos(angles).astype(np.float32), np.sin(angles).astype(np.float32)
        inputs = {
            "tokens": tokens.astype(np.int64),
            "cos": np.concatenate((cos, cos), 2),
            "sin": np.concatenate((-sin, sin), 2),
            "mask": np.where(sees, np.float32(0), UNSEEN),
        }
        names = ["costs", *(f"new_{name}" for name in self._cached)]
        with self._lock:
            session = self._session
        costs, *kv_cache = session.run(names, inputs | dict(zip(self._cached, past, strict=True)))
        return costs, kv_cache
