import io
from dataclasses import replace

import numpy as np
import pikepdf
import pytest
from helpers import encoded
from PIL import ExifTags, Image, ImageOps

from .tools import WORDS, misplaced, pixels, printed, searchable, shown_size, words_in

IMAGE, PAGE = printed()
COLOURED = ImageOps.colorize(IMAGE, "navy", "wheat")


def difference(path, image):
    shown = pixels(path, image.width / shown_size(path)[0] * (1 - 1e-6))[0]
    return np.abs(shown.astype(int) - np.asarray(image.convert("RGB"))).mean()


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
def test_a_jpeg_goes_in_as_it_is(mode):
    data = encoded(COLOURED.convert(mode), "JPEG", dpi=(150, 150))
    path = searchable((data, [PAGE]))
    assert data in path.read_bytes()
    assert path.stat().st_size < len(data) + 4000
    assert shown_size(path) == (432, 192)
    assert difference(path, Image.open(io.BytesIO(data))) < (15 if mode == "CMYK" else 2)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photo_is_shown_the_way_up_that_it_states(orientation):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    data = encoded(IMAGE, "JPEG", exif=exif)
    path = searchable((data, []))
    assert data in path.read_bytes()
    assert difference(path, ImageOps.exif_transpose(Image.open(io.BytesIO(data)))) < 1


@pytest.mark.parametrize(
    ("image", "kind"),
    [
        (IMAGE.convert("1"), "PNG"),
        (IMAGE.convert("1", dither=Image.Dither.NONE), "TIFF"),
        (IMAGE, "PNG"),
        (IMAGE, "JPEG2000"),
        (COLOURED, "PNG"),
        (COLOURED, "BMP"),
        (COLOURED.quantize(16), "PNG"),
        (COLOURED.quantize(200), "GIF"),
        (COLOURED.convert("RGBA"), "PNG"),
    ],
)
def test_other_images_lose_nothing(image, kind):
    data = encoded(image, kind)
    path = searchable((data, [PAGE]))
    assert difference(path, image) == 0
    assert path.stat().st_size < len(data) + 4000
    assert words_in(path) == WORDS


def test_a_lossy_image_that_a_pdf_cannot_hold_becomes_a_jpeg():
    path = searchable((encoded(COLOURED, "WEBP"), [PAGE]))
    with pikepdf.open(path) as pdf:
        assert pdf.pages[0].Resources.XObject.Scan.Filter == "/DCTDecode"
    assert difference(path, COLOURED) < 5


def test_a_fax_gets_its_true_shape():
    data = encoded(IMAGE.convert("1"), "TIFF", compression="group4", dpi=(200, 100))
    path = searchable((data, [PAGE]))
    assert (shown_size(path), misplaced(path, PAGE)) == ((324, 288), [])


def test_a_cameras_resolution_is_not_believed():
    path = searchable((encoded(Image.new("L", (3000, 4000)), "JPEG", dpi=(72, 72)), []))
    assert shown_size(path)[1] == pytest.approx(842, abs=1)


def test_every_page_of_a_tiff_is_kept_though_only_some_were_read():
    data = encoded(IMAGE, "TIFF", save_all=True, append_images=[IMAGE, IMAGE])
    path = searchable((data, [replace(PAGE, number=2)]))
    assert [words_in(path, "-f", n, "-l", n) for n in (1, 2, 3)] == [[], WORDS, []]


@pytest.mark.parametrize(
    "options", [{}, {"icc_profile": bytes(999)}, {"save_all": True, "append_images": [IMAGE]}]
)
def test_a_lossless_webp_stays_lossless(options):
    path = searchable((encoded(COLOURED, "WEBP", lossless=True, **options), []))
    assert difference(path, COLOURED) == 0


def test_a_long_strip_is_fitted_by_its_width():
    path = searchable((encoded(Image.new("1", (1200, 20000))), []))
    assert shown_size(path)[0] == pytest.approx(595, abs=1)
