"""The document store: the folder where documents are kept between runs."""

import hashlib
import re
import secrets
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path, PurePath
from typing import IO, Any

from platformdirs import user_data_path

from ocrspell.correction.user_words import word_counts
from ocrspell.errors import InputError, OcrspellError, SettingError, describe
from ocrspell.imaging.sources import count_pages
from ocrspell.reading import Reader, make_reader
from ocrspell.storage.files import natural_order, rename
from ocrspell.web.desk.database import DATABASE, Options, StorageError, StoredDocument
from ocrspell.web.desk.history import last_step
from ocrspell.web.desk.locking import locked

_ID = re.compile(r"[0-9a-f]{20}")
_CHUNK = 1 << 20
_ARRIVING, _LEAVING = ".new-", ".gone-"
# The remembered options that a document can do without, the least missed first.
_DISPENSABLE = ("language_model", "method", "model", "engine", "words", "lang")


def default_folder() -> Path:
    return user_data_path("ocrspell", appauthor=False) / "desk"


@dataclass(frozen=True)
class Store:
    folder: Path
    # The address and the model for the method "llm". They come from the command line alone, and
    # are no part of a document's options.
    server: Options = field(default_factory=dict, compare=False)

    def documents(self) -> list[StoredDocument]:
        folders = (path.parent for path in self.folder.glob(f"*/{DATABASE}"))
        return [StoredDocument(folder) for folder in folders if _ID.match(folder.name)]

    def find(self, name: str) -> StoredDocument | None:
        """A request's name is only ever compared with those that are there."""
        folders = self.folder.iterdir() if self.folder.is_dir() else ()
        return next(
            (StoredDocument(path) for path in folders if path.name == name and _ID.match(name)),
            None,
        )

    def add(self, files: Iterable[tuple[str, IO[bytes]]], options: Options) -> StoredDocument:
        """The same files, under any names, give the same document with all its work."""
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with (
                locked(self.folder),  # or another server's sweep would take the copy
                tempfile.TemporaryDirectory(prefix=_ARRIVING, dir=self.folder) as scratch,
            ):
                new = StoredDocument(Path(scratch, "work"))
                new.folder.mkdir()
                digests, counts = [], []
                for i, (name, file) in enumerate(files):
                    digests.append((name, _copy(file, new.file(i))))
                    name = name.encode("utf-8", "replace").decode()
                    counts.append((PurePath(name).name, count_pages(new.file(i), name)))
                if not sum(count for _, count in counts):
                    raise SettingError("there is no page to open: give images or a PDF")
                document = self._document_of(digests)
                if not document.folder.exists():
                    more = f" and {len(counts) - 1} more" * (len(counts) > 1)
                    new.create(counts[0][0] + more, counts, options)
                    rename(new.folder, document.folder)
                return document
        except OSError as error:
            raise InputError(f"{self.folder}: cannot keep a copy: {describe(error)}") from error
        except sqlite3.DatabaseError as error:
            raise InputError(f"{self.folder}: cannot keep a copy: {error}") from error

    def _document_of(self, digests: list[tuple[str, bytes]]) -> StoredDocument:
        """The document of these files, by their names and digests, whether it exists or not.

        Earlier versions took a folder's files letter by letter, with page10 before page2. Work that
        was done in that order goes on in it.
        """

        def named(files: list[tuple[str, bytes]]) -> StoredDocument:
            whole = hashlib.sha256(b"".join(digest for _, digest in files))
            return StoredDocument(self.folder / whole.hexdigest()[:20])

        def ordered(order: Callable[[str], Any]) -> list[tuple[str, bytes]]:
            paths = {file: PurePath(file[0]) for file in digests}
            return sorted(
                digests, key=lambda f: ([*map(order, paths[f].parent.parts)], order(paths[f].name))
            )

        document, earlier = named(digests), named(ordered(str))
        if (
            digests == ordered(natural_order)
            and earlier.folder.exists()
            and not document.folder.exists()
        ):
            with earlier.opened() as db:
                return earlier if last_step(db) else document
        return document

    def remove(self, document: StoredDocument) -> None:
        try:
            rename(document.folder, gone := self.folder / (_LEAVING + secrets.token_hex(8)))
        except OSError as error:
            raise StorageError(f"{document.folder}: not removed: {describe(error)}") from error
        shutil.rmtree(gone, ignore_errors=True)

    def sweep(self) -> None:
        """Delete what a killed server left half copied or half removed, unless one is copying."""
        left = [path for start in (_ARRIVING, _LEAVING) for path in self.folder.glob(f"{start}*")]
        if left:
            with suppress(OSError), locked(self.folder, wait=False):
                for path in left:
                    shutil.rmtree(path, ignore_errors=True)

    def word_list(self, options: Options) -> Path:
        """The one that the desk adds to."""
        return Path(next(iter(options.get("words", ())), self.folder / "words.txt"))

    def reader(self, options: Options) -> Reader:
        """With the word lists as they are now."""
        lists = dict.fromkeys((self.word_list(options), *map(Path, options.get("words", ()))))
        words = {w: n for path in lists if path.exists() for w, n in word_counts(path).items()}
        chosen: Options = options | {"words": words, "llm_url": None}
        if chosen.get("method") != "thorough":
            chosen.pop("language_model", None)
        if chosen.get("method") == "llm":
            chosen |= self.server
        return make_reader(**chosen)

    def usable(self, options: Options, required: Container[str] = ()) -> tuple[Options, str | None]:
        """The options without any that no longer work, as a moved model, and a note if so."""
        try:
            self.reader(options).check()
        except OcrspellError as error:
            for fewer, dropped in _fallbacks(options, required):
                with suppress(OcrspellError):
                    self.reader(fewer).check()
                    return fewer, f"{error}; so this document is read without its {dropped}"
            raise
        return options, None


def _fallbacks(options: Options, required: Container[str]) -> Iterator[tuple[Options, str]]:
    """Ever fewer options, each with a name for what is missing."""
    spare = [key for key in _DISPENSABLE if key in options and key not in required]
    for path in options["model"] if "model" in spare else ():
        others = [other for other in options["model"] if other != path]
        yield options | {"model": others}, f"--model {PurePath(path).name}"
    for keys in (keys for n in range(len(spare)) for keys in combinations(spare, n + 1)):
        flags = " and ".join(f"--{key.replace('_', '-')}" for key in keys)
        yield {key: value for key, value in options.items() if key not in keys}, flags


def _copy(file: IO[bytes], target: Path) -> bytes:
    digest = hashlib.sha256()
    with target.open("wb") as copy:
        while chunk := file.read(_CHUNK):
            digest.update(chunk)
            copy.write(chunk)
    return digest.digest()
