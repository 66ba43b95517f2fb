"""Fine-tune a language model on printed prose with LoRA (Hu et al., 2021).

The shipped adapter is for the first release's weights, which were made for chat and then quantised
to four bits. It wins back some of each, and teaches them to start in mid-sentence.
"""

import random
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from ocrspell.correction.language_model.llama.cache import (
    ADAPTER,
    ADAPTER_KIND,
    digest,
    open_weights,
)
from ocrspell.correction.language_model.llama.tokenizer import Tokenizer
from ocrspell.correction.language_model.llama.weights import Weights
from ocrspell.correction.loading import open_model
from ocrspell.correction.normalize.typography import FOR_THE_MODEL, normalize_typography
from ocrspell.storage.modelfile import ModelFile, save_model
from ocrspell.training.corrector.heldout import LANGUAGE, MEASURING, corpus_part

RANK, TOKENS, BATCH = 8, 144, 6
RATE, WARM_UP = 1.5e-3, 0.03
SAVED_EVERY = 50  # steps
# The share of each file of the corpus, by the start of its name.
MIX = {"books_gutenberg_non": 9.0, "books_gutenberg_fic": 2, "books_standard": 1, "letters": 4}
MIX |= {"speeches_sotu": 1, "wikipedia": 2, "oanc": 1.5, "technical": 0.5, "legal": 0.3, "gum": 0.3}
GROUPS = {  # the matrices that read the same input are tuned as one
    "attention": ("attn_q", "attn_k", "attn_v"),
    "mixing": ("attn_output",),
    "widening": ("ffn_gate", "ffn_up"),
    "narrowing": ("ffn_down",),
}


class LoraLinear(torch.nn.Module):
    """Frozen matrices, one above the other, and the product of two thin ones that is added."""

    def __init__(self, weights: Weights, names: list[str]) -> None:
        super().__init__()
        matrices = [torch.tensor(weights.tensor(name)) for name in names]
        self.sizes = {name: len(matrix) for name, matrix in zip(names, matrices, strict=True)}
        self.frozen = torch.cat(matrices).bfloat16()
        outputs, inputs = self.frozen.shape
        self.down = torch.nn.Parameter(torch.randn(RANK, inputs) / inputs**0.5)
        self.up = torch.nn.Parameter(torch.zeros(outputs, RANK))

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        x = x.bfloat16()
        thin = functional.linear(x, self.down.bfloat16())
        return torch.addmm(functional.linear(x, self.frozen), thin, self.up.bfloat16().T)

    def arrays(self) -> Iterator[tuple[str, np.ndarray]]:
        ups = self.up.detach().half().split(list(self.sizes.values()))
        for name, up in zip(self.sizes, ups, strict=True):
            yield f"{name}/up", up.numpy()
            yield f"{name}/down", self.down.detach().half().numpy()


