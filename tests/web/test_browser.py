import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pypdfium2
import pytest
from helpers import EXAMPLES, LINES, drawn, glyph_folder, needs, refused

from .scripted import SCAN, TEXTS


def downloaded(page, downs=0):
    """By keyboard."""
    page.keyboard.press("Control+s")
    with page.expect_download() as download:
        for key in [*["ArrowDown"] * downs, "Enter"]:
            page.keyboard.press(key)
    return download.value.suggested_filename, Path(download.value.path()).read_bytes()


def test_a_document_is_proofread_by_keyboard_alone(opened, press, expect):
    press("Control+1", then="lest")
    press("Control+z", then="the")
    press("Enter", then="lest")
    press(*"left", "Enter", then="Nereès")
    opened.keyboard.insert_text("Nercès")
    press("Enter", then="modern")
    expect(opened.locator("#repeat")).to_contain_text("2 matching words")
    press("Control+Enter", then="modern")
    expect(opened.locator("#left")).to_have_text("3 to check")
    press("Backspace", then="1543")
    press(*"1843", "Enter", then="")
    press(*"A", "Shift+Enter", *"note", "Enter", then="A\nnote")
    expect(opened.locator("#left")).to_have_text("All checked")
    press(*["ArrowLeft"] * 3, "Control+j", "Control+j", then="followingday")
    press("Control+z", then="following")
    press("ArrowUp", "Home", "Delete", then="")
    press("PageUp", "End", "Space", ".", "PageDown", then="")
    assert downloaded(opened) == (
        "scan.txt",
        "In the end we left the\nharbour of Nercès at noon.\n\f"
        "modem ship took 1843 men\nto (Nercès), and <b>the</b> following day\n\nA\nnote\n\f"
        "NERCÈS lay behind us\n".encode(),
    )
    assert opened.locator("#transcript b").count() == 0


def test_undo_goes_back_to_its_page_and_a_reload_keeps_the_word(opened, press, expect):
    press("Tab", "Tab", "Control+d", then="modern")
    expect(opened.locator("#left")).to_have_text("5 to check")
    press("Tab", then="1543")
    opened.reload()
    press(then="1543")
    press("Control+z", then="Nereès")
    expect(opened.locator("#page")).to_have_value("1")
    expect(opened.locator("#left")).to_have_text("8 to check")
    press("Shift+Tab", *"lo", then="lo")
    expect(opened.locator("#saved")).to_have_text("Not accepted yet")
    opened.reload()
    press(then="lo")
    expect(opened.locator("#left")).to_have_text("8 to check")
    press(*"st", "Enter", then="Nereès")
    expect(opened.locator("#transcript .fixed")).to_have_text("lost")


def test_work_begins_before_the_last_page_is_read(home, last_page, press, expect):
    last_page.clear()
    home.set_input_files("#image", {"name": "a.tif", "mimeType": "image/tiff", "buffer": SCAN})
    expect(home.locator("#progress")).to_have_text("Reading: 2 of 3")
    press(then="the")
    for word in ("lest", "Nereès", "modern", "1543", "(Nereès),", "", ""):
        press("Enter", then=word)
    expect(home.locator("#why")).to_contain_text("Waiting")
    last_page.set()
    press(then="NEREÈS")
    assert downloaded(home)[1].decode().split() == " ".join(TEXTS).split()


def test_word_and_picture_point_at_each_other(opened, press, expect):
    opened.hover("#transcript [data-place='6']")
    expect(opened.locator("#sheet [data-pointed]")).to_have_attribute("data-place", "6")
    opened.click("#sheet [data-place='10']")
    expect(opened.locator("#transcript .current[data-pointed]")).to_have_text("noon")
    width = opened.locator("#sheet").bounding_box()["width"]
    press("Control+=", *"dusk", then="dusk")
    assert opened.locator("#sheet").bounding_box()["width"] == pytest.approx(1.25 * width, abs=1)
    opened.click("#transcript [data-place='0']")
    expect(opened.locator("#transcript .fixed")).to_have_text("dusk")


def test_missed_text_is_marked_and_typed_in_and_undone_step_by_step(opened, press, expect):
    press("Backspace", then="lest")
    sheet = opened.locator("#sheet").bounding_box()
    opened.keyboard.down("Shift")
    opened.mouse.move(sheet["x"] + 30, sheet["y"] + 200)
    opened.mouse.down()
    opened.mouse.move(sheet["x"] + 200, sheet["y"] + 230, steps=2)
    opened.mouse.up()
    opened.keyboard.up("Shift")
    press(then="")
    press(*"The Ned", "Control+z", then="The ")
    expect(opened.locator("#last")).to_contain_text("Undid typing: “Ned”")
    press("Escape", then="")
    press("Control+z", *"End", "Enter", then="modern")
    text = TEXTS[0].replace("In the", "In tbe")
    assert downloaded(opened)[1].decode().startswith(text + "\n\nThe End\n")
    for undone in ("Typed “The End”", "Marked an area"):
        opened.keyboard.press("Control+z")
        expect(opened.locator("#last")).to_have_text(f"Undid: {undone}")
    expect(opened.locator("#transcript")).to_have_text(text)


