"""The line recogniser: convolutions, a two-way LSTM, and a distribution for every frame."""

from collections.abc import Sequence

import torch
from torch import nn

WIDTHS = (32, 48, 64, 80, 176, 96)  # of the five stages of convolution, and of the LSTM


def _convolution(
    inputs: int, outputs: int, kernel: tuple[int, int], stride: tuple[int, int] = (1, 1)
) -> nn.Sequential:
    rows, columns = kernel
    padding = (rows // 2 if rows % 2 else 0, columns // 2)
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, kernel, stride, padding, bias=False),
        nn.BatchNorm2d(outputs),
        nn.ReLU(inplace=True),
    )


class LineNetwork(nn.Module):
    """Strips (batch, 1, 32, width) in, log-probabilities (width / 4, batch, classes) out.

    With `scripts`, each frame's classes are followed by a second distribution, over scripts.
    Strides stand in for pooling, and channel counts are multiples of 16: both matter more to a
    CPU than the number of weights does.
    """

    def __init__(self, classes: int, widths: Sequence[int] = WIDTHS, scripts: int = 0) -> None:
        super().__init__()
        a, b, c, d, features, memory = widths
        self.shapes = nn.Sequential(
            _convolution(1, a, (5, 5), (2, 2)),
            _convolution(a, b, (3, 3), (2, 2)),
            _convolution(b, c, (3, 3)),
            _convolution(c, d, (3, 3), (2, 1)),
            _convolution(d, features, (4, 1)),
        )
        self.refine = nn.Sequential(_convolution(d, d, (3, 3)), _convolution(d, d, (3, 3))[:2])
        nn.init.zeros_(self.refine[1][1].weight)  # so that the block starts by changing nothing
        self.neighbours = _convolution(features, features, (1, 3))
        self.context = nn.LSTM(features, memory, bidirectional=True)
        self.identify = nn.Linear(features + 2 * memory, scripts) if scripts else None
        self.classify = nn.Linear(features + 2 * memory, classes)

    def forward(self, strips: torch.Tensor) -> torch.Tensor:
        parts = self.shapes[:-1](strips)
        features = self.shapes[-1]((parts + self.refine(parts)).relu())
        frames = (features + self.neighbours(features)).squeeze(2).permute(2, 0, 1)
        context, _ = self.context(frames)
        both = torch.cat((frames, context), 2)
        scores = self.classify(both).float().log_softmax(2)
        if self.identify is None:
            return scores
        return torch.cat((scores, self.identify(both).float().log_softmax(2)), 2)
