"""Draw a page with and without its text, to see which words show and what else could be text."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from ocrspell.document import Box

REDUCTION = 2  # a preview has half the resolution of a page that is read
CONTRAST = 24  # grey levels
TILE = 16  # pixels of a preview: about a letter's height
FEWEST_CORNERS = 12  # in a tile with letters; two rules that cross make four
MARGIN = 2  # tiles


def preview(page: pdfium.PdfPage, scale: float) -> np.ndarray:
    """`scale` is that of a page that is read."""
    with closing(page.render(scale=scale / REDUCTION, grayscale=True)) as bitmap:
        return np.array(bitmap.to_pil().convert("L"))


def render_area(
    page: pdfium.PdfPage, scale: float, area: Box, size: tuple[int, int]
) -> Image.Image:
    """A part of the page, which is `size` pixels large at that scale."""
    sides = area.left, size[1] - area.bottom, size[0] - area.right, area.top
    crop = tuple(max(side - 0.5, 0) / scale for side in sides)  # they are rounded up
    with closing(page.render(scale=scale, crop=crop)) as bitmap:
        image: Image.Image = bitmap.to_pil().copy()
    return image


def page_objects(page: pdfium.PdfPage) -> Iterator[tuple[Any, Any]]:
    """In the order of painting, each with the outermost form that holds it, or with itself."""

    def within(item: Any) -> Iterator[Any]:
        yield item
        if raw.FPDFPageObj_GetType(item) == raw.FPDF_PAGEOBJ_FORM:
            for i in range(raw.FPDFFormObj_CountObjects(item)):
                yield from within(raw.FPDFFormObj_GetObject(item, i))

    for i in range(raw.FPDFPage_CountObjects(page)):
        outer = raw.FPDFPage_GetObject(page, i)
        yield from ((item, outer) for item in within(outer))


def hide_text(page: pdfium.PdfPage) -> None:
    """Until the page is closed; the file is not changed."""
    for item, _ in page_objects(page):
        if raw.FPDFPageObj_GetType(item) == raw.FPDF_PAGEOBJ_TEXT:
            raw.FPDFPageObj_SetIsActive(item, False)


def showing(boxes: Sequence[Box], whole: np.ndarray, bare: np.ndarray) -> list[bool]:
    """For each box, whether the previews with and without the text differ in it."""
    changed = np.maximum(whole, bare) - np.minimum(whole, bare) > CONTRAST // 2
    reduced = ([side // REDUCTION for side in box] for box in boxes)
    return [
        changed[top : bottom + 1, left : right + 1].any() for left, top, right, bottom in reduced
    ]


def picture_area(bare: np.ndarray, size: tuple[int, int]) -> Box | None:
    """The box around all that could be lettering. Rules and shading have too few corners."""
    rows, columns = (bare.shape[0] - 1) // TILE, (bare.shape[1] - 1) // TILE
    grey = bare[: rows * TILE + 1, : columns * TILE + 1].astype(np.int16)
    corners = np.abs(np.diff(np.diff(grey, axis=0), axis=1)) > CONTRAST
    counts = corners.reshape(rows, TILE, columns * TILE).sum(1, np.int16)
    busy = counts.reshape(rows, columns, TILE).sum(2) >= FEWEST_CORNERS
    ys, xs = np.nonzero(busy)
    if not ((busy[1:] & busy[:-1]).any() or (busy[:, 1:] & busy[:, :-1]).any()):
        return None
    tiles = np.array((xs.min(), ys.min(), xs.max() + 1, ys.max() + 1)) + MARGIN * np.array(
        (-1, -1, 1, 1)
    )
    return Box(*(tiles * TILE * REDUCTION).clip(0, size * 2).tolist())
