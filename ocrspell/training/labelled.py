"""Real pages whose lines have boxes and transcripts: images beside a boxes.jsonl."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from ocrspell.document import Box


@dataclass(frozen=True)
class LabelledPage:
    name: str
    grey: np.ndarray
    lines: list[tuple[Box, str]]

    @property
    def source(self) -> str:
        """The collection, which starts the file's name."""
        return self.name.partition("-")[0]


def labelled_pages(folder: Path, sources: tuple[str, ...] = ("",)) -> Iterator[LabelledPage]:
    for row in map(json.loads, (folder / "boxes.jsonl").read_text("utf-8").splitlines()):
        if row["image"].startswith(sources):
            image = Image.open(folder / row["image"]).convert("L")
            lines = []
            for line in row["lines"]:
                points = np.array(line["points"], int)
                corners = np.clip((points.min(0) - 1, points.max(0) + 1), 0, image.size)
                lines.append((Box(*corners.ravel().tolist()), " ".join(line["text"].split())))
            yield LabelledPage(row["image"], np.asarray(image), lines)
