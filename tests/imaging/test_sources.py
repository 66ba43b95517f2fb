import gzip
import io
from pathlib import Path

import numpy as np
import pikepdf
import pillow_heif
import pytest
from helpers import LINES, PAGE, drawn, encoded, refused
from PIL import Image, TiffImagePlugin

from ocrspell import OcrspellError, read
from ocrspell.imaging import sources
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.imaging.pdf_objects import PdfObjects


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


def images(source):
    return [image for _, image in sources.open_pages(source, PageChoice())]


def tiff(*frames):
    """From (image, tags) pairs."""
    data = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(data) as writer:
        for image, tags in frames:
            image.save(writer, "TIFF", tiffinfo=tags)
            writer.newFrame()
    return data.getvalue()


@pytest.mark.parametrize("tags", [{254: 1}, {254: 3}, {254: 4}, {255: 2}])
def test_thumbnails_and_masks_are_not_pages(tags):
    extra = Image.new("1", (9, 9)), tags
    book = tiff(extra, (Image.new("L", (50, 9)), {254: 2}), extra, (Image.new("L", (60, 9)), {}))
    pages = sources.open_pages(book, PageChoice())
    assert [(number, image.width) for number, image in pages] == [(1, 50), (2, 60)]
    assert sources.count_pages(book) == 2
    assert len(images(tiff(extra))) == 1


def test_a_mask_that_pillow_cannot_decode_is_passed_over():
    book = tiff((Image.new("L", (50, 9)), {}), (Image.new("1", (9, 9)), {254: 4}))
    head, _, tail = book.rpartition(b"\x06\x01\x03\0\x01\0\0\0\x01")  # the photometric tag
    assert len(images(head + b"\x06\x01\x03\0\x01\0\0\0\x04" + tail)) == 1


@pytest.mark.parametrize("kind", ["TIFF", "JPEG", "PNG"])
def test_the_resolutions_turn_with_the_image(kind):
    exif = Image.Exif()
    exif[0x0112] = 6
    (image,) = images(encoded(Image.new("L", (40, 20)), kind, exif=exif, dpi=(200, 100)))
    assert (image.size, tuple(map(round, image.info["dpi"]))) == ((20, 40), (100, 200))


def changed_pdf(change, **saving):
    data = io.BytesIO()
    with pikepdf.open(io.BytesIO(encoded(drawn(LINES[0], 40), "PDF", resolution=300))) as document:
        change(document, document.pages[0])
        document.save(data, **saving)
    return data.getvalue()


@pytest.mark.parametrize("unit", [10, 0.5])
def test_user_unit_scales_the_page(unit):
    def rescale(document, page):
        page.UserUnit = unit
        page.MediaBox = [float(n) / unit for n in page.MediaBox]
        page.contents_add(f"{1 / unit} 0 0 {1 / unit} 0 0 cm".encode(), prepend=True)

    (image,) = images(changed_pdf(rescale, object_stream_mode=pikepdf.ObjectStreamMode.generate))
    assert image.size == pytest.approx(drawn(LINES[0], 40).size, abs=1)
    assert image.info["dpi"] == pytest.approx((300, 300))


def test_what_was_typed_into_a_form_is_read():
    def fill(document, page):
        name, dictionary = pikepdf.Name, pikepdf.Dictionary
        page.MediaBox = [0, -40, page.MediaBox[2], page.MediaBox[3]]
        field = dictionary(Type=name.Annot, Subtype=name.Widget, FT=name.Tx, T="who", F=4)
        field.V, field.DA, field.Rect = "Martha Green", "/Helv 10 Tf 0 g", [3, -25, 150, -5]
        page.Annots = [document.make_indirect(field)]
        font = dictionary(Type=name.Font, Subtype=name.Type1, BaseFont=name.Helvetica)
        document.Root.AcroForm = dictionary(
            Fields=page.Annots, NeedAppearances=True, DR=dictionary(Font=dictionary(Helv=font))
        )

    assert read(changed_pdf(fill)).text.endswith("\nMartha Green")


@pytest.mark.parametrize("junk", [b"\xef\xbb\xbf", b"Content-Type: x\r\n\r\n", b"\0" * 1000])
def test_a_pdf_may_start_with_junk(cli, junk):
    data = junk + encoded(Image.new("L", (30, 20)), "PDF", resolution=300)
    assert images(data)[0].size == pytest.approx((30, 20), abs=1)
    assert refused(cli("correct", stdin=data), "a PDF")


def test_a_text_that_mentions_the_pdf_header_is_text(cli):
    text = "Each file starts with %PDF-1.4\nand ends with its trailer.\n"
    assert cli("correct", stdin=text).out == text