class Llama(torch.nn.Module):
    def __init__(self, weights: Weights) -> None:
        super().__init__()
        self.weights, self.table = weights, torch.tensor(weights.tensor("token_embd")).bfloat16()
        self.layers = torch.nn.ModuleList(
            torch.nn.ModuleDict(
                {
                    group: LoraLinear(weights, [f"blk.{layer}.{name}" for name in names])
                    for group, names in GROUPS.items()
                }
            )
            for layer in range(weights.shape.layers)
        )
        angles = torch.tensor(np.outer(range(TOKENS), weights.frequencies)).float()
        self.turn = torch.polar(torch.ones_like(angles), angles)[:, None]

    def forward(self, tokens: torch.Tensor) -> torch.Tensor:
        """The mean cost of each row's tokens after its first."""
        x = self.table[tokens[:, :-1].flatten()].float()
        for number, layer in enumerate(self.layers):
            assert isinstance(layer, torch.nn.ModuleDict)
            read = layer["attention"](self._normed(x, f"blk.{number}.attn_norm"))
            x = x + layer["mixing"](self._attended(read))
            gate, up = layer["widening"](self._normed(x, f"blk.{number}.ffn_norm")).chunk(2, -1)
            x = x + layer["narrowing"](functional.silu(gate) * up)
        logits = functional.linear(self._normed(x, "output_norm").bfloat16(), self.table)
        return functional.cross_entropy(logits.float(), tokens[:, 1:].flatten())

    def _normed(self, x: torch.Tensor, name: str) -> torch.Tensor:
        gains = torch.tensor(self.weights.tensor(name))
        return functional.rms_norm(x, gains.shape, gains, self.weights.shape.epsilon)

    def _attended(self, read: torch.Tensor) -> torch.Tensor:
        _, heads, key_heads, size, _ = self.weights.shape
        read = read.float().view(-1, TOKENS, heads + 2 * key_heads, size)
        turning, values = read.split((heads + key_heads, key_heads), 2)
        pairs = torch.view_as_complex(turning.unflatten(3, (-1, 2)))
        queries, keys = torch.view_as_real(pairs * self.turn).flatten(3).split(heads, 2)
        query, key, value = (own.transpose(1, 2) for own in (queries, keys, values))
        mixed = functional.scaled_dot_product_attention(
            query, key, value, is_causal=True, enable_gqa=True
        )
        return mixed.transpose(1, 2).reshape(-1, heads * size)


def batches(corpus: Path, part: str, tokenizer: Tokenizer) -> Iterator[torch.Tensor]:
    """Excerpts that start at any word, in the plain text that the model will be shown."""
    rng, lexicon, size = random.Random(0), open_model("en").lexicon, 8 * TOKENS
    long = [(name, text) for name, text in corpus_part(corpus, part) if len(text) > 2 * size]
    kinds = {kind: [text for name, text in long if name.startswith(kind)] for kind in MIX}
    kinds = {kind: texts for kind, texts in kinds.items() if texts}
    rows: list[list[int]] = []
    while True:
        text = rng.choice(kinds[rng.choices(list(kinds), [MIX[kind] for kind in kinds])[0]])
        start = text.find(" ", rng.randrange(len(text) - size))
        excerpt = text[start : start + size].replace("\n", "\n\n").replace("_", "")
        tokens = tokenizer.encode(
            normalize_typography(excerpt, lexicon).text.translate(FOR_THE_MODEL)
        )
        if len(tokens) >= TOKENS:
            rows.append([tokenizer.start, *tokens[:TOKENS]])
        if len(rows) == BATCH:
            yield torch.tensor(rows)
            rows = []


def tune_shipped(path: Path, data: Path, minutes: float, report: Callable[[str], None]) -> None:
    torch.manual_seed(0)
    weights, corpus = open_weights(path), data / "corpus" / "en"
    model, tokenizer = Llama(weights), Tokenizer(weights.vocabulary)
    measuring = batches(corpus, MEASURING, tokenizer)
    held_out = [next(measuring) for _ in range(4)]
    optimizer = torch.optim.Adam(model.parameters(), betas=(0.9, 0.99))

    def measure(step: int) -> None:
        with torch.no_grad():
            cost = np.mean([model(batch).item() for batch in held_out])
        report(f"{step * BATCH * TOKENS} tokens: {cost:.3f} nats for each of those held out")

    def save() -> None:
        tuned = (module for module in model.modules() if isinstance(module, LoraLinear))
        arrays = dict(array for module in tuned for array in module.arrays())
        save_model(ADAPTER, ModelFile(ADAPTER_KIND, {"weights": digest(path)}, arrays))

    measure(0)
    start = time.monotonic()
    for step, batch in enumerate(batches(corpus, LANGUAGE, tokenizer), 1):
        if (done := (time.monotonic() - start) / (60 * minutes)) >= 1:
            break
        optimizer.param_groups[0]["lr"] = RATE * min(done / WARM_UP, 1 - done)
        model(batch).backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimizer.step()
        optimizer.zero_grad()
        if step % SAVED_EVERY == 0:
            save()
            measure(step)
    save()
    measure(step)
