"""Small GGUF files with random weights."""

import gguf
import numpy as np

BEAM_WIDTH, HIDDEN, LAYERS, HEADS = 64, 96, 2, 4
MERGED = [(" ", "t"), ("h", "e"), (" t", "he"), ("i", "n"), (" ", "a"), ("1", "2")]
_KINDS = gguf.TokenType


def _byte_vocabulary(writer, cuts):
    visible = [*range(33, 127), *range(161, 173), *range(174, 256)]
    hidden = [byte for byte in range(256) if byte not in visible]
    names = [chr(b) if b in visible else chr(256 + hidden.index(b)) for b in range(256)]
    merges = [[part.replace(" ", "Ġ") for part in pair] for pair in MERGED]
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre(cuts)
    writer.add_token_merges([" ".join(pair) for pair in merges])
    return ["<s>", *names, *map("".join, merges)], [_KINDS.NORMAL] * (256 + len(merges))


def _sentence_piece_vocabulary(writer):
    pieces = [*("".join(pair).replace(" ", "▁") for pair in MERGED), *"▁theina12"]
    writer.add_tokenizer_model("llama")
    writer.add_token_scores([0.0] * 257 + [-1.0 - rank for rank in range(len(pieces))])
    names = ["<s>", *(f"<0x{byte:02X}>" for byte in range(256)), *pieces]
    return names, [_KINDS.BYTE] * 256 + [_KINDS.NORMAL] * len(pieces)


def tiny_model(
    path,
    cuts="smollm",
    architecture="llama",
    key_heads=2,
    tied=True,
    stored="F32",
    changed=None,
    typed=True,
    scale=None,
):
    """`changed` replaces or adds tensors, and takes away those that it gives as None."""
    writer = gguf.GGUFWriter(path, architecture)
    writer.add_block_count(LAYERS)
    writer.add_embedding_length(BEAM_WIDTH)
    writer.add_head_count(HEADS)
    writer.add_head_count_kv(key_heads)
    writer.add_layer_norm_rms_eps(1e-5)
    writer.add_rope_freq_base(1000.0)
    names, kinds = (
        _sentence_piece_vocabulary(writer) if cuts is None else _byte_vocabulary(writer, cuts)
    )
    writer.add_token_list(names)
    if typed:
        writer.add_token_types([_KINDS.CONTROL, *kinds])
    if scale:
        writer.add_rope_scaling_factor(scale)
    writer.add_bos_token_id(0)

    shared = BEAM_WIDTH // HEADS * key_heads
    block = {
        "attn_q": (BEAM_WIDTH, BEAM_WIDTH),
        "attn_k": (shared, BEAM_WIDTH),
        "attn_v": (shared, BEAM_WIDTH),
    }
    block |= {
        "attn_output": (BEAM_WIDTH, BEAM_WIDTH),
        "attn_norm": (BEAM_WIDTH,),
        "ffn_norm": (BEAM_WIDTH,),
    }
    block |= {
        "ffn_gate": (HIDDEN, BEAM_WIDTH),
        "ffn_up": (HIDDEN, BEAM_WIDTH),
        "ffn_down": (BEAM_WIDTH, HIDDEN),
    }
    shapes = {f"blk.{i}.{name}": shape for i in range(LAYERS) for name, shape in block.items()}
    shapes |= {"token_embd": (len(names), BEAM_WIDTH), "output_norm": (BEAM_WIDTH,)}
    shapes |= {} if tied else {"output": (len(names), BEAM_WIDTH)}
    rng = np.random.default_rng(0)
    tensors = {
        f"{name}.weight": rng.normal(len(shape) == 1, shape[-1] ** -0.5, shape)
        for name, shape in shapes.items()
    }
    for name, values in (tensors | (changed or {})).items():
        if values is not None:
            kind = gguf.GGMLQuantizationType[stored if values.ndim == 2 else "F32"]
            writer.add_tensor(name, gguf.quantize(values.astype(np.float32), kind), raw_dtype=kind)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()
    return path
