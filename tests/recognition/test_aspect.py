import pytest
from helpers import PAGE, drawn, encoded
from PIL import Image

from ocrspell import read
from ocrspell.imaging.sources import squaring


def test_a_fax_is_read_at_its_true_shape_with_boxes_in_its_own_pixels():
    square = drawn(PAGE, 30)
    fax = square.resize((square.width, square.height * 98 // 204), Image.Resampling.BOX)
    (page,) = read(encoded(fax, "TIFF", dpi=(204, 98))).pages
    assert (page.text, page.width, page.height) == (PAGE, *fax.size)
    assert page.blocks[0].box == pytest.approx((20, 10, fax.width - 20, fax.height - 10), abs=4)


def test_a_wrong_tag_does_no_harm():
    assert read(encoded(drawn(PAGE), dpi=(300, 72))).text == PAGE


@pytest.mark.parametrize(
    ("info", "factors"),
    [
        ({"dpi": (200, 100)}, (1, 2)),
        ({"aspect": (1, 2)}, (2, 1)),
        ({"dpi": (204, 196)}, (1, 1)),
        ({"dpi": (300, 1)}, (1, 1)),
        ({"dpi": (0, 0)}, (1, 1)),
        ({"dpi": (float("nan"), 1)}, (1, 1)),
        ({}, (1, 1)),
    ],
)
def test_only_a_plausible_ratio_counts(info, factors):
    image = Image.new("L", (9, 9))
    image.info = info
    assert squaring(image) == factors
