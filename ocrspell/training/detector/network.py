"""The detector's network, a small U-Net, and its loss."""

import torch
from torch import nn
from torch.nn import functional

WIDTHS = (32, 48, 80, 96)  # at a 4th, 8th, 16th and 32nd of the page's size
GRAPHICS_WEIGHTS = (7.0, 10.0, 0.35, 0.25)  # horizontal rules, vertical rules, tables, pictures


def _convolution(inputs: int, outputs: int, stride: int = 1, kernel: int = 3) -> nn.Sequential:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, kernel, stride, kernel // 2, bias=False),
        nn.BatchNorm2d(outputs),
        nn.ReLU(inplace=True),
    )


class DetectorNetwork(nn.Module):
    """Pages (batch, 1, height, width) in; twelve maps of a quarter of their size out.

    The maps are those that layout/detector.py reads. Each 4 by 4 pixels enter as 16 channels,
    because a CPU is slow at convolutions of few channels.
    """

    def __init__(self) -> None:
        super().__init__()
        a, b, c, d = WIDTHS
        self.down = nn.ModuleList(
            [
                nn.Sequential(_convolution(16, a), _convolution(a, a)),
                nn.Sequential(_convolution(a, b, 2), _convolution(b, b)),
                nn.Sequential(_convolution(b, c, 2), _convolution(c, c)),
                nn.Sequential(_convolution(c, d, 2), _convolution(d, d), _convolution(d, d)),
            ]
        )
        self.thin = nn.ModuleList(_convolution(i, o, kernel=1) for i, o in ((d, c), (c, b), (b, a)))
        self.up = nn.ModuleList(_convolution(width, width) for width in (c, b, a))
        self.head = nn.Conv2d(a, 12, 3, padding=1)

    def forward(self, pages: torch.Tensor) -> torch.Tensor:
        return self.maps(functional.pixel_unshuffle(pages, 4))

    def maps(self, tiles: torch.Tensor) -> torch.Tensor:
        features, finer = (tiles - 0.5).contiguous(memory_format=torch.channels_last), []
        for stage in self.down:
            finer.append(features := stage(features))
        for thin, up, skipped in zip(self.thin, self.up, finer[-2::-1], strict=True):
            features = up(skipped + functional.interpolate(thin(features), scale_factor=2.0))
        return self.head(features).float()


def detection_loss(
    maps: torch.Tensor,
    cores: torch.Tensor,
    attributes: torch.Tensor,
    graphics: torch.Tensor,
    known: torch.Tensor,
) -> torch.Tensor:
    """`known` says for each crop which of its four maps of graphics are labelled."""
    target = graphics / 255
    weight = (known * torch.tensor(GRAPHICS_WEIGHTS))[..., None, None]
    crossed = functional.binary_cross_entropy_with_logits(maps[:, 8:], target, reduction="none")
    return _line_loss(maps[:, :8], cores, attributes) + (crossed * weight).mean()


def _line_loss(maps: torch.Tensor, cores: torch.Tensor, truth: torch.Tensor) -> torch.Tensor:
    logits, target = maps[:, :4], functional.pixel_unshuffle(cores[:, None] / 255, 2)
    weight, inside = truth[:, :1], truth[:, :1] > 0
    # The gaps next to a line decide whether it merges with its neighbour.
    near = functional.max_pool2d(inside.float(), (1, 5), 1, (0, 2))
    emphasis = torch.where(inside, weight, 1 + 2 * near)
    found = logits.sigmoid()
    sums = [(emphasis * part).sum((1, 2, 3)) for part in (found * target, found**2 + target**2)]
    dice = (1 - (2 * sums[0] + 100) / (sums[1] + 100)).mean()
    crossed = functional.binary_cross_entropy_with_logits(logits, target, emphasis)
    errors = (
        1.5 * (maps[:, 4:5] - truth[:, 1:2]).abs()
        + 0.25 * (maps[:, 5:7] - truth[:, 2:4]).abs().sum(1, keepdim=True)
        + 0.3
        * functional.binary_cross_entropy_with_logits(maps[:, 7:], truth[:, 4:], reduction="none")
    )
    return 3 * crossed + dice + (errors * weight).sum() / (weight.sum() + 100)
