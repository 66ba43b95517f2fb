"""Read the pages of the open documents in a thread, starting where the user is."""

import threading
from dataclasses import dataclass, field

from ocrspell.correction.methods.thorough.pace import pace
from ocrspell.errors import OcrspellError
from ocrspell.imaging.sources import squaring
from ocrspell.web.desk import history
from ocrspell.web.desk.doubts import fast_editor, with_doubts
from ocrspell.web.desk.places import places_of
from ocrspell.web.desk.shelf import Shelf
from ocrspell.web.desk.work import Sheet, Work, about, sheet_at, sheets, store_page


@dataclass
class Trouble:
    """It is not stored, so a page that failed is tried again after a restart."""

    failures: dict[int, str] = field(default_factory=dict)  # by page
    other_language: str | None = None


class Background:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf = shelf
        self._lock = threading.Lock()
        self._wanted: dict[Work, int] = {}  # the page to go on from; the last one comes first
        self._troubles: dict[Work, Trouble] = {}
        self._thread: threading.Thread | None = None
        self._stopping = False

    def want(self, work: Work, page: int = 1) -> None:
        with self._lock:
            self._wanted.pop(work, None)
            self._wanted[work] = page
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="reading", daemon=True)
                self._thread.start()

    def trouble(self, work: Work) -> Trouble:
        return self._troubles.setdefault(work, Trouble())

    def forget_trouble(self, work: Work) -> None:
        self._troubles.pop(work, None)

    def stop(self) -> None:
        """Waits for the thread: a network that runs on while Python ends can crash it."""
        with self._lock:
            self._stopping = True
            self._wanted.clear()
            thread = self._thread
        if thread:
            thread.join()

    def _give_up_if_stopping(self, _characters: int) -> None:
        """The thorough method may take a minute for a page."""
        if self._stopping:
            raise OcrspellError("the server was stopped")

    def _run(self) -> None:
        while task := self._next():
            work, sheet = task
            trouble = self.trouble(work)
            try:
                with pace(progress=self._give_up_if_stopping):
                    self._read(work, sheet, trouble)
            except OcrspellError as error:
                trouble.failures[sheet.number] = str(error)
            except Exception as error:  # one page must not stop the rest
                cause = f"failed unexpectedly ({type(error).__name__}: {error})"
                trouble.failures[sheet.number] = f"{sheet.file_name}: {cause}"

    def _next(self) -> tuple[Work, Sheet] | None:
        with self._lock:
            for work, start in reversed(list(self._wanted.items())):
                if waiting := self._waiting(work):
                    return work, next((s for s in waiting if s.number >= start), waiting[0])
                del self._wanted[work]
            self._thread = None
            return None

    def _waiting(self, work: Work) -> list[Sheet]:
        failed = self.trouble(work).failures
        try:
            with work.opened() as db:
                return [s for s in sheets(db) if s.width is None and s.number not in failed]
        except OcrspellError:  # it has been removed
            return []

    def _read(self, work: Work, sheet: Sheet, trouble: Trouble) -> None:
        with work.opened() as db:
            options = about(db).options
        reader, image = self._shelf.reader(options), work.image(sheet)
        page = reader.page(image, sheet.number)
        editor = fast_editor(reader.correction)
        places = with_doubts(places_of(page), editor)
        trouble.other_language = trouble.other_language or editor.other_language(page.raw_text)
        across, down = squaring(image)
        with work.opened(writing=True) as db:
            # Meanwhile the user may have chosen another language, or another server done the page.
            if about(db).options == options and sheet_at(db, sheet.number) == sheet:
                store_page(db, page, down / across, places)
                history.catch_up(db, page.number)
