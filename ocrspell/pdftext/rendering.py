"""Draw a page with and without its text, to see which words show and what else could be text."""

import ctypes
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from ocrspell.document import Box, union
from ocrspell.pdftext.words import pixel

REDUCTION = 2  # a preview has half the resolution of a page that is read
CONTRAST = 24  # grey levels
TILE = 16  # pixels of a preview: about a letter's height
FEWEST_CORNERS = 12  # in a tile with letters; two rules that cross make four
MARGIN = 64  # pixels of a page that is read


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


def hide_text(page: pdfium.PdfPage) -> list[Any]:
    """Until the page is closed; the file is not changed. Gives the objects that hold its images."""
    images = []
    for item, outer in page_objects(page):
        if (kind := raw.FPDFPageObj_GetType(item)) == raw.FPDF_PAGEOBJ_TEXT:
            raw.FPDFPageObj_SetIsActive(item, False)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            images.append(outer)
    return images


def showing(boxes: Sequence[Box], whole: np.ndarray, bare: np.ndarray) -> list[bool]:
    """For each box, whether the previews with and without the text differ in it."""
    changed = np.maximum(whole, bare) - np.minimum(whole, bare) > CONTRAST // 2
    return [bool(_within(changed, box).any()) for box in boxes]


def object_box(page: pdfium.PdfPage, item: Any, size: tuple[int, int]) -> Box:
    sides = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, *sides)
    a, b = (pixel(page, size, x.value, y.value) for x, y in (sides[:2], sides[2:]))
    xs, ys = sorted((a.real, b.real)), sorted((a.imag, b.imag))
    return Box(*(max(int(side), 0) for side in (xs[0], ys[0], xs[1], ys[1])))


def picture_area(images: Iterable[Box], bare: np.ndarray, size: tuple[int, int]) -> Box | None:
    """The box around all that could be lettering, in a preview without the page's own text."""
    areas = [*(box for box in images if _could_hold_text(_within(bare, box))), *_drawings(bare)]
    if not areas:
        return None
    sides = np.add(union(areas), (-MARGIN, -MARGIN, MARGIN, MARGIN))
    return Box(*sides.clip(0, size * 2).tolist())


def _could_hold_text(image: np.ndarray) -> bool:
    """Whether it is larger than a bullet or a rule, and is not blank."""
    inner = image[2:-2, 2:-2]
    is_large = min(inner.shape) > TILE / 4 and max(inner.shape) > 2 * TILE
    return is_large and bool(np.ptp(inner) > CONTRAST)


def _drawings(bare: np.ndarray) -> Iterator[Box]:
    """The box around the tiles with many corners, if two touch. Rules and shading have too few."""
    rows, columns = (bare.shape[0] - 1) // TILE, (bare.shape[1] - 1) // TILE
    grey = bare[: rows * TILE + 1, : columns * TILE + 1].astype(np.int16)
    corners = np.abs(np.diff(np.diff(grey, axis=0), axis=1)) > CONTRAST
    counts = corners.reshape(rows, TILE, columns * TILE).sum(1, np.int16)
    busy = counts.reshape(rows, columns, TILE).sum(2) >= FEWEST_CORNERS
    if (busy[1:] & busy[:-1]).any() or (busy[:, 1:] & busy[:, :-1]).any():
        ys, xs = np.nonzero(busy)
        tiles = xs.min(), ys.min(), xs.max() + 1, ys.max() + 1
        yield Box(*(int(tile) * TILE * REDUCTION for tile in tiles))


def _within(preview: np.ndarray, box: Box) -> np.ndarray:
    left, top, right, bottom = (side // REDUCTION for side in box)
    return preview[top : bottom + 1, left : right + 1]
