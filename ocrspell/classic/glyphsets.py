"""Labelled glyphs, from a folder of class folders or an .npz, and how to split and frame them."""

import re
import string
import unicodedata
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import numpy as np
from PIL import Image

from ocrspell.errors import InputError, describe
from ocrspell.imaging.grey import to_grey
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.imaging.sources import open_pages, to_bytes
from ocrspell.storage.files import walk
from ocrspell.storage.signatures import IMAGE_SUFFIXES

FRAME = 50
TEST_SHARE = 0.2
CHARS74K_CLASSES = string.digits + string.ascii_uppercase + string.ascii_lowercase
ALIKE_IN_BOTH_CASES = "cosvwxz"


@dataclass(frozen=True)
class GlyphSet:
    images: Sequence[np.ndarray]  # grey, dark on light
    labels: np.ndarray
    classes: list[str]
    training: np.ndarray
    families: np.ndarray | None = None

    def with_merged_case(self) -> "GlyphSet":
        names = [
            name.lower() if name.lower() in ALIKE_IN_BOTH_CASES else name for name in self.classes
        ]
        classes = list(dict.fromkeys(names))
        return replace(
            self,
            labels=np.array([classes.index(name) for name in names])[self.labels],
            classes=classes,
        )

    def split_by_family(self) -> "GlyphSet":
        """So that no tested glyph has a twin from its own typeface in training."""
        if self.families is None:
            raise InputError("a split by font needs an .npz with the array font_index")
        return replace(self, training=_random_split(self.families.max() + 1)[self.families])


def load_glyphs(path: Path) -> GlyphSet:
    if not path.is_dir():
        return _from_arrays(path)
    files = ((name.as_posix(), path / name) for name in walk(str(path), IMAGE_SUFFIXES - {".pdf"}))
    return glyphs_from_files(files, str(path))


def glyphs_from_files(files: Iterable[tuple[str, Path | bytes]], name: str) -> GlyphSet:
    """A file's folder names its class. Odd file numbers train, and even ones test."""
    named = [
        (PurePosixPath(unicodedata.normalize("NFC", path)), content) for path, content in files
    ]
    named = sorted(
        (item for item in named if item[0].parent.name),
        key=lambda i: (i[0].parent.name.lower(), i[0].parent.name, i[0].name),
    )
    classes = list(dict.fromkeys(path.parent.name for path, _ in named))
    if len(classes) < 2:
        raise InputError(f"{name}: needs at least two folders of images, one for each class")
    images = [
        to_grey(next(open_pages(content, PageChoice(), str(path)))[1]) for path, content in named
    ]
    labels = np.array([classes.index(path.parent.name) for path, _ in named])
    numbers = [re.findall(r"\d+", path.stem) for path, _ in named]
    training = np.array([bool(found) and int(found[-1]) % 2 == 1 for found in numbers])
    if not all(numbers) or training.all() or not training.any():  # then every other file of a class
        training = (np.arange(len(labels)) - np.searchsorted(labels, labels)) % 2 == 0
    return GlyphSet(_dark_on_light(images), labels, classes, training)


def _from_arrays(path: Path) -> GlyphSet:
    try:
        with np.load(path, allow_pickle=False) as arrays:
            images, (values, labels) = (
                arrays["images"],
                np.unique(arrays["labels"], return_inverse=True),
            )
            families = arrays["font_index"].astype(int) // 4 if "font_index" in arrays else None
        if images.ndim != 3 or len(images) != len(labels) or len(values) < 2:
            raise ValueError("shapes")
    except OSError as error:
        raise InputError(f"{path}: {describe(error)}") from error
    except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{path}: give a folder of class folders, or an .npz with images (n, rows, columns) "
            "and labels"
        ) from error
    classes = (
        list(CHARS74K_CLASSES) if values.tolist() == list(range(62)) else list(map(str, values))
    )
    grey = images if images.dtype == np.uint8 and images.max() > 1 else to_bytes(images)
    return GlyphSet(
        _dark_on_light(list(grey)), labels, classes, _random_split(len(labels)), families
    )


def _random_split(count: int) -> np.ndarray:
    return np.random.default_rng(0).permutation(count) >= max(TEST_SHARE * count, 1)


def _dark_on_light(images: list[np.ndarray]) -> list[np.ndarray]:
    """Decided for the whole set, since one tight crop can be mostly ink."""
    corners = np.mean(
        [image[[0, 0, -1, -1], [0, -1, 0, -1]] for image in images[:: len(images) // 500 + 1]]
    )
    return [255 - image for image in images] if corners < 128 else images


def framed(images: Sequence[np.ndarray]) -> np.ndarray:
    """Ink is true. Glyphs are padded right and down, and scaled only if they do not fit."""
    frames = np.zeros((len(images), FRAME, FRAME), bool)
    for frame, grey in zip(frames, images, strict=True):
        if max(grey.shape) > FRAME:
            grey = scaled(grey, FRAME / max(grey.shape))
        frame[: grey.shape[0], : grey.shape[1]] = grey < 128
    return frames


def scaled(grey: np.ndarray, factor: float) -> np.ndarray:
    size = (max(1, round(grey.shape[1] * factor)), max(1, round(grey.shape[0] * factor)))
    return np.asarray(Image.fromarray(grey).resize(size, Image.Resampling.BILINEAR))


def centred(grey: np.ndarray, side: int) -> np.ndarray:
    """Scaled to fill a white square, in its middle."""
    if grey.shape == (side, side):
        return grey
    small, square = scaled(grey, side / max(grey.shape)), np.full((side, side), 255, np.uint8)
    top, left = (side - small.shape[0]) // 2, (side - small.shape[1]) // 2
    square[top : top + small.shape[0], left : left + small.shape[1]] = small
    return square
