"""The desk's main journey in Firefox, which its own protocol drives."""

import os
from pathlib import Path

import pytest
from helpers import needs, needs_program

from .scripted import SCAN

PATIENCE = 120  # seconds
OFFLINE = {
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.forceResolve": "127.0.0.1",  # for the updates that it looks for by itself
}


@pytest.fixture
def firefox(tmp_path):
    downloads = {"browser.download.folderList": 2, "browser.download.dir": str(tmp_path / "saved")}
    downloads["browser.download.alwaysOpenPanel"] = False
    browser = needs("marionette_driver.marionette").Marionette(
        bin=os.path.realpath(needs_program("firefox-esr")),
        port=0,
        headless=True,
        prefs=OFFLINE | downloads,
        gecko_log=str(tmp_path / "gecko.log"),
        startup_timeout=PATIENCE,
    )
    try:
        browser.start_session()
        yield browser
    finally:
        browser.cleanup()


@pytest.mark.usefixtures("last_page")
def test_a_document_is_opened_proofread_and_downloaded(firefox, address):
    driver = needs("marionette_driver")
    keys, wait = driver.keys.Keys, driver.Wait(firefox, PATIENCE)

    def shows(name, text, part="textContent"):
        wait.until(
            lambda _: firefox.find_element("id", name).get_property(part) == text, message=text
        )

    def press(typed, then, holding=None):
        strokes = firefox.actions.sequence("key", "keyboard")
        if holding:
            strokes.key_down(holding).send_keys(typed).key_up(holding).perform()
        else:
            strokes.send_keys(typed).perform()
        shows("word", then, "value")

    Path("scan.tif").write_bytes(SCAN)
    firefox.navigate(address)
    wait.until(lambda _: firefox.find_element("id", "drop").is_displayed())
    firefox.find_element("id", "image").send_keys(os.path.abspath("scan.tif"))
    shows("left", "8 to check")
    press("1", "lest", keys.CONTROL)
    press("z", "the", keys.CONTROL)
    press(keys.BACK_SPACE, "lest")
    press("le", "le")
    firefox.refresh()
    shows("word", "le", "value")
    press("ft" + keys.ENTER + "Nero", "Nero")
    press(keys.ENTER, "modern", keys.SHIFT)
    press(keys.ENTER + "1843" + keys.ENTER + "A note", "A note")
    press("z", "A ", keys.CONTROL)
    press("sign" + keys.ENTER, "A sign")
    shows("left", "All checked")
    press("s", "A sign", keys.CONTROL)
    press(keys.ENTER, "A sign")
    wait.until(lambda _: any(path.stat().st_size for path in Path().glob("saved/scan.txt")))
    assert Path("saved/scan.txt").read_text("utf-8") == (
        "In tbe end we left the\nharbour of Nero at noon\n\f"
        "The modern ship took 1843 men\nto (Nero), and <b>the</b> follow ing day\n\nA sign\n\f"
        "NERO lay behind us\n"
    )
