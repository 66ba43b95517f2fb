"""The running desk: its store, its background reader, and the options that it was started with."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import IO

from ocrspell.web.desk import history
from ocrspell.web.desk.background import BackgroundReader
from ocrspell.web.desk.database import Options, StoredDocument, metadata, set_options
from ocrspell.web.desk.openfiles import close_files_in
from ocrspell.web.desk.store import Store


@dataclass
class Desk:
    store: Store
    options: Options  # those that were given on the command line
    opened: StoredDocument | None = None  # the document that was
    background: BackgroundReader = field(init=False)

    def __post_init__(self) -> None:
        self.background = BackgroundReader(self.store)
        self.store.sweep()

    def open(self, files: Iterable[tuple[str, IO[bytes]]], chosen: Options) -> StoredDocument:
        """Add a document. One that is there already keeps its options, but for those given."""
        options = self.options | chosen
        self.store.reader(options).check()
        self.change(document := self.store.add(files, options), options)
        return document

    def change(self, document: StoredDocument, changed: Options, again: bool = False) -> None:
        """With other options, or `again`, the pages that the user has no work on are read anew."""
        with document.opened() as db:
            stored = metadata(db).options
        options, fallback = self.store.usable(stored | changed, required=changed)
        kept = 0
        if again or stored | changed != stored:
            with document.opened(writing=True) as db:
                set_options(db, options)
                kept = history.read_again(db)
        self.background.forget_problems(document)
        problems = self.background.problems(document)
        problems.fallback, problems.kept_pages = fallback, kept
        self.background.want(document)

    def remove(self, document: StoredDocument) -> None:
        """Windows moves no folder that has an open file, so they are all closed first."""
        self.background.drop(document)
        close_files_in(document.folder)
        self.store.remove(document)

    def stop(self) -> None:
        self.background.stop()
        close_files_in(self.store.folder)
