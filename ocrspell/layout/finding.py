"""Find the lines of a page whatever their size, by showing it to the detector at a few scales."""

import math
from dataclasses import replace

import numpy as np
from PIL import Image

from ocrspell.layout.dashes import with_dashes
from ocrspell.layout.detector import Detection, detect
from ocrspell.layout.graphics import Graphics
from ocrspell.layout.mending import SURE, joined_up, without_phantoms
from ocrspell.layout.outline import Outline, angle_of
from ocrspell.layout.ruled import clear_of_rules

FIRST_PIXELS, MOST_PIXELS = 600_000, 9_000_000  # of what the detector is shown
NARROWEST = 560  # a long screenshot or receipt is shrunk no further than to this width
FIRST_ZOOM, MOST_ZOOM = 1.5, 3.0  # enlarging more shows nothing new
# Line heights in the pixels that the detector sees.
TOO_SMALL, BEST, TOO_LARGE = 8.0, 12.0, 72.0
WEAKEST_LARGE = 0.63  # strength; from afar a bar chart is a little like a word
SMALL_PRINT, SPARSE, RUNNING_TEXT = 15, 60, 300  # lengths of text, in its own heights
LONE_LETTER = 1.4
COARSER = 2
SCENE_SHARE = 0.85  # of an image, that is picture
DOT = 0.2  # of a line's height; a row of the dots of large dot-matrix print looks like a word
MOST_GAIN = 3  # of contrast; more would make text of the paper's grain


def find_lines(image: Image.Image, direction: complex = 1) -> Detection:
    """The lines and graphics of a grey image. It is turned so that text in `direction` lies level.

    Text may be found at two scales. The caller chooses, with `mending.without_doubles`.
    """
    if min(image.size) < 4:
        return Detection([], Graphics())
    found = _at_all_scales(image, direction, is_scene=False)
    if _is_scene(found, image.size):
        signs = _at_all_scales(image, direction, is_scene=True).outlines
        # Lamps, windows and wheels look like lone letters, and read as them too.
        signs = [o for o in signs if o.length > LONE_LETTER * o.height or o.strength > SURE]
        return found._replace(outlines=joined_up(without_phantoms(signs), direction, ()))
    grey, rules = np.asarray(image), found.graphics.rules
    lines = with_dashes(without_phantoms(found.outlines), grey, direction)
    lines = clear_of_rules(joined_up(lines, direction, rules), rules, grey, direction)
    return found._replace(outlines=lines)


def _is_scene(found: Detection, size: tuple[int, int]) -> bool:
    """Whether the image is a photograph with little text, which has a detector of its own."""
    pictured = sum(box.width * box.height for box in found.graphics.pictures)
    clear = _length([each for each in found.outlines if each.strength > SURE])
    return pictured > SCENE_SHARE * math.prod(size) and clear < SPARSE


def _length(outlines: list[Outline]) -> float:
    """In their own heights."""
    return sum(each.length / each.height for each in outlines)


def _at_all_scales(image: Image.Image, direction: complex, is_scene: bool) -> Detection:
    area = image.width * image.height
    closest = min(MOST_ZOOM, math.sqrt(MOST_PIXELS / area))
    zoom = max(math.sqrt(FIRST_PIXELS / area), min(NARROWEST / min(image.size), 1))
    zoom = min(zoom, FIRST_ZOOM, closest)
    zoom = 1 / round(1 / zoom) if zoom < 0.55 else zoom  # whole steps are several times faster
    small = _scaled(image, zoom)
    found, graphics = _seen(small, zoom, direction, is_scene)
    closer = min(_zoom_for_small_print(found, zoom), closest)
    if closer > 1.25 * zoom:
        fine = _seen(_scaled(image, closer), closer, direction, is_scene)
        found = _merged(fine.outlines, found, zoom)
        graphics = replace(graphics, rules=fine.graphics.rules)  # areas are best seen from afar
    if _length(found) > RUNNING_TEXT:
        small, zoom = small.reduce(COARSER), zoom / COARSER  # that view would only find it again
    while min(small.size) > 4 * BEST:
        small, zoom = small.reduce(COARSER), zoom / COARSER
        coarse = _seen(small, zoom, direction, is_scene, 0.9 * TOO_SMALL)
        found = _merged(found, coarse.outlines, zoom)
    return Detection(found, graphics)


