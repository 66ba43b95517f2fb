"""In the browser: nothing changes unasked, nothing is lost, and the screen tells the truth."""

import io
from pathlib import Path

import pytest
from helpers import encoded

from ocrspell.reading import Reader

from .scripted import IMAGES, SCAN, TEXTS, scripted_page


def test_typing_a_number_changes_one_word(opened, press, expect):
    expect(opened.locator("#options")).to_contain_text("tie")
    press(*"1993", "Enter", then="lest")
    expect(opened.locator("#transcript .fixed")).to_have_text("1993")


def test_the_words_that_a_fix_reaches_are_counted_and_listed(opened, press, expect):
    press("Tab", "Tab", *"Nero", then="Nero")
    expect(opened.locator("#options")).to_contain_text("for matching words: 3 changed")
    press("Shift+Enter", then="modern")
    expect(opened.locator("#last")).to_have_text("“Nereès” → “Nero” for matching words: 3 changed")
    opened.click("#open-changes")
    expect(opened.locator("#changes mark")).to_have_text(["Nero", "(Nero),", "NERO"])
    press("ArrowDown", "Enter", then="(Nero),")


def test_a_word_is_joined_over_a_line_end_and_restored(
    page, desk, address, monkeypatch, press, expect
):
    image, read = scripted_page(1, ["A Home-?", "owners and self-?", "made man"])
    monkeypatch.setattr(Reader, "page", lambda *_: read)
    desk.opened = desk.open([("a.png", io.BytesIO(encoded(image)))], {})
    page.goto(address)
    press(then="Home-")
    press("Control+j", then="Homeowners")
    press("Backspace", then="self-")
    expect(page.locator("#transcript .removed")).to_have_count(0)
    press("Control+j", then="self-made")


def test_a_new_tab_goes_on_where_the_work_stopped(opened, address, press, expect):
    with opened.expect_response(lambda answer: '"place":10' in (answer.request.post_data or "")):
        press("End", then="noon")
    second = opened.context.new_page()
    second.goto(address)
    expect(second.locator("#word")).to_have_value("noon")


def test_reading_again_tells_how_many_pages_are_kept(opened, press, expect):
    press("Enter", then="lest")
    opened.click("#open-settings")
    opened.select_option("#own-lang", "fr")
    opened.click("#read-again")
    expect(opened.locator("#notice")).to_contain_text("1 of 3 pages was not read again")


def test_a_download_stays_with_its_document_and_the_list_follows_the_reading(
    page, desk, address, last_page, press, expect
):
    last_page.clear()
    desk.opened = desk.open([("scan.tif", io.BytesIO(SCAN))], {})
    desk.store.add([("other.png", io.BytesIO(encoded(IMAGES[0])))], {})
    page.goto(address)
    expect(page.locator("#progress")).to_have_text("Reading: 2 of 3")
    page.keyboard.press("Control+s")
    page.keyboard.press("Enter")
    page.click("#back")
    expect(page.locator("#documents")).to_contain_text("reading: 2 of 3")
    page.click("text=other.png")
    expect(page.locator("#name")).to_have_text("other.png")
    with page.expect_download() as download:
        last_page.set()
    assert Path(download.value.path()).read_text().split() == " ".join(TEXTS).split()


def cut_off(page):
    page.route("**/api/**", lambda route: route.abort())
    while page.evaluate("fetch('/api/choices').then(() => true, () => false)"):
        pass  # the browser may let a request through before the route takes effect


def test_the_page_says_when_the_server_is_away(opened, press, expect):
    cut_off(opened)
    press("Backspace", then="lest")
    opened.fill("#page", "3")
    opened.press("#page", "Enter")
    expect(opened.locator("#notice")).to_contain_text("does not answer")
    expect(opened.locator("#saved")).to_have_text("Not saved yet")
    press("ArrowRight", "Control+z", "ArrowRight", then="harbour")
    opened.unroute("**/api/**")
    expect(opened.locator("#saved")).to_have_text("Saved")
    expect(opened.locator("#transcript .fixed")).to_have_text("tbe")
    opened.click("#back")
    expect(opened.locator("#documents a")).to_be_visible()
    cut_off(opened)
    opened.click("#documents a")
    expect(opened.locator("#status")).to_contain_text("not opened: ocrspell serve does not answer")
    expect(opened.locator("#desk")).to_be_hidden()
    opened.on("dialog", lambda dialog: dialog.accept())
    opened.click("#documents button")
    expect(opened.locator("#status")).to_contain_text("not removed: ocrspell serve does not answer")


@pytest.mark.usefixtures("last_page")
def test_a_folder_can_be_dropped(home, desk, expect):
    Path("book/more").mkdir(parents=True)
    for name, image in zip(["p10.png", "p2.png", "more/p1.png"], IMAGES, strict=True):
        image.save(f"book/{name}")
    Path("book/notes.txt").touch()
    expect(home.locator("#drop")).to_be_visible()
    tools = home.context.new_cdp_session(home)
    data = {"items": [], "files": [str(Path("book").absolute())], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        tools.send("Input.dispatchDragEvent", {"type": kind, "x": 600, "y": 200, "data": data})
    expect(home.locator("#name")).to_have_text("p2.png and 2 more")
    expect(home.locator("#notice")).to_contain_text("notes.txt")
    assert desk.store.documents()[0].file(2).read_bytes() == Path("book/more/p1.png").read_bytes()


def test_a_paste_beside_the_box_adds_to_it_and_old_results_go(home, expect):
    home.click("#text-tab")
    home.fill("#text", "in tbe end")
    home.click("#correct")
    expect(home.locator("#status")).to_contain_text("1 correction by the fast method")
    home.evaluate("navigator.clipboard.writeText('of it')")
    home.keyboard.press("Control+v")
    expect(home.locator("#result")).to_have_text("in the end\n\nof it")
    home.keyboard.press("Control+z")
    expect(home.locator("#text")).to_have_value("in tbe end")
    expect(home.locator("#result")).to_be_empty()
