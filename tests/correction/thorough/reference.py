"""Llama as its paper has it, in float32, a head at a time. It shares no code with the package."""

import gguf
import numpy as np


def log_probabilities(path, tokens, adapter=()):
    """[place, token] of what follows each place."""
    file = gguf.GGUFReader(path)
    stored = {tensor.name: tensor for tensor in file.tensors}

    def setting(name):
        return file.fields[f"llama.{name}"].contents()

    def weight(name):
        tensor = stored[f"{name}.weight"]
        values = gguf.dequantize(tensor.data, tensor.tensor_type)
        if f"{name}/up" in adapter:
            return values + np.matmul(
                adapter[f"{name}/up"], adapter[f"{name}/down"], dtype=np.float32
            )
        return values

    def normed(x, name):
        mean_square = (x**2).mean(1, keepdims=True)
        return x / np.sqrt(mean_square + setting("attention.layer_norm_rms_epsilon")) * weight(name)

    def turned(x):
        size = x.shape[1]
        speeds = setting("rope.freq_base") ** (-np.arange(0, size, 2) / size)
        if "rope_freqs.weight" in stored:
            speeds = speeds / weight("rope_freqs")
        pairs = (x[:, 0::2] + 1j * x[:, 1::2]) * np.exp(1j * np.outer(range(len(x)), speeds))
        return np.stack((pairs.real, pairs.imag), 2).reshape(x.shape).astype(np.float32)

    heads, key_heads = setting("attention.head_count"), setting("attention.head_count_kv")
    x = weight("token_embd")[tokens]
    for layer in range(setting("block_count")):
        block = f"blk.{layer}"
        h = normed(x, f"{block}.attn_norm")
        queries = np.hsplit(h @ weight(f"{block}.attn_q").T, heads)
        keys = np.hsplit(h @ weight(f"{block}.attn_k").T, key_heads)
        values = np.hsplit(h @ weight(f"{block}.attn_v").T, key_heads)
        mixed = []
        for head, query in enumerate(queries):
            shared = head * key_heads // heads
            scores = turned(query) @ turned(keys[shared]).T / query.shape[1] ** 0.5
            scores[np.triu_indices(len(x), 1)] = -np.inf
            mixed.append(np.exp(_log_softmax(scores)) @ values[shared])
        x = x + np.hstack(mixed) @ weight(f"{block}.attn_output").T
        h = normed(x, f"{block}.ffn_norm")
        gate, up = h @ weight(f"{block}.ffn_gate").T, h @ weight(f"{block}.ffn_up").T
        x = x + (gate * (1 + np.tanh(gate / 2)) / 2 * up) @ weight(f"{block}.ffn_down").T
    output = weight("output" if "output.weight" in stored else "token_embd")
    return _log_softmax(normed(x, "output_norm") @ output.T)


def _log_softmax(x):
    x = x - x.max(1, keepdims=True)
    return x - np.log(np.exp(x).sum(1, keepdims=True))
