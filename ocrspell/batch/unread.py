"""Tell the user what on a page was not read, and what to do about it."""

from collections.abc import Sequence

from ocrspell.document import Box, Page
from ocrspell.recognition.languages import TESSERACT_PACKS


def unread_areas(page: Page) -> str:
    if not page.blocks and Box(0, 0, page.width, page.height) in page.unread:
        return "it is not blank, but no text could be read"
    count, where = len(page.unread), "{},{} to {},{}".format(*page.unread[0])
    if count == 1:
        return f"an area of text could not be read, at {where}"
    return f"{count} areas of text could not be read, the first at {where}"


def unread_scripts(scripts: Sequence[str]) -> str:
    packs = "+".join(TESSERACT_PACKS.get(script, "CODE") for script in scripts)
    return (
        f"text in {' and '.join(scripts)} script was not read; use --engine tesseract "
        f"--lang {packs}, with Tesseract's pack for the language installed"
    )
