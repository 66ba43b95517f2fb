"""Read the pages of the open documents in a thread, starting where the user is."""

import threading
from dataclasses import dataclass, field, replace

from ocrspell.correction.pace import pace
from ocrspell.errors import OcrspellError
from ocrspell.imaging.pdf import PdfPages
from ocrspell.imaging.sources import squaring
from ocrspell.web.desk import history
from ocrspell.web.desk.database import (
    PageRecord,
    StoredDocument,
    metadata,
    next_unread,
    page_record,
    store_page,
)
from ocrspell.web.desk.doubts import fast_editor, with_doubts
from ocrspell.web.desk.places import places_of
from ocrspell.web.desk.store import Store


@dataclass
class Problems:
    """What to tell about the reading. It is not stored, so a restart tries a failed page again."""

    failures: dict[int, str] = field(default_factory=dict)  # by page
    other_language: str | None = None
    fallback: str | None = None  # why the document is read without one of its options
    kept_pages: int = 0  # that were not read again, since the user has worked on them


class BackgroundReader:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Condition()
        # The page to go on from in each. The document that was wanted last comes first.
        self._wanted: dict[StoredDocument, int] = {}
        self._current: StoredDocument | None = None
        self._problems: dict[StoredDocument, Problems] = {}
        self._thread: threading.Thread | None = None

    def want(self, document: StoredDocument, page: int = 1) -> None:
        with self._lock:
            self._wanted.pop(document, None)
            self._wanted[document] = page
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="reading", daemon=True)
                self._thread.start()

    def is_reading(self, document: StoredDocument) -> bool:
        return document in self._wanted

    def drop(self, document: StoredDocument) -> None:
        """Stop reading a document, and wait until its page in hand is put down."""
        with self._lock:
            self._wanted.pop(document, None)
            while self._current == document:
                self._lock.wait()
                self._wanted.pop(document, None)  # another window may still be asking for it
        self.forget_problems(document)

    def problems(self, document: StoredDocument) -> Problems:
        return self._problems.setdefault(document, Problems())

    def forget_problems(self, document: StoredDocument) -> None:
        self._problems.pop(document, None)

    def stop(self) -> None:
        """Wait for the thread: a network that runs on while Python ends can crash it."""
        with self._lock:
            self._wanted.clear()
            thread = self._thread
        if thread:
            thread.join()

    def _give_up_if_unwanted(self, _characters: int) -> None:
        """The thorough method may take a minute for a page."""
        with self._lock:
            if self._current not in self._wanted:
                raise OcrspellError("the reading was stopped")

    def _run(self) -> None:
        while task := self._next():
            document, record = task
            problems = self.problems(document)
            try:
                with pace(progress=self._give_up_if_unwanted):
                    self._read(document, record, problems)
            except OcrspellError as error:
                problems.failures[record.number] = str(error)
            except Exception as error:  # one page must not stop the rest
                cause = f"failed unexpectedly ({type(error).__name__}: {error})"
                problems.failures[record.number] = f"{record.file_name}: {cause}"

    def _next(self) -> tuple[StoredDocument, PageRecord] | None:
        with self._lock:
            self._current = None
            self._lock.notify_all()
            for document, start in reversed(list(self._wanted.items())):
                if record := self._unread_page(document, start):
                    self._current = document
                    return document, record
                del self._wanted[document]
            self._thread = None
            return None

    def _unread_page(self, document: StoredDocument, start: int) -> PageRecord | None:
        try:
            with document.opened() as db:
                return next_unread(db, start, self.problems(document).failures)
        except OcrspellError:  # it has been removed
            return None

    def _read(self, document: StoredDocument, record: PageRecord, problems: Problems) -> None:
        with document.opened() as db:
            options = metadata(db).options
        usable, fallback = self._store.usable(options)
        problems.fallback = fallback or problems.fallback
        reader, number = self._store.reader(usable), record.number_in_file
        with document.pages(record) as pages:
            page = replace(reader.page_of(pages, number, record.file_name), number=record.number)
            across, down = (1, 1) if isinstance(pages, PdfPages) else squaring(pages.image(number))
        places = with_doubts(places_of(page), fast_editor(reader.correction, page.lang))
        editor = fast_editor(reader.correction)
        problems.other_language = problems.other_language or editor.other_language(page.raw_text)
        with document.opened(writing=True) as db:
            # Meanwhile the user may have chosen another language, or another server done the page.
            if metadata(db).options == options and page_record(db, record.number) == record:
                store_page(db, page, down / across, places)
                history.catch_up(db, page.number)
