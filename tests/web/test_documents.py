import io
import json
import shutil
import sqlite3
import tarfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pypdfium2
import pytest
from helpers import EXAMPLES, STORED, encoded, typeset_pdf
from lxml import etree
from PIL import Image

from ocrspell import Document, read
from ocrspell.correction.user_words import word_counts
from ocrspell.errors import InputError
from ocrspell.reading import Reader
from ocrspell.training.corrector.pairs import load_pairs
from ocrspell.training.reader.scanned import load_lines
from ocrspell.web.desk import openfiles
from ocrspell.web.desk.wordlist import add_word

from .opened import Opened
from .scripted import IMAGES, PAGES, SCAN, TEXTS

pytestmark = pytest.mark.usefixtures("last_page")
REALLY_READ = Reader.page


@pytest.fixture
def document(client):
    return Opened(client)


def test_decisions_count_down_and_are_undone_across_pages(document):
    assert document.get().json["left"] == [3, 4, 1]
    document.fix(1, "lest", "left")
    assert document.fix(2, "modem", "modem").json["status"]["left"] == [2, 3, 1]
    assert document.post("/undo").json["at"] == [2, 1]
    assert document.post("/undo").json["changes"] == [[1, 4, None]]
    assert (document.post("/undo").json["at"], document.texts) == (None, TEXTS)
    document.post("/redo")
    assert "we left the" in document.texts[0]
    assert not document.fix(1, "noon", "dusk").json["status"]["canRedo"]


def test_a_step_that_is_sent_twice_counts_once(document):
    for _ in range(2):
        document.fix(1, "lest", "left", token="same")
    document.post("/undo")
    assert document.texts == TEXTS


def test_a_fix_for_every_matching_word_reaches_pages_that_are_read_later(client, last_page):
    last_page.clear()
    document = Opened(client, pages=2)
    assert document.get("/download/text").status_code == 409
    assert document.fix(1, "Nereès", "Nercès").json["status"]["last"]["alike"] == 1
    document.post("/repeat")
    last_page.set()
    document.wait()
    assert document.texts == [t.replace("Nere", "Nerc").replace("NERE", "NERC") for t in TEXTS]
    document.post("/undo")
    assert document.texts == [TEXTS[0].replace("Nere", "Nerc"), *TEXTS[1:]]


def test_accepting_everywhere_settles_only_the_stops(document):
    assert document.get("/pages/1/8").json["open"] == 3
    assert len(document.fix(1, "Nereès", "Nereès", everywhere=True).json["changes"]) == 3
    assert len(document.fix(1, "the", "the", everywhere=True).json["changes"]) == 1
    assert (document.get().json["left"], document.texts) == ([2, 3, 0], TEXTS)


def test_a_listed_word_is_accepted_everywhere_and_undo_takes_it_off(document):
    assert document.fix(2, "(Nereès),", "(Nereès),", everywhere=True, list=True).json["status"][
        "left"
    ] == [2, 3, 0]
    Path("words.txt").write_bytes(document.get("/download/words").data)
    assert list(word_counts("words.txt")) == ["Nereès"]
    document.post("/undo")
    assert document.get("/download/words").data == b""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_users_own_list_keeps_its_form(client, desk, tmp_path, encoding):
    (own := tmp_path / "own.txt").write_bytes("# mine\r\ncafé 3".encode(encoding))
    desk.options["words"] = [str(own)]
    Opened(client).fix(1, "Nereès", "Nercès", list=True)
    assert own.read_bytes() == "# mine\r\ncafé 3\r\nNercès\r\n".encode(encoding)


def test_the_same_file_opens_with_its_work_and_its_history_after_a_restart(desk, document):
    from ocrspell.web.app import create_app

    document.fix(1, "lest", "left")
    again = Opened(create_app(type(desk)(desk.store, {})).test_client())
    assert "we left the" in again.texts[0]
    again.post("/undo")
    assert again.texts == TEXTS


