"""Fit a classifier: an ensemble of multilayer perceptrons, trained side by side with PyTorch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ocrspell.correction.classifier.network import Features, feature_matrix
from ocrspell.correction.classifier.section_features import SECTION_RATES
from ocrspell.storage.modelfile import Arrays, pack_text

OUTCOMES = 3
BATCH, RATE, WEIGHT_DECAY = 512, 6e-3, 0.25
# These are alike throughout a text. Without noise on them, a network learns single texts by them.
SECTION_FEATURES = ("size", *SECTION_RATES)
SECTION_NOISE = 0.35  # standard deviations


@dataclass(frozen=True)
class Examples:
    names: list[str]
    features: np.ndarray
    outcomes: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(
        cls, features: Features, outcomes: Sequence[int] | np.ndarray, weight: float = 1.0
    ) -> "Examples":
        matrix = feature_matrix(features, list(features)).astype(np.float32)
        return cls(list(features), matrix, np.array(outcomes, int), np.full(len(matrix), weight))

    def column(self, name: str) -> np.ndarray:
        return self.features[:, self.names.index(name)]

    def thinned(self, easy: np.ndarray, step: int) -> "Examples":
        """Keep one in `step` of the marked examples, with the weight of them all."""
        weighted = replace(self, weights=self.weights * np.where(easy, step, 1))
        return weighted.only(~easy | (np.arange(len(easy)) % step == 0))

    def only(self, kept: np.ndarray) -> "Examples":
        return Examples(self.names, self.features[kept], self.outcomes[kept], self.weights[kept])


def fit_classifier(
    examples: Sequence[Examples],
    hidden: Sequence[int] = (96, 48),
    networks: int = 3,
    epochs: int = 8,
    seed: int = 0,
) -> Arrays:
    """Minimise the weighted cross-entropy with AdamW, and give the arrays of a `Classifier`."""
    import torch

    torch.manual_seed(seed)
    torch.set_flush_denormal(True)
    examples = [e.only(e.weights > 0) for e in examples]
    names, features = examples[0].names, np.concatenate([e.features for e in examples])
    mean, spread = features.mean(0, float), np.maximum(features.std(0, float), 0.2)
    inputs = torch.tensor((features - mean) / spread, dtype=torch.float32)
    outcomes = torch.tensor(np.concatenate([e.outcomes for e in examples]))
    weights = torch.tensor(np.concatenate([e.weights for e in examples]), dtype=torch.float32)
    noisy = torch.tensor(np.flatnonzero(np.isin(names, SECTION_FEATURES)))

    sizes = list(zip((len(names), *hidden), (*hidden, OUTCOMES), strict=True))
    matrices = [(torch.randn(networks, a, b) / a**0.5).requires_grad_() for a, b in sizes]
    biases = [torch.zeros(networks, 1, b, requires_grad=True) for _, b in sizes]
    optimizer = torch.optim.AdamW([*matrices, *biases], weight_decay=WEIGHT_DECAY, fused=True)
    batches = -(-len(inputs) // BATCH)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, RATE, epochs * batches, pct_start=0.1)
    for _ in range(epochs):
        orders = torch.stack([torch.randperm(len(inputs)) for _ in range(networks)])
        for rows in orders.split(BATCH, 1):
            values = inputs[rows]
            values[..., noisy] += SECTION_NOISE * torch.randn(*rows.shape, len(noisy))
            for i, (matrix, bias) in enumerate(zip(matrices, biases, strict=True)):
                values = torch.baddbmm(bias, values.relu() if i else values, matrix)
            chosen = values.log_softmax(2).gather(2, outcomes[rows][..., None])[..., 0]
            optimizer.zero_grad()
            (-(chosen * weights[rows]).sum() / BATCH).backward()
            optimizer.step()
            schedule.step()

    layers = [[tensor.detach().numpy() for tensor in own] for own in (matrices, biases)]
    layers[0][0] /= spread[:, None]  # so that it takes the features as they are
    layers[1][0] -= (mean @ layers[0][0])[:, None]
    arrays = {"features": pack_text(",".join(names))}
    arrays |= {"lowest": features.min(0), "highest": features.max(0)}
    for i, (matrix, bias) in enumerate(zip(*layers, strict=True)):
        arrays |= {f"weights{i}": matrix, f"biases{i}": bias}
    return arrays
