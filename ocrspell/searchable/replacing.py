"""Decide, page by page, whether a PDF's older text layer gives way to the new one."""

from collections import defaultdict
from collections.abc import Collection

import pikepdf

from ocrspell.document import Box, Page
from ocrspell.imaging.page_choice import named_pages
from ocrspell.searchable.comparison import is_better
from ocrspell.searchable.layer import TextLayer
from ocrspell.searchable.oldtext import DamagedContentError, remove_unseen_text
from ocrspell.searchable.realtext import Shown

# A proofreader may have removed words on purpose, so the older text has to lead by this share.
PROOFREAD_TOLERANCE = 0.2


class Replacer:
    def __init__(self, pdf: pikepdf.Pdf, force: bool) -> None:
        self._pdf, self._force = pdf, force
        self._sheets, self._layer = list(pdf.pages), TextLayer(pdf)
        self._notes: dict[str, list[int]] = defaultdict(list)  # the pages that each is about

    def replace(self, page: Page, shown: Shown, edits: Collection[Box]) -> None:
        """Give the page its new text, unless the old is better. `edits` are a proofreader's."""
        sheet, real, notes = self._sheets[page.number - 1], shown.real, self._notes
        if advantage := shown.has_unseen and _advantage(shown, page, bool(edits)):
            if not self._force:
                unedited = ", and your edits there are left out" * bool(edits)
                notes[f"the older text of {{}} stays, as it {advantage}{unedited}"] += [page.number]
                return
            notes[f"the older text of {{}} is replaced, though it {advantage}"] += [page.number]
        elif shown.is_tagged:
            notes["the tags of {} give way to plain paragraphs"] += [page.number]
        try:
            if shown.has_unseen and not remove_unseen_text(self._pdf, sheet, shown.under_picture):
                real |= shown.clipping  # it clips something, and so is seen after all
        except DamagedContentError:
            notes["the content of {} is damaged, so its older text stays"] += [page.number]
        if real.intersection(edits):
            notes["the real text of {} stays, so your edits to it are left out"] += [page.number]
        self._layer.add(sheet, page, real)

    def finish(self) -> list[str]:
        """Give the notes for the user."""
        self._layer.finish()
        return [note.format(named_pages(numbers)) for note, numbers in self._notes.items()]


def _advantage(shown: Shown, page: Page, is_proofread: bool) -> str | None:
    """What the older layer has over the new text, if anything."""
    if page.unread_scripts:
        return f"may hold the {' and '.join(page.unread_scripts)} that was not read"
    if is_better(shown.text, page, PROOFREAD_TOLERANCE * is_proofread):
        return "seems better than what was read"
    return "is tagged" if shown.is_tagged and not is_proofread else None
