"""Train the small glyph network."""

from collections.abc import Callable

import numpy as np

from ocrspell.errors import missing_extra
from ocrspell.storage.modelfile import Arrays

try:
    import torch
    from torch import nn
except ImportError as error:
    raise missing_extra("the cnn method", "torch") from error

RATES = {"nadam": 3e-3, "adam": 3e-3, "adagrad": 2e-2}
LARGEST_BATCH, LEAST_STEPS = 64, 50  # in an epoch
COOLING_SHARE = 0.6  # the rate falls to nothing over this last part of the steps
# So small a network underfits with this much dropout, so the last steps go without it.
SETTLING_SHARE = 0.4
LABEL_SMOOTHING = 0.1  # some glyphs of different classes look exactly alike


def _network(classes: int) -> nn.Sequential:
    # Pooling before the ReLU gives the same result for a quarter of the work.
    return nn.Sequential(
        *(nn.Conv2d(1, 32, 3), nn.MaxPool2d(2), nn.ReLU(), nn.Dropout(0.25)),
        *(nn.Conv2d(32, 32, 3), nn.MaxPool2d(2), nn.ReLU(), nn.Dropout(0.25), nn.Flatten()),
        *(nn.Linear(32 * 6 * 6, 128), nn.ReLU(), nn.Dropout(0.5)),
        *(nn.Linear(128, 64), nn.ReLU(), nn.Linear(64, classes)),
    )


def train_network(
    images: np.ndarray,
    labels: np.ndarray,
    classes: int,
    optimizer: str,
    epochs: int,
    report: Callable[[str], None],
) -> Arrays:
    """The weights, as `ocrspell.classic.cnn` runs them."""
    torch.manual_seed(0)
    network = _network(classes).to(memory_format=torch.channels_last)
    layers = [layer for layer in network if isinstance(layer, nn.Conv2d | nn.Linear)]
    for layer in layers:
        nn.init.xavier_uniform_(layer.weight)
        nn.init.zeros_(layer.bias)
    criterion = nn.CrossEntropyLoss(label_smoothing=LABEL_SMOOTHING)
    kinds = {"nadam": torch.optim.NAdam, "adam": torch.optim.Adam, "adagrad": torch.optim.Adagrad}
    stepper = kinds[optimizer](network.parameters(), RATES[optimizer])
    x, y = torch.from_numpy(images)[:, None], torch.from_numpy(labels.astype(np.int64))
    size = int(np.clip(len(x) // LEAST_STEPS, 4, LARGEST_BATCH))
    steps = epochs * -(-len(x) // size)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        stepper, lambda n: min(1, (1 - n / steps) / COOLING_SHARE)
    )
    for epoch in range(1, epochs + 1):
        losses = []
        for batch in torch.randperm(len(x)).split(size):
            network.train(schedule.last_epoch < (1 - SETTLING_SHARE) * steps)
            loss = criterion(network(x[batch]), y[batch])
            stepper.zero_grad()
            loss.backward()
            stepper.step()
            schedule.step()
            losses.append(loss.item())
        report(f"epoch {epoch} of {epochs}, loss {np.mean(losses):.3f}")
    return {
        f"{name}{i}": values.detach().numpy()
        for i, layer in enumerate(layers)
        for name, values in layer.named_parameters()
    }
