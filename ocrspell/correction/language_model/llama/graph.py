"""Write a Llama model as an ONNX graph with 8-bit products, an attention mask and a cache.

Inputs, for n new tokens that may see m earlier ones:
    tokens [n]; cos and sin [n, 1, head size] of their positions; mask [n, m + n], to be added to
    the attention scores; keys0, values0, keys1... [key heads, m, head size].
Outputs: costs [n, vocabulary], in 1 / COST_STEPS nats; new_keys0, new_values0...
"""

from typing import Any, BinaryIO

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from ocrspell.correction.language_model.llama.layout import COST_STEPS, WEIGHTS_FILE
from ocrspell.correction.language_model.llama.weights import Weights

PAGE = 1 << 16  # onnxruntime maps the tensors that start on a page, and would copy the others
ROWS_AT_ONCE = 4096  # of the vocabulary's matrices, which would be large in float32
# Without VNNI, an x86 processor adds two products in 16 bits. With larger weights they overflow.
LARGEST_WEIGHT = 64
MICROSOFT = "com.microsoft"


def write_graph(weights: Weights, data: BinaryIO) -> bytes:
    """Serialise the graph. Large tensors go to `data`, to be stored as WEIGHTS_FILE."""
    graph = _Graph(weights, data)
    x = graph.embedding()
    for layer in range(weights.shape.layers):
        x = graph.op("Add", x, graph.attention(x, layer))
        x = graph.op("Add", x, graph.feed_forward(x, layer))
    graph.costs(x)
    return graph.finished()


