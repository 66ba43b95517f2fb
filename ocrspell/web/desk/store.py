"""The document store: the folder where documents are kept between runs."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import IO

from platformdirs import user_data_path

from ocrspell.correction.candidates.user_words import word_counts
from ocrspell.errors import InputError, SettingError, describe
from ocrspell.imaging.sources import count_pages
from ocrspell.reading import Reader, make_reader
from ocrspell.web.desk.database import DATABASE, Options, StoredDocument

_ID = re.compile(r"[0-9a-f]{20}")
_CHUNK = 1 << 20


def default_folder() -> Path:
    return user_data_path("ocrspell", appauthor=False) / "desk"


@dataclass(frozen=True)
class Store:
    folder: Path

    def documents(self) -> list[StoredDocument]:
        """The one that was last worked on comes first."""
        found = (path for path in self.folder.glob(f"*/{DATABASE}") if _ID.match(path.parent.name))
        return [
            StoredDocument(path.parent) for path in sorted(found, key=lambda p: -p.stat().st_mtime)
        ]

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
            with tempfile.TemporaryDirectory(prefix=".new-", dir=self.folder) as scratch:
                new = StoredDocument(Path(scratch, "work"))
                new.folder.mkdir()
                digest, counts = hashlib.sha256(), []
                for i, (name, file) in enumerate(files):
                    digest.update(_copy(file, new.file(i)))
                    name = name.encode("utf-8", "replace").decode()
                    counts.append((PurePath(name).name, count_pages(new.file(i), name)))
                if not sum(count for _, count in counts):
                    raise SettingError("there is no page to open: give images or a PDF")
                document = StoredDocument(self.folder / digest.hexdigest()[:20])
                if not document.folder.exists():
                    more = f" and {len(counts) - 1} more" * (len(counts) > 1)
                    new.create(counts[0][0] + more, counts, options)
                    new.folder.rename(document.folder)
                return document
        except OSError as error:
            raise InputError(f"{self.folder}: cannot keep a copy: {describe(error)}") from error

    def remove(self, document: StoredDocument) -> None:
        gone = document.folder.rename(self.folder / f".gone-{document.id}")
        shutil.rmtree(gone, ignore_errors=True)

    def word_list(self, options: Options) -> Path:
        """The one that the desk adds to."""
        return Path(next(iter(options.get("words", ())), self.folder / "words.txt"))

    def reader(self, options: Options) -> Reader:
        """With the word lists as they are now."""
        lists = dict.fromkeys((self.word_list(options), *map(Path, options.get("words", ()))))
        words = {w: n for path in lists if path.exists() for w, n in word_counts(path).items()}
        chosen: Options = options | {"words": words}
        if chosen.get("method") != "thorough":
            chosen.pop("language_model", None)
        return make_reader(**chosen)


def _copy(file: IO[bytes], target: Path) -> bytes:
    digest = hashlib.sha256()
    with target.open("wb") as copy:
        while chunk := file.read(_CHUNK):
            digest.update(chunk)
            copy.write(chunk)
    return digest.digest()
