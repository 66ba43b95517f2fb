from pathlib import Path

import pytest
from helpers import LINES, PAGE, drawn, encoded, needs, refused

from ocrspell import read
from ocrspell.imaging import sources


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_every_page_or_the_chosen_ones(cli, kind):
    first, *rest = (drawn(line) for line in LINES[:3])
    Path("book").write_bytes(
        encoded(first, kind, save_all=True, append_images=rest, resolution=200)
    )
    assert cli("book").out == "\n\f".join(LINES[:3]) + "\n"
    assert [(page.number, page.text) for page in read("book", pages="1,3-").pages] == [
        (1, LINES[0]),
        (3, LINES[2]),
    ]
    assert refused(cli("book", "--pages", "4"), "book", "no page 4")
    assert refused(cli("book", "--pages", "3-1"), "3-1", status=2)


def test_a_locked_pdf(cli):
    pikepdf = needs("pikepdf")
    document = pikepdf.new()
    document.add_blank_page()
    document.save("locked.pdf", encryption=pikepdf.Encryption(user="key", owner="key"))
    assert refused(cli("locked.pdf"), "locked.pdf", "password")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (encoded(drawn(PAGE))[:2000], "truncated"),
        (encoded(drawn(PAGE), "JPEG")[:2000], "truncated"),
        (b"%PDF-1.4\n", "truncated"),
        (b"just some words\n", "ocrspell correct"),
        (bytes(range(200)), "not an image"),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("kind", ["text", "alto"])
def test_bad_files_get_one_line(cli, content, cause, kind):
    if content is not None:
        Path("scan.png").write_bytes(content)
    assert refused(cli("scan.png", "--format", kind), "scan.png", cause)


def test_a_huge_image_is_refused_before_it_is_decoded(cli):
    assert sources.MAX_PIXELS > 7016 * 9921  # A3 at 600 dpi
    assert refused(cli("-", stdin=b"P5 9000 9000 255\n"), "9000 x 9000", "limit")
    assert refused(cli("-", stdin=b"P5 90000 90000 255\n"), "limit")
