import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("gguf")
pytest.importorskip("onnx")

from ocrspell.correction.language_model.llama import cache
from ocrspell.correction.language_model.llama.finding import packaged_weights
from ocrspell.correction.language_model.llama.layout import COST_STEPS, WEIGHTS_FILE
from ocrspell.correction.language_model.llama.network import Network
from ocrspell.correction.language_model.llama.tokenizer import Tokenizer
from ocrspell.errors import ModelError
from ocrspell.storage.modelfile import ModelFile, save_model

from .reference import log_probabilities
from .tiny import BEAM_WIDTH, tiny_model

TEXT = " The harbour-master, who had seen 1,200 ships come in, said he'd never known such cold."


def costs_of(network, tokens):
    count = len(tokens)
    costs, _ = network.run(
        np.array(tokens), np.arange(count), np.tri(count, dtype=bool), network.kv_cache(0)
    )
    return costs / COST_STEPS


def pieces_of(tokenizer, text):
    return [tokenizer.pieces[token].decode(errors="replace") for token in tokenizer.encode(text)]


def test_the_default_model_knows_english(weights):
    network = Network(weights)
    tokens = [network.tokenizer.start, *network.tokenizer.encode(TEXT)]
    assert costs_of(network, tokens)[np.arange(len(tokens) - 1), tokens[1:]].mean() < 5
    assert pieces_of(network.tokenizer, " he'd seen 120 ships") == (
        [" he", "'d", " seen", " ", "1", "2", "0", " ships"]
    )


def test_an_adapter_is_merged_into_the_weights_that_it_is_for(monkeypatch):
    path, tokens = tiny_model(Path("tiny.gguf")), [0, 5, 70, 9]
    down = np.random.default_rng(0).normal(0, 0.2, (2, BEAM_WIDTH))
    adapter = {"blk.0.attn_output/down": down, "blk.0.attn_output/up": down.T.copy()}
    monkeypatch.setattr(cache, "ADAPTER", Path("adapter.model"))
    settings = {"weights": cache.digest(path)}
    save_model(cache.ADAPTER, ModelFile(cache.ADAPTER_KIND, settings, adapter))
    ours = costs_of(Network(path), tokens)
    assert np.abs(ours + log_probabilities(path, tokens, adapter)).mean() < 0.07
    assert np.abs(ours + log_probabilities(path, tokens)).mean() > 0.1


def test_the_adapter_makes_old_print_likelier_to_the_first_release_s_weights(weights):
    if not (weights := packaged_weights()):
        pytest.skip("needs the package that held them")
    text = (
        " that the prisoner, having been duly cautioned, declined to say anything, and was"
        " thereupon committed to take his trial at the ensuing assizes, bail being refused."
    )
    network = Network(weights)
    tokens = [network.tokenizer.start, *network.tokenizer.encode(text)]
    own = np.arange(len(tokens) - 1), tokens[1:]
    untuned = -log_probabilities(weights, tokens)[own].mean()
    assert costs_of(network, tokens)[own].mean() < untuned - 0.1


@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"key_heads": 4, "tied": False, "stored": "F16"},
        {"key_heads": 1, "stored": "Q4_0", "cuts": None},
        {"stored": "Q8_0", "cuts": "llama-bpe", "changed": {"rope_freqs.weight": np.arange(1, 9)}},
    ],
)
def test_other_shapes_agree_with_a_plain_implementation(kind):
    path = tiny_model(Path("tiny.gguf"), **kind)
    network = Network(path)
    tokens = [0, *network.tokenizer.encode(TEXT)]
    error = np.abs(costs_of(network, tokens) + log_probabilities(path, tokens))
    assert error.mean() < 0.07 and error.max() < 0.4  # weights have seven bits, and costs eight


@pytest.mark.parametrize(
    "cuts, expected",
    [
        ("smollm", ["in", " the", " ", "1", "2"]),
        ("gpt-2", ["in", " the", " ", "12"]),
        ("llama-bpe", ["in", " the", " ", "12"]),
        (None, ["in", " the", " ", "12"]),
    ],
)
def test_tokens_are_merged_in_order_and_lose_nothing(cuts, expected):
    tokenizer = Tokenizer(cache.open_weights(tiny_model(Path("tiny.gguf"), cuts)).vocabulary)
    assert pieces_of(tokenizer, "in the 12") == expected

    @given(st.text())
    def whole(text):
        assert b"".join(tokenizer.pieces[t] for t in tokenizer.encode(text)) == text.encode()

    whole()


@pytest.mark.parametrize(
    "kind, message",
    [
        ({"architecture": "qwen2"}, "architecture 'qwen2' is not supported"),
        ({"scale": 4.0}, "rotary positions is not supported"),
        ({"cuts": "tekken"}, "tokenizer 'gpt2' .tekken. is not supported"),
        ({"changed": {"blk.0.attn_q.bias": np.ones(BEAM_WIDTH)}}, "biases is not supported"),
        ({"changed": {"blk.1.ffn_up.weight": None}}, "damaged"),
        ({"changed": {"output_norm.weight": np.full(BEAM_WIDTH, np.nan)}}, "damaged"),
        ({"changed": {"blk.0.attn_k.weight": np.ones((3, 5))}}, "damaged"),
        ({"changed": {"blk.0.ffn_down.weight": np.ones((BEAM_WIDTH, 5))}}, "fetch it again"),
    ],
)
def test_a_model_that_cannot_run_is_refused_in_one_line(kind, message):
    with pytest.raises(ModelError, match=f"^odd.gguf: .*{message}.*$"):
        Network(tiny_model(Path("odd.gguf"), **kind))


@pytest.mark.parametrize("cuts", ["smollm", None])
def test_a_file_may_leave_out_its_token_types(cuts):
    typed, untyped = (tiny_model(Path(f"{own}.gguf"), cuts, typed=own) for own in (True, False))
    assert cache.open_weights(untyped).vocabulary == cache.open_weights(typed).vocabulary


@pytest.mark.parametrize("kept", [5, 30, 500, 5000, -2000])
def test_a_file_that_is_cut_short_is_refused(kept):
    path = tiny_model(Path("short.gguf"))
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(ModelError, match="damaged or cut short"):
        Network(path)


def test_the_conversion_is_kept_and_made_again_if_it_is_damaged():
    path = tiny_model(Path("tiny.gguf"))
    stored = cache.converted(path) / WEIGHTS_FILE
    graph = stored.with_name("graph.onnx")
    first, whole = stored.stat().st_ino, graph.read_bytes()
    assert (cache.converted(path.rename("moved.gguf")) / WEIGHTS_FILE).stat().st_ino == first
    graph.write_bytes(whole[:-9] + bytes(9))
    cache.converted(Path("moved.gguf"))
    assert graph.read_bytes() == whole


def test_it_runs_where_nothing_can_be_cached(monkeypatch):
    Path("file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", os.path.abspath("file"))
    assert costs_of(Network(tiny_model(Path("tiny.gguf"))), [0, 5]).shape[0] == 2


def test_processes_that_start_together_convert_once():
    tiny_model(Path("tiny.gguf"))
    program = (
        "from pathlib import Path\n"
        "from ocrspell.correction.language_model.llama import cache, network\n"
        "convert = cache._convert\n"
        "cache._convert = lambda *paths: (print('converting'), convert(*paths))\n"
        "network.Network(Path('tiny.gguf'))\n"
    )
    started = [
        subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) for _ in range(3)
    ]
    assert b"".join(process.communicate()[0] for process in started).split() == [b"converting"]
    assert [process.returncode for process in started] == [0, 0, 0]
