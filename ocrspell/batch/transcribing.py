"""Read one image or PDF into an output format."""

from collections.abc import Iterator
from dataclasses import dataclass

from ocrspell.batch.jobs import Outcome, Write, held_back, name_of, open_source
from ocrspell.batch.planning import STDIN, Task
from ocrspell.correction.editor import editor_for
from ocrspell.document import Page
from ocrspell.formats.writers import write_pages
from ocrspell.reading import Reader

BYTES_A_SECOND = 300_000


@dataclass(frozen=True)
class ReadJob:
    reader: Reader
    format: str = "text"
    pages: str | None = None
    verbose: bool = False

    def seconds(self, size: int) -> float:
        return min(0.02 + size / BYTES_A_SECOND, 1.5) + size / (20 * BYTES_A_SECOND)

    def __call__(self, task: Task, write: Write, outcome: Outcome) -> None:
        for piece in held_back(write_pages(self._pages(task, outcome), self.format, name_of(task))):
            write(piece.encode("utf-8", "replace"))

    def _pages(self, task: Task, outcome: Outcome) -> Iterator[Page]:
        source: str | bytes = task.source
        if source == STDIN:
            with open_source(task) as file:
                source = file.read()
        for i, page in enumerate(self.reader.pages(source, self.pages, name_of(task))):
            if self.verbose:
                outcome.notes.append(
                    f"{name_of(task)}, page "
                    f"{page.number}\nread:\n{page.raw_text}\ncorrected:\n{page.text}"
                )
            if (
                not i
                and not self.reader.raw
                and (other := editor_for(self.reader.correction).other_language(page.raw_text))
            ):
                outcome.notes.append(
                    f"{name_of(task)}: this looks like {other!r} text, so it is not corrected; "
                    "see --lang"
                )
            yield page