def test_other_settings_read_again_only_the_pages_without_work(document, monkeypatch):
    document.fix(1, "lest", "left")
    asked = []

    def page(self, image, number):
        asked.append((number, self.correction.lang))
        return PAGES[number - 1]

    monkeypatch.setattr(Reader, "page", page)
    assert "klingon" in document.post("/settings", lang="klingon").json["error"]
    document.post("/settings", lang="fr")
    assert (document.wait()["lang"], asked) == ("fr", [(2, "fr"), (3, "fr")])
    assert "we left the" in document.texts[0]


def test_a_marked_area_moves_no_decision(document):
    document.fix(1, "noon", "dusk")
    assert document.post("/pages/1/areas", box=[40, 0, 300, 40]).json["index"] == 0
    document.fix(1, "", "Chapter  One\n")
    assert document.texts[0] == "Chapter One\n\n" + TEXTS[0].replace("noon", "dusk")
    document.post("/undo")
    assert document.post("/undo").json["step"]["area"]
    assert (document.texts[0], document.get().json["left"][0]) == (
        TEXTS[0].replace("noon", "dusk"),
        3,
    )
    document.post("/undo")
    assert document.texts == TEXTS


def test_every_download_is_whole_and_has_the_edits(document):
    document.fix(1, "lest", "left")
    document.fix(2, "", "typed <&>\nby hand")
    words = " ".join([TEXTS[0].replace("lest", "left"), TEXTS[1], "typed <&> by hand", TEXTS[2]])

    def got(kind):
        return document.get(f"/download/{kind}").data

    assert got("text").decode().split() == words.split()
    assert got("markdown").startswith(b"In the end we left the")
    hocr = etree.fromstring(got("hocr")).xpath("//*[@class='ocrx_word']/text()")
    assert hocr == etree.fromstring(got("alto")).xpath("//@CONTENT") == words.split()
    pages = pypdfium2.PdfDocument(got("pdf"))
    assert [w for p in pages for w in p.get_textpage().get_text_range().split()] == words.split()
    assert Document.from_json(got("json")).pages[0].lines[0].words[4].confidence == 1


def test_pairs_and_lines_are_what_training_takes(document, monkeypatch):
    document.fix(1, "lest", "left")
    for kind in ("pairs", "lines"):
        Path(kind).write_bytes(document.get(f"/download/{kind}").data)
    (pair,) = load_pairs(Path("pairs"))
    assert (pair.read[:18], pair.truth[:18]) == ("In tbe end we lest", "In the end we left")
    lines = load_lines(Path("lines"))
    assert [line.text for line in lines] == "\n".join(TEXTS).replace("lest", "left").split("\n")
    monkeypatch.setattr(Reader, "page", REALLY_READ)
    with tarfile.open("lines") as archive:
        assert read(archive.extractfile(archive.getnames()[0]).read(), raw=True).text.endswith(
            "we lest the"
        )


def test_several_files_are_one_document(client):
    pdf = encoded(IMAGES[1], "PDF", save_all=True, append_images=[IMAGES[2]])
    document = Opened(client, encoded(IMAGES[0], "JPEG"), pdf)
    pages = pypdfium2.PdfDocument(document.get("/download/pdf").data)
    assert [page.get_textpage().get_text_range().split() for page in pages] == [
        t.split() for t in TEXTS
    ]
    assert Image.open(io.BytesIO(document.get("/pages/3/picture").data)).format == "JPEG"


def test_a_page_that_fails_is_told_and_stops_nothing(client, monkeypatch):
    def page(self, image, number):
        if number == 2:
            raise InputError("too dark")
        return PAGES[number - 1]

    monkeypatch.setattr(Reader, "page", page)
    document = Opened(client)
    assert document.get().json["failures"] == {"2": "scan 1.tif, page 2: too dark"}
    assert document.texts == [TEXTS[0], "", TEXTS[2]]
    assert "too%20dark" in document.get("/download/pdf").headers["Ocrspell-Notes"]


