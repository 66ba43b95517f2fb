"""The Muon optimiser. torch's own insists on bfloat16, which most CPUs only emulate."""

from collections.abc import Iterable

import torch


class Muon:
    """Momentum whose update is made orthogonal: it learns more from each line than Adam does."""

    def __init__(self, weights: Iterable[torch.Tensor]) -> None:
        self.weights = list(weights)
        self.momenta = [torch.zeros_like(weight) for weight in self.weights]

    @torch.no_grad()
    def step(self, rate: float, decay: float, beta: float = 0.93) -> None:
        for weight, momentum in zip(self.weights, self.momenta, strict=True):
            assert weight.grad is not None
            momentum.lerp_(weight.grad, 1 - beta)
            update = _orthogonal(weight.grad.lerp(momentum, beta).reshape(len(weight), -1))
            # This scale gives the update Adam's size, so that both can share one rate.
            scale = 0.2 * max(update.shape) ** 0.5
            weight.mul_(1 - rate * decay).add_(update.reshape(weight.shape), alpha=-rate * scale)


def _orthogonal(matrix: torch.Tensor) -> torch.Tensor:
    """Newton-Schulz steps that push every singular value towards 1."""
    tall = matrix.shape[0] > matrix.shape[1]
    x = (matrix.T if tall else matrix) / (matrix.norm() + 1e-7)
    for _ in range(4):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x.T if tall else x