def _scaled(image: Image.Image, zoom: float) -> Image.Image:
    if (1 / zoom).is_integer():
        image = image.reduce(round(1 / zoom))
    else:
        width, height = (max(1, int(side * zoom)) for side in image.size)
        box = (0, 0, min(width / zoom, image.width), min(height / zoom, image.height))
        image = image.resize((width, height), Image.Resampling.BICUBIC, box)
    counts = np.cumsum(image.histogram())
    dark, light = np.searchsorted(counts, (0.0005 * counts[-1], 0.9995 * counts[-1]))
    gain = min(255 / max(light - dark, 1), MOST_GAIN)
    white = min(255, light * gain)
    return image.point(((np.arange(256) - light) * gain + white).clip(0, 255).round().tolist())


def _seen(
    small: Image.Image, zoom: float, direction: complex, is_scene: bool, lowest: float = 0
) -> Detection:
    paper = int(np.median(np.asarray(small)[::4, ::4])) if direction != 1 else 0
    turned = small.rotate(-angle_of(direction), Image.Resampling.BICUBIC, True, fillcolor=paper)
    shift = (complex(*small.size) - direction * complex(*turned.size)) / 2
    found, graphics = detect(np.asarray(turned), is_scene, lowest)
    found = [each for each in found if each.height < TOO_LARGE]
    return Detection(found, graphics).moved(direction / zoom, shift / zoom)


def _zoom_for_small_print(found: list[Outline], zoom: float) -> float:
    """The present zoom, unless there is print that is too small for it, or little to be seen."""
    heights, lengths = np.array([(o.height, o.length / o.height) for o in found]).reshape(-1, 2).T
    small = heights * zoom < TOO_SMALL
    if small.any() and lengths[small].sum() >= min(SMALL_PRINT, lengths.sum() / 4):
        return BEST / float(np.average(heights[small], weights=lengths[small]))
    return max(min(3 * zoom, 1), zoom) if lengths.sum() < SPARSE else zoom


def _merged(fine: list[Outline], coarse: list[Outline], zoom: float) -> list[Outline]:
    """With what a coarser view adds: large letters, which the finer one sees only in pieces."""
    middles = np.array([each.middle for each in fine], complex)
    measures = np.array([(each.length, each.height, each.strength) for each in fine])
    lengths, heights, strengths = measures.reshape(-1, 3).T
    merged = list(fine)
    for outline in (each for each in coarse if each.height * zoom > TOO_SMALL):
        held, share = outline.holds(middles), heights / outline.height
        as_long = np.abs(lengths - outline.length) < 0.6 * outline.height
        twins = np.flatnonzero(held & as_long & (np.abs(share - 1) < 0.2))
        # From afar a paragraph or a table's column looks like a few large letters.
        words = held & (strengths > SURE) & (share < 0.5) & (lengths > 1.7 * heights)
        words &= (share > DOT) | (outline.strength < SURE)
        smaller_print = (lengths / heights)[words].sum()
        if len(twins):
            if outline.strength > strengths[twins[0]]:
                merged[twins[0]] = outline
        elif _is_part_of_a_line(outline, fine, share):
            continue
        elif outline.strength > WEAKEST_LARGE and (
            words.sum() < 2 or smaller_print < 2 * outline.length / outline.height
        ):
            merged.append(outline)
    return merged


def _is_part_of_a_line(outline: Outline, fine: list[Outline], shares: np.ndarray) -> bool:
    """Print that is barely large enough for a coarser view is seen there in fragments."""
    return any(
        fine[i].length > outline.length and fine[i].holds(np.array(outline.middle))
        for i in np.flatnonzero(np.abs(shares - 1) < 0.25).tolist()
    )