def test_a_bad_file_is_named_and_nothing_is_kept(client, desk):
    files = [(io.BytesIO(SCAN), "good.tif"), (io.BytesIO(), str(EXAMPLES / "word.png"))]
    assert (
        "word.png: the file is empty"
        in client.post("/api/documents", data={"files": files}).json["error"]
    )
    assert "no page" in client.post("/api/documents").json["error"]
    assert list(desk.store.folder.iterdir()) == []


@pytest.mark.parametrize(
    "body",
    [
        [],
        {"token": "t", "page": 1, "fixes": []},
        {"token": "t", "page": 10**30, "fixes": [{"place": 0, "raw": "In", "text": "On"}]},
        {"token": "t", "page": 1, "fixes": [{"place": 0, "raw": "In", "text": 5}]},
        {"token": "t", "page": 1, "fixes": [{"place": 0, "raw": "another", "text": "\ud800"}]},
        {"token": "t", "page": 1, "fixes": [{"place": 0, "raw": "In", "text": "x" * 30_000}]},
    ],
)
def test_a_bad_step_changes_nothing(client, document, body):
    answer = client.post(
        document.url + "/decide", data=json.dumps(body), content_type="application/json"
    )
    assert (answer.status_code, document.texts) == (400, TEXTS)


def test_a_documents_name_is_no_path(client, desk, document):
    assert client.get("/api/documents/..").status_code == 404
    assert client.delete("/api/documents/..").status_code == 404
    assert client.delete(document.url, headers={"Origin": "null"}).status_code == 403
    assert client.delete(document.url).status_code == 200
    assert (document.get().status_code, list(desk.store.folder.iterdir())) == (404, [])


def test_work_that_was_stored_in_format_1_opens(client, desk):
    work = desk.store.add([("scan.tif", io.BytesIO(SCAN))], {})
    shutil.copy(STORED / "desk-1.sqlite", work.folder / "work.sqlite")
    document = Opened(client)
    done = document.texts
    assert (done[2], document.get().json["position"]) == ("NERCÈS lay behind us", [1, 8])
    document.post("/undo")
    assert document.texts == [TEXTS[0].replace("lest", "left"), *TEXTS[1:]]
    document.post("/undo")
    assert document.texts == TEXTS
    document.post("/redo")
    document.post("/redo")
    assert document.texts == done


def test_work_from_a_newer_version_is_left_alone(client, desk, document):
    with sqlite3.connect(next(desk.store.folder.glob("*/work.sqlite"))) as db:
        db.execute("PRAGMA user_version = 3")
    assert "newer ocrspell" in document.get().json["error"]
    assert "newer ocrspell" in client.get("/api/documents").json["documents"][0]["name"]


def test_a_page_whose_work_was_undone_is_read_again_and_the_kept_are_counted(document, monkeypatch):
    document.fix(1, "lest", "left")
    document.fix(2, "1543", "1543")
    document.post("/undo")
    asked = []
    monkeypatch.setattr(Reader, "page", lambda _, image, n: asked.append(n) or PAGES[n - 1])
    status = document.post("/settings", lang="fr").json
    document.wait()
    assert (status["keptPages"], status["canRedo"], asked) == (1, False, [2, 3])
    document.post("/undo")
    assert document.post("/settings", lang="fr", again=True).json["keptPages"] == 0
    document.wait()
    assert asked[2:] == [1, 2, 3]


def test_a_document_whose_model_has_moved_is_read_without_it(client, desk):
    desk.options["model"] = [shutil.copy(STORED / "corrector-1.model", "my.model")]
    Opened(client).fix(1, "lest", "left")
    Path(desk.options.pop("model")[0]).unlink()
    document = Opened(client)
    assert "without its --model my.model" in document.get().json["fallback"]
    assert document.get("/pages/1/4").status_code == 200
    document.post("/settings", again=True)
    assert (document.wait()["failures"], "we left" in document.texts[0]) == ({}, True)
    assert Opened(client).get().json["fallback"] is None


def test_a_damaged_image_costs_the_pdf_only_its_page(client):
    files = [encoded(image) for image in IMAGES]
    download = Opened(client, files[0], files[1][:900], files[2]).get("/download/pdf")
    assert len(pypdfium2.PdfDocument(download.data)) == 2
    assert unquote(download.headers["Ocrspell-Notes"]).count("scan 2.tif") == 1