def _quantised(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A byte for each weight, and a scale for each row."""
    scales = np.abs(matrix).max(1).clip(min=1e-12) / np.float32(LARGEST_WEIGHT)
    return np.rint(matrix / scales[:, None]).astype(np.int8), scales


class _Graph:
    def __init__(self, weights: Weights, data: BinaryIO) -> None:
        self.weights, self.shape, self.data = weights, weights.shape, data
        self.nodes: list[Any] = []
        self.constants: list[Any] = []
        self.outputs: list[Any] = []
        self.inputs = [helper.make_tensor_value_info("tokens", TensorProto.INT64, ["n"])]
        self.input("cos", "n", 1, self.shape.head_size)
        self.input("sin", "n", 1, self.shape.head_size)
        self.input("mask", "n", "all")

    def embedding(self) -> str:
        table, scales = self._vocabulary_matrix("token_embd")
        rows = self.op("Cast", self.op("Gather", table, "tokens"), to=TensorProto.FLOAT)
        return self.op("Mul", rows, self.op("Gather", scales[:, None], "tokens"))

    def attention(self, x: str, layer: int) -> str:
        _, heads, key_heads, size, _ = self.shape
        query, key, value, output = (
            self.weights.tensor(f"blk.{layer}.attn_{name}") for name in ("q", "k", "v", "output")
        )
        # GGUF has the pairs that turn together side by side. Halves are quicker to swap.
        query, key = (
            matrix.reshape(-1, size // 2, 2, matrix.shape[1]).swapaxes(1, 2).reshape(matrix.shape)
            for matrix in (query / np.float32(size**0.5), key)
        )
        (both,) = self.products(
            self.normed(x, f"blk.{layer}.attn_norm"), _quantised(np.vstack((query, key, value)))
        )
        both = self.op("Reshape", both, np.array([-1, heads + 2 * key_heads, size]))
        turning, values = self.split(both, 1, heads + key_heads, key_heads)
        swapped = self.op("Concat", *self.split(turning, 2, size // 2, size // 2)[::-1], axis=2)
        turned = self.op("Add", self.op("Mul", turning, "cos"), self.op("Mul", swapped, "sin"))
        queries, keys = self.split(
            self.op("Transpose", turned, perm=[1, 0, 2]), 0, heads, key_heads
        )
        keys = self.with_cache(keys, f"keys{layer}")
        values = self.with_cache(self.op("Transpose", values, perm=[1, 0, 2]), f"values{layer}")

        # The heads that share their keys are one tall matrix.
        queries = self.op("Reshape", queries, np.array([key_heads, -1, size]))
        scores = self.op("FusedMatMul", queries, keys, domain=MICROSOFT, transB=1)
        by_head = self.op("Concat", np.array([heads]), self.op("Shape", "mask"), axis=0)
        shares = self.op("Softmax", self.op("Add", self.op("Reshape", scores, by_head), "mask"))
        mixed = self.op("MatMul", self.op("Reshape", shares, self.op("Shape", scores)), values)
        mixed = self.op("Reshape", mixed, np.array([heads, -1, size]))
        mixed = self.op("Flatten", self.op("Transpose", mixed, perm=[1, 0, 2]))
        return self.products(mixed, _quantised(output))[0]

    def feed_forward(self, x: str, layer: int) -> str:
        gate, up, down = (
            _quantised(self.weights.tensor(f"blk.{layer}.ffn_{name}"))
            for name in ("gate", "up", "down")
        )
        gates, values = self.products(self.normed(x, f"blk.{layer}.ffn_norm"), gate, up)
        gates = self.op("QuickGelu", gates, domain=MICROSOFT, alpha=1.0)  # which is SiLU
        return self.products(self.op("Mul", gates, values), down)[0]

    def costs(self, x: str) -> None:
        matrix = self._vocabulary_matrix("output" if "output" in self.weights else "token_embd")
        (logits,) = self.products(self.normed(x, "output_norm"), matrix)
        step = np.float32(-1 / COST_STEPS)
        costs = self.op("QuantizeLinear", self.op("LogSoftmax", logits), step, np.uint8(0))
        self.output(costs, "costs", TensorProto.UINT8)

    def normed(self, x: str, name: str) -> str:
        gains = self.weights.tensor(name)
        return self.op("SimplifiedLayerNormalization", x, gains, epsilon=self.shape.epsilon)

    def products(self, x: str, *matrices: tuple[np.ndarray, np.ndarray]) -> list[str]:
        """Multiply by 8-bit matrices, with per-token dynamic quantisation of `x`.

        A few tokens have huge activations, which would flatten the others under one scale.
        """
        largest = self.op("ReduceMax", self.op("Abs", x), np.array([1]))
        largest = self.op("Max", largest, np.float32(1e-12))
        step, zero = np.float32(1 / 127), np.uint8(128)
        small = self.op("QuantizeLinear", self.op("Div", x, largest), step, zero)
        products = (
            self.op(
                "MatMulIntegerToFloat",
                *(small, matrix.T, step, scales, zero, np.int8(0)),
                domain=MICROSOFT,
            )
            for matrix, scales in matrices
        )
        return [self.op("Mul", product, largest) for product in products]

    def with_cache(self, new: str, name: str) -> str:
        self.input(name, self.shape.key_heads, "m", self.shape.head_size)
        self.output(new, f"new_{name}", TensorProto.FLOAT)
        return self.op("Concat", name, new, axis=1)

    def _vocabulary_matrix(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        starts = range(0, len(self.weights.vocabulary.pieces), ROWS_AT_ONCE)
        parts = [_quantised(self.weights.tensor(name, slice(i, i + ROWS_AT_ONCE))) for i in starts]
        matrices, scales = zip(*parts, strict=True)
        return np.concatenate(matrices), np.concatenate(scales)

    def op(self, kind: str, *inputs: str | np.ndarray | np.generic, **attributes: Any) -> str:
        names = [x if isinstance(x, str) else self._constant(np.asarray(x)) for x in inputs]
        self.nodes.append(helper.make_node(kind, names, [f"v{len(self.nodes)}"], **attributes))
        return self.nodes[-1].output[0]

    def split(self, x: str, axis: int, first: int, second: int) -> list[str]:
        name = self.op("Split", x, np.array([first, second], np.int64), axis=axis)
        self.nodes[-1].output.append(f"{name}b")
        return list(self.nodes[-1].output)

    def input(self, name: str, *sizes: int | str) -> None:
        self.inputs.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, sizes))

    def output(self, x: str, name: str, kind: int) -> None:
        self.nodes.append(helper.make_node("Identity", [x], [name]))
        self.outputs.append(helper.make_tensor_value_info(name, kind, None))

    def _constant(self, array: np.ndarray) -> str:
        name = f"c{len(self.constants)}"
        if array.nbytes < PAGE:
            self.constants.append(numpy_helper.from_array(array, name))
            return name
        kind = helper.np_dtype_to_tensor_dtype(array.dtype)
        tensor = TensorProto(name=name, data_type=kind, dims=array.shape)
        tensor.data_location = TensorProto.EXTERNAL
        place = {"location": WEIGHTS_FILE, "offset": self.data.tell(), "length": array.nbytes}
        for key, value in place.items():
            tensor.external_data.add(key=key, value=str(value))
        self.data.write(array.tobytes())
        self.data.write(bytes(-array.nbytes % PAGE))
        self.constants.append(tensor)
        return name

    def finished(self) -> bytes:
        graph = helper.make_graph(self.nodes, "llama", self.inputs, self.outputs, self.constants)
        versions = [helper.make_opsetid("", 18), helper.make_opsetid(MICROSOFT, 1)]
        return helper.make_model(graph, opset_imports=versions, ir_version=9).SerializeToString()
