import io
import re
import threading

import pytest
from helpers import needs, needs_program

from ocrspell.reading import Reader

from .scripted import PAGES, SCAN, scripted_reading

BROWSER_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
]


@pytest.fixture
def desk(tmp_path):
    needs("flask")
    from ocrspell.web.desk.service import Desk
    from ocrspell.web.desk.store import Store

    desk = Desk(Store(tmp_path / "store"), {})
    yield desk
    desk.stop()


@pytest.fixture
def app(desk):
    from ocrspell.web.app import create_app

    return create_app(desk)


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture
def last_page(desk, monkeypatch):
    """Reading gives the scripted pages. The last one comes only while this event is set."""
    may_come = threading.Event()
    may_come.set()

    def page(self, image, number=1):
        read = scripted_reading(image)
        assert read is not PAGES[-1] or may_come.wait(60)
        return read

    monkeypatch.setattr(Reader, "page", page)
    yield may_come
    may_come.set()


@pytest.fixture(scope="session")
def expect():
    browsing = needs("playwright.sync_api")
    browsing.expect.set_options(timeout=60_000)
    return browsing.expect


@pytest.fixture(scope="module")
def browser():
    browsing, program = needs("playwright.sync_api"), needs_program("chromium")
    with browsing.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=BROWSER_FLAGS)


@pytest.fixture
def address(app):
    from werkzeug.serving import make_server

    server = make_server("127.0.0.1", 0, app, threaded=True)
    thread = threading.Thread(target=server.serve_forever, args=(0.05,))
    thread.start()
    yield f"http://127.0.0.1:{server.port}/"
    server.shutdown()
    thread.join()


@pytest.fixture
def page(browser):
    """It must have no error in its scripts, and ask for nothing from elsewhere."""
    context = browser.new_context(
        permissions=["clipboard-read", "clipboard-write"], viewport={"width": 1280, "height": 680}
    )
    page = context.new_page()
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    context.close()
    assert not errors
    assert all(re.match(r"http://127\.0\.0\.1:|data:|blob:", url) for url in requests)


@pytest.fixture
def home(page, address):
    page.goto(address)
    page.wait_for_selector("#method option", state="attached")
    return page


@pytest.fixture
def press(page, expect):
    """Press keys, and wait for the word that should then be current."""

    def pressing(*keys, then):
        for key in keys:
            page.keyboard.press(key)
        expect(page.locator("#word")).to_have_value(then)

    return pressing


@pytest.fixture
def opened(page, desk, address, last_page, expect):
    desk.opened = desk.open([("scan.tif", io.BytesIO(SCAN))], {})
    page.goto(address)
    expect(page.locator("#left")).to_have_text("8 to check")
    expect(page.locator("#word")).to_have_value("the")
    return page
