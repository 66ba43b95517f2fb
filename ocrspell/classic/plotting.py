"""Draw a confusion matrix and the error of each class."""

from pathlib import Path

import numpy as np

from ocrspell.classic.comparison import Result
from ocrspell.errors import SettingError, missing_extra
from ocrspell.storage.files import atomic_output

try:
    from matplotlib.colors import PowerNorm
    from matplotlib.figure import Figure
except ImportError as error:
    raise missing_extra("--plot", "plot") from error

KINDS = ("png", "svg", "pdf", "jpg")


def picture_kind(path: Path) -> str:
    if (kind := path.suffix[1:].lower()) not in KINDS:
        raise SettingError(f"{path}: the plot's name must end in .{', .'.join(KINDS)}")
    return kind


def plot(result: Result, classes: list[str], path: Path) -> None:
    shares = result.confusion / result.confusion.sum(1, keepdims=True).clip(min=1)
    errors = np.where(result.confusion.any(1), 100 * (1 - shares.diagonal()), 0)
    side, places = float(np.clip(0.15 * len(classes), 5, 30)), np.arange(len(classes))
    figure = Figure((1.35 * side + 1, side + 1), layout="constrained")
    matrix, bars = figure.subplots(1, 2, sharey=True, width_ratios=(4, 1))
    # The scale is bent so that rare slips show.
    image = matrix.imshow(100 * shares, "Blues", PowerNorm(0.5, 0, 100), aspect="auto")
    matrix.set_xticks(
        places, classes, rotation=90 * (max(map(len, classes)) > 2), fontsize=7, parse_math=False
    )
    matrix.set_yticks(places, classes, fontsize=7, parse_math=False)
    matrix.set(xlabel="predicted class", ylabel="true class")
    bars.barh(places, errors, color="#c0392b")
    bars.set_xlabel("error of the class, %")
    figure.colorbar(image, ax=bars, label="% of the true class", shrink=0.5)
    figure.suptitle(
        f"{result.method} {'' if result.setting is None else result.setting}: "
        f"{result.accuracy:.2f}% right"
    )
    with atomic_output(path) as file:
        figure.savefig(file, format=picture_kind(path), dpi=120)