def test_a_long_pdf_is_rendered_in_order():
    first, *rest = (Image.new("L", (20 + 4 * n, 20)) for n in range(20))
    book = encoded(first, "PDF", save_all=True, append_images=rest, resolution=300)
    assert [image.width // 4 for image in images(book)] == list(range(5, 25))


def test_a_phones_heic_is_read_upright(cli):
    exif = Image.Exif()
    exif[0x0112] = 6
    photo = pillow_heif.from_pillow(drawn(LINES[0]).rotate(90, expand=True).convert("RGB"))
    Path("in").mkdir()
    photo.save("in/IMG_2.HEIC", exif=exif.tobytes(), enc_params={"preset": "ultrafast"})
    assert images("in/IMG_2.HEIC")[0].size == drawn(LINES[0]).size
    assert cli("in").out == LINES[0] + "\n"
    assert refused(cli("-", stdin=Path("in/IMG_2.HEIC").read_bytes()[:900]), "HEIC", "damaged")


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "PDF"])
def test_a_file_object_is_read_and_left_open(kind):
    data = encoded(Image.new("L", (30, 20)), kind, resolution=300)
    Path("page").write_bytes(data)
    Path("page.gz").write_bytes(gzip.compress(data))
    just_written = io.BytesIO()
    just_written.write(data)
    with open("page", "rb") as plain, gzip.open("page.gz") as packed:
        for file in (plain, packed, just_written):
            assert read(file).pages[0].width in (30, 31)
            assert not file.closed
    with pytest.raises(OcrspellError, match="page: the file is closed"):
        read(plain)
    with open("page") as text, pytest.raises(TypeError, match="'rb'"):
        read(text)


@pytest.mark.parametrize("pages", [2, np.int64(2), [2], range(2, 3), iter([2]), "2", " 2,"])
def test_ways_to_choose_a_page(pages):
    assert PageChoice(pages).among(3, "book") == [2]


def test_bad_page_choices_name_the_argument():
    for pages in (1.5, ["a"], object()):
        with pytest.raises(TypeError, match="pages"):
            PageChoice(pages)
    for pages in (0, [], "-", "1,,2", "111," * 40 + "x", "9" * 5000):
        with pytest.raises(OcrspellError, match="pages"):
            PageChoice(pages)


def test_a_stream_of_pnm_images_is_so_many_pages():
    modes = ("1", "L", "RGB", "I;16")
    stream = b"".join(encoded(Image.new(m, (11 + i, 5)), "PPM") for i, m in enumerate(modes))
    assert [image.width for image in images(stream + b"\n")] == [11, 12, 13, 14]
    with pytest.raises(OcrspellError, match="page 4.*truncated"):
        images(stream[:-9])


def test_a_tiff_that_has_lost_its_later_pages_is_refused():
    book = tiff(*[(Image.new("L", (50, 50)), {})] * 3)
    with pytest.raises(OcrspellError, match="truncated"):
        images(book[: len(book) // 3])


@pytest.mark.parametrize(("content", "is_endless"), [(b"/A Do /A Do", True), (b"0 0 m", False)])
def test_a_drawing_that_draws_itself_is_refused(content, is_endless):
    def nest(document, page):
        form = document.make_stream(content, Subtype=pikepdf.Name.Form, BBox=[0, 0, 9, 9])
        page.Resources.XObject.A = form
        form.Resources = page.Resources = document.make_indirect(page.Resources)
        page.contents_add(b" /#41 % its name is A\n Do")

    if is_endless:
        with pytest.raises(OcrspellError, match="page 1 nests"):
            images(changed_pdf(nest))
    else:
        assert len(images(changed_pdf(nest))) == 1


def test_only_what_the_page_in_hand_draws_is_examined(monkeypatch):
    document, examined = pikepdf.new(), []
    shared = document.make_indirect(pikepdf.Dictionary(XObject=pikepdf.Dictionary()))
    for i in range(50):
        form = document.make_stream(b"0 0 m", Subtype=pikepdf.Name.Form, BBox=[0, 0, 9, 9])
        shared.XObject[f"/F{i}"] = form
        page = document.add_blank_page(page_size=(20, 20))
        page.Resources, page.Contents = shared, document.make_stream(b"/F%d Do" % i)
    document.save("book.pdf")
    monkeypatch.setattr(PdfObjects, "_drawings", lambda _, form, *__: examined.append(form) or 1)
    with sources.pages_of("book.pdf", "book") as pages:
        pages.image(7)
        assert len({form.objgen for form in examined}) == 1
