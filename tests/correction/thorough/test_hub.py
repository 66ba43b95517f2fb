"""Models in the Hugging Face format, and how they are found. Nothing here uses the network."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from helpers import needs

from ocrspell.correction.language_model.llama import finding
from ocrspell.correction.language_model.llama.cache import open_weights
from ocrspell.correction.language_model.llama.network import Network
from ocrspell.correction.settings import make_settings
from ocrspell.errors import ModelError

hub, safetensors = needs("huggingface_hub"), needs("safetensors.numpy")
gguf, bfloat16 = needs("gguf"), needs("ml_dtypes").bfloat16
constants = needs("huggingface_hub.constants")

from .test_llama import costs_of  # noqa: E402
from .tiny import BEAM_WIDTH, HEADS, LAYERS, tiny_model  # noqa: E402


def tiny_folder(folder, cuts="smollm", tied=True, **settings):
    """The tiny GGUF model, as the Hub would have it."""
    folder.mkdir(parents=True)
    file = gguf.GGUFReader(tiny_model(Path("tiny.gguf"), cuts, tied=tied))
    names, tensors = gguf.get_tensor_name_map(gguf.MODEL_ARCH.LLAMA, LAYERS).mapping, {}
    stored = {tensor.name.removesuffix(".weight"): np.array(tensor.data) for tensor in file.tensors}
    for hub_name, (_, name) in names.items():
        if name in stored and hub_name.startswith(("model.", "lm_head")):
            values = stored[name]
            if name.endswith(("attn_q", "attn_k")):
                pairs = values.reshape(-1, BEAM_WIDTH // HEADS // 2, 2, BEAM_WIDTH)
                values = pairs.swapaxes(1, 2).reshape(values.shape)
            tensors[f"{hub_name}.weight"] = values.astype(bfloat16)
    safetensors.save_file(tensors, folder / "model.safetensors")
    tokens = file.fields["tokenizer.ggml.tokens"].contents()
    model = {"type": "BPE", "vocab": {name: i for i, name in enumerate(tokens)}}
    if cuts:
        model["merges"] = file.fields["tokenizer.ggml.merges"].contents()
    else:
        pairs = [["▁", "t"], ["h", "e"], ["▁t", "he"], ["i", "n"], ["▁", "a"], ["1", "2"]]
        model |= {"merges": pairs, "byte_fallback": True}
    cutter = {"pretokenizers": [{"type": "Digits"}, {"type": "ByteLevel"}]}
    added = [{"id": 0, "content": "<s>"}]
    tokenizer = {"model": model, "pre_tokenizer": cutter, "added_tokens": added}
    config = {"model_type": "llama", "hidden_size": BEAM_WIDTH, "num_hidden_layers": LAYERS}
    config |= {"num_attention_heads": HEADS, "num_key_value_heads": 2, "rms_norm_eps": 1e-5}
    config |= {"rope_theta": 1000, "vocab_size": len(tokens), "bos_token_id": 0}
    (folder / "tokenizer.json").write_text(json.dumps(tokenizer))
    (folder / "config.json").write_text(json.dumps(config | settings))
    return folder


def in_the_cache(name):
    repository = Path(constants.HF_HUB_CACHE, "models--" + name.replace("/", "--"))
    (repository / "refs").mkdir(parents=True)
    (repository / "refs" / "main").write_text("0" * 40)
    return tiny_folder(repository / "snapshots" / ("0" * 40))


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch, in_a_scratch_folder):
    monkeypatch.setattr(constants, "HF_HUB_CACHE", os.path.abspath("hub"))


@pytest.mark.parametrize("cuts, tied", [("smollm", True), (None, False)])
def test_a_folder_gives_what_its_gguf_file_does(cuts, tied):
    folder, file = Network(tiny_folder(Path("model"), cuts, tied)), Network(Path("tiny.gguf"))
    tokens = file.tokenizer.encode(" in the 12 é")
    assert folder.tokenizer.encode(" in the 12 é") == tokens
    assert np.abs(costs_of(folder, tokens) - costs_of(file, tokens)).mean() < 0.06


def test_llama_3_slows_only_the_long_waves():
    scaling = {"rope_type": "llama3", "factor": 8, "low_freq_factor": 1, "high_freq_factor": 4}
    scaling["original_max_position_embeddings"] = 256
    plain = open_weights(tiny_folder(Path("plain"))).frequencies
    ratios = plain / open_weights(tiny_folder(Path("scaled"), rope_scaling=scaling)).frequencies
    assert (ratios[0], ratios[-1]) == (1, 8) and (np.diff(ratios) >= 0).all()


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"model_type": "qwen2"}, "architecture 'qwen2'"),
        ({"rope_scaling": {"type": "yarn"}}, "rotary positions"),
        ({"num_hidden_layers": 3}, "damaged"),
    ],
)
def test_a_folder_that_cannot_run_is_refused(settings, message):
    with pytest.raises(ModelError, match=f"^model: .*{message}"):
        Network(tiny_folder(Path("model"), **settings))


def test_a_folder_that_is_not_whole_is_refused():
    tensors = tiny_folder(Path("model")) / "model.safetensors"
    tensors.write_bytes(tensors.read_bytes()[:-100])
    with pytest.raises(ModelError, match="cut short"):
        Network(Path("model"))
    tensors.unlink()
    with pytest.raises(ModelError, match="needs config.json"):
        Network(Path("model"))


def test_a_name_is_the_hub_s_unless_it_is_a_path():
    Path("models").mkdir()
    for given in ("models/mine", "other/mine.gguf", "./owner/model", Path("owner/model")):
        assert os.path.isabs(make_settings(language_model=given, method="thorough").language_model)
    assert (
        make_settings(language_model="owner/model", method="thorough").language_model
        == "owner/model"
    )


def test_only_the_first_use_downloads_and_says_so(monkeypatch, capsys):
    config = tiny_folder(Path("remote")) / "config.json"
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
    monkeypatch.setattr(hub, "hf_hub_download", lambda name, file: config)
    monkeypatch.setattr(hub, "snapshot_download", lambda name, **_: in_the_cache(name))
    assert finding.named_weights("owner/model") == finding.named_weights("owner/model")
    assert capsys.readouterr().err.count("downloading owner/model") == 1


def test_offline_it_takes_the_cache_or_else_the_older_package(monkeypatch):
    with pytest.raises(ModelError, match="HF_HUB_OFFLINE"):
        finding.named_weights("owner/model")
    Path("older").mkdir()
    packaged = tiny_model(Path("older/weights.gguf").absolute())
    monkeypatch.syspath_prepend(".")
    monkeypatch.setattr(finding, "OLDER_PACKAGE", "older")
    assert finding.default_weights() == packaged
    assert in_the_cache(finding.DEFAULT_MODEL) == finding.default_weights()

    monkeypatch.setattr(finding, "_FOR_THE_HUB", ("a_module_that_is_not_installed",))
    assert finding.default_weights() == packaged
