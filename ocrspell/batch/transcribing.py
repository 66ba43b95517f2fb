"""Read one image or PDF into an output format, its pages on all the cores that it is given."""

import os
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice

from ocrspell.batch import interruption, pool
from ocrspell.batch.jobs import Means, Outcome, Write, open_source
from ocrspell.batch.planning import STDIN, Task
from ocrspell.batch.running import Results
from ocrspell.batch.unread import unread_areas, unread_scripts
from ocrspell.correction.editor import editor_for
from ocrspell.correction.pace import pace
from ocrspell.document import Document, Page, load_document
from ocrspell.errors import InputError, OcrspellError
from ocrspell.formats.writers import write_pages
from ocrspell.imaging.page_choice import PageChoice, named_pages
from ocrspell.imaging.sources import Pages, count_pages, pages_of
from ocrspell.reading import Reader

BYTES_A_SECOND = 300_000
FEWEST_PAGES_TO_SHARE = 4  # fewer are read before the workers would have started
SLOW_PAGE = 1.5  # further seconds, with a language model


@dataclass(frozen=True)
class ReadJob:
    reader: Reader
    format: str = "text"
    pages: str | None = None
    verbose: bool = False

    def seconds(self, size: int) -> float:
        slow = SLOW_PAGE * self.reader.correction.is_slow
        return min(0.02 + size / BYTES_A_SECOND, 1.5) + size / (20 * BYTES_A_SECOND) + slow

    @property
    def _asks_server(self) -> bool:
        """The server sets the pace then, and a worker could not tell of a passage that failed."""
        return self.reader.correction.method == "llm"

    def can_share(self, task: Task, cores: int) -> bool:
        with suppress(OcrspellError):  # it is reported when its turn comes
            if os.path.isfile(task.path):
                chosen = PageChoice(self.pages).among(count_pages(task.path), task.name)
                return len(chosen) >= FEWEST_PAGES_TO_SHARE * cores
        return False

    def __call__(self, task: Task, write: Write, outcome: Outcome, means: Means) -> None:
        source: str | bytes = task.path
        if task.source == STDIN or not os.path.isfile(source):  # a pipe can be read only once
            with open_source(task) as file:
                source = file.read()
        pages = self._noted(self._pages(source, task.name, means), task.name, outcome)
        if self.format == "pdf":
            from ocrspell.searchable.writing import Scan, write_pdf

            scan = Scan(source, pages, task.name, force=self.reader.force_ocr)
            outcome.notes += write_pdf([scan], write)
            return
        if self.format != "text":  # which shows no kinds, and need not wait for later pages
            from ocrspell.structure.repeats import with_repeats_marked

            pages = with_repeats_marked(pages)
        # The first page comes before the format's opening, in case the file is unreadable.
        first = list(islice(pages, 1))
        for piece in write_pages(chain(first, pages), self.format, task.name):
            write(piece.encode("utf-8", "replace"))

    def _pages(self, source: str | bytes, name: str, means: Means) -> Iterator[Page]:
        with pages_of(source, name) as pages:
            numbers = PageChoice(self.pages).among(pages.count, name)
            if means.cores > 1 and len(numbers) >= FEWEST_PAGES_TO_SHARE and not self._asks_server:
                read = _shared_out(_PageWorker(self.reader, source, name), numbers, means.cores)
            else:
                read = (self.reader.page_of(pages, number, name) for number in numbers)
            advance = means.progress(len(numbers), "page") if len(numbers) > 1 else None
            with closing(read):
                for page in read:
                    if advance:
                        advance(1)
                    yield page

    def _noted(self, pages: Iterator[Page], name: str, outcome: Outcome) -> Iterator[Page]:
        language_is_known = self.reader.raw
        foreign: dict[tuple[str, ...], list[int]] = {}  # a book in such a script gets one line
        for page in pages:
            place = f"{name}, page {page.number}"
            if self.verbose:
                outcome.notes.append(f"{place}\nread:\n{page.raw_text}\ncorrected:\n{page.text}")
            if page.unread_scripts:
                foreign.setdefault(page.unread_scripts, []).append(page.number)
            elif page.unread:
                outcome.notes.append(f"{place}: {unread_areas(page)}")
            if not language_is_known and page.blocks:
                language_is_known = True
                if other := editor_for(self.reader.correction).other_language(page.raw_text):
                    outcome.notes.append(
                        f"{name}: this looks like {other!r} text, so it is not corrected; "
                        "see --lang"
                    )
            yield page
        for scripts, numbers in foreign.items():
            outcome.notes.append(f"{name}, {named_pages(numbers)}: {unread_scripts(scripts)}")


@dataclass
class _PageWorker:
    """Each process opens the file for itself, so only page numbers and words travel."""

    reader: Reader
    source: str | bytes
    name: str
    _files: ExitStack = field(default_factory=ExitStack)  # open until the process ends

    @cached_property
    def _pages(self) -> Pages:
        return self._files.enter_context(pages_of(self.source, self.name))

    def __call__(self, number: int) -> Page:
        with interruption.allowed(), pace(threads=1):
            return self.reader.page_of(self._pages, number, self.name)


def _shared_out(worker: _PageWorker, numbers: list[int], cores: int) -> Generator[Page, None, None]:
    for number, page, _ in pool.in_order(worker, numbers, min(cores, len(numbers))):
        if page is None:
            raise InputError(f"{worker.name}, page {number}: {pool.DIED}")
        yield page


def _documents(results: Results) -> Iterator[tuple[Task, Document]]:
    return ((task, load_document(done.output.read())) for task, done in results if done.output)


def one_pdf(results: Results, write: Write, force: bool = False) -> list[str]:
    """Join inputs that were read into JSON, and give what the user should know about the PDF."""
    from ocrspell.searchable.writing import Scan, write_pdf

    scans = (Scan(t.source, read.pages, t.name, force=force) for t, read in _documents(results))
    return write_pdf(scans, write)


def one_markdown(results: Results, write: Write) -> None:
    """Join inputs that were read into JSON as the pages of one book, whose paragraphs run on."""
    from ocrspell.structure.repeats import with_repeats_marked

    pages = (page for _, document in _documents(results) for page in document.pages)
    numbered = (replace(page, number=number) for number, page in enumerate(pages, 1))
    for piece in write_pages(with_repeats_marked(numbered), "markdown", ""):
        write(piece.encode("utf-8", "replace"))