def test_a_second_window_sees_the_work_of_the_first(opened, press, expect):
    second = opened.context.new_page()
    second.goto(opened.url)
    expect(second.locator("#word")).to_have_value("the")
    press("Backspace", then="lest")
    expect(second.locator("#transcript .fixed")).to_have_text("tbe")


@contextmanager
def served(*arguments):
    needs("waitress")
    # Where platformdirs looks for the user's data on each system. Not this folder itself: the
    # ocrspell folder made there would hide the package from `python -m`.
    places = dict.fromkeys(
        ("XDG_DATA_HOME", "HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"), os.path.abspath("home")
    )
    command = [sys.executable, "-m", "ocrspell", "serve", *arguments]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, env=os.environ | places
    ) as server:
        try:
            said = server.stderr.readline()
            address = re.search(r"http://127\.0\.0\.1:(\d+)/", said)
            assert address, said
            yield server, address
        finally:
            server.kill()


def lasting_port():
    """Below those that the system hands out, so that no connection takes it between two servers."""
    for port in range(21000, 21100):
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return str(port)
    raise AssertionError("no free port")


def test_nothing_is_lost_when_the_server_dies(page, press, expect):
    texts = [
        "\n".join(LINES).replace(word, typo)
        for word, typo in [("morning", "mornnig"), ("bicycles", "bicyclles")]
    ]
    drawn(texts[0]).save("scan.pdf", save_all=True, append_images=[drawn(texts[1])], resolution=150)
    with served("scan.pdf", "--port", lasting_port()) as (_, address):
        page.goto(address[0])
        expect(page.locator("#strip .open")).to_have_count(2)
        page.click("#transcript .changed:text('morning')")
        press(*"evening", "PageDown", then=re.compile("^(?!evening)"))
        expect(page.locator("#saved")).to_have_text("Saved")
    page.click("#transcript .changed:text('bicycles')")
    press(*"dogs.", then="dogs.")
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("does not answer")
    page.goto("about:blank")
    with served("--port", address[1]) as (server, _):
        page.goto(address[0])
        page.click("#documents a")
        expect(page.locator("#word")).to_be_focused()
        name, data = downloaded(page, downs=1)
        server.send_signal(signal.SIGINT)
        assert (server.wait(60), server.stderr.read()) == (130, "")
    first, second = (page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(data))
    assert (name, "each evening" in first, second.endswith("their dogs.")) == (
        "scan-searchable.pdf",
        True,
        True,
    )


def test_a_file_that_cannot_be_opened_is_refused_at_the_start(cli, monkeypatch, tmp_path):
    needs("waitress")
    monkeypatch.setattr("ocrspell.web.desk.store.default_folder", lambda: tmp_path / "store")
    Path("notes.pdf").write_text("no PDF")
    assert refused(cli("serve", "notes.pdf", "--port", "0"), "notes.pdf", "not an image")
    assert refused(cli("serve", "lost.png", "--port", "0"), "lost.png", "no such file")


@pytest.mark.parametrize(
    "event",
    [
        "new DragEvent('drop', {dataTransfer: data})",
        "new ClipboardEvent('paste', {clipboardData: data})",
    ],
)
def test_an_image_can_be_dropped_or_pasted(home, expect, event):
    script = (
        "bytes => { const data = new DataTransfer(); data.items.add(new File([new "
        "Uint8Array(bytes)], 'a.png')); document.dispatchEvent(EVENT) }"
    )
    expect(home.locator("#drop")).to_be_visible()
    home.evaluate(script.replace("EVENT", event), list((EXAMPLES / "word.png").read_bytes()))
    expect(home.locator("#transcript")).to_have_text("spelling")


def test_pasted_text_stays_text_and_a_correction_is_undone(home, expect):
    home.click("#text-tab")
    home.fill("#text", "🙂 <b>bold</b> in tbe end")
    home.click("#correct")
    expect(home.locator("#result")).to_have_text("🙂 <b>bold</b> in the end")
    home.focus("#download")
    for key in ("Tab", "Enter", "Enter"):
        home.keyboard.press(key)
    home.click("#copy")
    assert home.evaluate("navigator.clipboard.readText()") == "🙂 <b>bold</b> in tbe end"


def test_the_glyph_tab(home, expect, tmp_path):
    home.press("#read-tab", "ArrowLeft")
    home.set_input_files("#folder", glyph_folder(tmp_path / "set"))
    home.select_option("#method", "zones")
    home.select_option("#setting", "5")
    home.click("#run")
    expect(home.locator("#accuracy")).to_have_text(re.compile("zones, setting 5: .*% right"))
    expect(home.locator("#confusion td.right")).to_have_count(4)
    expect(home.locator("#confusion th").last).to_have_css("position", "sticky")
    home.select_option("#method", "yule")
    expect(home.locator("#confusion td")).to_have_count(0)
