"""What the engines of other makers need from us: a page the right way up, and what it holds."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PIL import Image

from ocrspell.document import Box
from ocrspell.imaging.grey import to_grey
from ocrspell.imaging.skew import find_skew
from ocrspell.imaging.view import View
from ocrspell.recognition.aspect import mean_confidence, sure_letters
from ocrspell.recognition.crops import dark_on_light, rows_of_text, trimmed
from ocrspell.recognition.engines import Reading, with_loss_reported
from ocrspell.recognition.framing import find_band
from ocrspell.recognition.one_line import LARGEST_CROP
from ocrspell.recognition.scan import grey_view

# Reads an image as it lies; the flag says that it holds one line.
ReadLevel = Callable[[Image.Image, bool], Reading]
HARMLESS_SKEW = 2.0  # degrees; the engines cope with less, and turning blurs
SOUND = 0.7  # the mean confidence that text the wrong way up never gets
CLEARLY_BETTER = 1.25  # "6", "no" and "HOH" read well both ways
SKETCH_PIXELS = 1_500_000
UNRELATED = 0.02  # a correlation
EDGE = 24  # grey levels between neighbouring pixels


def read_any_way_up(read: ReadLevel, image: Image.Image, layout: str) -> Reading:
    """The boxes are in the image's own pixels, however it was turned for reading."""

    def level(turned: Image.Image) -> Reading:
        return read(turned, is_one_line(turned) if layout == "auto" else layout != "page")

    view = View(to_grey(image), image.size)
    if _is_noise(view.grey):  # they would search it for minutes
        return Reading([], unread=(Box(0, 0, *image.size),))
    best, directions = level(image), _directions(view)
    if directions and layout in ("auto", "page"):
        is_straight = abs(directions[0]) < HARMLESS_SKEW
        if is_straight and sum(map(len, best.paragraphs)) > 1:
            best = replace(best, angle=directions[0])
        if not (is_straight and _is_sound(best)):
            best = _best_turn(level, view, directions, best)
    return with_loss_reported(best, view)


def _best_turn(
    read: Callable[[Image.Image], Reading], view: View, directions: list[float], best: Reading
) -> Reading:
    needed = CLEARLY_BETTER * _worth(best) + 1
    for direction in directions:
        if abs(direction - (quarter := 90 * round(direction / 90))) < HARMLESS_SKEW:
            turn = float(quarter)
        else:
            turn = direction
        for half in (0, 180) if turn else (180,):
            turned = view.straightened(turn + half)
            reading = read(Image.fromarray(turned.grey))
            if (worth := _worth(reading)) > needed:
                best, needed = _turned_back(reading, turned, direction + half), worth
            if _is_sound(reading) and _is_sound(best):
                return best
        if _is_level(best) and mean_confidence(best) > SOUND / 2:
            break  # a poor print, and no other turn will read it better
    return best


def _is_noise(grey: np.ndarray) -> bool:
    """Whether no pixel says anything of the next. In print, and in a halftone, it says much."""
    rows = grey[:: len(grey) // 500 + 1].astype(np.float32)
    rows -= rows.mean()
    spread = float((rows * rows).mean())
    if grey.size < SKETCH_PIXELS / 10 or grey.shape[1] < 10 or spread < EDGE**2:
        return False
    return all(abs((rows[:, n:] * rows[:, :-n]).mean()) < UNRELATED * spread for n in (1, 2))


def _is_level(reading: Reading) -> bool:
    """An engine may read a sideways page by itself, but then orders and boxes it badly."""
    boxes = [word.box for word in reading.words if len(word.text) > 2]
    return sum(box.width for box in boxes) >= sum(box.height for box in boxes)


def _is_sound(reading: Reading) -> bool:
    return mean_confidence(reading) >= SOUND and _is_level(reading)


def _worth(reading: Reading) -> float:
    return sure_letters(reading) * (1 if _is_level(reading) else 0.5)


def _directions(view: View) -> list[float]:
    """The two angles at which the ink best falls into rows, the clearer first; none if blank."""
    sketch = view.reduced(math.ceil(math.sqrt(view.grey.size / SKETCH_PIXELS))).grey
    steps = np.abs(np.diff(np.diff(sketch.astype(np.int16), axis=0), axis=1))
    ys, xs = np.nonzero(steps > EDGE)  # corners, which letters have and rules and borders lack
    if len(xs) < 20:
        return []
    size = max(max(sketch.shape) / 100, 8)
    found = [find_skew(xs, ys, size, around) for around in (0, 90)]
    return [angle for angle, _ in sorted(found, key=lambda pair: -pair[1])]


def _turned_back(reading: Reading, turned: View, angle: float) -> Reading:
    corners = np.array([word.box for word in reading.words])
    boxes = iter(turned.original_boxes(corners[:, [0, 2, 2, 0]], corners[:, [1, 1, 3, 3]]))
    paragraphs = [
        [[replace(word, box=next(boxes)) for word in line] for line in lines]
        for lines in reading.paragraphs
    ]
    return Reading(paragraphs, round((angle + 180) % 360 - 180, 2))


def is_one_line(image: Image.Image) -> bool:
    """Their page modes find nothing in a tight crop."""
    crop = (
        trimmed(dark_on_light(grey_view(image)))
        if image.width * image.height < LARGEST_CROP
        else None
    )
    if crop is None:
        return False
    share = find_band(crop.grey).height / len(crop.grey)
    return share > 0.45 or (share > 0.25 and rows_of_text(crop) == 1)
