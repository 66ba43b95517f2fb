import json
import os
from dataclasses import replace
from pathlib import Path

import pypdfium2
import pytest
from helpers import LINES, drawn, refused, typeset_pdf

from ocrspell import Box, Document
from ocrspell.batch import pool
from ocrspell.reading import Reader

WORDS = "harbour island ferry letter bread winter morning people eight".split()


def book(name, words=WORDS):
    first, *rest = map(drawn, words)
    first.save(name, save_all=True, append_images=rest, resolution=300)


@pytest.fixture
def forking(monkeypatch):
    monkeypatch.setattr(pool, "_start_method", lambda: "fork")


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("inputs", [["a.tif"], ["a.pdf"], ["-"], ["a.tif", "b.tif"]])
def test_the_pages_of_one_file_are_shared_out_and_stay_in_order(cli, monkeypatch, forking, inputs):
    page = Reader.page

    def watched(self, image, number):
        Path(f"{os.getpid()}.{number}.seen").touch()
        return page(self, image, number)

    monkeypatch.setattr(Reader, "page", watched)
    for name in ("a.tif", "a.pdf"):
        book(name)
    book("b.tif", ["light"])
    done = cli(*inputs, "--jobs", 2, stdin=Path("a.pdf").read_bytes())
    assert done.out == "\n\f".join(WORDS) + "\n" + "\flight\n" * (len(inputs) - 1)
    assert not list(Path().glob(f"{os.getpid()}.[2-9].seen"))


def test_workers_that_start_afresh_read_the_same(cli, monkeypatch):
    monkeypatch.setattr(pool, "_start_method", lambda: "spawn")
    book("a.pdf")
    assert cli("a.pdf", "--pages", "2-5", "--jobs", 2).out.split() == WORDS[1:5]


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_page_that_kills_its_worker_fails_the_file(cli, monkeypatch, forking):
    page = Reader.page
    monkeypatch.setattr(Reader, "page", lambda s, i, n: os._exit(1) if n == 3 else page(s, i, n))
    book("a.tif", WORDS[:4])
    assert refused(cli("a.tif", "--jobs", 2, "-o", "a.txt"), "a.tif, page 3", "died")
    assert not Path("a.txt").exists()


def test_what_could_not_be_read_gets_a_line(cli, monkeypatch):
    page = Reader.page

    def partly(self, image, number):
        whole = page(self, image, number)
        if number == 2:
            return replace(whole, blocks=(), unread=(Box(0, 0, *image.size),))
        return replace(whole, unread=(Box(1, 2, 3, 4),) * (number - 1))

    monkeypatch.setattr(Reader, "page", partly)
    book("a.tif", WORDS[:3])
    done = cli("a.tif")
    assert (done.status, done.out.split()) == (0, [WORDS[0], WORDS[2]])
    assert done.err.splitlines() == [
        "ocrspell: a.tif, page 2: it is not blank, but no text could be read",
        "ocrspell: a.tif, page 3: 2 areas of text could not be read, the first at 1,2 to 3,4",
    ]


def test_several_inputs_make_one_pdf_without_the_failed_ones(cli):
    book("a.pdf", WORDS[:2])
    drawn(WORDS[2]).save("b.png")
    assert refused(cli("a.pdf", "gone.png", "b.png", "-o", "all.pdf"), "gone.png")
    texts = [page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument("all.pdf")]
    assert [text.strip() for text in texts] == WORDS[:3]
    assert refused(cli("a.pdf", "--format", "pdf", "--output-dir", "."), "one of the inputs")


def test_a_folder_is_joined_in_the_order_of_its_numbers_with_form_feeds(cli):
    Path("pages").mkdir()
    for name, word in zip(["page", "page2", "Page10"], WORDS, strict=False):
        drawn(word).save(f"pages/{name}.png")
    Path("pages/page3.png").touch()
    assert cli("pages", "-o", "book.txt").status == 1
    assert Path("book.txt").read_text() == "\n\f".join(WORDS[:3]) + "\n"


def test_an_output_that_is_named_for_another_format_is_pointed_out(cli):
    drawn("harbour").save("a.png")
    assert ".docx is no format of ours" in cli("a.png", "-o", "a.docx").err
    assert cli("a.png", "-o", "a.out", "--format", "text").err == cli("a.png", "-o", "a").err == ""
    assert ".pdf is no format" in cli("correct", "a", "-o", "a.pdf").err


def test_a_script_that_is_not_read_gets_one_line_for_the_file(cli, monkeypatch):
    page, unread = Reader.page, {"unread": (Box(1, 2, 3, 4),), "unread_scripts": ("Hebrew",)}
    monkeypatch.setattr(Reader, "page", lambda *own: replace(page(*own), **unread))
    book("a.tif", WORDS[:3])
    done = cli("a.tif")
    assert (done.status, done.err.count("\n")) == (0, 1)
    assert "pages 1-3: text in Hebrew script" in done.err and "tesseract --lang heb" in done.err


def test_a_pdfs_own_text_is_taken_as_it_is_unless_ocr_is_forced(cli):
    Path("a.pdf").write_bytes(typeset_pdf(line := "The ferry leaves tbe harbour at seven."))
    assert cli("a.pdf").out == line + "\n"
    assert cli("a.pdf", "--force-ocr").out == line.replace("tbe", "the") + "\n"
    for flags in ([], ["--force-ocr"]):
        copy = pypdfium2.PdfDocument(cli("a.pdf", "--format", "pdf", *flags).data)
        assert copy[0].get_textpage().get_text_range() == line


def test_several_inputs_make_one_markdown_text(cli):
    drawn("\n".join(LINES[:2])).save("1.png")
    drawn("\n".join(LINES[2:])).save("2.png")
    assert cli("1.png", "2.png", "-o", "book.md").status == 0
    assert Path("book.md").read_text().split() == " ".join(LINES).split()


def test_the_json_of_a_raw_reading_is_corrected_word_by_word(cli):
    drawn("The ferry leaves tbe harbour\nat seven each rnorn ing").save("a.png")
    raw = cli("a.png", "--raw", "--format", "json").data
    (old,), (new,) = (Document.from_json(d).pages for d in (raw, cli("correct", stdin=raw).data))
    assert new.text == "The ferry leaves the harbour\nat seven each morning"
    assert (new.raw_text, new.lines[0].words[3].box) == (old.raw_text, old.lines[0].words[3].box)
    spread = json.dumps(json.loads(raw), indent=1)
    first = json.loads(cli("correct", "--json", stdin=spread).out)[0]
    assert '"tbe"' in spread.splitlines()[first["line"] - 1]