def test_a_full_disk_is_told_and_the_desk_goes_on(document, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("tempfile.TemporaryFile", full)
        assert document.get("/download/pdf").json == {"error": "no space left on device"}
    assert document.get("/download/pdf").status_code == 200


def test_a_file_of_many_pages_is_not_opened_for_each(client, monkeypatch):
    opened, pages_of = [], openfiles.pages_of
    monkeypatch.setattr(openfiles, "pages_of", lambda *own: opened.append(own) or pages_of(*own))
    document = Opened(client)
    assert [document.get(f"/pages/{n}/picture").status_code for n in (3, 1, 2)] == [200] * 3
    client.delete(document.url)
    assert (len(opened), openfiles._idle) == (1, [])


def test_what_a_killed_server_left_is_swept_but_not_a_running_upload(desk):
    class Upload(io.BytesIO):
        def read(self, size):
            desk.store.sweep()
            return super().read(size)

    document = desk.store.add([("scan.tif", Upload(SCAN))], {})
    for name in (".new-a/work", ".gone-b"):
        (desk.store.folder / name).mkdir(parents=True)
    type(desk)(desk.store, {})
    assert list(desk.store.folder.iterdir()) == [document.folder]


def test_words_that_are_added_to_one_list_at_once_are_all_kept():
    words = [f"word{i}" for i in range(50)]
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda word: add_word(Path("words.txt"), word, "en"), words))
    assert sorted(Path("words.txt").read_text().split()) == sorted(words)


def test_the_list_has_dates_and_languages_and_the_latest_work_first(client, document):
    other = Opened(client, encoded(IMAGES[0]), pages=1)
    other.post("/settings", lang="fr")
    document.fix(1, "lest", "left")
    first, second = client.get("/api/documents").json["documents"]
    assert (first["changed"] > second["changed"], second["lang"]) == (True, "fr")


def test_each_page_of_a_download_names_its_own_file(client):
    document, names = Opened(client, *map(encoded, IMAGES)), [f"scan {i}.tif" for i in (1, 2, 3)]
    hocr, alto = (etree.fromstring(document.get(f"/download/{k}").data) for k in ("hocr", "alto"))
    assert [title.split('"')[1] for title in hocr.xpath("//*[@class='ocr_page']/@title")] == names
    assert [name.text for name in alto.iterfind(".//{*}fileIdentifier")] == names


def test_a_pdfs_own_text_is_used_and_an_edit_to_it_is_not_dropped_in_silence(client):
    document = Opened(client, typeset_pdf("The harbovr master counted seven boats"), pages=1)
    assert document.get("/download/pdf").headers["Ocrspell-Notes"] == ""
    document.fix(1, "harbovr", "harbour")
    download = document.get("/download/pdf")
    assert "your edits to it are left out" in unquote(download.headers["Ocrspell-Notes"])
    text = pypdfium2.PdfDocument(download.data)[0].get_textpage().get_text_range()
    assert text == "The harbovr master counted seven boats"


def test_a_script_that_was_not_read_is_named_on_its_page(client, monkeypatch):
    pages = [PAGES[0], replace(PAGES[1], unread_scripts=("Arabic",)), PAGES[2]]
    monkeypatch.setattr(Reader, "page", lambda _, image, number: pages[number - 1])
    first, second = (Opened(client).get(f"/pages/{n}").json["note"] for n in (1, 2))
    assert (first, "--engine tesseract --lang ara" in second) == (None, True)


def test_work_on_a_folder_in_the_order_of_its_letters_is_found_again(client, desk):
    def opened(*numbers):
        files = [(f"page{n}.png", io.BytesIO(encoded(IMAGES[n % 2]))) for n in numbers]
        return desk.store.add(files, {})

    Opened(client, encoded(IMAGES[0]), encoded(IMAGES[1]), pages=2).fix(1, "lest", "left")
    assert opened(3, 10) == opened(10, 3) != opened(5, 4)
