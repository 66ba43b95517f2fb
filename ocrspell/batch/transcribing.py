"""Read one image or PDF into an output format, its pages on all the cores that it is given."""

import os
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice

from ocrspell.batch import interruption, pool
from ocrspell.batch.jobs import Means, Outcome, Write, open_source
from ocrspell.batch.planning import STDIN, Task
from ocrspell.batch.running import Results
from ocrspell.correction.editor import editor_for
from ocrspell.correction.methods.thorough.pace import pace
from ocrspell.document import Box, Page, load_document
from ocrspell.errors import InputError, OcrspellError
from ocrspell.formats.writers import write_pages
from ocrspell.imaging.page_choice import PageChoice
from ocrspell.imaging.sources import Pages, count_pages, pages_of
from ocrspell.reading import Reader

BYTES_A_SECOND = 300_000
FEWEST_PAGES_TO_SHARE = 4  # fewer are read before the workers would have started
SLOW_PAGE = 1.5  # further seconds, with the thorough method


@dataclass(frozen=True)
class ReadJob:
    reader: Reader
    format: str = "text"
    pages: str | None = None
    verbose: bool = False

    def seconds(self, size: int) -> float:
        slow = SLOW_PAGE * (self.reader.correction.method == "thorough")
        return min(0.02 + size / BYTES_A_SECOND, 1.5) + size / (20 * BYTES_A_SECOND) + slow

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

            outcome.notes += write_pdf([Scan(source, pages, task.name)], write)
            return
        # The first page comes before the format's opening, in case the file is unreadable.
        first = list(islice(pages, 1))
        for piece in write_pages(chain(first, pages), self.format, task.name):
            write(piece.encode("utf-8", "replace"))

    def _pages(self, source: str | bytes, name: str, means: Means) -> Iterator[Page]:
        with pages_of(source, name) as pages:
            numbers = PageChoice(self.pages).among(pages.count, name)
            if means.cores > 1 and len(numbers) >= FEWEST_PAGES_TO_SHARE:
                read = _shared_out(_PageWorker(self.reader, source, name), numbers, means.cores)
            else:
                read = (_read(self.reader, pages, number, name) for number in numbers)
            advance = means.progress(len(numbers), "page") if len(numbers) > 1 else None
            with closing(read):
                for page in read:
                    if advance:
                        advance(1)
                    yield page

    def _noted(self, pages: Iterator[Page], name: str, outcome: Outcome) -> Iterator[Page]:
        language_is_known = self.reader.raw
        for page in pages:
            place = f"{name}, page {page.number}"
            if self.verbose:
                outcome.notes.append(f"{place}\nread:\n{page.raw_text}\ncorrected:\n{page.text}")
            if page.unread:
                outcome.notes.append(f"{place}: {_unread(page)}")
            if not language_is_known and page.blocks:
                language_is_known = True
                if other := editor_for(self.reader.correction).other_language(page.raw_text):
                    outcome.notes.append(
                        f"{name}: this looks like {other!r} text, so it is not corrected; "
                        "see --lang"
                    )
            yield page


def _unread(page: Page) -> str:
    if not page.blocks and Box(0, 0, page.width, page.height) in page.unread:
        return "it is not blank, but no text could be read"
    count, where = len(page.unread), "{},{} to {},{}".format(*page.unread[0])
    if count == 1:
        return f"an area of text could not be read, at {where}"
    return f"{count} areas of text could not be read, the first at {where}"


def _read(reader: Reader, pages: Pages, number: int, name: str) -> Page:
    image = pages.image(number)
    try:
        return reader.page(image, number)
    except InputError as error:
        raise InputError(f"{name}, page {number}: {error}") from error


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
            return _read(self.reader, self._pages, number, self.name)


def _shared_out(worker: _PageWorker, numbers: list[int], cores: int) -> Generator[Page, None, None]:
    for number, page, _ in pool.in_order(worker, numbers, min(cores, len(numbers))):
        if page is None:
            raise InputError(f"{worker.name}, page {number}: {pool.DIED}")
        yield page


def one_pdf(results: Results, write: Write) -> list[str]:
    """Joins inputs that were read into JSON. Gives what the user should know about the PDF."""
    from ocrspell.searchable.writing import Scan, write_pdf

    scans = (
        Scan(task.source, load_document(outcome.output.read()).pages, task.name)
        for task, outcome in results
        if outcome.output
    )
    return write_pdf(scans, write)
