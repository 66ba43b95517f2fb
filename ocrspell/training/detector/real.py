"""Give real pages the same kind of labels as made-up ones."""

import json
import random
from pathlib import Path

import numpy as np
from PIL import Image

from ocrspell.document import Box
from ocrspell.imaging.grey import edge_is_dark
from ocrspell.recognition.framing import find_band
from ocrspell.training.detector.sheet import DESCENT, Label, Sheet
from ocrspell.training.labelled import labelled_pages

ZOOM = 3  # small print is measured to a fraction of a pixel


def real_sheets(folder: Path) -> list[Sheet]:
    rows = map(json.loads, (folder / "regions.jsonl").read_text("utf-8").splitlines())
    regions = {row["image"]: row["regions"] for row in rows}
    sheets = []
    for page in labelled_pages(folder):
        lines = [(box, text) for box, text in page.lines if min(box.width, box.height) > 2]
        labels = [_label(page.grey, box, text) for box, text in lines]
        sheet = Sheet(Image.fromarray(page.grey), random.Random(0), labels, knows_rules=False)
        sheet.knows_regions = page.name in regions
        for region in regions.get(page.name, ()):
            kinds = {"Table": sheet.tables, "Picture": sheet.pictures}
            kinds.get(region["label"], []).append(Box(*region["box"]))
        sheets.append(sheet)
    return sheets


def _label(grey: np.ndarray, box: Box, text: str) -> Label:
    """Their boxes are tight or loose by collection, so the band is measured on the ink."""
    crop = grey[box.top : box.bottom, box.left : box.right]
    light = edge_is_dark(crop) and np.median(crop) < 140
    if box.height > 2 * box.width and len(text) > 2:  # it runs up the page
        return Label(np.array([box[::3], box[:2], box[2:0:-1], box[2:]], float), bool(light))
    image = Image.fromarray(255 - crop if light else crop)
    crop = np.asarray(image.resize((ZOOM * box.width, ZOOM * box.height), Image.Resampling.BICUBIC))
    band = find_band(crop)
    rows = np.arange(round(band.height))[:, None] + band.top + band.slope * np.arange(crop.shape[1])
    level = crop[np.rint(rows).astype(int).clip(0, len(crop) - 1), np.arange(crop.shape[1])]
    ink = level < np.percentile(crop, (0.5, 80)).mean()
    edges, inked = (ink[:, 1:] != ink[:, :-1]).sum(1), np.flatnonzero(ink.any(0))
    left, right, top, bottom = 0, crop.shape[1], 0.0, float(len(crop))
    if edges.any() and band.height > 0.35 * len(crop):
        ascent = np.flatnonzero(edges > 0.4 * edges.max())[-1] + 1
        left, right = inked[0], inked[-1] + 1
        top, bottom = band.top, band.top + max((1 + DESCENT) * ascent, band.height)
    xs = np.array((left, right, right, left))
    ys = np.array((top, top, bottom, bottom)) + band.slope * xs
    return Label(np.stack((xs, ys), 1) / ZOOM + box[:2], bool(light))
