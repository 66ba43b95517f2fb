"""The training loop. It runs for a given time, and resumes from its checkpoint."""

import copy
import math
import pickle
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.utils.data import DataLoader, IterableDataset

from ocrspell.training.muon import Muon

WARM_UP_STEPS = 100
COOLING_SHARE = 0.6  # the rate falls to nothing over this last part of the run
WEIGHT_DECAY = 0.04
CHECKPOINT_SECONDS = 120


@dataclass(frozen=True)
class Task:
    """What a network is taught. A batch is a tuple whose first member is its pixels, as bytes."""

    name: str  # a checkpoint is resumed only by a task of the same name
    batches: Callable[[int], Iterator[Any]]  # from a seed, without end
    loss: Callable[..., torch.Tensor]  # of the network's output and the rest of the batch


class _Stream(IterableDataset[Any]):
    def __init__(self, task: Task, seed: int) -> None:
        self.task, self.seed = task, seed

    def __iter__(self) -> Iterator[Any]:
        return self.task.batches(self.seed)


def fit(
    network: torch.nn.Module,
    task: Task,
    minutes: float,
    checkpoint: Path,
    report: Callable[[str], None],
    review: Callable[[Any, float], tuple[float, str]],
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
    step, samples, seconds, best = 0, 0, 0.0, math.inf
    if state := _saved_state(checkpoint, task.name):
        network.load_state_dict(state["network"])
        average.load_state_dict(state["average"])
        adam.load_state_dict(state["adam"])
        muon.momenta = state["muon"]
        step, samples, seconds, best = state["progress"]
        report(f"resuming after {seconds / 60:.1f} min")
    else:
        best, remark = review(average, best)
        report(f"at the start: {remark}")
    started, saved, losses = time.monotonic() - seconds, seconds, []
    loader = DataLoader(_Stream(task, step), None, num_workers=1, prefetch_factor=100)
    for pixels, *truth in loader:
        remaining = max(0.0, 1 - seconds / (60 * minutes))
        step, samples = step + 1, samples + len(pixels)
        now = rate * min(step / WARM_UP_STEPS, 1, remaining / COOLING_SHARE + 0.01)
        with torch.autocast("cpu", enabled=half):
            scores = network(pixels[:, None] / 255)
        loss = task.loss(scores, *truth)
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
            state |= {"adam": adam.state_dict(), "muon": muon.momenta, "task": task.name}
            torch.save(
                state | {"progress": (step, samples, seconds, best)}, checkpoint.with_suffix(".new")
            )
            checkpoint.with_suffix(".new").replace(checkpoint)
            report(
                f"{seconds / 60:.1f} of {minutes:g} min, {samples} samples, loss "
                f"{np.mean(losses):.3f}, {remark}"
            )
            saved, losses = seconds, []
        if not remaining:
            break


def _has_bfloat16() -> bool:
    """Where the processor has it, it doubles the speed. Emulated, it is far slower than float32."""
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())


def _saved_state(checkpoint: Path, task: str) -> dict[str, Any] | None:
    """None unless there is a sound checkpoint of this same task."""
    try:
        state: dict[str, Any] = torch.load(checkpoint, weights_only=True)
    except (OSError, RuntimeError, EOFError, pickle.UnpicklingError):
        return None
    # A reader's checkpoint may also name its task by "alphabet".
    return state if state.get("task", state.get("alphabet")) == task else None


@torch.no_grad()
def _blend(average: torch.nn.Module, network: torch.nn.Module, share: float) -> None:
    for old, new in zip(average.state_dict().values(), network.state_dict().values(), strict=True):
        if old.is_floating_point():
            old.lerp_(new, share)
