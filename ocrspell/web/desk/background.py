"""Read the pages of the open documents in a thread, starting where the user is."""

import threading
from dataclasses import dataclass, field

from ocrspell.correction.methods.thorough.pace import pace
from ocrspell.errors import OcrspellError
from ocrspell.imaging.sources import squaring
from ocrspell.web.desk import history
from ocrspell.web.desk.database import (
    PageRecord,
    StoredDocument,
    metadata,
    page_record,
    page_records,
    store_page,
)
from ocrspell.web.desk.doubts import fast_editor, with_doubts
from ocrspell.web.desk.places import places_of
from ocrspell.web.desk.store import Store


@dataclass
class Problems:
    """It is not stored, so a page that failed is tried again after a restart."""

    failures: dict[int, str] = field(default_factory=dict)  # by page
    other_language: str | None = None


class BackgroundReader:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._wanted: dict[
            StoredDocument, int
        ] = {}  # the page to go on from; the last one comes first
        self._problems: dict[StoredDocument, Problems] = {}
        self._thread: threading.Thread | None = None
        self._stopping = False

    def want(self, document: StoredDocument, page: int = 1) -> None:
        with self._lock:
            self._wanted.pop(document, None)
            self._wanted[document] = page
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="reading", daemon=True)
                self._thread.start()

    def problems(self, document: StoredDocument) -> Problems:
        return self._problems.setdefault(document, Problems())

    def forget_problems(self, document: StoredDocument) -> None:
        self._problems.pop(document, None)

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
            document, record = task
            problems = self.problems(document)
            try:
                with pace(progress=self._give_up_if_stopping):
                    self._read(document, record, problems)
            except OcrspellError as error:
                problems.failures[record.number] = str(error)
            except Exception as error:  # one page must not stop the rest
                cause = f"failed unexpectedly ({type(error).__name__}: {error})"
                problems.failures[record.number] = f"{record.file_name}: {cause}"

    def _next(self) -> tuple[StoredDocument, PageRecord] | None:
        with self._lock:
            for document, start in reversed(list(self._wanted.items())):
                if waiting := self._waiting(document):
                    return document, next((s for s in waiting if s.number >= start), waiting[0])
                del self._wanted[document]
            self._thread = None
            return None

    def _waiting(self, document: StoredDocument) -> list[PageRecord]:
        failed = self.problems(document).failures
        try:
            with document.opened() as db:
                return [s for s in page_records(db) if s.width is None and s.number not in failed]
        except OcrspellError:  # it has been removed
            return []

    def _read(self, document: StoredDocument, record: PageRecord, problems: Problems) -> None:
        with document.opened() as db:
            options = metadata(db).options
        reader, image = self._store.reader(options), document.image(record)
        page = reader.page(image, record.number)
        editor = fast_editor(reader.correction)
        places = with_doubts(places_of(page), editor)
        problems.other_language = problems.other_language or editor.other_language(page.raw_text)
        across, down = squaring(image)
        with document.opened(writing=True) as db:
            # Meanwhile the user may have chosen another language, or another server done the page.
            if metadata(db).options == options and page_record(db, record.number) == record:
                store_page(db, page, down / across, places)
                history.catch_up(db, page.number)
