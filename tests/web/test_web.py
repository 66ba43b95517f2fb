import io
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import EXAMPLES, glyph_folder, needs, needs_program

BROWSER_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture
def client():
    needs("flask")
    from ocrspell.web.app import create_app

    return create_app().test_client()


def test_foreign_hosts_and_origins_are_refused(client):
    form = {"text": "tbe end"}
    assert (
        client.post("/api/correct", data=form, headers={"Origin": "http://localhost"}).status_code
        == 200
    )
    assert (
        client.post(
            "/api/correct", data=form, headers={"Origin": "http://other.example"}
        ).status_code
        == 403
    )
    assert client.post("/api/correct", data=form, headers={"Origin": "null"}).status_code == 403
    assert client.get("/", headers={"Host": "other.example"}).status_code == 400


def test_uploads_are_limited_and_names_are_not_paths(client):
    from ocrspell.web.app import MOST_UPLOAD

    large = client.post("/api/read", data={"image": (io.BytesIO(bytes(MOST_UPLOAD + 1)), "a.png")})
    assert (large.status_code, "50 MB" in large.json["error"]) == (413, True)
    named = client.post("/api/read", data={"image": (io.BytesIO(), str(EXAMPLES / "word.png"))})
    assert "empty" in named.json["error"]
    assert client.get("/static/../app.py").status_code == 404


@pytest.fixture(scope="module")
def site():
    needs("waitress")
    browsing = needs("playwright.sync_api")
    program = needs_program("chromium")
    with subprocess.Popen(
        [sys.executable, "-m", "ocrspell", "serve", "--port", "0"],
        stderr=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]
            with browsing.sync_playwright() as playwright:
                browsing.expect.set_options(timeout=60_000)
                yield (
                    playwright.chromium.launch(executable_path=program, args=BROWSER_FLAGS),
                    address,
                    browsing.expect,
                )
        finally:
            server.terminate()


@pytest.fixture
def page(site):
    browser, address, _ = site
    page = browser.new_page(permissions=["clipboard-read", "clipboard-write"])
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(address)
    page.wait_for_selector("#method option", state="attached")
    yield page
    page.close()
    assert not errors
    assert all(url.startswith((address, "data:", "blob:")) for url in requests)


def test_a_correction_is_undone_by_keyboard_and_downloaded(site, page):
    expect = site[2]
    page.set_input_files("#image", EXAMPLES / "word.png")
    expect(page.locator("#result")).to_have_text("spelling")
    expect(page.locator("#boxes rect.changed")).to_have_count(1)
    page.focus("#download")
    for key in ("Tab", "Enter", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#result")).to_have_text("speling")
    with page.expect_download() as download:
        page.click("#download")
    assert Path(download.value.path()).read_text() == "speling"


def test_pasted_text_stays_text_and_is_copied(site, page):
    page.fill("#text", "🙂 <b>bold</b> in tbe end")
    page.click("#correct")
    site[2](page.locator("#result")).to_have_text("🙂 <b>bold</b> in the end")
    page.click("#copy")
    assert page.evaluate("navigator.clipboard.readText()") == "🙂 <b>bold</b> in the end"


@pytest.mark.parametrize(
    "event",
    [
        "new DragEvent('drop', {dataTransfer: data})",
        "new ClipboardEvent('paste', {clipboardData: data})",
    ],
)
def test_an_image_can_be_dropped_or_pasted(site, page, event):
    script = (
        "bytes => { const data = new DataTransfer(); data.items.add(new File([new "
        "Uint8Array(bytes)], 'a.png')); document.dispatchEvent(EVENT) }"
    )
    page.evaluate(script.replace("EVENT", event), list((EXAMPLES / "word.png").read_bytes()))
    site[2](page.locator("#result")).to_have_text("spelling")


def test_the_glyph_tab(site, page, tmp_path):
    page.focus("#read-tab")
    page.keyboard.press("ArrowRight")
    page.set_input_files("#folder", glyph_folder(tmp_path / "set"))
    page.select_option("#method", "zones")
    page.select_option("#setting", "5")
    page.click("#run")
    site[2](page.locator("#accuracy")).to_contain_text("% right")
    site[2](page.locator("#confusion td.right")).to_have_count(4)
