"""The training loop. It runs for a given time, and resumes from its checkpoint."""

import copy
import math
import pickle
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.utils.data import DataLoader, IterableDataset

from ocrspell.training.reader.batches import Material, batches
from ocrspell.training.reader.muon import Muon
from ocrspell.training.reader.network import LineNetwork

WARM_UP_STEPS = 100
COOLING_SHARE = 0.6  # the rate falls to nothing over this last part of the run
WEIGHT_DECAY = 0.04
CHECKPOINT_SECONDS = 120


class _Stream(IterableDataset[Any]):
    def __init__(self, material: Material, seed: int) -> None:
        self.material, self.seed = material, seed

    def __iter__(self) -> Iterator[Any]:
        return batches(self.material, self.seed)


def fit(
    network: LineNetwork,
    alphabet: str,
    material: Material,
    minutes: float,
    checkpoint: Path,
    report: Callable[[str], None],
    review: Callable[[LineNetwork, float], tuple[float, str]],
    rate: float,
) -> None:
    """At each checkpoint `review` gets the lowest error so far, and gives it back with a remark.

    What it reviews is the running average of the weights, which reads better than the last.
    """
    torch.set_num_threads(1)  # the other core renders; sharing a core slows threads tenfold
    torch.set_flush_denormal(True)
    network.to(memory_format=torch.channels_last).train()  # type: ignore[call-overload]
    half = _has_bfloat16()
    average = copy.deepcopy(network)
    inner = [w for w in network.parameters() if w.ndim > 1][1:-1]
    muon = Muon(inner)
    rest = [w for w in network.parameters() if not any(w is other for other in inner)]
    adam = torch.optim.AdamW(rest, rate, betas=(0.9, 0.98), weight_decay=0.01)
    step, lines, seconds, best = 0, 0, 0.0, math.inf
    if state := _saved_state(checkpoint, alphabet):
        network.load_state_dict(state["network"])
        average.load_state_dict(state["average"])
        adam.load_state_dict(state["adam"])
        muon.momenta = state["muon"]
        step, lines, seconds, best = state["progress"]
        report(f"resuming after {seconds / 60:.1f} min")
    else:
        best, remark = review(average, best)
        report(f"at the start: {remark}")
    started, saved, losses = time.monotonic() - seconds, seconds, []
    loader = DataLoader(_Stream(material, step), None, num_workers=1, prefetch_factor=100)
    for strips, texts, caseless in loader:
        remaining = max(0.0, 1 - seconds / (60 * minutes))
        step, lines = step + 1, lines + len(texts)
        now = rate * min(step / WARM_UP_STEPS, 1, remaining / COOLING_SHARE + 0.01)
        with torch.autocast("cpu", enabled=half):
            scores = network(strips[:, None] / 255)
        loss = _loss(scores, texts, caseless, alphabet)
        network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2.0)
        with torch.autocast("cpu", enabled=half):
            muon.step(now, WEIGHT_DECAY)
        adam.param_groups[0]["lr"] = now
        adam.step()
        _blend(average, network, max(0.005, 8 / (step + 8)))
        losses.append(loss.item())
        seconds = time.monotonic() - started
        if seconds - saved > min(CHECKPOINT_SECONDS, 60 * minutes / 6) or not remaining:
            best, remark = review(average, best)
            state = {"network": network.state_dict(), "average": average.state_dict()}
            state |= {"adam": adam.state_dict(), "muon": muon.momenta, "alphabet": alphabet}
            torch.save(
                state | {"progress": (step, lines, seconds, best)}, checkpoint.with_suffix(".new")
            )
            checkpoint.with_suffix(".new").replace(checkpoint)
            report(
                f"{seconds / 60:.1f} of {minutes:g} min, {lines} lines, loss "
                f"{np.mean(losses):.3f}, {remark}"
            )
            saved, losses = seconds, []
        if not remaining:
            break


def _has_bfloat16() -> bool:
    """Where the processor has it, it doubles the speed. Emulated, it is far slower than float32."""
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())


def _saved_state(checkpoint: Path, alphabet: str) -> dict[str, Any] | None:
    """None unless there is a sound checkpoint of this same task."""
    try:
        state: dict[str, Any] = torch.load(checkpoint, weights_only=True)
    except (OSError, RuntimeError, EOFError, pickle.UnpicklingError):
        return None
    return state if state.get("alphabet") == alphabet else None


def _loss(scores: torch.Tensor, texts: list[str], caseless: list[bool], alphabet: str) -> Any:
    """CTC loss for each character. Class 0 is the blank."""
    classes = {character: i for i, character in enumerate(alphabet, 1)}
    if any(caseless):
        scores = _fold_case(scores, torch.tensor(caseless), classes)
    targets = torch.tensor([classes[c] for text in texts for c in text], dtype=torch.long)
    frames, lengths = [len(scores)] * len(texts), [len(text) for text in texts]
    total = torch.nn.functional.ctc_loss(
        scores,
        targets,
        frames,
        lengths,
        reduction="sum",
        zero_infinity=True,  # type: ignore[arg-type]
    )
    return total / (sum(lengths) + len(texts))


def _fold_case(scores: torch.Tensor, rows: torch.Tensor, classes: dict[str, int]) -> torch.Tensor:
    """In the given rows a capital is credited with its small letter's probability too."""
    pairs = [
        (i, classes[c.lower()]) for c, i in classes.items() if c.isupper() and c.lower() in classes
    ]
    capitals, smalls = (torch.tensor(side) for side in zip(*pairs, strict=True))
    folded = scores[:, rows]
    both = torch.logaddexp(folded[..., capitals], folded[..., smalls])
    scores = scores.clone()
    scores[:, rows] = folded.index_copy(2, capitals, both).index_fill(2, smalls, -60.0)
    return scores


@torch.no_grad()
def _blend(average: LineNetwork, network: LineNetwork, share: float) -> None:
    for old, new in zip(average.state_dict().values(), network.state_dict().values(), strict=True):
        if old.is_floating_point():
            old.lerp_(new, share)
